// Package event looks up the names of a trace's events in a spec, which makes them ready for a search.
package event

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Besides an index into the spec's actions, or machine.AnyAction, the action
// of a Part can be one of these.
const (
	Stutter = -2
	Unknown = -3
)

// Event is an event with its names looked up in a spec.
type Event struct {
	*tracefmt.Event
	Number int // in the whole trace, from 1
	Ways   [][]Part
	Logs   []machine.Log
	// Optional marks an operation that an explanation may leave out.
	Optional bool
	// Computed has the updates that depend on the state. They follow those in Logs.
	Computed []terms.Update

	line, previous value.Value // if the event has expressions

	only [1]Part
	way  [1][]Part
}

// Part is one spec step of an event.
type Part struct {
	*tracefmt.Step
	Action int
	Terms  *terms.Step // nil if a mapping gave it none
}

// Pos returns where the event stands.
func (e *Event) Pos() diag.Pos { return diag.Pos{File: e.File, Line: e.Line} }

// Mentions calls visit with each value that the event logs.
func (e *Event) Mentions(visit func(value.Value)) {
	(&machine.Query{Logs: e.Logs}).Mentions(visit)
	for _, way := range e.Ways {
		for _, part := range way {
			(&machine.Query{Args: part.Args, Bind: part.Bind}).Mentions(visit)
		}
	}
}

// Names looks up the names in events.
type Names struct {
	// Warn, if set, is told of what an event says that cannot be checked.
	Warn func(error)

	unplaced map[string]bool // the picks that were warned of
	info     *machine.Info
	actions  map[string]int
	complete []machine.Log
	scanner  jsonval.Scanner
	room     []machine.Log // events' Logs are cut from this, to save allocations
}

// NewNames returns the Names for a trace with that header.
func NewNames(info *machine.Info, header tracefmt.Header) (*Names, error) {
	n := &Names{info: info, actions: map[string]int{"": machine.AnyAction, tracefmt.Stuttering: Stutter}}
	for i, a := range info.Actions {
		n.actions[a.Name] = i
	}
	n.unplaced = map[string]bool{}
	n.complete = make([]machine.Log, len(info.Vars))
	for _, name := range header.Complete {
		i := slices.Index(info.Vars, name)
		if i < 0 {
			return nil, diag.Pos{File: header.File, Line: header.Line}.Errorf(
				"complete lists %s, which is no variable of %s%s", name, info.Name, diag.Suggest(name, info.Vars))
		}
		n.complete[i].Known = true
	}
	return n, nil
}

// Complete returns the logs of a step that mentions no variable.
func (n *Names) Complete() []machine.Log { return n.complete }

func (n *Names) part(step *tracefmt.Step) Part {
	if action, known := n.actions[step.Name]; known {
		return Part{Step: step, Action: action}
	}
	return Part{Step: step, Action: Unknown}
}

// Look returns the number-th event of a trace, ready for a search.
func (n *Names) Look(raw *tracefmt.Event, number int) (_ *Event, err error) {
	if raw.Dump != "" {
		if raw, err = n.respell(raw); err != nil {
			return nil, err
		}
	}
	e := &Event{Event: raw, Number: number}
	vars := n.info.Vars
	if len(n.room) < len(vars) {
		n.room = make([]machine.Log, max(len(vars), 64))
	}
	e.Logs, n.room = n.room[:len(vars):len(vars)], n.room[len(vars):]
	copy(e.Logs, n.complete)
	for _, v := range raw.Vars {
		if i := slices.Index(vars, v.Name); i >= 0 {
			e.Logs[i] = machine.Log{Known: true, Updates: v.Updates}
			for k := range v.Updates {
				n.info.Matcher.Prepare(v.Updates[k].Args...)
			}
		} else if len(v.Updates) > 0 || isMisspelt(v.Name, vars) {
			return nil, e.Pos().Errorf("%s has no variable %s%s", n.info.Name, v.Name, diag.Suggest(v.Name, vars))
		}
	}
	for _, key := range raw.Ignored {
		// A logger's own level and ts may stand beside a variable of that name.
		if slices.Contains(vars, key) && key != "level" && key != "ts" {
			return nil, e.Pos().Errorf(`%s is a variable, so it must hold a list of updates such as `+
				`[{"op":"Update","args":[...]}]`, key)
		}
	}
	if len(raw.Bind) > 64 {
		return nil, e.Pos().Errorf("bind has more than 64 names")
	}
	if raw.Ways == nil {
		e.only[0], e.way[0] = n.part(&raw.Step), e.only[:]
		e.Ways = e.way[:]
	}
	for _, steps := range raw.Ways {
		var way []Part
		for i := range steps {
			way = append(way, n.part(&steps[i]))
		}
		e.Ways = append(e.Ways, way)
	}
	if err := n.addTerms(e); err != nil {
		return nil, err
	}
	if raw.Outcome != tracefmt.Done && !slices.ContainsFunc(e.Ways, n.isNoCall) {
		if e.Optional = raw.Outcome == tracefmt.Unknown; !e.Optional {
			e.Ways = [][]Part{{n.part(&tracefmt.Step{Name: tracefmt.Stuttering})}}
			e.Logs, e.Computed = n.complete, nil
		}
	}
	return e, nil
}

// isNoCall reports whether the spec could never take way. Such an event is held
// to its word whatever its outcome, so that a misspelt name is still rejected.
func (n *Names) isNoCall(way []Part) bool {
	return slices.ContainsFunc(way, func(p Part) bool {
		return p.Action == Unknown || p.Action >= 0 && len(p.Args) > len(n.info.Actions[p.Action].Params)
	})
}

// isMisspelt tells an empty list of updates from another program's empty list.
func isMisspelt(name string, vars []string) bool {
	return slices.ContainsFunc(vars, func(v string) bool {
		return diag.Distance(name, v) <= min(2, len(v)/3) || diag.IsSlip(name, v)
	})
}
