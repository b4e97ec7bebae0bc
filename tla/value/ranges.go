package value

import (
	"slices"
	"sync/atomic"
)

// listedRange is the size up to which a range has elements of its own.
const listedRange = 64

// counting is 0..n. A long range, such as the domain of a log, is a slice of it.
type counting struct {
	list []Value
	sums []int64 // of the hashes before each number
	tree *node
}

// naturals reach past the largest range so far.
var naturals atomic.Pointer[counting]

// isCounted is the extra of each range that lies in naturals.
var isCounted = &extra{}

func naturalsTo(n int) *counting {
	all := naturals.Load()
	if all == nil || len(all.list) <= n {
		list := listRange(0, n+n/2).o.elems
		all = &counting{list, make([]int64, len(list)+1), buildTree(list, nil)}
		for i := range list {
			all.sums[i+1] = all.sums[i] + mix(int64(i))
		}
		naturals.Store(all)
	}
	return all
}

// Range returns the set of the integers from lo to hi.
func Range(lo, hi int) Value {
	if hi < lo {
		return emptySet
	}
	size := hi - lo + 1
	if lo < 0 || lo/16 >= size || size <= listedRange || !wantsTree(size, false) {
		return listRange(lo, hi)
	}
	all := naturalsTo(hi)
	o := &object{kind: KindSet, size: uint32(size), elems: part(all.list, lo, hi+1), extra: isCounted}
	return Value{o, seedSet + all.sums[hi+1] - all.sums[lo]}
}

func listRange(lo, hi int) Value {
	o := newObject(KindSet, hi-lo+1)
	for i := range o.elems {
		o.elems[i] = Int(lo + i)
	}
	return sealSet(o)
}

// Bounds returns the least and the greatest element of the finite set v, without listing a
// large one. It reports whether v has elements, and all are integers that fit an int.
func (v Value) Bounds() (lo, hi int, ok bool) {
	v.mustBe(KindSet, "a finite set")
	if root := v.root(); root != nil {
		return root.bounds()
	}
	elems, isOther := v.o.elems, func(e Value) bool { return e.o != smallInt }
	if len(elems) == 0 || v.o.extra != isCounted && slices.ContainsFunc(elems, isOther) {
		return 0, 0, false
	}
	return int(elems[0].n), int(elems[len(elems)-1].n), true
}

// largeTree returns a collection's tree without its tail, if it has one or is a long range.
func (v Value) largeTree() *node {
	if v.o.extra != isCounted {
		return v.root()
	}
	lo, hi := v.o.elems[0].Int(), v.o.elems[v.o.size-1].Int()
	return naturalsTo(hi).tree.cut(lo, hi, false)
}

// run reports whether v is known to be a long range, and where it starts.
func (v Value) run() (first int, ok bool) {
	switch {
	case v.o.extra == isCounted:
		return v.o.elems[0].Int(), true
	case v.o.kind == KindSet && v.root() != nil:
		return v.root().run()
	}
	return 0, false
}

// minusRun is Minus for two long ranges whose difference is a range, and otherwise zero.
func (v Value) minusRun(w Value) Value {
	lo, isRun := v.run()
	if !isRun {
		return Value{}
	}
	from, isRun := w.run()
	switch hi, to := lo+v.Len()-1, from+w.Len()-1; {
	case !isRun || from > lo && to < hi:
		return Value{}
	case from > lo:
		return Range(lo, min(hi, from-1))
	case to < hi:
		return Range(max(lo, to+1), hi)
	}
	return emptySet
}
