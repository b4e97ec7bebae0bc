package match

import (
	"fmt"
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
)

// tagAdvice tells the user how to say which reading is meant.
const tagAdvice = `tag it with "#set", "#tup", "#map" or "#model"`

func tooMany(what string) *value.Error {
	return &value.Error{
		Message: fmt.Sprintf("%s can be read in more than %d ways; %s", what, limits.Readings, tagAdvice),
	}
}

// combine returns what build makes of each way to take one value from each of
// the options. They are the readings of the parts of logged.
func combine(logged value.Value, options [][]value.Value, build func(...value.Value) value.Value) []value.Value {
	ways := 1
	for _, some := range options {
		ways = min(ways*len(some), limits.Readings+1)
	}
	if ways > limits.Readings {
		panic(tooMany(logged.Brief(80)))
	}
	var all []value.Value
	parts := make([]value.Value, len(options))
	for way := range ways {
		for i, some := range options {
			parts[i], way = some[way%len(some)], way/len(some)
		}
		if v := build(parts...); v.IsValid() {
			all = append(all, v)
		}
	}
	return all
}

// functionOfPairs returns the function of these keys and values, which alternate.
// It returns the zero Value if a key comes twice.
func functionOfPairs(pairs ...value.Value) value.Value {
	var keys, values []value.Value
	for pair := range slices.Chunk(pairs, 2) {
		keys, values = append(keys, pair[0]), append(values, pair[1])
	}
	if value.Set(keys...).Len() < len(keys) {
		return value.Value{}
	}
	return value.ShapeOf(keys...).New(values...)
}

// Readings returns what logged may stand for in a place where the spec keeps
// values of those kinds. Where they rule out every reading they decide nothing.
func (m *Matcher) Readings(logged value.Value, kinds *Kinds) []value.Value {
	members := func() []value.Value {
		return m.readEach(logged, value.Set, func(int) *Kinds { return kinds.Member() })
	}
	elements := func() []value.Value {
		return m.readEach(logged, value.Tuple, func(i int) *Kinds { return kinds.At(value.Int(i + 1)) })
	}
	if kinds.Has(Sample) && logged.Kind() > value.KindModel && !kinds.Is(Sets|Functions|Records) {
		return []value.Value{m.Opaque(logged)}
	}
	switch logged.Kind() {
	case value.KindString:
		return m.readName(logged, kinds, false)
	case value.KindNull:
		return admitted(value.Set(m.nulls()...).Sorted(), kinds)
	case value.KindSet:
		return members()
	case value.KindArray:
		var all []value.Value
		for _, sample := range admitted([]value.Value{value.Tuple(logged.Elems()...), value.Set()}, kinds) {
			if sample.Kind() == value.KindSet {
				all = append(all, members()...)
			} else {
				all = append(all, elements()...)
			}
		}
		return all
	case value.KindFunction:
		if logged.IsSequence() {
			return elements()
		}
		return m.readFunction(logged, kinds)
	}
	return []value.Value{logged}
}

func admitted(all []value.Value, kinds *Kinds) []value.Value {
	if kinds.Is(Anything) || !slices.ContainsFunc(all, kinds.admits) {
		return all
	}
	return slices.DeleteFunc(all, func(v value.Value) bool { return !kinds.admits(v) })
}

func (m *Matcher) readEach(
	logged value.Value, build func(...value.Value) value.Value, kindsAt func(i int) *Kinds,
) []value.Value {
	options := make([][]value.Value, logged.Len())
	for i, e := range logged.Elems() {
		options[i] = m.Readings(e, kindsAt(i))
	}
	return value.Set(combine(logged, options, build)...).Sorted()
}

func (m *Matcher) readFunction(logged value.Value, kinds *Kinds) []value.Value {
	var options [][]value.Value
	for _, key := range logged.Keys() {
		var keys []value.Value
		if key.Kind() == value.KindString {
			keys = m.readName(key, kinds.Key(), true)
		} else {
			keys = m.Readings(key, kinds.Key())
		}
		options = append(options, keys, m.Readings(logged.Get(key), kinds.At(key)))
	}
	return combine(logged, options, functionOfPairs)
}

// readName reads a string, which with isKey is the key of a JSON object.
func (m *Matcher) readName(name value.Value, kinds *Kinds, isKey bool) []value.Value {
	var all []value.Value
	model, isModel := m.Models[name.Text()]
	if isModel || kinds.Has(m.model(name)) {
		model = m.model(name)
		all = append(all, model)
	}
	if len(all) == 0 || m.isTwin(name) || kinds.admits(name) && !kinds.Has(model) {
		all = append(all, name)
	}
	if !isKey {
		return admitted(all, kinds)
	}
	if key := namedKey(name); key.IsValid() {
		all = append(all, key)
	}
	if mayNameCollection(name.Text()) && !kinds.admits(name) && kinds.Is(Sets|Functions|Records) {
		key := writtenKey(name.Text())
		if !key.IsValid() {
			panic(&value.Error{Message: fmt.Sprintf("the key %s may be a string or a collection; %s", name, tagAdvice)})
		}
		return []value.Value{key}
	}
	return admitted(all, kinds)
}

// ReadVariable returns the readings of patterns as values of one of the spec's variables.
// If the variable is known to have held some value, that is seen.
func (m *Matcher) ReadVariable(variable int, seen value.Value, patterns []value.Value) []value.Value {
	var found []value.Value
	for _, pattern := range patterns {
		if m.isSure(pattern) {
			found = append(found, m.Opaque(pattern))
		} else {
			found = append(found, m.Readings(pattern, m.Kinds()[variable].Or(KindsOf(seen)))...)
		}
	}
	return slices.Clone(value.Set(found...).Sorted())
}

// AskForTag returns the error for a variable whose logged value has the readings a and b.
func AskForTag(name string, a, b value.Value) *value.Error {
	a, b = contrast(a, b)
	const text = "the plain JSON for %s may mean %s or %s, and the spec does not say which; %s"
	return &value.Error{Message: fmt.Sprintf(text, name, a.Brief(80), b.Brief(80), tagAdvice)}
}

// contrast returns the first parts in which two readings of one value differ.
func contrast(a, b value.Value) (inA, inB value.Value) {
	switch {
	case a.Kind() != b.Kind():
	case a.Kind() == value.KindSet:
		onlyA, onlyB := a.Minus(b).Sorted(), b.Minus(a).Sorted()
		if len(onlyA) == 1 && len(onlyB) == 1 {
			return contrast(onlyA[0], onlyB[0])
		}
	case a.Kind() == value.KindFunction && a.Domain().Equal(b.Domain()):
		for _, key := range a.Keys() {
			if !a.Get(key).Equal(b.Get(key)) {
				return contrast(a.Get(key), b.Get(key))
			}
		}
	}
	return a, b
}

// isSure reports whether logged has just one reading, wherever it stands.
func (m *Matcher) isSure(logged value.Value) bool {
	sure := m.IsSingle(logged)
	Walk(logged, func(part value.Value) {
		if part.Kind() == value.KindFunction && !part.IsSequence() {
			sure = sure && !slices.ContainsFunc(part.Keys(), func(key value.Value) bool {
				return key.Kind() == value.KindString && (namedKey(key).IsValid() || mayNameCollection(key.Text()))
			})
		}
	})
	return sure
}
