package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine/shortcuts"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// fewElements is the size up to which a collection is looked through rather than rebuilt.
const fewElements = 32

// plainlyFits settles the commonest updates without building their result. It counts only
// if it says yes.
func (m *Matcher) plainlyFits(u *tracefmt.Update, s Sides) bool {
	if !shortcuts.On() {
		return false
	}
	old, next := s.Current, s.Next
	for _, key := range u.Path {
		if !old.Get(key).IsValid() {
			key = m.respelt(key)
		}
		before, after := old.Get(key), next.Get(key)
		if !before.IsValid() || !after.IsValid() || !differAt(old, next, !before.Equal(after)) {
			return false
		}
		old, next = before, after
	}
	switch u.Op {
	case "Update":
		return m.Matches(u.Args[0], next)
	case "AppendElement":
		return areShort(old, next) && next.Len() == old.Len()+1 &&
			slices.EqualFunc(old.Elems(), next.Elems()[:old.Len()], value.Value.Equal) &&
			m.Matches(u.Args[0], next.Elems()[old.Len()])
	case "PopFront":
		return areShort(old, next) && old.Len() > 0 &&
			slices.EqualFunc(old.Elems()[1:], next.Elems(), value.Value.Equal)
	case "AddElement":
		if old.Kind() != value.KindSet || next.Kind() != value.KindSet || next.Len() != old.Len()+1 {
			return false
		}
		added := next.Minus(old)
		return added.Len() == 1 && m.Matches(u.Args[0], added.Elems()[0])
	}
	return false
}

func areShort(a, b value.Value) bool {
	return a.IsSequence() && b.IsSequence() && max(a.Len(), b.Len()) <= fewElements
}

// differAt reports whether two small functions have the same keys, and differ at one of them or at none.
func differAt(a, b value.Value, one bool) bool {
	if a.Len() != b.Len() || a.Len() > fewElements || a.IsSequence() != b.IsSequence() {
		return false
	}
	if !a.IsSequence() && &a.Keys()[0] != &b.Keys()[0] && !slices.EqualFunc(a.Keys(), b.Keys(), value.Value.Equal) {
		return false
	}
	others := b.Elems()
	for i, v := range a.Elems() {
		if !v.Equal(others[i]) {
			if !one {
				return false
			}
			one = false
		}
	}
	return true
}
