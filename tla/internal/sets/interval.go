package sets

import (
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Interval returns lo..hi.
func Interval(lo, hi value.Value) value.Value {
	a, smallA := lo.SmallInt()
	b, smallB := hi.SmallInt()
	if smallA && smallB && (b < a || uint(b-a) < 64) {
		return value.Range(a, b)
	}
	width := hi.BigInt()
	if width.Sub(width, lo.BigInt()).Sign() < 0 {
		return value.Set()
	}
	size, _ := width.Float64()
	ascending := func(yield func(value.Value) bool) {
		n, last, one := lo.BigInt(), hi.BigInt(), big.NewInt(1)
		for n.Cmp(last) <= 0 && yield(value.BigInt(n)) {
			n.Add(n, one)
		}
	}
	r := &rule{
		size: min(size+1, math.MaxFloat64), exact: true, isRun: true,
		text: func() string { return lo.String() + ".." + hi.String() },
		has: func(v value.Value) bool {
			return v.Kind() == value.KindInt && value.Compare(lo, v) <= 0 && value.Compare(v, hi) <= 0
		},
		all: func(Order) iter.Seq[value.Value] { return ascending },
		list: func() value.Value {
			if smallA && smallB {
				return value.Range(a, b)
			}
			return value.Set(slices.Collect(ascending)...)
		},
		subsetOf: func(other value.Value) (holds, known bool) {
			known = ruleOf(other).isRun || other == machine.Nat
			return known && other.Has(lo) && other.Has(hi), known
		},
	}
	if width.IsInt64() {
		r.draw = func(random *rand.Rand) value.Value {
			n := new(big.Int).SetUint64(random.Uint64N(width.Uint64() + 1))
			return value.BigInt(n.Add(n, lo.BigInt()))
		}
	}
	return value.ByRule(r)
}
