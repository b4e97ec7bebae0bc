package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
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
	// Any one choice among the renamings of a state will do, if it is always the same.
	least := t
	for _, permutation := range m.symmetries {
		renamed := make(machine.State, len(t))
		for i, v := range t {
			renamed[i] = match.Rename(v, func(atom value.Value) value.Value {
				if image := permutation.Get(atom); image.IsValid() {
					return image
				}
				return atom
			})
		}
		if a, b := renamed.Hash(), least.Hash(); a < b || a == b && slices.CompareFunc(renamed, least, value.Compare) < 0 {
			least = renamed
		}
	}
	if m.view == nil {
		return least
	}
	w.begin(least, nil)
	return machine.State{m.view.eval.get()(w.home(m.view))}
}

// closure returns the group of permutations that some generate.
func closure(generators value.Value) []value.Value {
	moved := value.Set()
	for _, g := range generators.Elems() {
		moved = moved.Union(g.Domain())
	}
	identity := value.FunctionOf(moved, func(x value.Value) value.Value { return x })
	group, seen := []value.Value{identity}, value.Set(identity)
	for i := 0; i < len(group); i++ {
		for _, g := range generators.Elems() {
			product := value.FunctionOf(moved, func(x value.Value) value.Value {
				if x = group[i].At(x); g.Get(x).IsValid() {
					return g.Get(x)
				}
				return x
			})
			if !seen.Has(product) {
				sets.Bounded(len(group) * 16)
				group, seen = append(group, product), seen.With(product)
			}
		}
	}
	return group[1:]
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
}

func (w *worker) LineIn(s machine.State) (diag.Pos, int) {
	m := w.m
	var reached machine.State
	w.beginSearch(s, &machine.Query{Action: machine.AnyAction, Matcher: &m.info.Matcher})
	w.located, w.quiet = diag.Pos{}, true
	w.emit = func() bool { reached = slices.Clone(w.target); return false }
	w.attempt(func() { m.locating.get()(w.home(m.next)) })
	for _, x := range slices.Concat(m.stepConstraints, m.constraints) {
		if reached != nil {
			w.begin(s, reached)
			w.quiet = true
			w.attempt(func() { x.locate.get()(w.home(x)) })
		}
	}
	return w.located, w.position
}
