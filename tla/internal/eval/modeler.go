package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// firstFalse says why one of some formulas is false, in the view at hand.
func (w *worker) firstFalse(formulas []*formula) *machine.Reason {
	for _, x := range formulas {
		if !w.holds(x) {
			return new(w.explainFormula(x))
		}
	}
	return nil
}

func (w *worker) Assume() *machine.Reason {
	defer w.placeErrors()
	w.begin(nil, nil)
	return w.firstFalse(w.m.assumptions)
}

func (w *worker) Conclude() *machine.Reason {
	defer w.placeErrors()
	w.begin(nil, nil)
	return w.firstFalse(w.m.conclusions)
}

func (w *worker) Allows(s, t machine.State) bool {
	m := w.m
	if len(m.constraints)+len(m.stepConstraints) == 0 {
		return true
	}
	defer w.placeErrors()
	fails := func(x *formula) bool { return !w.holds(x) }
	if w.begin(t, nil); s != nil {
		w.primes = 1 // the level is still that of s
	}
	if slices.ContainsFunc(m.constraints, fails) {
		return false
	}
	if s == nil {
		return true
	}
	w.lookAtStep(s, t)
	return !slices.ContainsFunc(m.stepConstraints, fails)
}

func (w *worker) ExplainAllows(s, t machine.State) *machine.Reason {
	defer w.placeErrors()
	w.begin(t, nil)
	if w.primes, w.quiet = 1, true; len(w.m.constraints) > 0 {
		if reason := w.firstFalse(w.m.constraints); reason != nil {
			return reason
		}
	}
	w.lookAtStep(s, t)
	w.quiet = true
	return w.firstFalse(w.m.stepConstraints)
}

func (w *worker) Key(t machine.State) machine.State {
	m := w.m
	if m.view == nil && m.symmetries == nil {
		return t
	}
	defer w.placeErrors()
	least := t
	if m.symmetries != nil {
		least = w.representative(t)
	}
	if m.view == nil {
		return least
	}
	w.begin(least, nil)
	return machine.State{m.view.eval.get()(w.home(m.view))}
}

func (w *worker) Alias(s, t machine.State) value.Value {
	if w.m.alias == nil {
		return value.Value{}
	}
	defer w.placeErrors()
	w.lookAtStep(s, t)
	w.quiet = true
	return w.m.alias.eval.get()(w.home(w.m.alias))
}

func (w *worker) LinesRead() bool { return w.m.world.HasLines() }

// locate notes the first line of a trace file that the spec looks up.
func (w *worker) locate(v, key value.Value) {
	if position, ok := key.SmallInt(); ok && w.located.Line == 0 {
		w.located, w.position = w.m.world.LineOf(v), position
	}
	if w.located.Line > 0 {
		panic(w.located.Errorf("found")) // ends LineIn's attempt, the rest of which can be long
	}
}

func (w *worker) LineIn(s machine.State) (diag.Pos, int) {
	m := w.m
	var reached machine.State
	w.beginSearch(s, &machine.Query{Action: machine.AnyAction, Matcher: &m.info.Matcher})
	w.located, w.quiet = diag.Pos{}, true
	w.emit = func() bool { reached = slices.Clone(w.target); return false }
	w.attempt(func() { m.locating.get()(w.home(m.next)) })
	for _, x := range slices.Concat(m.stepConstraints, m.constraints) {
		if reached != nil && w.located.Line == 0 {
			w.begin(s, reached)
			w.quiet = true
			w.attempt(func() { x.locate.get()(w.home(x)) })
		}
	}
	return w.located, w.position
}
