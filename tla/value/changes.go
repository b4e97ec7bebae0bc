package value

import (
	"iter"
	"slices"
)

// All yields the elements of [Value.Elems] without listing them first.
func (v Value) All() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		each := func(elems []Value) bool {
			return !slices.ContainsFunc(elems, func(e Value) bool { return !yield(e) })
		}
		if v.Len() == 0 || v.root() == nil {
			each(v.o.elems)
			return
		}
		if v.root().leaves(func(leaf *node) bool { return each(leaf.column(v.o.kind == KindFunction)) }) {
			each(v.tail())
		}
	}
}

// ChangedKeys yields, once each, the keys at which the functions v and old differ,
// with those that only one of them has. For two versions of one large function it
// takes time in proportion to the change.
func (v Value) ChangedKeys(old Value) iter.Seq[Value] {
	v.mustBe(KindFunction, "a function")
	old.mustBe(KindFunction, "a function")
	return func(yield func(Value) bool) {
		if a, b := v.root(), old.root(); a != nil && b != nil && v.o.extra.offset == old.o.extra.offset {
			if a == b {
				v.changedInTail(old, yield)
				return
			}
			a, b = v.tree(), old.tree()
			visit := func(key, _ Value) bool {
				key.n -= int64(v.o.extra.offset)
				return yield(key)
			}
			_ = a.unlike(b, true, visit) && b.unlike(a, false, visit)
			return
		}
		for key, val := range v.pairs {
			if !val.Equal(old.Get(key)) && !yield(key) {
				return
			}
		}
		for key := range old.pairs {
			if !v.Get(key).IsValid() && !yield(key) {
				return
			}
		}
	}
}

func (v Value) changedInTail(old Value, yield func(Value) bool) {
	a, b := v.tail(), old.tail()
	for i := range max(len(a), len(b)) {
		if (i >= min(len(a), len(b)) || !a[i].Equal(b[i])) && !yield(Int(int(v.root().size)+i+1)) {
			return
		}
	}
}

// pairs yields a function's keys and values in order.
func (v Value) pairs(yield func(key, val Value) bool) {
	if v.o.keyed {
		v.root().unlike(nil, true, yield)
		return
	}
	i := 0
	for val := range v.All() {
		key := Int(i + 1)
		if v.o.keys != nil {
			key = v.o.keys.elems[i]
		}
		if i++; !yield(key, val) {
			return
		}
	}
}

// Dropped returns how many entries were cut from the front of the sequence old in
// making the sequence v. It is a hint, which is 0 for short sequences, and means
// nothing unless v was made from old.
func (v Value) Dropped(old Value) int {
	if !v.IsSequence() || !old.IsSequence() || v.root() == nil || v.offset()-old.offset() > old.Len() {
		return 0
	}
	return max(v.offset()-old.offset(), 0)
}

// Within reports whether each element of [Value.Elems] is in set, which may be
// given by a rule. The parts of a large collection remember the answer for the
// very same set, so asking again after a change tests little more than the change.
func (v Value) Within(set Value) bool {
	if v.Len() <= leafSize {
		return allIn(v.o.elems, set)
	}
	root := v.largeTree()
	if root == nil {
		return allIn(v.o.elems, set)
	}
	return root.isWithin(set, v.o.kind == KindFunction) && allIn(v.tail(), set)
}

func allIn(elems []Value, set Value) bool {
	for _, e := range elems {
		if !set.Has(e) {
			return false
		}
	}
	return true
}

// mark says that a node's keys, or its values, are all in a set.
type mark struct {
	set    *object
	values bool
	older  *mark
}

// mostMarks bounds what a node keeps alive when the sets keep changing.
const mostMarks = 4

func (t *node) isWithin(set Value, values bool) bool {
	marks, count := t.within.Load(), 0
	for m := marks; m != nil; m, count = m.older, count+1 {
		if m.set == set.o && m.values == values {
			return true
		}
	}
	if t.branch == nil && !allIn(t.column(values), set) {
		return false
	}
	for i := 0; t.branch != nil && i < fanout; i++ {
		if t.kids[i] != nil && !t.kids[i].isWithin(set, values) {
			return false
		}
	}
	if count == mostMarks {
		marks = nil
	}
	t.within.Store(&mark{set.o, values, marks})
	return true
}
