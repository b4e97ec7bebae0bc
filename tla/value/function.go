package value

import (
	"slices"
	"sync"
)

var emptyFunction = Value{&object{kind: KindFunction}, seedFunction}

func pairHash(key, val int64) int64 { return mix(key*0x369dea0f31a53f85 + mix(val)) }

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
	hash := int64(seedFunction)
	for i, e := range o.elems {
		hash += pairHash(int64(i+1), e.n)
		o.plain = o.plain || e.o.plain
	}
	return Value{o, hash}
}

// Function returns the function that maps domain.Elems()[i] to values[i].
// Functions made from one domain share it.
func Function(domain Value, values ...Value) Value {
	domain.mustBe(KindSet, "a finite set")
	keys := domain.Elems()
	if len(keys) != len(values) {
		panic(&Error{"a function needs one value for each element of its domain"})
	}
	if countsFromOne(keys) {
		return Tuple(values...)
	}
	o := newObject(KindFunction, len(keys))
	copy(o.elems, values)
	o.keys, o.plain = domain.o, domain.o.plain
	if domain.o.elems == nil {
		o.keys = &object{kind: KindSet, size: o.size, plain: o.plain, elems: keys}
	}
	hash := int64(seedFunction)
	for i, e := range values {
		hash += pairHash(keys[i].n, e.n)
		o.plain = o.plain || e.o.plain
	}
	return Value{o, hash}
}

func countsFromOne(keys []Value) bool {
	for i, k := range keys {
		if k != Int(i+1) {
			return false
		}
	}
	return true
}

// FunctionOf returns the function that maps each x in domain to f(x).
func FunctionOf(domain Value, f func(x Value) Value) Value {
	domain.mustBe(KindSet, "a finite set")
	var room [8]Value
	values := room[:0]
	for _, k := range domain.Elems() {
		values = append(values, f(k))
	}
	return Function(domain, values...)
}

// Shape makes records, or any functions, that have the same keys.
type Shape struct {
	domain Value
	place  []int // place[i] is where the i-th key stands in the domain
}

// Fields returns the shape of records with the named fields.
func Fields(names ...string) Shape {
	keys := make([]Value, len(names))
	for i, name := range names {
		keys[i] = String(name)
	}
	return ShapeOf(keys...)
}

// ShapeOf returns the shape of functions with these keys, which must differ.
func ShapeOf(keys ...Value) Shape {
	s := Shape{domain: Set(keys...), place: make([]int, len(keys))}
	if s.domain.Len() != len(keys) {
		panic(&Error{"a key is given twice in " + Tuple(keys...).Brief(120)})
	}
	for i, k := range keys {
		s.place[i], _ = search(s.domain.o.elems, k)
	}
	return s
}

// New returns the function with these values, in the order of the shape's keys.
func (s Shape) New(values ...Value) Value {
	if len(values) != len(s.place) {
		panic(&Error{"wrong number of values for the fields " + s.domain.Brief(120)})
	}
	var room [12]Value
	ordered := append(room[:0], values...)
	for i, v := range values {
		ordered[s.place[i]] = v
	}
	return Function(s.domain, ordered...)
}

// IsSequence reports whether v is a function whose domain is 1..n.
func (v Value) IsSequence() bool {
	return v.Kind() == KindFunction && v.o.keys == nil && v.root() == nil
}

// Keys returns a function's domain in the order of [Value.Elems]. The caller
// must not change the slice.
func (v Value) Keys() []Value {
	if v.Kind() == KindFunction && v.o.keys != nil {
		return v.o.keys.elems
	}
	return v.Domain().Elems()
}

// Domain returns the domain of a function.
func (v Value) Domain() Value {
	v.mustBe(KindFunction, "a function")
	if root := v.root(); root != nil {
		return treeValue(KindSet, root, v.o.size, v.o.plain, v.o.extra.keyHash)
	}
	if v.o.keys == nil {
		return Range(1, int(v.o.size))
	}
	hash := int64(seedSet)
	for _, k := range v.o.keys.elems {
		hash += mix(k.n)
	}
	return Value{v.o.keys, hash}
}

// Get returns v[key]. It returns the zero Value if v is not a function or key
// is outside its domain.
func (v Value) Get(key Value) Value {
	o := v.o
	switch {
	case o == nil || o.kind != KindFunction:
	case o.keys != nil:
		if o.size <= 12 {
			for i, k := range o.keys.elems {
				if k == key {
					return o.elems[i]
				}
			}
		}
		if i, found := search(o.keys.elems, key); found {
			return o.elems[i]
		}
	case o.elems != nil:
		if key.o == smallInt && uint64(key.n-1) < uint64(len(o.elems)) {
			return o.elems[key.n-1]
		}
	case o.size > 0:
		if leaf, i, found := o.extra.root.find(key); found {
			return leaf.vals[i]
		}
	}
	return Value{}
}

// At returns v[path[0]][path[1]]..., which must exist.
func (v Value) At(path ...Value) Value {
	for _, key := range path {
		next := v.Get(key)
		if next.o == nil {
			v.isNot("a function with the key " + key.Brief(60))
		}
		v = next
	}
	return v
}

