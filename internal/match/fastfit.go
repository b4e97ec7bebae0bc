package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// fewElements is the size up to which a collection is looked through rather than rebuilt.
const fewElements = 32

// plainlyFit settles the commonest updates without building their result. It counts only
// if it says yes.
func (m *Matcher) plainlyFit(updates []tracefmt.Update, s Sides) bool {
	const most = 8
	return len(updates) > 0 && len(updates) <= most && shortcuts.On() && m.fitBelow(updates, 0, s.Current, s.Next)
}

// fitBelow is plainlyFit for updates whose paths agree so far. Where they part, those that take
// one key must stand together.
func (m *Matcher) fitBelow(updates []tracefmt.Update, depth int, old, next value.Value) bool {
	if len(updates) == 1 && len(updates[0].Path) == depth {
		return m.plainlyFits(&updates[0], old, next)
	}
	var room [8]value.Value
	keys, changed := room[:0], 0
	for len(updates) > 0 {
		if len(updates[0].Path) == depth {
			return false
		}
		key, n := updates[0].Path[depth], 1
		for n < len(updates) && len(updates[n].Path) > depth && updates[n].Path[depth] == key {
			n++
		}
		before := old.Get(key)
		if !before.IsValid() {
			key = m.respelt(key)
			before = old.Get(key)
		}
		after := next.Get(key)
		if !before.IsValid() || !after.IsValid() || old.Len() > fewElements || slices.ContainsFunc(keys, key.Equal) ||
			!m.fitBelow(updates[:n], depth+1, before, after) {
			return false
		}
		if keys, updates = append(keys, key), updates[n:]; !before.Equal(after) {
			changed++
		}
	}
	return differAt(old, next, changed)
}

// plainlyFits is plainlyFit at the end of one update's path.
func (m *Matcher) plainlyFits(u *tracefmt.Update, old, next value.Value) bool {
	switch u.Op {
	case "Update":
		return m.Matches(u.Args[0], next)
	case "Add":
		a, isSmall := old.SmallInt()
		b, isAlsoSmall := u.Args[0].SmallInt()
		return isSmall && isAlsoSmall && (a+b > a) == (b > 0) && next == value.Int(a+b)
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

// differAt reports whether two small functions have the same keys, and differ at so many of them.
func differAt(a, b value.Value, count int) bool {
	if a.Len() != b.Len() || a.IsSequence() != b.IsSequence() {
		return false
	}
	if !a.IsSequence() && &a.Keys()[0] != &b.Keys()[0] && !slices.EqualFunc(a.Keys(), b.Keys(), value.Value.Equal) {
		return false
	}
	others := b.Elems()
	for i, v := range a.Elems() {
		if !v.Equal(others[i]) {
			count--
		}
	}
	return count == 0
}
