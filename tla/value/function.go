package value

var emptyFunction = Value{&object{kind: KindFunction}, seedFunction}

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
		hash += pairHash(keys[i], e)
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
	keys   *object // the domain, or nil if it is 1..n
	place  []int   // place[i] is where the i-th key stands in the domain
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
	if !countsFromOne(s.domain.o.elems) {
		s.keys = s.domain.o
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
	if len(values) == 0 {
		return emptyFunction
	}
	o := newObject(KindFunction, len(values))
	o.keys, o.plain = s.keys, s.domain.o.plain
	hash, keys := int64(seedFunction), s.domain.o.elems
	for i, v := range values {
		at := s.place[i]
		o.elems[at], o.plain = v, o.plain || v.o.plain
		hash += pairHash(keys[at], v)
	}
	return Value{o, hash}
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
	if root := v.root(); root != nil && v.o.keyed {
		domain := setOf(root)
		if domain.o.extra != nil {
			domain.o.grown, domain.o.extra.owner = v.o.grown, v.o.extra
		}
		return domain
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
		if key.o == smallInt {
			if rest, i := v.tail(), uint64(key.n-1)-uint64(o.extra.root.size); i < uint64(len(rest)) {
				return rest[i]
			}
			key.n += int64(o.extra.offset)
		}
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
	size, plain := int(v.o.size), v.o.plain || key.o.plain || val.o.plain
	switch {
	case old.Equal(val):
		return v
	case !old.IsValid() && v.IsSequence() && key == Int(size+1):
		return v.Append(val)
	case !old.IsValid():
		size++
	case v.IsSequence() && wantsTree(size, plain):
		offset := v.offset()
		return sequenceOf(v.treeAt(offset).put(Int(key.Int()+offset), val), offset)
	case v.root() == nil && !plain && !wantsTree(size, plain):
		o := newObject(KindFunction, size)
		copy(o.elems, v.o.elems)
		i := int(key.n - 1)
		if o.keys = v.o.keys; o.keys != nil {
			i, _ = search(o.keys.elems, key)
		}
		o.elems[i] = val
		return Value{o, v.n + pairHash(key, val) - pairHash(key, old)}
	}
	if wantsTree(size, plain) {
		w := functionOf(v.functionTree().put(key, val))
		if old.IsValid() {
			key = Value{}
		}
		return w.inherit(v, key)
	}
	domain, elems := v.Domain().With(key), v.Elems()
	i, _ := search(domain.Elems(), key)
	var room [leafSize]Value
	return Function(domain, append(append(append(room[:0], elems[:i]...), val), elems[i+len(elems)+1-size:]...)...)
}

// functionTree returns a function's tree, with its true keys.
func (v Value) functionTree() *node {
	switch {
	case v.o.keyed:
		return v.o.extra.root
	case v.o.keys == nil:
		return v.treeAt(0)
	}
	return buildTree(part(v.o.keys.elems, 0, int(v.o.size)), v.o.elems)
}

// functionOf wraps a tree that is larger than a leaf.
func functionOf(root *node) Value {
	o := treeObject(KindFunction, root)
	o.keyed = !root.countsFromOne()
	return Value{o, seedFunction + root.pairSum}
}

// Delete returns the function v without key in its domain.
func (v Value) Delete(key Value) Value {
	v.mustBe(KindFunction, "a function")
	switch size := int(v.o.size); {
	case !v.Get(key).IsValid():
		return v
	case v.IsSequence() && key == Int(size):
		return v.Slice(0, size-1)
	case wantsTree(size-1, v.o.plain):
		return functionOf(v.functionTree().remove(key, true)).inherit(v, Value{})
	}
	return FunctionOf(v.Domain().Without(key), v.Get)
}

// Merge returns v @@ w: the function v, with the keys of the function w that it lacks.
func (v Value) Merge(w Value) Value {
	v.mustBe(KindFunction, "a function")
	w.mustBe(KindFunction, "a function")
	switch {
	case v.o.size <= 1 && w.o.size > v.o.size:
		for key, val := range v.pairs {
			w = w.Put(key, val)
		}
		return w
	case w.o.size <= 1:
		for key, val := range w.pairs {
			if !v.Get(key).IsValid() {
				v = v.Put(key, val)
			}
		}
		return v
	case wantsTree(int(max(v.o.size, w.o.size)), v.o.plain || w.o.plain):
		return functionOf(v.functionTree().merge(w.functionTree(), true))
	}
	return FunctionOf(v.Domain().Union(w.Domain()), func(key Value) Value {
		if val := v.Get(key); val.IsValid() {
			return val
		}
		return w.Get(key)
	})
}
