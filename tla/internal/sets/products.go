package sets

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// finite keeps the size of a set that is merely huge from becoming +Inf.
func finite(size float64, operands ...value.Value) float64 {
	if slices.ContainsFunc(operands, func(set value.Value) bool { return math.IsInf(Size(set), 1) }) {
		return size
	}
	return min(size, math.MaxFloat64)
}

func isExact(sets ...value.Value) bool {
	return !slices.ContainsFunc(sets, func(set value.Value) bool {
		return set.Kind() != value.KindSet && !ruleOf(set).exact
	})
}

// Powerset returns SUBSET base.
func Powerset(base value.Value) value.Value {
	return value.ByRule(&rule{
		size: finite(math.Pow(2, Size(base)), base), exact: isExact(base), subsetsOf: base,
		filtered: ruleOf(base).filtered,
		text:     func() string { return "SUBSET " + base.String() },
		has: func(v value.Value) bool {
			return (v.Kind() == value.KindSet || v.Kind() == value.KindRule) && Subset(v, base)
		},
		all: func(order Order) iter.Seq[value.Value] { return subsets(order(List(base))) },
		draw: func(random *rand.Rand) value.Value {
			return List(base).Filter(func(value.Value) bool { return random.IntN(2) == 0 })
		},
		subsetOf: func(other value.Value) (holds, known bool) {
			otherBase := ruleOf(other).subsetsOf
			return otherBase.IsValid() && Subset(base, otherBase), otherBase.IsValid()
		},
		list: func() value.Value {
			all := []value.Value{value.Set()}
			for _, e := range List(base).Elems() {
				for _, subset := range all {
					all = append(all, subset.With(e))
				}
			}
			return value.Set(all...)
		},
		read: func(m *match.Matcher, logged value.Value) []value.Value { return m.Subsets(logged, base) },
	})
}

// Sequences returns Seq(base).
func Sequences(base value.Value) value.Value {
	if Size(base) == 0 {
		return value.Set(value.Tuple())
	}
	return value.ByRule(&rule{
		size: math.Inf(1), text: func() string { return "Seq(" + base.String() + ")" },
		filtered: ruleOf(base).filtered,
		has: func(v value.Value) bool {
			return v.IsSequence() && v.Within(base)
		},
		read: func(m *match.Matcher, logged value.Value) []value.Value { return m.Sequences(logged, base) },
	})
}

// Functions returns [domain -> values].
func Functions(domain, values value.Value) value.Value {
	text := func() string { return "[" + domain.String() + " -> " + values.String() + "]" }
	if Check(values); math.IsInf(Size(domain), 1) {
		if Size(values) == 0 && !IsFinite(domain) {
			return value.Set()
		}
		return value.ByRule(&rule{
			size: math.Inf(1), text: text,
			filtered: ruleOf(domain).filtered || ruleOf(values).filtered || Size(values) <= 1,
			has: func(v value.Value) bool {
				if v.Kind() != value.KindFunction || ruleOf(domain).filtered {
					Failf("cannot tell whether %s is in %s", v.Brief(80), text())
				}
				return false
			},
		})
	}
	domain = List(domain)
	listed := func() value.Value { return dependent(domain, func(int) value.Value { return values }, text) }
	if domain.Len() <= largeDomain || Size(values) == 0 {
		return listed()
	}
	return largeFunctions(domain, values, text, listed)
}

const largeDomain = 32

// largeFunctions is a set of functions that is made, and tests a member, without
// going through its domain. For all else it turns to the rule that full makes.
func largeFunctions(domain, values value.Value, text func() string, full func() value.Value) value.Value {
	whole := sync.OnceValue(func() *rule { return ruleOf(full()) })
	r := &rule{
		size: finite(math.Pow(Size(values), float64(domain.Len())), values), exact: isExact(values), text: text,
		filtered: ruleOf(values).filtered,
		has: func(v value.Value) bool {
			return v.Kind() == value.KindFunction && v.Domain().Equal(domain) && v.Within(values)
		},
		list: func() value.Value { return whole().list() },
		all:  func(order Order) iter.Seq[value.Value] { return whole().all(order) },
		read: func(m *match.Matcher, logged value.Value) []value.Value { return whole().read(m, logged) },
	}
	if r.exact {
		r.draw = func(random *rand.Rand) value.Value { return whole().draw(random) }
	}
	return value.ByRule(r)
}

// Records returns the functions that map keys.Elems()[i] into each[i]: a set of
// records, or a Cartesian product.
func Records(keys value.Value, each []value.Value) value.Value {
	return dependent(keys, func(i int) value.Value { return each[i] }, func() string {
		var parts []string
		isProduct := keys.Has(value.Int(1))
		for i, key := range keys.Elems() {
			if parts = append(parts, each[i].String()); !isProduct {
				parts[i] = key.Text() + " : " + parts[i]
			}
		}
		if isProduct {
			return "(" + strings.Join(parts, ` \X `) + ")"
		}
		return "[" + strings.Join(parts, ", ") + "]"
	})
}

// dependent returns the functions that map domain.Elems()[i] into rangeAt(i).
func dependent(domain value.Value, rangeAt func(i int) value.Value, text func() string) value.Value {
	keys := domain.Elems()
	r := &rule{size: 1, exact: true, text: text}
	infinite := false
	for i := range keys {
		size := Size(rangeAt(i))
		if size == 0 {
			return value.Set()
		}
		r.size, r.exact, infinite = r.size*size, r.exact && isExact(rangeAt(i)), infinite || math.IsInf(size, 1)
		r.filtered = r.filtered || ruleOf(rangeAt(i)).filtered
	}
	if !infinite {
		r.size = min(r.size, math.MaxFloat64)
	}
	r.has = func(v value.Value) bool {
		if v.Kind() != value.KindFunction || v.Len() != len(keys) {
			return false
		}
		for i, key := range keys {
			if at := v.Get(key); !at.IsValid() || !rangeAt(i).Has(at) {
				return false
			}
		}
		return true
	}
	r.list = func() value.Value {
		if r.size*float64(len(keys)) > 16*limits.SetSize {
			Bounded(math.MaxInt)
		}
		var all []value.Value
		values := make([]value.Value, len(keys))
		var fill func(i int)
		fill = func(i int) {
			if i == len(keys) {
				all = append(all, value.Function(domain, values...))
				return
			}
			for _, values[i] = range List(rangeAt(i)).Elems() {
				fill(i + 1)
			}
		}
		fill(0)
		return value.Set(all...)
	}
	r.all = func(order Order) iter.Seq[value.Value] { return functions(domain, rangeAt, order) }
	if r.exact {
		r.draw = func(random *rand.Rand) value.Value {
			values := make([]value.Value, len(keys))
			for i := range keys {
				values[i] = Draw(rangeAt(i), random)
			}
			return value.Function(domain, values...)
		}
	}
	r.read = func(m *match.Matcher, logged value.Value) []value.Value {
		places := placesIn(domain)
		return m.Functions(logged, domain, func(key value.Value) value.Value { return rangeAt(places.At(key).Int()) })
	}
	return value.ByRule(r)
}

// placesIn maps each element of a set to its index in Elems.
func placesIn(set value.Value) value.Value {
	return value.Function(set, value.Range(0, set.Len()-1).Elems()...)
}
