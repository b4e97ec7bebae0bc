package expr

import (
	"math/big"
	"slices"

	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/tla/internal/affected"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// This file holds the operators that, given large operands, mend an earlier result. See tracker.

func (u Unit) takesShortcuts() bool { return u.Purpose == Fast && shortcuts.On() }

// following compiles the union, intersection or difference of two large sets, at n.
func (u Unit) following(n *ir.Node, op ir.Op) func(f *Frame, a, b value.Value) value.Value {
	tracker := Later(u.Program, func() *tracker {
		if !u.takesShortcuts() {
			return nil
		}
		return u.newTracker(n, nil)
	})
	return func(f *Frame, a, b value.Value) value.Value {
		t := tracker.Get().start(f)
		if t == nil {
			return binarySetOperators[op](a, b)
		}
		if t.now.sources = []value.Value{a, b}; t.version != nil {
			t.now.graph = t.version.mended(op, a, b)
			t.score(t.now.graph.IsValid())
		}
		if !t.now.graph.IsValid() {
			t.now.graph = binarySetOperators[op](a, b)
		}
		t.finish()
		return t.now.graph
	}
}

// mended returns what op gives for a and b, or zero if they are far from v's operands.
func (v *version) mended(op ir.Op, a, b value.Value) value.Value {
	result, credit := v.graph, min(a.Len(), b.Len())/4
	for _, pair := range [][2]value.Value{{a, v.sources[0]}, {v.sources[0], a}, {b, v.sources[1]}, {v.sources[1], b}} {
		changed := sets.Lacking(pair[0], pair[1])
		if credit -= changed.Len(); credit < 0 {
			return value.Value{}
		}
		for e := range changed.All() {
			if inA, inB := a.Has(e), b.Has(e); op == ir.Union && (inA || inB) || inA && inB == (op == ir.Intersect) {
				result = result.With(e)
			} else {
				result = result.Without(e)
			}
		}
	}
	return result
}

// walk is a call of SelectSeq or of a fold, for any sequence and first result.
type walk func(f *Frame, sequence, first value.Value) value.Value

// resuming compiles a call n that applies an operator along a long sequence. If the
// operator means what it did, resume is given the earlier evaluation, and otherwise an
// empty one. It sets t.now.graph and returns the result.
func (u Unit) resuming(n, operator *ir.Node, whole walk, resume func(*Frame, *tracking) value.Value) walk {
	tracker := Later(u.Program, func() *tracker {
		uses, _, ok := affected.InBody(len(u.Program.Vars), operator.Slots[0], operator.Kids[0], affected.Steady)
		if !ok || !u.takesShortcuts() {
			return nil
		}
		t := u.before(operator.Slots[0]).newTracker(n, uses)
		t.primed = primedIn(operator)
		return t
	})
	return func(f *Frame, sequence, first value.Value) value.Value {
		if !sequence.IsSequence() || sequence.Len() < LargeSet {
			return whole(f, sequence, first)
		}
		t := tracker.Get().start(f)
		if t == nil {
			return whole(f, sequence, first)
		}
		t.now = version{set: sequence, sources: append(t.read(f), first)}
		t.old = version{set: value.Tuple(), graph: value.Tuple()}
		if t.version != nil && slices.EqualFunc(t.version.sources, t.now.sources, isSame) {
			t.old = *t.version
		}
		result := resume(f, t)
		t.finish()
		return result
	}
}

// isSame is Equal for sources, of which rules that print alike may differ.
func isSame(a, b value.Value) bool { return a == b || a.Kind() != value.KindRule && a.Equal(b) }

// agreeing returns for how many entries two sequences are the same.
func agreeing(a, b value.Value) int {
	n := min(a.Len(), b.Len())
	for key := range a.ChangedKeys(b) {
		n = min(n, key.Int()-1)
	}
	return n
}

// selecting compiles SelectSeq, which need test only the entries that have come or gone.
func (u Unit) selecting(n *ir.Node, whole walk) walk {
	return u.resuming(n, n.Kids[1], whole, func(f *Frame, t *tracking) value.Value {
		selected := func(s value.Value, lo, hi int) value.Value { return whole(f, s.Slice(lo, hi), value.Value{}) }
		old, now, result := t.old.set, t.now.set, t.old.graph
		dropped := now.Dropped(old)
		same := agreeing(now, old.Slice(dropped, old.Len()))
		t.score(same > now.Len()/2)
		front, back := selected(old, 0, dropped), selected(old, dropped+same, old.Len())
		t.now.graph = result.Slice(front.Len(), result.Len()-back.Len()).Concat(selected(now, same, now.Len()))
		return t.now.graph
	})
}

// folding compiles a fold from the left. It keeps the result after each entry, to go on
// from wherever the sequence is cut.
func (u Unit) folding(n *ir.Node, whole walk) walk {
	return u.resuming(n, n.Kids[0], whole, func(f *Frame, t *tracking) value.Value {
		now, result := t.now.set, t.now.sources[len(t.now.sources)-1]
		same := agreeing(now, t.old.set)
		t.score(same > now.Len()/2)
		if t.now.graph = t.old.graph.Slice(0, same); same > 0 {
			result = t.now.graph.Get(value.Int(same))
		}
		for i := same; i < now.Len(); i++ {
			result = whole(f, now.Slice(i, i+1), result)
			t.now.graph = t.now.graph.Append(result)
		}
		return result
	})
}

// extremeOf compiles CHOOSE x \in S : \A y \in S : y <= x and its like, for a large set
// of integers. It gives zero for anything else.
func (u Unit) extremeOf(n *ir.Node) func(*Frame, value.Value) value.Value {
	none := func(*Frame, value.Value) value.Value { return value.Value{} }
	slot, all := n.Slots[0], n.Kids[1]
	for all.Op == ir.Let {
		all = all.Kids[0]
	}
	if all.Op != ir.Forall || !all.Kids[0].IsOutside(slot.Serial) || !u.takesShortcuts() {
		return none
	}
	test := all.Kids[1].Core()
	if !test.IsNative("<=") && !test.IsNative(">=") {
		return none
	}
	is := func(kid int, slot *ir.Slot) bool {
		name := test.Kids[kid].Core()
		return name.Op == ir.Bound && name.Slot == slot
	}
	if (!is(0, slot) || !is(1, all.Slots[0])) && (!is(1, slot) || !is(0, all.Slots[0])) {
		return none
	}
	rivals, wantsLeast := u.before(slot).Eval(all.Kids[0]), is(0, slot) == test.IsNative("<=")
	return func(f *Frame, set value.Value) value.Value {
		switch lo, hi, ok := set.Bounds(); {
		case !ok || !isSame(rivals(f), set):
			return value.Value{}
		case wantsLeast:
			return value.Int(lo)
		default:
			return value.Int(hi)
		}
	}
}

// fromCounts gives the operators that need only know how often a function takes each value.
var fromCounts = map[string]func(function, counts value.Value) value.Value{
	"Range":       func(_, counts value.Value) value.Value { return counts.Domain() },
	"ToSet":       func(_, counts value.Value) value.Value { return counts.Domain() },
	"IsInjective": func(function, counts value.Value) value.Value { return value.Bool(counts.Len() == function.Len()) },
	"IsABag": func(_, counts value.Value) value.Value {
		if lo, _, ok := counts.Domain().Bounds(); ok {
			return value.Bool(lo > 0)
		}
		return value.Value{}
	},
	"BagCardinality": func(_, counts value.Value) value.Value {
		if lo, hi, ok := counts.Domain().Bounds(); !ok || lo < 0 || hi > 1<<30 {
			return value.Value{}
		}
		var sum int64
		for _, copies := range counts.Keys() {
			sum += int64(copies.Int()) * int64(counts.Get(copies).Int())
		}
		return value.BigInt(big.NewInt(sum))
	},
}

// counted compiles an operator of fromCounts, given the call that lists all values.
func (u Unit) counted(n *ir.Node, listing func(*Frame, value.Value) value.Value) EvalFn {
	function, id, result := u.Solid(n.Kids[0]), u.Program.newCache(), fromCounts[n.Name]
	return func(f *Frame) value.Value {
		now := function(f)
		if now.Kind() == value.KindFunction && now.Len() >= LargeSet && u.takesShortcuts() {
			if v := result(now, f.w.countsOf(id, now)); v.IsValid() {
				return v
			}
		}
		return listing(f, now)
	}
}

// countsOf counts a function's values, from the nearest one that was counted at that place.
func (w *Worker) countsOf(id int, function value.Value) value.Value {
	const versions = 8 // one place in a spec may serve each node's log in turn
	c := w.cache(id)
	for most := 2; most < function.Len(); most *= 8 {
		for i := range c.ranges {
			if v := &c.ranges[i]; v.moveTo(function, most) {
				return v.image.counts
			}
		}
	}
	w.Spend(function.Len())
	counted := version{graph: function, image: bagOf(function)}
	c.ranges = append(c.ranges[max(len(c.ranges)+1-versions, 0):], counted)
	return counted.image.counts
}
