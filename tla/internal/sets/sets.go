// Package sets makes the sets that are tested for membership without being
// listed: intervals, SUBSET S, [S -> T], Seq(S) and their like.
//
// Functions here panic with a *value.Error.
package sets

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Failf panics with a *value.Error.
func Failf(format string, args ...any) { panic(&value.Error{Message: fmt.Sprintf(format, args...)}) }

// rule is a set that is listed, once, only if it has to be.
type rule struct {
	size     float64 // an upper bound; +Inf if it may be infinite
	exact    bool
	isRun    bool // it holds the integers between any two of its own
	filtered bool // it is, or is made of, part of another set, so its size says little
	has      func(value.Value) bool
	list     func() value.Value
	text     func() string
	read     func(m *match.Matcher, logged value.Value) []value.Value
	// These are set where the set need not be listed for them.
	all      func(order Order) iter.Seq[value.Value]
	draw     func(random *rand.Rand) value.Value
	subsetOf func(other value.Value) (holds, known bool)

	subsetsOf value.Value // the base of a SUBSET
	listed    atomic.Pointer[value.Value]
}

func (r *rule) Has(v value.Value) bool { return r.has(v) }
func (r *rule) String() string         { return r.text() }

func (r *rule) List() (value.Value, bool) {
	if r.size > limits.SetSize {
		return value.Value{}, false
	}
	if r.listed.Load() == nil {
		r.listed.Store(new(r.list()))
	}
	return *r.listed.Load(), true
}

func (r *rule) Read(m *match.Matcher, logged value.Value) []value.Value {
	if r.read == nil {
		return []value.Value{m.Opaque(logged)}
	}
	return r.read(m, logged)
}

// ruleOf returns the rule of a set that this package made, or else an empty one.
func ruleOf(set value.Value) *rule {
	if set.Kind() == value.KindRule {
		if r, ok := set.Rule().(*rule); ok {
			return r
		}
	}
	return noRule
}

var noRule = &rule{size: math.Inf(1)}

// Check returns v if it is a set of either kind.
func Check(v value.Value) value.Value {
	if kind := v.Kind(); kind != value.KindSet && kind != value.KindRule {
		Failf("expected a set, found %s", v.Brief(120))
	}
	return v
}

// Size returns an upper bound of a set's size.
func Size(set value.Value) float64 {
	if Check(set).Kind() == value.KindSet {
		return float64(set.Len())
	}
	return ruleOf(set).size
}

// Cardinality returns the size of a finite set.
func Cardinality(set value.Value) int {
	if r := ruleOf(set); r.exact && r.size < 1<<53 {
		return int(r.size)
	}
	return List(set).Len()
}

// List returns a set with its elements.
func List(set value.Value) value.Value {
	if set.Kind() == value.KindSet {
		return set
	}
	listed, ok := Check(set).Rule().List()
	if !ok && math.IsInf(Size(set), 1) {
		Failf("%s cannot be listed: it is infinite", set.Brief(120))
	} else if !ok {
		Failf("%s cannot be listed: it is larger than the limit of %d elements", set.Brief(120), limits.SetSize)
	}
	return listed
}

// Solid lists v if it is a finite set given by a rule, so that equal sets are
// equal values. A value must be solid to be stored or compared.
func Solid(v value.Value) value.Value {
	if v.Kind() == value.KindRule && !math.IsInf(Size(v), 1) {
		return List(v)
	}
	return v
}

// Bounded refuses a collection of n elements if that is too many.
func Bounded(n int) {
	if n > limits.SetSize {
		Failf("a set, sequence or string would be larger than the limit of %d elements", limits.SetSize)
	}
}

// Int is the set of integers.
var Int = value.ByRule(&rule{
	size: math.Inf(1), isRun: true, text: func() string { return "Int" },
	has: func(v value.Value) bool { return v.Kind() == value.KindInt },
})

// Any has every value.
var Any = value.ByRule(&rule{
	size: math.Inf(1), text: func() string { return "Any" },
	has: func(v value.Value) bool { return !v.IsPlain() },
})

