package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Shaped is a rule that can read a logged value without being listed.
type Shaped interface {
	// Read returns readings of logged, among them all that are in the set.
	Read(m *Matcher, logged value.Value) []value.Value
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

// Evident returns the one member of set that logged stands for, if a look-up finds it.
func (m *Matcher) Evident(logged, set value.Value) value.Value {
	if !m.IsSingle(logged) {
		return value.Value{}
	}
	isListed := set.Kind() == value.KindSet
	// A look into a large set is slow, so the likelier spelling goes first.
	if isListed && logged.Kind() > value.KindModel && set.Len() > fewElements && m.spellings.areNeeded() {
		if meant := m.respelt(logged); meant != logged && set.Has(meant) {
			return meant
		}
	}
	if set.Has(logged) {
		return logged
	}
	if meant := m.respelt(logged); isListed && set.Has(meant) {
		return meant
	}
	return value.Value{}
}

// Members appends all the members of set that logged stands for.
func (m *Matcher) Members(logged, set value.Value, into []value.Value) []value.Value {
	if member := m.Evident(logged, set); member.IsValid() {
		return append(into, member)
	}
	var candidates []value.Value
	switch kind := logged.Kind(); {
	case kind == value.KindString:
		candidates = []value.Value{logged, m.model(logged)}
	case kind == value.KindInt || kind == value.KindBool || kind == value.KindModel:
	case set.Kind() == value.KindRule:
		candidates = m.readingsIn(logged, set.Rule())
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

func (m *Matcher) readingsIn(logged value.Value, rule value.Rule) []value.Value {
	if shaped, ok := rule.(Shaped); ok {
		return value.Set(shaped.Read(m, logged)...).Elems()
	}
	if listed, ok := rule.List(); ok {
		return m.Members(logged, listed, nil)
	}
	return m.someReadings(logged)
}

// someReadings returns every reading of logged if they are few. Otherwise it reads
// all arrays as sequences, and all as sets.
func (m *Matcher) someReadings(logged value.Value) []value.Value {
	const most = 5
	doubts := 0
	Walk(logged, func(part value.Value) {
		switch kind := part.Kind(); {
		case kind == value.KindArray, kind == value.KindNull:
			doubts++
		case kind == value.KindString && (m.isTwin(part) || namedKey(part).IsValid()):
			doubts++
		}
	})
	if doubts <= most {
		return m.Readings(logged, nil)
	}
	return value.Set(m.Opaque(logged), (&Constants{Models: m.Models}).read(logged, nil)).Elems()
}

func (m *Matcher) model(name value.Value) value.Value {
	if model, known := m.Models[name.Text()]; known {
		return model
	}
	return value.Model(name.Text())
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
		if variantOf(logged).IsValid() {
			break
		}
		for _, key := range logged.Keys() {
			if key.Kind() < value.KindString || key.Kind() == value.KindModel || m.isOnlyString(key) {
				into = m.tests(logged.Get(key), append(path, key), into)
			}
		}
	}
	return into
}

// isOnlyString reports whether an object's key is a string, and can be no other key.
func (m *Matcher) isOnlyString(key value.Value) bool {
	return key.Kind() == value.KindString &&
		!m.Models[key.Text()].IsValid() && !namedKey(key).IsValid() && !mayNameCollection(key.Text())
}

// Key returns a key of f that logged stands for, if there is one.
func (m *Matcher) Key(logged, f value.Value) value.Value { return m.key(logged, f, false) }

// Field is Key for the name of a field in a JSON object, which also stands for
// a key that prints so.
func (m *Matcher) Field(name, f value.Value) value.Value { return m.key(name, f, true) }

// Fields returns all the members of domain that the name of a field stands for.
func (m *Matcher) Fields(name, domain value.Value) []value.Value { return m.keys(name, domain, true) }

// key returns the first of keys, mostly without listing them.
func (m *Matcher) key(logged, f value.Value, byName bool) value.Value {
	if f.Kind() != value.KindFunction {
		return value.Value{}
	}
	if f.Get(logged).IsValid() {
		return logged
	}
	if logged.Kind() == value.KindString {
		if model := m.model(logged); f.Get(model).IsValid() {
			return model
		}
		if key := namedKey(logged); byName && f.Get(key).IsValid() {
			return key
		}
	}
	if all := m.keys(logged, f.Domain(), byName); len(all) > 0 {
		return all[0]
	}
	return value.Value{}
}

// keys is Members; with byName, a string also stands for a key that prints so.
func (m *Matcher) keys(logged, domain value.Value, byName bool) []value.Value {
	found := m.Members(logged, domain, nil)
	if !byName || logged.Kind() != value.KindString {
		return found
	}
	name := logged.Text()
	if key := namedKey(logged); key.IsValid() {
		if domain.Has(key) {
			found = append(found, key)
		}
	} else if mayNameCollection(name) || isLongNumber(name) {
		found = append(found, keysWrittenAs(name, domain)...)
	}
	return found
}

func keysWrittenAs(name string, domain value.Value) []value.Value {
	switch key := writtenKey(name); {
	case !key.IsValid(): // but a model value in it may have any name
		isOther := func(key value.Value) bool { return !printsAs(key, name) }
		return slices.DeleteFunc(slices.Clone(domain.Elems()), isOther)
	case key.Kind() != value.KindModel && domain.Has(key):
		return []value.Value{key}
	}
	return nil
}

// isLongNumber reports whether name may be an integer too large for namedKey.
func isLongNumber(name string) bool { return len(name) > 9 && name[1]-'0' <= 9 }
