package match

import "github.com/tlatrace/tlatrace/tla/value"

// Opaque reads a value of which the spec says nothing, as in a set of all values.
// An array is then a sequence.
func (m *Matcher) Opaque(logged value.Value) value.Value { return m.nearest(logged, value.Value{}) }

// nearest returns a reading of logged: like itself if it matches, and otherwise
// the one whose shape is nearest to like. That is good for a first try and for
// showing a difference, but proves nothing about the other readings.
func (m *Matcher) nearest(logged, like value.Value) value.Value {
	if like.IsValid() && m.Matches(logged, like) {
		return like
	}
	kind := like.Kind()
	switch logged.Kind() {
	case value.KindString:
		if model, known := m.Models[logged.Text()]; known {
			return model
		}
	case value.KindNull:
		if kind == value.KindFunction && (like.IsSequence() || len(m.Nulls) == 0) {
			return value.Tuple()
		}
		if kind != value.KindSet && len(m.Nulls) > 0 {
			return m.Nulls[0]
		}
		return value.Set()
	case value.KindSet:
		return value.Set(m.nearestAll(logged.Elems(), like)...)
	case value.KindArray:
		if kind == value.KindSet {
			return value.Set(m.nearestAll(logged.Elems(), like)...)
		}
		return value.Tuple(m.nearestAll(logged.Elems(), like)...)
	case value.KindFunction:
		return m.nearestFunction(logged, like)
	}
	return logged
}

// sample returns some element of a collection, as a guide to the others.
func sample(v value.Value) value.Value {
	if kind := v.Kind(); kind == value.KindSet || kind == value.KindFunction {
		for e := range v.All() {
			return e
		}
	}
	return value.Value{}
}

// element reads logged as a member of set, or else as its like.
func (m *Matcher) element(logged, set value.Value) value.Value {
	if set.Kind() == value.KindSet {
		if found := m.Member(logged, set); found.IsValid() {
			return found
		}
	}
	if !logged.IsPlain() {
		return m.nearest(logged, value.Value{})
	}
	return m.nearest(logged, sample(set))
}

func (m *Matcher) nearestAll(logged []value.Value, like value.Value) []value.Value {
	all := make([]value.Value, len(logged))
	for i, e := range logged {
		if same := like.Get(value.Int(i + 1)); same.IsValid() {
			all[i] = m.nearest(e, same)
		} else {
			all[i] = m.element(e, like)
		}
	}
	return all
}

func (m *Matcher) nearestFunction(logged, like value.Value) value.Value {
	var domain value.Value
	if like.Kind() == value.KindFunction {
		domain = like.Domain()
	}
	keys, values := make([]value.Value, logged.Len()), make([]value.Value, logged.Len())
	for i, k := range logged.Keys() {
		key := m.key(k, like, !logged.IsSequence())
		guide := like.Get(key)
		if !key.IsValid() {
			key, guide = m.element(k, domain), sample(like)
			if k.Kind() == value.KindString && sample(domain).Kind() == value.KindInt && namedKey(k).IsValid() {
				key = namedKey(k)
			}
		}
		keys[i], values[i] = key, m.nearest(logged.Get(k), guide)
	}
	if value.Set(keys...).Len() < len(keys) {
		keys = logged.Keys()
	}
	return value.ShapeOf(keys...).New(values...)
}
