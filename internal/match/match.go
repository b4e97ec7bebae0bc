// Package match compares what a trace logged with a spec's values, by the
// rules for plain JSON in docs/format.md, and applies logged updates.
package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Matcher knows the values of a spec that JSON cannot spell.
type Matcher struct {
	// Nulls are the values that null stands for, besides the empty collections.
	Nulls []value.Value
	// Models are the spec's model values, by name.
	Models map[string]value.Value
}

// NullNames are the usual names of a spec's "no value".
var NullNames = []string{"None", "Nil", "Null", "NoVal"}

// Matches reports whether logged may stand for v.
func (m *Matcher) Matches(logged, v value.Value) bool {
	if logged.Equal(v) {
		return true
	}
	kind := v.Kind()
	switch logged.Kind() {
	case value.KindString:
		return kind == value.KindModel && logged.Text() == v.Text()
	case value.KindNull:
		return (kind == value.KindSet || kind == value.KindFunction) && v.Len() == 0 || slices.ContainsFunc(m.Nulls, v.Equal)
	case value.KindArray:
		if v.IsSequence() {
			return slices.EqualFunc(logged.Elems(), v.Elems(), m.Matches)
		}
		return kind == value.KindSet && m.matchesMembers(logged.Elems(), v)
	case value.KindSet:
		return kind == value.KindSet && m.matchesMembers(logged.Elems(), v)
	case value.KindFunction:
		return kind == value.KindFunction && logged.Len() == v.Len() && m.matchesFunction(logged, v)
	}
	return false
}

func (m *Matcher) matchesMembers(logged []value.Value, set value.Value) bool {
	if len(logged) < set.Len() {
		return false
	}
	found := make([]value.Value, len(logged))
	for i, e := range logged {
		if found[i] = m.Member(e, set); !found[i].IsValid() {
			return false
		}
	}
	return value.Set(found...).Len() == set.Len()
}

func (m *Matcher) matchesFunction(logged, f value.Value) bool {
	values := logged.Elems()
	keys := make([]value.Value, 0, 8)
	renamed := false
	for i, k := range logged.Keys() {
		key := m.field(k, f, !logged.IsSequence())
		if !key.IsValid() || !m.Matches(values[i], f.Get(key)) {
			return false
		}
		keys, renamed = append(keys, key), renamed || key != k
	}
	return !renamed || value.Set(keys...).Len() == f.Len()
}

// Key returns the key of f that logged stands for, if there is one.
func (m *Matcher) Key(logged, f value.Value) value.Value { return m.field(logged, f, false) }

// field is Key; with byName, a string also stands for a key that prints so.
func (m *Matcher) field(logged, f value.Value, byName bool) value.Value {
	if f.Kind() != value.KindFunction {
		return value.Value{}
	}
	if f.Get(logged).IsValid() {
		return logged
	}
	if logged.Kind() != value.KindString {
		return m.Member(logged, f.Domain())
	}
	if model := m.model(logged); f.Get(model).IsValid() {
		return model
	}
	if byName {
		if key := namedKey(logged); f.Get(key).IsValid() {
			return key
		}
		for _, key := range f.Keys() {
			if key.Kind() != value.KindString && key.Brief(len(logged.Text())+1) == logged.Text() {
				return key
			}
		}
	}
	return value.Value{}
}

func (m *Matcher) model(name value.Value) value.Value {
	if model, known := m.Models[name.Text()]; known {
		return model
	}
	return value.Model(name.Text())
}

// Member returns a member of set that logged stands for, if there is one.
func (m *Matcher) Member(logged, set value.Value) value.Value {
	if !logged.IsPlain() && set.Has(logged) {
		return logged
	}
	if all := m.Members(logged, set, nil); len(all) > 0 {
		return all[0]
	}
	return value.Value{}
}

// Members appends the members of set that logged stands for.
func (m *Matcher) Members(logged, set value.Value, into []value.Value) []value.Value {
	if !logged.IsPlain() && set.Has(logged) {
		return append(into, logged)
	}
	var candidates []value.Value
	switch kind := logged.Kind(); {
	case kind == value.KindString:
		candidates = []value.Value{m.model(logged)}
	case kind == value.KindInt || kind == value.KindBool || kind == value.KindModel:
	case set.Kind() == value.KindRule:
		candidates = m.readings(logged, set)
	case set.Len() > 32:
		candidates = set.Narrow(m.tests(logged, nil, nil)...)
	default:
		candidates = set.Elems()
	}
	for _, v := range candidates {
		if m.Matches(logged, v) && set.Has(v) {
			into = append(into, v)
		}
	}
	return into
}

// tests lists the parts of logged that can stand for only one value, so that
// an index can find it in a large set.
func (m *Matcher) tests(logged value.Value, path []value.Value, into []value.Test) []value.Test {
	switch logged.Kind() {
	case value.KindString:
		if _, isModel := m.Models[logged.Text()]; isModel {
			break
		}
		fallthrough
	case value.KindInt, value.KindBool, value.KindModel:
		into = append(into, value.Test{Path: slices.Clone(path), Equals: logged})
	case value.KindFunction:
		for _, key := range logged.Keys() {
			read := key
			if key.Kind() == value.KindString {
				if model, isModel := m.Models[key.Text()]; isModel {
					read = model
				} else if namedKey(key).IsValid() {
					continue
				}
			}
			if read.Kind() <= value.KindModel {
				into = m.tests(logged.Get(key), append(path, read), into)
			}
		}
	}
	return into
}

// Field is Key for the name of a field in a JSON object, which also stands for
// a key that prints so.
func (m *Matcher) Field(name, f value.Value) value.Value { return m.field(name, f, true) }
