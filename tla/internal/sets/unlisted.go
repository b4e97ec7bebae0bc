package sets

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// What can be done with a finite set that is too large to list.

// Order returns the elements of a listed set in some order.
type Order func(set value.Value) []value.Value

// AnyOrder is the quickest Order.
func AnyOrder(set value.Value) []value.Value { return set.Elems() }

// All yields the elements of a finite set, without listing a large one. If order
// is TLC's, so is the result's.
func All(set value.Value, order Order) iter.Seq[value.Value] {
	const large = 1 << 12
	if r := ruleOf(set); r.all != nil && r.size > large && !math.IsInf(r.size, 1) && r.listed.Load() == nil {
		return r.all(order)
	}
	return slices.Values(order(List(set)))
}

// subsets yields the smaller ones first, and those of one size as a dictionary would.
func subsets(elems []value.Value) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		for size := range len(elems) + 1 {
			for subset := range SubsetsOfSize(size, elems) {
				if !yield(subset) {
					return
				}
			}
		}
	}
}

// SubsetsOfSize yields the sets of k of some different elements.
func SubsetsOfSize(k int, elems []value.Value) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		var extend func(chosen, rest []value.Value) bool
		extend = func(chosen, rest []value.Value) bool {
			if len(chosen) == k {
				return yield(value.Set(chosen...))
			}
			for i := 0; len(rest)-i >= k-len(chosen); i++ {
				if !extend(append(chosen, rest[i]), rest[i+1:]) {
					return false
				}
			}
			return true
		}
		if k >= 0 {
			extend(nil, elems)
		}
	}
}

// functions yields what dependent describes, with the last key's value changing fastest.
func functions(domain value.Value, rangeAt func(i int) value.Value, order Order) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		keys, places, values := order(domain), placesIn(domain), make([]value.Value, domain.Len())
		var fill func(done int) bool
		fill = func(done int) bool {
			if done == len(keys) {
				return yield(value.Function(domain, values...))
			}
			i := places.At(keys[done]).Int()
			for values[i] = range All(rangeAt(i), order) {
				if !fill(done + 1) {
					return false
				}
			}
			return true
		}
		fill(0)
	}
}

// Draw returns a random element of a finite set that is not empty.
func Draw(set value.Value, random *rand.Rand) value.Value {
	if r := ruleOf(set); r.draw != nil && !math.IsInf(r.size, 1) {
		return r.draw(random)
	}
	elems := List(set).Elems()
	if len(elems) == 0 {
		Failf("there is nothing to draw from the empty set")
	}
	return elems[random.IntN(len(elems))]
}

// Sample returns a random subset of k elements, or all of a smaller set.
func Sample(k int, set value.Value, random *rand.Rand) value.Value {
	if r := ruleOf(set); r.draw == nil || !r.exact || r.size < 4*float64(k) {
		elems := slices.Clone(List(set).Elems())
		random.Shuffle(len(elems), func(i, j int) { elems[i], elems[j] = elems[j], elems[i] })
		return value.Set(elems[:min(max(k, 0), len(elems))]...)
	}
	Bounded(k)
	sample := value.Set()
	for sample.Len() < k {
		sample = sample.With(Draw(set, random))
	}
	return sample
}

// Subset reports whether each element of a is in b.
func Subset(a, b value.Value) bool {
	if Check(b); Check(a).Kind() == value.KindSet {
		return a.SubsetOf(b)
	}
	if a == machine.Nat && b == Int || b == Any || a.Equal(b) {
		return true
	}
	r := ruleOf(a)
	if r.subsetOf != nil {
		if holds, known := r.subsetOf(b); known {
			return holds
		}
	}
	if (r.exact || a == machine.Nat || a == Int) && r.size > Size(b) {
		return false
	}
	tried := 0
	for e := range All(a, AnyOrder) {
		if !b.Has(e) {
			return false
		}
		if tried++; tried > 16*limits.SetSize {
			return List(a).SubsetOf(b) // which says that it is too large
		}
	}
	return true
}
