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
	case before.IsSequence() && after.IsSequence() && (after.Len() < before.Len() || after.Dropped(before) > 0):
		return append(into, c) // its elements have probably all moved
	case before.Kind() == value.KindFunction && after.Kind() == value.KindFunction:
		for _, key := range differingKeys(before, after) {
			below(key, before.Get(key), after.Get(key))
		}
	default:
		return append(into, c)
	}
	return into
}

// differingKeys returns the keys that are gone, then the new ones, then those whose values differ.
func differingKeys(before, after value.Value) []value.Value {
	keys := slices.SortedFunc(after.ChangedKeys(before), value.Compare)
	if before.IsSequence() && after.IsSequence() {
		return keys
	}
	rank := func(key value.Value) int {
		switch {
		case !after.Get(key).IsValid():
			return 0
		case !before.Get(key).IsValid():
			return 1
		}
		return 2
	}
	slices.SortStableFunc(keys, func(a, b value.Value) int { return rank(a) - rank(b) })
	return keys
}

// overlap returns where the sequence after starts in the sequence before, and for how
// many entries they then agree. For long ones it does not go through those entries.
func overlap(before, after value.Value) (skip, keep int) {
	skip = after.Dropped(before)
	keep = min(before.Len()-skip, after.Len())
	for key := range after.Slice(0, keep).ChangedKeys(before.Slice(skip, skip+keep)) {
		keep = min(keep, key.Int()-1)
	}
	return skip, keep
}
