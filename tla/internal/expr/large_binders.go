package expr

import (
	"iter"

	"github.com/tlatrace/tlatrace/tla/internal/affected"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// This file holds the forms that binders take over large sets. See tracker.

// largeQuantifier compiles \A or \E. It remembers the last set in which no element settled
// the matter, and the last element that did.
func (u Unit) largeQuantifier(n *ir.Node, narrow Narrowing, holds TestFn) func(*Frame, value.Value) bool {
	cell, decisive, harmless := n.Slots[0].Cell, n.Op == ir.Exists, affected.Rising
	if decisive {
		harmless = affected.Falling
	}
	tracker := u.tracker(n, harmless)
	absence := Later(u.Program, func() func(*Frame, value.Value) bool { return u.absence(n) })
	settles := func(f *Frame, e value.Value) bool {
		f.w.Spend(1)
		f.Cells[cell] = e
		return holds(f) == decisive
	}
	first := func(f *Frame, elems iter.Seq[value.Value]) value.Value {
		for e := range elems {
			if settles(f, e) {
				return e
			}
		}
		return value.Value{}
	}
	return func(f *Frame, set value.Value) bool {
		elems, most := narrow.stream(f, set)
		// One element is still tried, as values that cannot be compared are an error.
		if most >= LargeSet && absence.Get()(f, set) {
			elems, most = firstOf(elems), 1
		}
		var t *tracking
		if most >= LargeSet {
			t = tracker.Get().start(f)
		}
		if t == nil {
			return first(f, elems).IsValid() == decisive
		}
		var again bool
		if e := t.witness; e.IsValid() && set.Has(e) && f.w.Attempt(func() { again = settles(f, e) }) && again {
			return decisive
		}
		if changed := t.changes(f, set, most); changed.Len() < most {
			elems, most = changed.All(), changed.Len()
		}
		if t.witness = (value.Value{}); most >= LargeSet {
			f.w.Attempt(func() { t.witness = first(f, around(set, t.lastWitness, most/4)) })
		}
		if !t.witness.IsValid() {
			t.witness = first(f, elems)
		}
		if t.witness.IsValid() {
			t.lastWitness = t.witness
			return decisive
		}
		t.finish()
		return !decisive
	}
}

func firstOf(elems iter.Seq[value.Value]) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		for e := range elems {
			yield(e)
			return
		}
	}
}

// around yields up to so many members of a set that lie near an integer. What is sought in
// a log is mostly found beside what was last found there.
func around(set, middle value.Value, most int) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		n, ok := middle.SmallInt()
		for i := 1; ok && i <= most; i++ {
			if e := value.Int(n + i/2*(1-i%2*2)); set.Has(e) && !yield(e) {
				return
			}
		}
	}
}

// kept returns the set of those elements that a filter keeps.
func kept(f *Frame, elems iter.Seq[value.Value], cell int, holds TestFn) value.Value {
	var all []value.Value
	for e := range elems {
		f.w.Spend(1)
		if f.Cells[cell] = e; holds(f) {
			all = append(all, e)
		}
	}
	return value.Set(all...)
}

// largeFilter compiles {x \in S : P}.
func (u Unit) largeFilter(n *ir.Node, narrow Narrowing, holds TestFn) func(*Frame, value.Value) value.Value {
	tracked := u.trackedFilter(n, narrow, holds)
	return func(f *Frame, set value.Value) value.Value {
		if passing := tracked(f, set); passing.IsValid() {
			return passing
		}
		elems, _ := narrow.stream(f, set)
		return kept(f, elems, n.Slots[0].Cell, holds)
	}
}

// trackedFilter is largeFilter, but gives zero for an evaluation that goes untracked.
func (u Unit) trackedFilter(n *ir.Node, narrow Narrowing, holds TestFn) func(*Frame, value.Value) value.Value {
	cell, tracker := n.Slots[0].Cell, u.tracker(n, affected.Steady)
	return func(f *Frame, set value.Value) value.Value {
		elems, most := narrow.stream(f, set)
		if most < LargeSet {
			return kept(f, elems, cell, holds)
		}
		t := tracker.Get().start(f)
		if t == nil {
			return value.Value{}
		}
		if changed := t.changes(f, set, most); changed.Len() < most && t.old.set.IsValid() {
			passing := kept(f, changed.All(), cell, holds)
			t.now.graph = t.old.graph.Minus(sets.Lacking(t.old.set, set).Union(changed.Minus(passing))).Union(passing)
		} else {
			t.now.graph = kept(f, elems, cell, holds)
		}
		t.finish()
		return t.now.graph
	}
}

