package event

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// respell returns a state that a model checker wrote, with its names as the spec has them.
func (n *Names) respell(dumped *tracefmt.Event) (*tracefmt.Event, error) {
	e := &Event{Event: new(*dumped)}
	e.Vars = nil
	for _, v := range dumped.Vars {
		name := unqualify(v.Name, n.info.Vars)
		if strings.HasPrefix(name, "__") && !slices.Contains(n.info.Vars, name) {
			continue // Apalache's own, with which it checks a temporal property
		}
		if slices.ContainsFunc(e.Vars, func(earlier tracefmt.Var) bool { return earlier.Name == name }) {
			return nil, e.Pos().Errorf("%s and another name of this state both stand for the variable %s", v.Name, name)
		}
		e.Vars = append(e.Vars, tracefmt.Var{Name: name, Updates: v.Updates})
	}
	e.Name = unqualify(e.Name, n.info.ActionNames())
	n.placeChoices(e)
	return e.Event, nil
}

// unqualify returns the known name that one such as a::b::x stands for: itself, or the longest of a_b_x,
// b_x and x. With none, it returns name.
func unqualify(name string, known []string) string {
	for parts := strings.Split(name, "::"); len(parts) > 0; parts = parts[1:] {
		if joined := strings.Join(parts, "_"); slices.Contains(known, joined) {
			return joined
		}
	}
	return name
}

// placeChoices divides what the checker chose between arguments and bind. TLC names parameters. Quint
// names what it picks, as \E does, though the spec may make a parameter of it.
func (n *Names) placeChoices(e *Event) {
	var params, picks []string
	if action := n.part(&e.Step).Action; action >= 0 {
		params, picks = n.info.Actions[action].Params, n.info.Actions[action].Picks
	} else if action == Unknown {
		return
	}
	choices := e.Bind
	e.Bind, e.Args = nil, slices.Clone(e.Args)
	for _, b := range choices {
		switch i := slices.Index(params, b.Name); {
		case e.Dump == records.ITF && slices.Contains(picks, b.Name):
			e.Bind = append(e.Bind, b)
		case i >= 0:
			e.Args = append(e.Args, make([]value.Value, max(i+1-len(e.Args), 0))...)
			e.Args[i] = b.Value
		case n.Warn != nil && !n.unplaced[b.Name]:
			n.unplaced[b.Name] = true
			n.Warn(e.Pos().Errorf("the action has no parameter and no \\E named %s, so that pick was not checked",
				b.Name))
		}
	}
}
