package value

import "sync"

// A long sequence that has been changed is a tree whose key for position i is
// i+offset. Dropping entries from the front raises the offset and moves nothing.
// The entries that were appended last wait in a tail, until they fill a leaf.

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

// tail is shared by the versions of a growing sequence. The first to append to a
// version claims the next cell, so a log grows without being copied.
type tail struct {
	sync.Mutex
	used  int
	cells [leafSize]Value
}

// claim reports whether e is, or can be made, the entry after the first n.
func (t *tail) claim(n int, e Value) bool {
	t.Lock()
	defer t.Unlock()
	if t.used == n {
		t.cells[n] = e
		t.used++
	}
	return t.cells[n].Equal(e)
}

// tail returns the entries that a collection has beyond its tree.
func (v Value) tail() []Value {
	if v.o.extra == nil || v.o.extra.tail == nil {
		return nil
	}
	n := v.o.size - v.o.extra.root.size
	return v.o.extra.tail.cells[:n:n]
}

// treeFrom returns the tree of vals, with keys that count up from first.
func treeFrom(first int, vals []Value) *node {
	return buildTree(Range(first, first+len(vals)-1).Elems(), vals)
}

// tree returns the whole tree of a collection that has one.
func (v Value) tree() *node {
	root := v.root()
	if rest := v.tail(); rest != nil {
		return root.merge(treeFrom(v.o.extra.offset+int(root.size)+1, rest), true)
	}
	return root
}

// treeAt returns a sequence's tree for an offset. It is built anew for any but its own.
func (v Value) treeAt(offset int) *node {
	if v.root() != nil && v.o.extra.offset == offset {
		return v.tree()
	}
	return treeFrom(offset+1, v.Elems())
}

// Append returns the sequence v with e at its end.
func (v Value) Append(e Value) Value {
	v.mustBeSequence()
	n, offset := int(v.o.size), v.offset()
	hash := v.n + pairHash(Int(n+1), e)
	if !wantsTree(n, v.o.plain || e.o.plain) {
		o := newObject(KindFunction, n+1)
		copy(o.elems, v.Elems())
		o.elems[n], o.plain = e, v.o.plain || e.o.plain
		return Value{o, hash}
	}
	root, rest := v.root(), v.tail()
	if root == nil || (offset+n+1)%leafSize == 0 {
		root, rest = v.treeAt(offset), nil
	}
	o := treeObject(KindFunction, root)
	if o.size, o.extra.offset = uint32(n+1), offset; rest != nil && v.o.extra.tail.claim(len(rest), e) {
		o.extra.tail = v.o.extra.tail
	} else {
		o.extra.tail = &tail{used: len(rest) + 1}
		o.extra.tail.cells[copy(o.extra.tail.cells[:], rest)] = e
	}
	return Value{o, hash}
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
		return v.Append(w.Get(Int(1)))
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

// stretchAt returns those of a sequence's entries, from the i-th of Elems on, that lie together.
func (v Value) stretchAt(i int) []Value {
	root := v.root()
	switch {
	case root == nil:
		return v.o.elems[i:]
	case i >= int(root.size):
		return v.tail()[i-int(root.size):]
	}
	leaf, at, _ := root.find(Int(v.offset() + i + 1))
	return leaf.vals[at:]
}

// listing is a sequence laid flat, so that any part of it can be had in constant time.
type listing struct {
	elems []Value
	sums  []int64 // of the hashes before each entry
}

// isCutOften counts a slice of a tree, and reports whether to lay it flat. The parts of a
// listing share no nodes, so only a sequence that is cheap to read through gets one.
func (v Value) isCutOften() bool {
	const longest, often = 8 * leafSize, 16
	return v.o.size <= longest && (v.o.extra.cuts.Load() >= often || v.o.extra.cuts.Add(1) >= often)
}

func (v Value) listed() *listing {
	l := v.o.extra.listing.Load()
	if l == nil {
		l = &listing{v.Elems(), make([]int64, v.o.size+1)}
		for i, e := range l.elems {
			l.sums[i+1] = l.sums[i] + pairHash(Int(i+1), e)
		}
		v.o.extra.listing.Store(l)
	}
	return l
}

func (l *listing) slice(lo, hi int) Value {
	o := &object{kind: KindFunction, size: uint32(hi - lo), elems: l.elems[lo:hi:hi]}
	return Value{o, seedFunction + (l.sums[hi]-l.sums[lo])*power(int64(-lo))}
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
	case v.root() != nil && v.isCutOften():
		return v.listed().slice(lo, hi)
	case v.root() == nil && (hi-lo < n/2 || !wantsTree(hi-lo, v.o.plain)):
		return sealSequence(&object{kind: KindFunction, size: uint32(hi - lo), elems: v.o.elems[lo:hi:hi]})
	case hi-lo <= leafSize:
		o := newObject(KindFunction, hi-lo)
		for done := 0; done < hi-lo; {
			done += copy(o.elems[done:], v.stretchAt(lo+done))
		}
		return sealSequence(o)
	}
	if root := v.root(); root != nil && hi <= int(root.size) { // the tail plays no part
		return sequenceOf(root.cut(offset+lo+1, offset+hi, true), offset+lo)
	}
	return sequenceOf(v.treeAt(offset).cut(offset+lo+1, offset+hi, true), offset+lo)
}
