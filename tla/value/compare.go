package value

import (
	"cmp"
	"slices"
	"strings"
)

// Equal reports whether v and w are the same value. Values of different kinds
// are unequal.
func (v Value) Equal(w Value) bool {
	return v.n == w.n && (v.o == w.o || equalObjects(v, w))
}

func equalObjects(v, w Value) bool {
	a, b := v.o, w.o
	if a == nil || b == nil || a.kind != b.kind || a.size != b.size {
		return false
	}
	switch a.kind {
	case KindString, KindModel:
		return a.extra.text == b.extra.text
	case KindSet, KindArray, KindFunction:
		isFunction := a.kind == KindFunction
		if x, y := v.root(), w.root(); x != nil && y != nil && a.extra.offset == b.extra.offset {
			if x.size != y.size {
				return v.tree().equal(w.tree(), isFunction)
			}
			return x.equal(y, isFunction) && equalSlices(v.tail(), w.tail())
		}
		if first, isRun := v.run(); isRun {
			if other, isRun := w.run(); isRun {
				return first == other
			}
		}
		return (!isFunction || sameDomain(v, w)) && equalSlices(v.Elems(), w.Elems())
	default:
		return Compare(v, w) == 0
	}
}

func sameDomain(v, w Value) bool {
	if v.IsSequence() || w.IsSequence() {
		return v.IsSequence() == w.IsSequence()
	}
	return v.o.keys != nil && v.o.keys == w.o.keys || equalSlices(v.Keys(), w.Keys())
}

func equalSlices(a, b []Value) bool {
	if len(a) != len(b) {
		return false
	}
	for i, v := range a {
		if !v.Equal(b[i]) {
			return false
		}
	}
	return true
}

// order is the order in which sets keep their elements. Hashes settle nearly
// every comparison, which makes it much faster than Compare.
func order(v, w Value) int {
	switch {
	case v.n < w.n:
		return -1
	case v.n > w.n:
		return 1
	case v.o == w.o || equalObjects(v, w):
		return 0
	}
	return Compare(v, w)
}

// search returns where v is, or belongs, in elements that are in order.
func search(elems []Value, v Value) (int, bool) {
	lo, hi := 0, len(elems)
	for hi-lo > 8 {
		if mid := int(uint(lo+hi) >> 1); elems[mid].n < v.n {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	for lo < hi && elems[lo].n < v.n {
		lo++
	}
	for ; lo < len(elems) && elems[lo].n == v.n; lo++ {
		if elems[lo].o == v.o {
			return lo, true
		}
		if c := order(elems[lo], v); c >= 0 {
			return lo, c == 0
		}
	}
	return lo, false
}

// Compare is a total order on values, the one in which they print: by kind,
// then integers by size, text by its bytes, and collections by length and then
// by content. It returns 0 exactly for equal values.
func Compare(v, w Value) int {
	if v == w {
		return 0
	}
	if c := cmp.Compare(v.Kind(), w.Kind()); c != 0 {
		return c
	}
	switch v.Kind() {
	case KindInt:
		if v.o != smallInt || w.o != smallInt {
			return v.BigInt().Cmp(w.BigInt())
		}
	case KindString, KindModel:
		return strings.Compare(v.Text(), w.Text())
	case KindRule:
		return strings.Compare(v.Rule().String(), w.Rule().String())
	case KindSet, KindArray, KindFunction:
		return compareCollections(v, w)
	}
	return cmp.Compare(v.n, w.n)
}

func compareCollections(v, w Value) int {
	if c := cmp.Compare(v.o.size, w.o.size); c != 0 {
		return c
	}
	switch {
	case v.o.kind == KindSet:
		return slices.CompareFunc(v.Sorted(), w.Sorted(), Compare)
	case v.o.kind == KindArray || v.IsSequence() && w.IsSequence():
		return slices.CompareFunc(v.Elems(), w.Elems(), Compare)
	}
	keys := v.Domain().Sorted()
	if c := slices.CompareFunc(keys, w.Domain().Sorted(), Compare); c != 0 {
		return c
	}
	for _, k := range keys {
		if c := Compare(v.At(k), w.At(k)); c != 0 {
			return c
		}
	}
	return 0
}

// Sorted returns a set's elements in the order of [Compare]. The caller must
// not change the slice.
func (v Value) Sorted() []Value {
	v.mustBe(KindSet, "a finite set")
	elems := v.Elems()
	if slices.IsSortedFunc(elems, Compare) {
		return elems
	}
	elems = slices.Clone(elems)
	slices.SortFunc(elems, Compare)
	return elems
}
