package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Blur returns a hash that a logged value without a null shares with all of its
// readings. It leaves out what JSON does: kinds, and the order of elements.
func Blur(v value.Value) uint64 { return blur(v, nil) }

// HasNull reports whether a null lies anywhere in logged.
func HasNull(logged value.Value) (has bool) {
	if logged.IsPlain() {
		Walk(logged, func(part value.Value) { has = has || part.Kind() == value.KindNull })
	}
	return has
}

// MayMeet reports whether two values, of which either may be a logged one, might
// stand for the same. It errs only on the side of yes.
func MayMeet(a, b value.Value) bool {
	if a.IsSequence() && b.IsSequence() {
		return slices.EqualFunc(a.Elems(), b.Elems(), MayMeet)
	}
	if a.Kind() == value.KindNull || b.Kind() == value.KindNull {
		return true
	}
	return Blur(a) == Blur(b) || HasNull(a) || HasNull(b)
}

// blur is Blur, but null has the hash of the empty collections and of nulls.
func blur(v value.Value, nulls []value.Value) uint64 {
	var hash uint64
	switch v.Kind() {
	case value.KindNull:
	case value.KindModel:
		hash = value.String(v.Text()).Hash()
	case value.KindSet, value.KindArray, value.KindFunction:
		hash = blurCollection(v, nulls)
	default:
		hash = v.Hash()
	}
	for _, null := range nulls {
		if hash == blur(null, nil) {
			return 0
		}
	}
	return hash
}

func blurCollection(v value.Value, nulls []value.Value) (hash uint64) {
	if variant := variantOf(v); variant.IsValid() {
		v = variant
	}
	var keys []value.Value
	if v.Kind() == value.KindFunction && !v.IsSequence() {
		keys = v.Keys()
	}
	parts := make([]uint64, 0, 8)
	for i, e := range v.Elems() {
		part := blur(e, nulls)
		if keys != nil && nulls == nil {
			part += 3 * blurKey(keys[i])
		}
		parts = append(parts, part)
	}
	slices.Sort(parts)
	for _, part := range slices.Compact(parts) {
		hash = hash*31 + value.Int(int(part)).Hash()
	}
	return hash
}

// blurKey counts only names: any other key may be a position, or be written out.
func blurKey(key value.Value) uint64 {
	if kind := key.Kind(); kind != value.KindString && kind != value.KindModel {
		return 0
	}
	if name := key.Text(); namedKey(key).IsValid() || mayNameCollection(name) || isLongNumber(name) {
		return 0
	}
	return Blur(key)
}
