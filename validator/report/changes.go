package report

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// change is a part of the state that a step replaces. A set's member counts as
// a key that maps to itself. A side on which the part is absent is the zero Value.
type change struct {
	variable      string
	path          []value.Value
	before, after value.Value
}

// stateChanges compares two states. With none before, each variable is new.
func stateChanges(vars []string, before, after []value.Value) (changes []change) {
	for v, name := range vars {
		c := change{variable: name, after: after[v]}
		if before != nil {
			c.before = before[v]
		}
		changes = c.split(changes)
	}
	return changes
}

// split appends the smallest changes that make up c.
func (c change) split(into []change) []change {
	before, after := c.before, c.after
	below := func(key, before, after value.Value) {
		into = change{c.variable, append(slices.Clip(c.path), key), before, after}.split(into)
	}
	switch {
	case before.Equal(after):
	case before.Kind() == value.KindSet && after.Kind() == value.KindSet:
		for _, member := range before.Minus(after).Sorted() {
			below(member, member, value.Value{})
		}
		for _, member := range after.Minus(before).Sorted() {
			below(member, value.Value{}, member)
		}
	case before.IsSequence() && after.IsSequence():
		if after.Len() < before.Len() { // its elements have probably all moved
			return append(into, c)
		}
		old := before.Elems()
		for i, e := range after.Elems() {
			if i >= len(old) || !e.Equal(old[i]) {
				below(value.Int(i+1), before.Get(value.Int(i+1)), e)
			}
		}
	case before.Kind() == value.KindFunction && after.Kind() == value.KindFunction:
		for _, key := range differingKeys(before, after) {
			below(key, before.Get(key), after.Get(key))
		}
	default:
		return append(into, c)
	}
	return into
}

// differingKeys looks at the keys that two functions share only if it must, so
// that a large one costs little to grow.
func differingKeys(before, after value.Value) []value.Value {
	keys := slices.Concat(before.Domain().Minus(after.Domain()).Sorted(), after.Domain().Minus(before.Domain()).Sorted())
	for _, key := range keys {
		if v := after.Get(key); v.IsValid() {
			before = before.Put(key, v)
		} else {
			before = before.Delete(key)
		}
	}
	if before.Equal(after) {
		return keys
	}
	old, now := before.Elems(), after.Elems()
	for i, key := range after.Keys() {
		if !old[i].Equal(now[i]) {
			keys = append(keys, key)
		}
	}
	return keys
}
