package match

import "github.com/tlatrace/tlatrace/tla/value"

// These read a logged value in the sets that are built from others, for a Shaped rule.

// Subsets returns the readings of logged in SUBSET base.
func (m *Matcher) Subsets(logged, base value.Value) []value.Value {
	switch logged.Kind() {
	case value.KindNull:
		return m.nulls()
	case value.KindArray, value.KindSet:
		return combine(logged, m.membersOfEach(logged, base), value.Set)
	}
	return nil
}

// Sequences returns the readings of logged in Seq(base).
func (m *Matcher) Sequences(logged, base value.Value) []value.Value {
	switch logged.Kind() {
	case value.KindNull:
		return m.nulls()
	case value.KindFunction:
		if logged = asSequence(logged); !logged.IsValid() {
			return nil
		}
		fallthrough
	case value.KindArray:
		return combine(logged, m.membersOfEach(logged, base), value.Tuple)
	}
	return nil
}

func (m *Matcher) membersOfEach(logged, set value.Value) [][]value.Value {
	options := make([][]value.Value, logged.Len())
	for i, e := range logged.Elems() {
		options[i] = m.Members(e, set, nil)
	}
	return options
}

// Functions returns the readings of logged among the functions that map each key
// of domain into rangeAt(key).
func (m *Matcher) Functions(logged, domain value.Value, rangeAt func(key value.Value) value.Value) []value.Value {
	switch logged.Kind() {
	case value.KindNull:
		return m.nulls()
	case value.KindArray:
		logged = value.Tuple(logged.Elems()...)
	}
	if variant := variantOf(logged); variant.IsValid() && domain.Len() == 1 {
		logged = variant
	}
	if logged.Kind() != value.KindFunction || logged.Len() != domain.Len() {
		return nil
	}
	entries, values := make([][]value.Value, logged.Len()), logged.Elems()
	for i, name := range logged.Keys() {
		for _, key := range m.Fields(name, domain) {
			for _, v := range m.Members(values[i], rangeAt(key), nil) {
				entries[i] = append(entries[i], value.Tuple(key, v))
			}
		}
	}
	return combine(logged, entries, func(entries ...value.Value) value.Value {
		var pairs []value.Value
		for _, entry := range entries {
			pairs = append(pairs, entry.Elems()...)
		}
		return functionOfPairs(pairs...)
	})
}
