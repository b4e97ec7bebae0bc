package model

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// firstFalse says why one of some formulas is false, in the view at hand.
func (w *worker) firstFalse(formulas []*expr.Formula) *machine.Reason {
	for _, x := range formulas {
		if !w.Holds(x) {
			return new(w.explainer.Formula(x))
		}
	}
	return nil
}

func (w *worker) Assume() *machine.Reason {
	defer w.PlaceErrors()
	w.Begin(nil, nil)
	return w.firstFalse(w.m.assumptions)
}

func (w *worker) Conclude() *machine.Reason {
	defer w.PlaceErrors()
	w.Begin(nil, nil)
	for _, x := range w.m.possible {
		if count, _ := w.m.world.Counts().Get(value.String(x.Name)).SmallInt(); count == 0 {
			at := bodyOf(x.Node).Pos()
			never := machine.Guard{Text: "some state or step makes " + x.Name + " true", Pos: at}
			return &machine.Reason{Name: x.Name, Pos: at, Guards: []machine.Guard{never}}
		}
	}
	return w.firstFalse(w.m.conclusions)
}

// countPossible evaluates what _POSSIBLE lists: the actions, or else the state predicates.
func (w *worker) countPossible(actions bool) {
	for _, x := range w.m.possible {
		if actions == (x.Node.Level == ir.ActionLevel) {
			w.m.world.Count(x.Name, w.Holds(x))
		}
	}
}

func (w *worker) Allows(s, t machine.State) bool {
	m := w.m
	if len(m.constraints)+len(m.stepConstraints)+len(m.possible) == 0 {
		return true
	}
	defer w.PlaceErrors()
	fails := func(x *expr.Formula) bool { return !w.Holds(x) }
	if w.Begin(t, nil); s != nil {
		w.Primes = 1 // the level is still that of s
	}
	if slices.ContainsFunc(m.constraints, fails) {
		return false
	}
	if w.countPossible(false); s == nil {
		return true
	}
	w.LookAtStep(s, t)
	if slices.ContainsFunc(m.stepConstraints, fails) {
		return false
	}
	w.countPossible(true)
	return true
}

func (w *worker) ExplainAllows(s, t machine.State) *machine.Reason {
	defer w.PlaceErrors()
	w.Begin(t, nil)
	if w.Primes, w.Quiet = 1, true; len(w.m.constraints) > 0 {
		if reason := w.firstFalse(w.m.constraints); reason != nil {
			return reason
		}
	}
	w.LookAtStep(s, t)
	w.Quiet = true
	return w.firstFalse(w.m.stepConstraints)
}

func (w *worker) Key(t machine.State) machine.State {
	m := w.m
	if m.view == nil && m.symmetries == nil {
		return t
	}
	defer w.PlaceErrors()
	least := t
	if m.symmetries != nil {
		least = w.representative(t)
	}
	if m.view == nil {
		return least
	}
	w.Begin(least, nil)
	return machine.State{w.Value(m.view)}
}

func (w *worker) Alias(s, t machine.State) value.Value {
	if w.m.alias == nil {
		return value.Value{}
	}
	defer w.PlaceErrors()
	w.LookAtStep(s, t)
	w.Quiet = true
	return w.Value(w.m.alias)
}
