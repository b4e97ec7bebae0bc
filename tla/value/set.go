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
			slices.SortFunc(o.elems, order)
			o.elems = slices.CompactFunc(o.elems, Value.Equal)
			break
		}
	}
	return sealSet(o)
}

// Range returns the set of the integers from lo to hi.
func Range(lo, hi int) Value {
	if hi < lo {
		return emptySet
	}
	o := newObject(KindSet, hi-lo+1)
	for i := range o.elems {
		o.elems[i] = Int(lo + i)
	}
	return sealSet(o)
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
	_, found := search(v.o.elems, e)
	return found
}

// With returns the set v with e added.
func (v Value) With(e Value) Value {
	v.mustBe(KindSet, "a finite set")
	root := v.root()
	if root == nil && v.o.size < fanout {
		i, found := search(v.o.elems, e)
		if found {
			return v
		}
		o := newObject(KindSet, len(v.o.elems)+1)
		copy(o.elems, v.o.elems[:i])
		o.elems[i] = e
		copy(o.elems[i+1:], v.o.elems[i:])
		o.plain = v.o.plain || e.o.plain
		return Value{o, v.n + mix(e.n)}
	}
	if v.Has(e) {
		return v
	}
	if root == nil {
		root = buildTree(v.o.elems, nil)
	}
	w := treeValue(KindSet, root.put(e, Value{}), v.o.size+1, v.o.plain || e.o.plain, v.n+mix(e.n))
	w.o.extra.from, w.o.extra.added = root, e
	w.inherit(v, e)
	return w
}

// Without returns the set v with e removed.
func (v Value) Without(e Value) Value {
	v.mustBe(KindSet, "a finite set")
	if !v.Has(e) {
		return v
	}
	if v.o.size <= fanout || v.o.plain {
		return v.Filter(func(x Value) bool { return !x.Equal(e) })
	}
	root := v.root()
	if root == nil {
		root = buildTree(v.o.elems, nil)
	}
	w := treeValue(KindSet, root.remove(e), v.o.size-1, false, v.n-mix(e.n))
	w.inherit(v, Value{})
	return w
}

// Filter returns the elements of the set v for which keep is true.
func (v Value) Filter(keep func(Value) bool) Value {
	v.mustBe(KindSet, "a finite set")
	var room [fanout]Value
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
	if w.o.size <= 1 || w.o.size*fanout/2 < v.o.size {
		for _, e := range w.Elems() {
			v = v.With(e)
		}
		return v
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

// Minus returns the elements of the finite set v that are not in the set w.
// For two versions of one large set it takes time in proportion to the change.
func (v Value) Minus(w Value) Value {
	v.mustBe(KindSet, "a finite set")
	if w.Kind() != KindSet {
		w.mustBe(KindRule, "a set")
	} else if w.o.size*fanout/2 < v.o.size {
		for _, e := range w.Elems() {
			v = v.Without(e)
		}
		return v
	} else if a, b := v.root(), w.root(); a != nil && b != nil {
		if v.o.extra.from == b {
			return Set(v.o.extra.added)
		}
		return Set(a.missingFrom(b, nil)...)
	}
	return v.Filter(func(e Value) bool { return !w.Has(e) })
}

// SubsetOf reports whether each element of the finite set v is in the set w.
func (v Value) SubsetOf(w Value) bool {
	v.mustBe(KindSet, "a finite set")
	if v.root() != nil && w.Kind() == KindSet {
		return v.o.size <= w.o.size && v.Minus(w).o.size == 0
	}
	for _, e := range v.Elems() {
		if !w.Has(e) {
			return false
		}
	}
	return true
}