// Put returns the function v with key mapped to val. The domain grows if it
// lacks key.
func (v Value) Put(key, val Value) Value {
	v.mustBe(KindFunction, "a function")
	old := v.Get(key)
	isNew := !old.IsValid()
	hash := v.n + pairHash(key.n, val.n) - pairHash(key.n, old.n)
	switch {
	case old.Equal(val):
		return v
	case isNew && v.IsSequence() && key == Int(v.Len()+1):
		return v.Append(val)
	case v.o.plain || val.o.plain || key.o.plain || isNew && (v.o.size < fanout || v.mayCount(key, v.Len()+1)):
		return FunctionOf(v.Domain().With(key), func(k Value) Value {
			if k.Equal(key) {
				return val
			}
			return v.Get(k)
		})
	case !isNew && v.root() == nil && (v.o.size <= fanout || v.o.keys == nil):
		o := newObject(KindFunction, len(v.o.elems))
		copy(o.elems, v.o.elems)
		i := int(key.n - 1)
		if o.keys = v.o.keys; o.keys != nil {
			i, _ = search(o.keys.elems, key)
		}
		o.elems[i] = val
		return Value{o, hash}
	}
	root, keyHash := v.asTree()
	size := v.o.size
	if isNew {
		size, keyHash, hash = size+1, keyHash+mix(key.n), v.n+pairHash(key.n, val.n)
	}
	w := treeValue(KindFunction, root.put(key, val), size, false, hash)
	w.o.extra.keyHash = keyHash
	return w
}

// mayCount reports whether v's domain and key might together cover 1..n, in
// which case the changed function has to be rebuilt as a sequence.
func (v Value) mayCount(key Value, n int) bool {
	has := func(i int) bool { return key == Int(i) || v.Get(Int(i)).IsValid() }
	return has(1) && has(n) && has(n/2+1)
}

func (v Value) asTree() (root *node, keyHash int64) {
	if root = v.root(); root != nil {
		return root, v.o.extra.keyHash
	}
	domain := v.Domain()
	return buildTree(domain.o.elems, v.o.elems), domain.n
}

// Delete returns the function v without key in its domain.
func (v Value) Delete(key Value) Value {
	v.mustBe(KindFunction, "a function")
	old := v.Get(key)
	if !old.IsValid() {
		return v
	}
	if v.o.size <= fanout || v.o.plain || v.mayCount(key, v.Len()-1) {
		return FunctionOf(v.Domain().Without(key), v.Get)
	}
	root, keyHash := v.asTree()
	w := treeValue(KindFunction, root.remove(key), v.o.size-1, false, v.n-pairHash(key.n, old.n))
	w.o.extra.keyHash = keyHash - mix(key.n)
	return w
}

// spare is the array behind a growing sequence. The first to append to a
// sequence claims the next cell, so a log grows without being copied.
type spare struct {
	sync.Mutex
	cells []Value
}

func (s *spare) claim(n int, e Value) []Value {
	s.Lock()
	defer s.Unlock()
	if n == len(s.cells) && n < cap(s.cells) {
		s.cells = append(s.cells, e)
	}
	if n < len(s.cells) && s.cells[n].Equal(e) {
		return s.cells[: n+1 : n+1]
	}
	return nil
}

// Append returns the sequence v with e at its end.
func (v Value) Append(e Value) Value {
	if !v.IsSequence() {
		v.isNot("a sequence")
	}
	n := len(v.o.elems)
	var o *object
	if n < fanout {
		o = newObject(KindFunction, n+1)
		copy(o.elems, v.o.elems)
		o.elems[n] = e
	} else {
		o = &object{kind: KindFunction, size: uint32(n + 1), extra: v.o.extra}
		if o.extra != nil {
			o.elems = o.extra.spare.claim(n, e)
		}
		if o.elems == nil {
			cells := append(slices.Clip(v.o.elems), e)
			o.elems, o.extra = slices.Clip(cells), &extra{spare: &spare{cells: cells}}
		}
	}
	o.plain = v.o.plain || e.o.plain
	return Value{o, v.n + pairHash(int64(n+1), e.n)}
}

// Slice returns the part of the sequence v that Elems()[lo:hi] holds.
func (v Value) Slice(lo, hi int) Value {
	if !v.IsSequence() {
		v.isNot("a sequence")
	}
	n := len(v.o.elems)
	switch {
	case lo < 0 || hi > n || lo > hi:
		v.isNot("a sequence long enough for the slice")
	case lo == hi:
		return emptyFunction
	case hi-lo == n:
		return v
	}
	o := &object{kind: KindFunction, size: uint32(hi - lo), elems: v.o.elems[lo:hi:hi]}
	if lo > 0 || hi < n/2 || v.o.plain {
		return sealSequence(o)
	}
	hash := v.n
	for i := hi; i < n; i++ {
		hash -= pairHash(int64(i+1), v.o.elems[i].n)
	}
	return Value{o, hash}
}
