package value

import "sync/atomic"

// The members of a large set mostly repeat one another's parts: receivers, ballots, entries.
// Keeping each part once saves memory, and the time that the collector needs to go through it.

// sharesFrom is the size of a set from which that pays.
const sharesFrom = 1 << 10

// recentParts is a cache like interned. The hash saves a look at an object that cannot match.
var recentParts [1 << 10]struct {
	hash atomic.Int64
	part atomic.Pointer[object]
}

// withSharedParts returns v, in which small parts may have given way to equal ones that were seen
// before. It also reports whether v is small throughout, and so cheap to compare.
func (v Value) withSharedParts(depth int) (_ Value, isSmall bool) {
	const deepest, widest = 3, 8
	if v.o.elems == nil || v.o.size > widest || depth == deepest {
		return v, false
	}
	o, isSmall := v.o, true
	for i, e := range v.o.elems {
		if e.o.kind <= KindModel {
			continue
		}
		shared, small := e.shared(depth + 1)
		if isSmall = isSmall && small; shared.o == e.o {
			continue
		}
		if o == v.o {
			o = newObject(v.o.kind, len(v.o.elems))
			copy(o.elems, v.o.elems)
			o.keys = v.o.keys
		}
		o.elems[i] = shared
	}
	return Value{o, v.n}, isSmall
}

func (v Value) shared(depth int) (_ Value, isSmall bool) {
	slot := &recentParts[uint64(v.n)%uint64(len(recentParts))]
	if slot.hash.Load() == v.n {
		if known := (Value{slot.part.Load(), v.n}); known.Equal(v) {
			return known, true
		}
	}
	if v, isSmall = v.withSharedParts(depth); isSmall {
		slot.hash.Store(v.n)
		slot.part.Store(v.o)
	}
	return v, isSmall
}