// largeMapping compiles [x \in S |-> e] or {e : x \in S}. It gives zero for an evaluation
// that goes untracked.
func (u Unit) largeMapping(n *ir.Node, element EvalFn) func(*Frame, value.Value) value.Value {
	cell, tracker, isImage := n.Slots[0].Cell, u.tracker(n, affected.Steady), n.Op == ir.Map
	cut := Later(u.Program, func() func(*Frame, value.Value) value.Value { return u.asSlice(n) })
	return func(f *Frame, set value.Value) value.Value {
		if part := cut.Get()(f, set); part.IsValid() {
			return part
		}
		t := tracker.Get().start(f)
		if t == nil {
			return value.Value{}
		}
		at := func(e value.Value) value.Value {
			f.w.Spend(1)
			f.Cells[cell] = e
			return element(f)
		}
		if changed := t.changes(f, set, set.Len()); changed.Len() < set.Len()/2 {
			graph, image := t.old.graph, t.old.image
			for e := range changed.All() {
				v := at(e)
				graph, image = graph.Put(e, v), image.replace(graph.Get(e), v)
			}
			for e := range sets.Lacking(t.old.set, set).All() {
				graph, image = graph.Delete(e), image.replace(graph.Get(e), value.Value{})
			}
			t.now.graph, t.now.image = graph, image
		} else if t.now.graph = value.FunctionOf(set, at); isImage {
			t.now.image = bagOf(t.now.graph)
		}
		if t.finish(); isImage {
			return t.now.image.counts.Domain()
		}
		return t.now.graph
	}
}

// asSlice compiles [i \in 1..n |-> s[i + c]] as a part of s. It gives zero for anything else.
func (u Unit) asSlice(n *ir.Node) func(*Frame, value.Value) value.Value {
	slot, body := n.Slots[0], n.Kids[len(n.Kids)-1]
	var position *affected.Locator
	if n.Op == ir.Function && body.Op == ir.Index && body.Kids[0].IsOutside(slot.Serial) {
		position = affected.LocatorOf(body.Kids[1], slot)
	}
	if position == nil || position.Path != nil || position.Offset < 0 || !u.takesShortcuts() {
		return func(*Frame, value.Value) value.Value { return value.Value{} }
	}
	sequence, skip := u.before(slot).Eval(body.Kids[0]), position.Offset
	return func(f *Frame, set value.Value) (part value.Value) {
		if lo, hi, ok := bounds(set); ok && lo == 1 {
			f.w.Attempt(func() { part = sequence(f).Slice(skip, skip+hi) })
		}
		return part
	}
}

// bag counts the values of a function. The zero bag is one that nobody keeps.
type bag struct{ counts value.Value }

func bagOf(function value.Value) bag {
	values := function.Elems()
	members := value.Set(values...)
	places := value.Function(members, value.Range(0, members.Len()-1).Elems()...)
	counts := make([]value.Value, members.Len())
	for _, v := range values {
		count := &counts[places.Get(v).Int()]
		n, _ := count.SmallInt()
		*count = value.Int(n + 1)
	}
	return bag{value.Function(members, counts...)}
}

// replace takes one value out and puts one in. Either may be zero.
func (b bag) replace(out, in value.Value) bag {
	if !b.counts.IsValid() || out.Equal(in) {
		return b
	}
	if in.IsValid() {
		n, _ := b.counts.Get(in).SmallInt()
		b.counts = b.counts.Put(in, value.Int(n+1))
	}
	if n, _ := b.counts.Get(out).SmallInt(); n > 1 {
		b.counts = b.counts.Put(out, value.Int(n-1))
	} else if n == 1 {
		b.counts = b.counts.Delete(out)
	}
	return b
}

func (b bag) withoutFront(sequence value.Value, n int) bag {
	for i := 0; i < n && b.counts.IsValid(); i++ {
		b = b.replace(sequence.Get(value.Int(i+1)), value.Value{})
	}
	return b
}

// moveTo gives v another graph, unless that differs at more than so many keys.
func (v *version) moveTo(now value.Value, most int) bool {
	old, dropped := v.graph, now.Dropped(v.graph)
	if dropped > 0 {
		old = old.Slice(dropped, old.Len())
	}
	var keys []value.Value
	for key := range now.ChangedKeys(old) {
		if keys = append(keys, key); dropped+len(keys) > most {
			return false
		}
	}
	v.graph, v.image = now, v.image.withoutFront(v.graph, dropped)
	for _, key := range keys {
		v.image = v.image.replace(old.Get(key), now.Get(key))
	}
	return true
}
