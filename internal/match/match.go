// Package match is the one home of the rule for plain JSON in docs/format.md: a
// logged value is a pattern, which is matched against the spec's value in its
// own place. A value that it stands for is one of its readings.
//
// [Matcher.Matches] is the rule itself. [Matcher.Members] applies it to a choice
// and [Matcher.Fits] to updates. Where the spec has no value to match,
// [Matcher.Readings] goes by the [Kinds] of value that it keeps in that place.
package match

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Matcher knows the values of a spec that JSON cannot spell.
type Matcher struct {
	// Nulls are the values that null stands for, besides the empty collections.
	Nulls []value.Value
	// Models are the spec's model values, by name.
	Models map[string]value.Value
	// Kinds describes each of the spec's variables. Its first call may be slow.
	Kinds func() []*Kinds

	strings map[string]bool
	// hasTwins is set if one of the spec's strings is spelt like another of its
	// values. Until then only an array or a null can match two of them.
	hasTwins  bool
	spellings *spellings // nil without model values
}

// NullNames are the usual names of a spec's "no value".
var NullNames = []string{"None", "Nil", "Null", "NoVal"}

// Learn notes the strings and model values inside one of the spec's values.
func (m *Matcher) Learn(v value.Value) {
	if m.Models == nil {
		m.Models = map[string]value.Value{}
	}
	if m.strings == nil {
		m.strings = map[string]bool{}
	}
	Walk(v, func(e value.Value) {
		switch e.Kind() {
		case value.KindModel:
			if m.Models[e.Text()] = e; m.spellings == nil {
				m.spellings = &spellings{}
			}
		case value.KindString:
			m.strings[e.Text()] = true
		default:
			return
		}
		m.hasTwins = m.hasTwins || m.isTwin(e)
	})
}

// isTwin reports whether the spec has both the string name and a value so spelt.
func (m *Matcher) isTwin(name value.Value) bool {
	return m.strings[name.Text()] && (m.Models[name.Text()].IsValid() || namedKey(name).IsValid())
}

// IsSingle reports whether logged can match only one of the spec's values.
func (m *Matcher) IsSingle(logged value.Value) bool {
	return !logged.IsPlain() && (!m.hasTwins || !m.namesTwin(logged))
}

func (m *Matcher) namesTwin(logged value.Value) bool {
	switch logged.Kind() {
	case value.KindString:
		return m.Models[logged.Text()].IsValid() && m.isTwin(logged)
	case value.KindFunction:
		if !logged.IsSequence() && slices.ContainsFunc(logged.Keys(), m.isTwinKey) {
			return true
		}
		fallthrough
	case value.KindSet:
		return slices.ContainsFunc(logged.Elems(), m.namesTwin)
	}
	return false
}

func (m *Matcher) isTwinKey(key value.Value) bool {
	return m.namesTwin(key) || key.Kind() == value.KindString && namedKey(key).IsValid() && m.isTwin(key)
}

// Matches reports whether logged may stand for v.
func (m *Matcher) Matches(logged, v value.Value) bool {
	kind := v.Kind()
	if logged.Equal(v) || kind > value.KindModel && m.respelt(logged).Equal(v) {
		return true
	}
	switch logged.Kind() {
	case value.KindString:
		return kind == value.KindModel && logged.Text() == v.Text()
	case value.KindNull:
		isEmpty := (kind == value.KindSet || kind == value.KindFunction) && v.Len() == 0
		return isEmpty || slices.ContainsFunc(m.Nulls, v.Equal)
	case value.KindArray:
		if v.IsSequence() {
			return slices.EqualFunc(logged.Elems(), v.Elems(), m.Matches)
		}
		return kind == value.KindSet && m.matchesMembers(logged.Elems(), v)
	case value.KindSet:
		return kind == value.KindSet && m.matchesMembers(logged.Elems(), v)
	case value.KindFunction:
		if kind == value.KindFunction && v.Len() == 1 && logged.Len() == 2 {
			return m.matchesVariant(logged, v)
		}
		return kind == value.KindFunction && logged.Len() == v.Len() && m.matchesFunction(logged, v)
	}
	return false
}

