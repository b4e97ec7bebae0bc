package event

import (
	"cmp"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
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
	var err error
	if e.line, e.previous, err = ReadLines(&n.scanner, e.Terms); err != nil {
		return e.Pos().Wrap(err)
	}
	return nil
}

// ReadLines returns an event's line, and the one before it, as expressions see them.
func ReadLines(s *jsonval.Scanner, t *terms.Event) (line, previous value.Value, err error) {
	read := func(json string, into *value.Value) error {
		s.Foreign = true
		return s.Run(cmp.Or(json, "{}"), func() { *into = s.Value() })
	}
	err = cmp.Or(read(t.Line, &line), read(t.Previous, &previous))
	return line, previous, err
}

// Evaluates reports whether the event has TLA+ expressions.
func (e *Event) Evaluates() bool { return e.line.IsValid() }

// Scene returns what the event's expressions see between two states.
func (e *Event) Scene(now, next machine.State) machine.Scene {
	return machine.Scene{Now: now, Next: next, Line: e.line, Previous: e.previous}
}