// Where returns the members of base that keep is true of.
func Where(base value.Value, text func() string, keep func(value.Value) bool) value.Value {
	return value.ByRule(&rule{
		size: Size(base), filtered: true, text: text,
		all: func(order Order) iter.Seq[value.Value] {
			return func(yield func(value.Value) bool) {
				All(base, order)(func(e value.Value) bool { return !keep(e) || yield(e) })
			}
		},
		subsetOf: func(other value.Value) (bool, bool) { return true, base.Equal(other) },
		has:      func(v value.Value) bool { return base.Has(v) && keep(v) },
		list:     func() value.Value { return List(base).Filter(keep) },
		read:     func(m *match.Matcher, logged value.Value) []value.Value { return m.Members(logged, base, nil) },
	})
}

func joined(a value.Value, operator string, b value.Value) func() string {
	return func() string { return "(" + a.String() + " " + operator + " " + b.String() + ")" }
}

// Union returns the union of two sets.
func Union(a, b value.Value) value.Value {
	if Check(a).Kind() == value.KindSet && Check(b).Kind() == value.KindSet {
		return a.Union(b)
	}
	return value.ByRule(&rule{
		filtered: ruleOf(a).filtered || ruleOf(b).filtered,
		subsetOf: func(other value.Value) (bool, bool) { return Subset(a, other) && Subset(b, other), true },
		size:     Size(a) + Size(b), text: joined(a, `\cup`, b),
		has:  func(v value.Value) bool { return a.Has(v) || b.Has(v) },
		list: func() value.Value { return List(a).Union(List(b)) },
		read: func(m *match.Matcher, logged value.Value) []value.Value {
			return m.Members(logged, b, m.Members(logged, a, nil))
		},
	})
}

// Intersect returns the intersection of two sets.
func Intersect(a, b value.Value) value.Value {
	if Size(b) < Size(a) {
		a, b = b, a
	}
	isListed := func(set value.Value) bool { // or as good as listed
		return set.Kind() == value.KindSet || ruleOf(set).isRun && Size(set) <= min(4*Size(a), limits.SetSize)
	}
	if Size(a) > largeDomain && isListed(a) && isListed(b) { // Minus skips what large sets share
		a = List(a)
		return a.Minus(a.Minus(List(b)))
	}
	if a.Kind() == value.KindSet || Size(a) <= limits.SetSize {
		return List(a).Filter(b.Has)
	}
	return Where(a, joined(a, `\cap`, b), b.Has)
}

// Minus returns the members of a that are not in b.
func Minus(a, b value.Value) value.Value {
	if Check(b); Size(a) <= 4096 || a.Kind() == value.KindSet {
		return List(a).Minus(b)
	}
	return Where(a, joined(a, `\`, b), func(v value.Value) bool { return !b.Has(v) })
}

// IsFinite reports whether a set is finite.
func IsFinite(set value.Value) bool {
	if !math.IsInf(Size(set), 1) {
		return true
	}
	if ruleOf(set).filtered {
		Failf("cannot tell whether %s is finite", set.Brief(120))
	}
	return false
}

// IsKnownNonEmpty reports whether a set is seen to have a member without being listed.
func IsKnownNonEmpty(set value.Value) bool {
	if r := ruleOf(set); set.Kind() == value.KindRule && !r.filtered && (r.exact || math.IsInf(r.size, 1)) {
		return true
	}
	return slices.ContainsFunc([]int{0, 1, -1, math.MaxInt32}, func(n int) bool { return set.Has(value.Int(n)) })
}

// UnionOf returns the union of any number of sets.
func UnionOf(all []value.Value) value.Value {
	switch len(all) {
	case 0:
		return value.Set()
	case 1:
		return Check(all[0])
	}
	union := Union(UnionOf(all[:len(all)/2]), UnionOf(all[len(all)/2:]))
	if union.Kind() == value.KindSet {
		Bounded(union.Len() / 4)
	}
	return union
}

// Lacking returns the members of a listed set that another lacks, at no cost if they are equal.
func Lacking(set, other value.Value) value.Value {
	if set.Equal(other) {
		return value.Set()
	}
	return set.Minus(other)
}