func (m *Matcher) matchesMembers(logged []value.Value, set value.Value) bool {
	if len(logged) < set.Len() {
		return false
	}
	first := make([]value.Value, len(logged))
	for i, e := range logged {
		if first[i] = m.Member(e, set); !first[i].IsValid() {
			return false
		}
	}
	return value.Set(first...).Len() == set.Len() ||
		covers(set, len(logged), func(i int) []value.Value { return m.Members(logged[i], set, nil) })
}

func (m *Matcher) matchesFunction(logged, f value.Value) bool {
	names, values, byName := logged.Keys(), logged.Elems(), !logged.IsSequence()
	keys := make([]value.Value, 0, 8)
	renamed := false
	for i, name := range names {
		key := m.key(name, f, byName)
		if !key.IsValid() {
			return false
		}
		if !m.Matches(values[i], f.Get(key)) {
			return !m.IsSingle(name) && m.matchesEntries(logged, f)
		}
		keys, renamed = append(keys, key), renamed || key != name
	}
	return !renamed || value.Set(keys...).Len() == f.Len() || m.matchesEntries(logged, f)
}

// matchesEntries is matchesFunction for keys that may each stand for several.
func (m *Matcher) matchesEntries(logged, f value.Value) bool {
	names, values, domain := logged.Keys(), logged.Elems(), f.Domain()
	return covers(domain, len(names), func(i int) []value.Value {
		return slices.DeleteFunc(m.keys(names[i], domain, true), func(key value.Value) bool {
			return !m.Matches(values[i], f.Get(key))
		})
	})
}

// covers reports whether each of n logged values can be read as one of its
// options, so that every member of set is among those read.
func covers(set value.Value, n int, options func(i int) []value.Value) bool {
	members := set.Elems()
	places := value.Function(set, value.Range(0, len(members)-1).Elems()...)
	readers := make([][]int, len(members))
	for i := range n {
		found := options(i)
		if len(found) == 0 {
			return false
		}
		for _, option := range found {
			if place := places.Get(option); place.IsValid() {
				readers[place.Int()] = append(readers[place.Int()], i)
			}
		}
	}
	// A bipartite matching by augmenting paths. Members count from 1 in both lists.
	readAs, triedFor := make([]int, n), make([]int, n)
	var claim func(member, round int) bool
	claim = func(member, round int) bool {
		for _, i := range readers[member-1] {
			if triedFor[i] == round {
				continue
			}
			if triedFor[i] = round; readAs[i] == 0 || claim(readAs[i], round) {
				readAs[i] = member
				return true
			}
		}
		return false
	}
	for i := range members {
		if !claim(i+1, i+1) {
			return false
		}
	}
	return true
}

// namedKey returns the integer or Boolean that prints as name, if any does.
func namedKey(name value.Value) value.Value {
	text := name.Text()
	if text == "TRUE" || text == "FALSE" {
		return value.Bool(text == "TRUE")
	}
	if text != "" && (text[0] == '-' || text[0]-'0' <= 9) {
		if n, err := strconv.Atoi(text); err == nil && strconv.Itoa(n) == text {
			return value.Int(n)
		}
	}
	return value.Value{}
}

// mayNameCollection reports whether a set or a function might print as name.
func mayNameCollection(name string) bool {
	return name != "" && (strings.IndexByte("<{[(", name[0]) >= 0 || isRange(name))
}

func isRange(name string) bool {
	return (name[0] == '-' || name[0]-'0' <= 9) && strings.Contains(name, "..")
}

// printsAs reports whether a key that is no string is written out as name.
func printsAs(key value.Value, name string) bool {
	return key.Kind() != value.KindString && (key.Brief(len(name)+1) == name || writtenKey(name).Equal(key))
}

// Walk calls visit for v and for every value inside it, keys included.
func Walk(v value.Value, visit func(value.Value)) {
	visit(v)
	switch v.Kind() {
	case value.KindFunction:
		if !v.IsSequence() {
			for _, k := range v.Keys() {
				Walk(k, visit)
			}
		}
		fallthrough
	case value.KindSet, value.KindArray:
		for _, e := range v.Elems() {
			Walk(e, visit)
		}
	}
}
