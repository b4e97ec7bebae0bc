package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Diff returns updates that take old to next, touching as little as they can.
func Diff(old, next value.Value) []tracefmt.Update { return diff(old, next, nil, nil) }

func diff(old, next value.Value, path []value.Value, into []tracefmt.Update) []tracefmt.Update {
	add := func(op string, args ...value.Value) {
		into = append(into, tracefmt.Update{Op: op, Path: slices.Clone(path), Args: args})
	}
	switch {
	case old.Equal(next):
	case old.Kind() == value.KindSet && next.Kind() == value.KindSet:
		for _, e := range old.Minus(next).Sorted() {
			add("RemoveElement", e)
		}
		for _, e := range next.Minus(old).Sorted() {
			add("AddElement", e)
		}
	case old.IsSequence() && next.IsSequence() && old.Len() < next.Len() && next.Slice(0, old.Len()).Equal(old):
		for _, e := range next.Elems()[old.Len():] {
			add("AppendElement", e)
		}
	case old.Kind() != value.KindFunction || next.Kind() != value.KindFunction,
		old.Len() != next.Len() && old.IsSequence() && next.IsSequence():
		add("Update", next)
	default:
		changed := old.Domain().Minus(next.Domain())
		values := next.Elems()
		for i, key := range next.Keys() {
			if !old.Get(key).Equal(values[i]) {
				changed = changed.With(key)
			}
		}
		for _, key := range changed.Sorted() {
			switch before, after := old.Get(key), next.Get(key); {
			case !after.IsValid():
				add("Delete", key)
			case !before.IsValid():
				add("Put", key, after)
			default:
				into = diff(before, after, append(path, key), into)
			}
		}
	}
	return into
}

// Rename returns v with each string or model value replaced as rename says.
func Rename(v value.Value, rename func(value.Value) value.Value) value.Value {
	all := func(elems []value.Value) (renamed []value.Value, changed bool) {
		for i, e := range elems {
			if r := Rename(e, rename); r != e {
				if !changed {
					renamed, changed = slices.Clone(elems), true
				}
				renamed[i] = r
			}
		}
		if !changed {
			return elems, false
		}
		return renamed, true
	}
	switch v.Kind() {
	case value.KindString, value.KindModel:
		return rename(v)
	case value.KindSet:
		if elems, changed := all(v.Elems()); changed {
			return value.Set(elems...)
		}
	case value.KindFunction:
		values, changed := all(v.Elems())
		if keys, keysChanged := all(v.Keys()); keysChanged {
			return value.ShapeOf(keys...).New(values...)
		} else if changed {
			return value.Function(v.Domain(), values...)
		}
	}
	return v
}
