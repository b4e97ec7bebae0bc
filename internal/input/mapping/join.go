package mapping

import (
	"cmp"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Role is the part that a line plays in an event.
type Role uint8

// The roles.
const (
	Whole Role = iota // an event, which takes in the lines held before it
	Held              // a part of the next event of its logger and instance
)

// Joiner makes whole events of a run's mapped lines, once they are in order.
type Joiner struct {
	held map[writer]*tracefmt.Event
	last map[writer]string // the JSON of the latest line, if the mapping reads it
}

type writer struct{ logger, instance string }

// NewJoiner returns a Joiner for one run.
func NewJoiner() *Joiner {
	return &Joiner{held: map[writer]*tracefmt.Event{}, last: map[writer]string{}}
}

func placeOf(e *tracefmt.Event) diag.Pos { return diag.Pos{File: e.File, Line: e.Line} }

// Join takes the events of a run in order. It keeps back held lines, returning
// nil, and adds them to the next event of their logger and instance.
func (j *Joiner) Join(e *tracefmt.Event, role Role) (*tracefmt.Event, error) {
	key := writer{e.Logger, e.Instance}
	if e.Terms != nil && e.Terms.Rule.Remembers {
		e.Terms.Previous, j.last[key] = j.last[key], e.Terms.Line
	}
	if earlier := j.held[key]; earlier != nil {
		delete(j.held, key)
		if earlier.Starts != "" && role == Held && e.Starts == "" {
			e.Starts = earlier.Starts
		} else if earlier.Starts != "" && earlier.Starts != e.Starts {
			return nil, placeOf(e).Errorf("the line held at %s is part of a first state, and this one is not; "+
				"give both rules the same starts, or do not hold the first", placeOf(earlier))
		}
		for _, v := range e.Vars {
			earlier.Vars = addUpdates(earlier.Vars, v.Name, v.Updates...)
		}
		e.Vars, e.Begin = earlier.Vars, min(e.Begin, earlier.Begin)
		agree := addHeld(&e.Step, earlier)
		for _, way := range e.Ways {
			agree = addHeld(&way[len(way)-1], earlier) && agree
		}
		if !agree {
			return nil, placeOf(e).Errorf(
				"this line and the one held at %s each give one argument or name a value of its own", placeOf(earlier))
		}
	}
	if role == Held {
		j.held[key] = e
		return nil, nil
	}
	return e, nil
}

// addHeld gives a step the arguments and bindings of a held line, and reports
// whether those that it had agree with them.
func addHeld(step *tracefmt.Step, held *tracefmt.Event) bool {
	step.Args, step.Bind = slices.Clone(step.Args), slices.Clone(step.Bind)
	for _, b := range held.Bind {
		i := slices.IndexFunc(step.Bind, func(own tracefmt.Binding) bool { return own.Name == b.Name })
		if i < 0 {
			step.Bind = append(step.Bind, b)
		} else if !step.Bind[i].Value.Equal(b.Value) {
			return false
		}
	}
	for i, arg := range held.Args {
		switch {
		case i >= len(step.Args):
			step.Args = append(step.Args, arg)
		case arg.IsValid() && i < len(step.ArgExprs) && step.ArgExprs[i] != "":
			return false
		case !step.Args[i].IsValid():
			step.Args[i] = arg
		case arg.IsValid() && !arg.Equal(step.Args[i]):
			return false
		}
	}
	return true
}

// Leftovers returns the places of held lines that no event followed.
func (j *Joiner) Leftovers() (places []diag.Pos) {
	for _, e := range j.held {
		places = append(places, placeOf(e))
	}
	slices.SortFunc(places, func(a, b diag.Pos) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	return places
}
