package value

import (
	"slices"
	"sync"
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
}

// split divides a bucket by the hash of what its elements hold at one path.
// It catches up with the bucket when asked, so an unused index costs nothing.
type split struct {
	path    []Value
	done    int
	byHash  map[int64]*bucket
	lacking []Value
}

func (v Value) inherit(parent, added Value) {
	if parent.o.extra == nil || v.o.extra == nil {
		return
	}
	l := parent.o.extra.lineage.Load()
	if l == nil {
		return
	}
	l.Lock()
	defer l.Unlock()
	if len(l.all.elems) > 4*int(v.o.size) {
		return // mostly elements that are gone: the next lookup starts afresh
	}
	if added.IsValid() {
		l.all.elems = append(l.all.elems, added)
	}
	v.o.extra.lineage.Store(l)
}

// Narrow returns part of the finite set v, in the order of [Value.Elems]. It
// leaves out only elements that fail one of the tests, having every path up to
// that one. On a large set that is changed step by step it uses an index, and
// takes time in proportion to the result.
func (v Value) Narrow(tests ...Test) []Value {
	v.mustBe(KindSet, "a finite set")
	if v.root() == nil || len(tests) == 0 {
		return v.Elems()
	}
	l := v.o.extra.lineage.Load()
	if l == nil {
		if !v.o.grown {
			return v.Elems() // not a growing set: an index would be used once
		}
		l = &lineage{all: bucket{elems: v.Elems()}}
		v.o.extra.lineage.Store(l)
	}
	l.Lock()
	found := l.all.narrow(tests)
	l.Unlock()
	found = slices.DeleteFunc(found, func(e Value) bool { return !v.Has(e) })
	slices.SortFunc(found, order)
	return slices.CompactFunc(found, Value.Equal)
}

func (b *bucket) narrow(tests []Test) (found []Value) {
	for _, test := range tests {
		if len(b.elems) <= 4 {
			break
		}
		s := b.splitBy(test.Path)
		found = append(found, s.lacking...)
		if b = s.byHash[test.Equals.n]; b == nil {
			return found
		}
	}
	return append(found, b.elems...)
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
