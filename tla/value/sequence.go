package value

// A long sequence that has been changed is a tree whose key for position i is
// i+offset. Dropping entries from the front raises the offset and moves nothing.

// Tuple returns the tuple, or sequence, of elems.
func Tuple(elems ...Value) Value {
	if len(elems) == 0 {
		return emptyFunction
	}
	o := newObject(KindFunction, len(elems))
	copy(o.elems, elems)
	return sealSequence(o)
}

func sealSequence(o *object) Value {
	hash, weight := int64(seedFunction), int64(1)
	for _, e := range o.elems {
		weight *= base
		hash += weight * mix(e.n)
		o.plain = o.plain || e.o.plain
	}
	return Value{o, hash}
}

// IsSequence reports whether v is a function whose domain is 1..n.
func (v Value) IsSequence() bool { return v.Kind() == KindFunction && v.o.keys == nil && !v.o.keyed }

func (v Value) mustBeSequence() {
	if !v.IsSequence() {
		v.isNot("a sequence")
	}
}

// sequenceOf wraps a tree whose keys count up from offset+1.
func sequenceOf(root *node, offset int) Value {
	if root.size <= leafSize {
		return sealSequence(&object{kind: KindFunction, size: root.size, elems: part(root.vals, 0, len(root.vals))})
	}
	o := treeObject(KindFunction, root)
	o.extra.offset = offset
	return Value{o, seedFunction + root.pairSum*power(int64(-offset))}
}

// offset is what a function's tree adds to its keys.
func (v Value) offset() int {
	if v.o.extra == nil {
		return 0
	}
	return v.o.extra.offset
}

// treeAt returns a sequence's tree for an offset. It is built anew for any but its own.
func (v Value) treeAt(offset int) *node {
	if root := v.root(); root != nil && v.o.extra.offset == offset {
		return root
	}
	keys := make([]Value, v.o.size)
	for i := range keys {
		keys[i] = Int(offset + i + 1)
	}
	return buildTree(keys, v.Elems())
}

// Append returns the sequence v with e at its end.
func (v Value) Append(e Value) Value {
	v.mustBeSequence()
	n, offset := int(v.o.size), v.offset()
	if wantsTree(n+1, v.o.plain || e.o.plain) {
		return sequenceOf(v.treeAt(offset).put(Int(offset+n+1), e), offset)
	}
	o := newObject(KindFunction, n+1)
	copy(o.elems, v.Elems())
	o.elems[n], o.plain = e, v.o.plain || e.o.plain
	return Value{o, v.n + pairHash(Int(n+1), e)}
}

// Concat returns the sequence v followed by the sequence w. It takes time in
// proportion to the shorter of them, and less if w was cut from the place that it
// now takes.
func (v Value) Concat(w Value) Value {
	v.mustBeSequence()
	w.mustBeSequence()
	n, m := int(v.o.size), int(w.o.size)
	switch {
	case m == 0:
		return v
	case n == 0:
		return w
	case m == 1:
		return v.Append(w.o.elems[0])
	case !wantsTree(n+m, v.o.plain || w.o.plain):
		o := newObject(KindFunction, n+m)
		copy(o.elems[copy(o.elems, v.Elems()):], w.Elems())
		return sealSequence(o)
	}
	offset := v.offset()
	if m > n && w.root() != nil {
		offset = w.offset() - n
	}
	return sequenceOf(v.treeAt(offset).merge(w.treeAt(offset+n), true), offset)
}

// Slice returns the part of the sequence v that Elems()[lo:hi] holds.
func (v Value) Slice(lo, hi int) Value {
	v.mustBeSequence()
	n, offset := int(v.o.size), v.offset()
	switch {
	case lo < 0 || hi > n || lo > hi:
		v.isNot("a sequence long enough for the slice")
	case lo == hi:
		return emptyFunction
	case hi-lo == n:
		return v
	case v.root() == nil && (hi-lo < n/2 || !wantsTree(hi-lo, v.o.plain)):
		return sealSequence(&object{kind: KindFunction, size: uint32(hi - lo), elems: v.o.elems[lo:hi:hi]})
	case hi-lo <= leafSize:
		o := newObject(KindFunction, hi-lo)
		for i := range o.elems {
			o.elems[i] = v.Get(Int(lo + i + 1))
		}
		return sealSequence(o)
	}
	return sequenceOf(v.treeAt(offset).cut(offset+lo+1, offset+hi, true), offset+lo)
}
