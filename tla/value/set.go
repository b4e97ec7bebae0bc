package value

import "slices"

var emptySet = Value{&object{kind: KindSet}, seedSet}

// Set returns the set of elems, which may repeat.
func Set(elems ...Value) Value {
	if len(elems) == 0 {
		return emptySet
	}
	o := newObject(KindSet, len(elems))
	copy(o.elems, elems)
	for i := 1; i < len(elems); i++ {
		if elems[i-1].n >= elems[i].n {
			o.elems = inOrder(o.elems)
			break
		}
	}
	return sealSet(o)
}

// inOrder sorts elems, and drops those that repeat.
func inOrder(elems []Value) []Value {
	if len(elems) > 12 {
		slices.SortFunc(elems, order)
		return slices.CompactFunc(elems, Value.Equal)
	}
	n := 1
	for _, e := range elems[1:] {
		if at, found := search(elems[:n], e); !found {
			for i := n; i > at; i-- {
				elems[i] = elems[i-1]
			}
			elems[at] = e
			n++
		}
	}
	return elems[:n]
}

// sealSet finishes an object whose elements are in order.
func sealSet(o *object) Value {
	if len(o.elems) == 0 {
		return emptySet
	}
	hash := int64(seedSet)
	for _, e := range o.elems {
		hash += mix(e.n)
		o.plain = o.plain || e.o.plain
	}
	o.size = uint32(len(o.elems))
	return Value{o, hash}
}

// setOf wraps the keys of a tree.
func setOf(root *node) Value {
	if root.branch == nil {
		keys := part(root.keys, 0, len(root.keys))
		return Value{&object{kind: KindSet, size: root.size, elems: keys}, seedSet + root.keySum}
	}
	return Value{treeObject(KindSet, root), seedSet + root.keySum}
}

func (v Value) setTree() *node {
	if root := v.largeTree(); root != nil {
		return root
	}
	return buildTree(slices.Clip(v.o.elems), nil)
}

// Has reports whether e is in the set v, which may be given by a rule.
func (v Value) Has(e Value) bool {
	if v.Kind() != KindSet {
		v.mustBe(KindRule, "a set")
		return v.o.extra.rule.Has(e)
	}
	if root := v.root(); root != nil {
		_, _, found := root.find(e)
		return found
	}
	if elems := v.o.elems; len(elems) > leafSize { // as in a range
		if i := uint64(e.n - elems[0].n); i < uint64(len(elems)) && elems[i] == e {
			return true
		}
	}
	_, found := search(v.o.elems, e)
	return found
}

// With returns the set v with e added.
func (v Value) With(e Value) Value {
	v.mustBe(KindSet, "a finite set")
	if !wantsTree(int(v.o.size)+1, v.o.plain || e.o.plain) {
		elems := v.Elems()
		i, found := search(elems, e)
		if found {
			return v
		}
		o := newObject(KindSet, len(elems)+1)
		copy(o.elems, elems[:i])
		o.elems[i] = e
		copy(o.elems[i+1:], elems[i:])
		o.plain = v.o.plain || e.o.plain
		return Value{o, v.n + mix(e.n)}
	}
	if v.Has(e) {
		return v
	}
	if v.o.size >= sharesFrom {
		e, _ = e.withSharedParts(0)
	}
	return setOf(v.setTree().put(e, Value{})).inherit(v, e)
}

// Without returns the set v with e removed.
func (v Value) Without(e Value) Value {
	v.mustBe(KindSet, "a finite set")
	if !v.Has(e) {
		return v
	}
	if !wantsTree(int(v.o.size)-1, v.o.plain) {
		return v.Filter(func(x Value) bool { return !x.Equal(e) })
	}
	return setOf(v.setTree().remove(e, false)).inherit(v, Value{})
}

// Filter returns the elements of the set v for which keep is true.
func (v Value) Filter(keep func(Value) bool) Value {
	v.mustBe(KindSet, "a finite set")
	var room [leafSize]Value
	kept := room[:0]
	for _, e := range v.Elems() {
		if keep(e) {
			kept = append(kept, e)
		}
	}
	if len(kept) == int(v.o.size) {
		return v
	}
	return Set(kept...)
}

// Union returns the union of two finite sets.
func (v Value) Union(w Value) Value {
	v.mustBe(KindSet, "a finite set")
	w.mustBe(KindSet, "a finite set")
	if v.o.size < w.o.size {
		v, w = w, v
	}
	if w.o.size <= 1 || w.isFewBeside(v) {
		for _, e := range w.Elems() {
			v = v.With(e)
		}
		return v
	}
	if root := v.largeTree(); root != nil && !w.o.plain {
		return v.mergedWith(root, w)
	}
	a, b := v.Elems(), w.Elems()
	o := newObject(KindSet, len(a)+len(b))
	merged := o.elems[:0]
	for len(a) > 0 && len(b) > 0 {
		switch c := order(a[0], b[0]); {
		case c < 0:
			merged, a = append(merged, a[0]), a[1:]
		case c > 0:
			merged, b = append(merged, b[0]), b[1:]
		default:
			b = b[1:]
		}
	}
	if o.elems = append(append(merged, a...), b...); len(o.elems) == int(v.o.size) {
		return v
	}
	return sealSet(o)
}

// isFewBeside reports whether v's elements are best added to w, or taken from it, one by one.
func (v Value) isFewBeside(w Value) bool {
	return int(v.o.size)*fanout < int(w.o.size) && v.root() == nil && wantsTree(int(w.o.size), v.o.plain || w.o.plain)
}

func (v Value) mergedWith(root *node, w Value) Value {
	if merged := root.merge(w.setTree(), false); merged != root {
		return setOf(merged)
	}
	return v
}

// Minus returns the elements of the finite set v that are not in the set w.
// For two versions of one large set it takes time in proportion to the change.
func (v Value) Minus(w Value) Value {
	v.mustBe(KindSet, "a finite set")
	if w.Kind() != KindSet {
		w.mustBe(KindRule, "a set")
	} else if rest := v.minusRun(w); rest.IsValid() {
		return rest
	} else if w.isFewBeside(v) {
		for _, e := range w.Elems() {
			v = v.Without(e)
		}
		return v
	} else if a, b := v.largeTree(), w.largeTree(); a != nil && b != nil {
		return v.minusTree(a, b)
	}
	return v.Filter(func(e Value) bool { return !w.Has(e) })
}

func (v Value) minusTree(a, b *node) Value {
	var room [8]Value
	kept := room[:0]
	isFew := a.unlike(b, false, func(e, _ Value) bool {
		kept = append(kept, e)
		return len(kept) < len(room)
	})
	if isFew {
		return Set(kept...)
	}
	if rest := a.minus(b); rest != a {
		return setOf(rest)
	}
	return v
}

// SubsetOf reports whether each element of the finite set v is in the set w.
func (v Value) SubsetOf(w Value) bool {
	v.mustBe(KindSet, "a finite set")
	if w.Kind() == KindSet && v.o.size > leafSize {
		if a, b := v.largeTree(), w.largeTree(); a != nil && b != nil {
			return v.o.size <= w.o.size && a.unlike(b, false, func(_, _ Value) bool { return false })
		}
	}
	return v.Within(w)
}
