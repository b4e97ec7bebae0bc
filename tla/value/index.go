package value

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"
)

// Test picks the elements e of a set for which e.At(Path...) is Equals.
type Test struct {
	Path   []Value
	Equals Value
}

// lineage indexes a large set together with the sets derived from it. It lists
// every element that any of them has held, so it is shared and only grows; a
// lookup keeps the candidates that the set at hand really has.
type lineage struct {
	sync.Mutex
	all bucket
}

type bucket struct {
	elems  []Value
	splits []*split
	sorted *sortedPart // of a large bucket that has been asked for
}

// sortedPart is the set of a bucket's first elements.
type sortedPart struct {
	set  Value
	done int
}

// split divides a bucket by the hash of what its elements hold at one path.
// It catches up with the bucket when asked, so an unused index costs nothing.
type split struct {
	path    []Value
	done    int
	byHash  map[int64]*bucket
	lacking []Value
}

// lineage returns where a tree keeps its lineage.
func (v Value) lineage() *atomic.Pointer[lineage] {
	if owner := v.o.extra.owner; owner != nil {
		return &owner.lineage
	}
	return &v.o.extra.lineage
}

// inherit finishes v, which is parent with one change. That may add an element or a key.
func (v Value) inherit(parent, added Value) Value {
	if v.o.grown = true; parent.o.extra == nil || v.o.extra == nil {
		return v
	}
	l := parent.lineage().Load()
	if l == nil {
		return v
	}
	l.Lock()
	defer l.Unlock()
	if len(l.all.elems) > 4*int(v.o.size) {
		return v // mostly elements that are gone: the next lookup starts afresh
	}
	if added.IsValid() {
		l.all.elems = append(l.all.elems, added)
	}
	v.o.extra.lineage.Store(l)
	return v
}

// Narrow returns part of the finite set v, in the order of [Value.Elems]. It
// leaves out only elements that fail one of the tests, having every path up to
// that one. On a large set that is changed step by step it uses an index, and
// takes time in proportion to the result.
func (v Value) Narrow(tests ...Test) []Value {
	few, many := v.lookUp(tests)
	switch {
	case many == v:
		return v.Elems()
	case many.IsValid():
		return slices.Collect(v.among(many))
	}
	return few
}

// Narrowed yields the elements of [Value.Narrow] without listing them first. It also
// returns a bound on their number.
func (v Value) Narrowed(tests ...Test) (elems iter.Seq[Value], most int) {
	few, many := v.lookUp(tests)
	if many.IsValid() {
		return v.among(many), many.Len()
	}
	return slices.Values(few), len(few)
}

// among yields the elements of v that are in another set.
func (v Value) among(other Value) iter.Seq[Value] {
	if other == v {
		return v.All()
	}
	return func(yield func(Value) bool) {
		other.All()(func(e Value) bool { return !v.Has(e) || yield(e) })
	}
}

// lookUp returns the elements that may pass the tests: either listed, or as a set that
// may have others than v's.
func (v Value) lookUp(tests []Test) (few []Value, many Value) {
	v.mustBe(KindSet, "a finite set")
	if v.root() == nil || len(tests) == 0 {
		return nil, v
	}
	l := v.lineage().Load()
	if l == nil {
		if !v.o.grown {
			return nil, v // an index would be used once
		}
		l = &lineage{all: bucket{elems: slices.Clip(v.Elems())}}
		v.lineage().Store(l)
	}
	l.Lock()
	few, many = l.all.narrow(tests)
	l.Unlock()
	few = slices.DeleteFunc(few, func(e Value) bool { return !v.Has(e) })
	slices.SortFunc(few, order)
	return slices.CompactFunc(few, Value.Equal), many
}

func (b *bucket) narrow(tests []Test) (few []Value, many Value) {
	for _, test := range tests {
		if len(b.elems) <= 4 {
			break
		}
		s := b.splitBy(test.Path)
		few = append(few, s.lacking...)
		if b = s.byHash[test.Equals.n]; b == nil {
			return few, Value{}
		}
	}
	if len(few) > 0 || len(b.elems) <= leafSize {
		return append(few, b.elems...), Value{}
	}
	if b.sorted == nil {
		b.sorted = &sortedPart{set: emptySet}
	}
	b.sorted.set, b.sorted.done = b.sorted.set.Union(Set(b.elems[b.sorted.done:]...)), len(b.elems)
	return nil, b.sorted.set
}

func (b *bucket) splitBy(path []Value) *split {
	i := slices.IndexFunc(b.splits, func(s *split) bool { return slices.EqualFunc(s.path, path, Value.Equal) })
	if i < 0 {
		i, b.splits = len(b.splits), append(b.splits, &split{path: slices.Clone(path), byHash: map[int64]*bucket{}})
	}
	s := b.splits[i]
	for _, e := range b.elems[s.done:] {
		key := e
		for _, step := range path {
			key = key.Get(step)
		}
		if !key.IsValid() {
			s.lacking = append(s.lacking, e)
			continue
		}
		part := s.byHash[key.n]
		if part == nil {
			part = &bucket{}
			s.byHash[key.n] = part
		}
		part.elems = append(part.elems, e)
	}
	s.done = len(b.elems)
	return s
}
