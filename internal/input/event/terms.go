package event

import (
	"cmp"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// addTerms gives e what its mapping says in TLA+, and the lines that those expressions read.
func (n *Names) addTerms(e *Event) error {
	if e.Terms == nil || !e.Terms.Rule.Evaluates {
		return nil
	}
	e.Computed = e.Terms.Updates
	for i, way := range e.Ways {
		for k := range way {
			way[k].Terms = e.Terms.Rule.Ways[i][k]
		}
	}
	read := func(json string, into *value.Value) error {
		n.scanner.Foreign = true
		return n.scanner.Run(json, func() { *into = n.scanner.Value() })
	}
	if err := cmp.Or(read(e.Terms.Line, &e.line), read(cmp.Or(e.Terms.Previous, "{}"), &e.previous)); err != nil {
		return e.Pos().Wrap(err)
	}
	return nil
}

// Evaluates reports whether the event has TLA+ expressions.
func (e *Event) Evaluates() bool { return e.line.IsValid() }

// Scene returns what the event's expressions see between two states.
func (e *Event) Scene(now, next machine.State) machine.Scene {
	return machine.Scene{Now: now, Next: next, Line: e.line, Previous: e.previous}
}
