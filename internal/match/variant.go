package match

import "github.com/tlatrace/tlatrace/tla/value"

var tagField, valueField = value.String("tag"), value.String("value")

// variantOf returns the function from T to v if logged is {"tag": T, "value": v}, and else the zero Value.
// ITF writes a variant so, and Apalache's module Variants defines it as that function.
func variantOf(logged value.Value) value.Value {
	if logged.Kind() != value.KindFunction || logged.Len() != 2 || logged.IsSequence() {
		return value.Value{}
	}
	tag := logged.Get(tagField)
	if !tag.IsValid() || tag.Kind() != value.KindString || !logged.Get(valueField).IsValid() {
		return value.Value{}
	}
	return value.ShapeOf(tag).New(logged.Get(valueField))
}

// matchesVariant is Matches for a function of one key.
func (m *Matcher) matchesVariant(logged, f value.Value) bool {
	variant := variantOf(logged)
	if !variant.IsValid() || !f.Keys()[0].Equal(variant.Keys()[0]) {
		return false
	}
	return m.Matches(variant.Elems()[0], f.Elems()[0])
}
