package match

import (
	"strconv"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
)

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

// Resolve returns a value that logged stands for: like itself if it matches,
// and otherwise the reading whose shape is nearest to like, which may be zero.
func (m *Matcher) Resolve(logged, like value.Value) value.Value {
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
		return value.Set(m.resolveAll(logged.Elems(), like)...)
	case value.KindArray:
		if kind == value.KindSet {
			return value.Set(m.resolveAll(logged.Elems(), like)...)
		}
		return value.Tuple(m.resolveAll(logged.Elems(), like)...)
	case value.KindFunction:
		return m.resolveFunction(logged, like)
	}
	return logged
}

// sample returns some element of a collection, as a guide to the others.
func sample(v value.Value) value.Value {
	if kind := v.Kind(); (kind == value.KindSet || kind == value.KindFunction) && v.Len() > 0 {
		return v.Elems()[0]
	}
	return value.Value{}
}

// element resolves logged as a member of set, or else as its like.
func (m *Matcher) element(logged, set value.Value) value.Value {
	if set.Kind() == value.KindSet {
		if found := m.Member(logged, set); found.IsValid() {
			return found
		}
	}
	if !logged.IsPlain() {
		return m.Resolve(logged, value.Value{})
	}
	return m.Resolve(logged, sample(set))
}

func (m *Matcher) resolveAll(logged []value.Value, like value.Value) []value.Value {
	all := make([]value.Value, len(logged))
	for i, e := range logged {
		if same := like.Get(value.Int(i + 1)); same.IsValid() {
			all[i] = m.Resolve(e, same)
		} else {
			all[i] = m.element(e, like)
		}
	}
	return all
}

func (m *Matcher) resolveFunction(logged, like value.Value) value.Value {
	var domain value.Value
	if like.Kind() == value.KindFunction {
		domain = like.Domain()
	}
	keys, values := make([]value.Value, logged.Len()), make([]value.Value, logged.Len())
	for i, k := range logged.Keys() {
		key := m.field(k, like, !logged.IsSequence())
		guide := like.Get(key)
		if !key.IsValid() {
			key, guide = m.element(k, domain), sample(like)
			if k.Kind() == value.KindString && sample(domain).Kind() == value.KindInt && namedKey(k).IsValid() {
				key = namedKey(k)
			}
		}
		keys[i], values[i] = key, m.Resolve(logged.Get(k), guide)
	}
	if value.Set(keys...).Len() < len(keys) {
		keys = logged.Keys()
	}
	return value.ShapeOf(keys...).New(values...)
}

// Shaped is a rule that can read a logged value as one of its members without
// being listed.
type Shaped interface {
	Read(m *Matcher, logged value.Value) value.Value
}

// readings returns values that logged may stand for in a set given by a rule.
func (m *Matcher) readings(logged, set value.Value) []value.Value {
	if shaped, ok := set.Rule().(Shaped); ok {
		if v := shaped.Read(m, logged); v.IsValid() {
			return []value.Value{v}
		}
		return nil
	}
	all := []value.Value{m.Resolve(logged, value.Value{}), Constant(logged)}
	if logged.Kind() == value.KindNull {
		all = append(all, value.Set(), value.Tuple())
	}
	for _, v := range all {
		if !v.IsPlain() && set.Has(v) {
			return value.Set(all...).Elems()
		}
	}
	if listed, ok := set.Rule().List(); ok && listed.Len() <= limits.SetSize {
		return listed.Elems()
	}
	return nil
}

// Constant reads a logged constant, in which a plain array is a set.
func Constant(logged value.Value) value.Value {
	if !logged.IsPlain() {
		return logged
	}
	if logged.Kind() == value.KindNull {
		return value.Set()
	}
	elems := make([]value.Value, logged.Len())
	for i, e := range logged.Elems() {
		elems[i] = Constant(e)
	}
	if logged.Kind() != value.KindFunction {
		return value.Set(elems...)
	}
	keys := make([]value.Value, logged.Len())
	for i, k := range logged.Keys() {
		keys[i] = Constant(k)
	}
	return value.ShapeOf(keys...).New(elems...)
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

// Learn notes the model values inside v.
func (m *Matcher) Learn(v value.Value) {
	Walk(v, func(e value.Value) {
		if e.Kind() == value.KindModel {
			if m.Models == nil {
				m.Models = map[string]value.Value{}
			}
			m.Models[e.Text()] = e
		}
	})
}
