package affected

import (
	"math"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Doubts gathers the elements of a set for which a binder's body may have changed
// since it was last evaluated. Its methods return false if they cannot tell which.
type Doubts struct {
	set    value.Value
	elems  []value.Value
	credit int // the work that is worth doing, rather than evaluating the body for all
}

// NewDoubts starts with no element of set in doubt, and gives up after so much work.
func NewDoubts(set value.Value, work int) Doubts { return Doubts{set: set, credit: work} }

// Elements returns the set of those in doubt.
func (d *Doubts) Elements() value.Value { return value.Set(d.elems...) }

// Add takes in the change from the old values of the uses' sources to their values now.
func (d *Doubts) Add(uses []Use, old, now []value.Value) bool {
	for i := range uses {
		u := &uses[i]
		told := u.gate != nil || d.compare(u, 0, old[i], now[i]) ||
			u.behind > 0 && d.through(uses[u.behind].gate, now[u.behind])
		if !told {
			return false
		}
	}
	return true
}

// AreHarmless reports whether each use of a set, from [InSet], has moved only in its harmless way.
func AreHarmless(uses []Use, old, now []value.Value) bool {
	d := Doubts{credit: math.MaxInt}
	for i := range uses {
		if !now[i].IsValid() || !d.compare(&uses[i], 0, old[i], now[i]) {
			return false
		}
	}
	return true
}

func (d *Doubts) spend(work int) bool {
	d.credit -= work
	return d.credit >= 0
}

// at adds the elements for which l is v.
func (d *Doubts) at(l *Locator, v value.Value) bool {
	if l == nil || !v.IsValid() || v.Kind() == value.KindRule {
		return false
	}
	v, ok := l.Undo(v)
	if !ok {
		return false
	}
	if l.Path == nil {
		if d.set.Has(v) {
			d.elems = append(d.elems, v)
		}
		return d.spend(1)
	}
	found, most := d.set.Narrowed(value.Test{Path: l.Path, Equals: v})
	if !d.spend(1 + most) {
		return false
	}
	for e := range found {
		d.elems = append(d.elems, e)
	}
	return true
}

// between adds the elements for which l lies from lo to hi.
func (d *Doubts) between(l *Locator, lo, hi int) bool {
	if hi-lo > d.credit {
		return false
	}
	for n := lo; n <= hi; n++ {
		if !d.at(l, value.Int(n)) {
			return false
		}
	}
	return true
}

// compare looks at the two values that u has after depth keys. One that could not be
// evaluated is zero.
func (d *Doubts) compare(u *Use, depth int, old, now value.Value) bool {
	switch kind := old.Kind(); {
	case old == now || kind != value.KindRule && old.Equal(now): // rules that print alike may differ
		return true
	case depth == len(u.keys):
		return d.compareAspects(u, old, now)
	case kind != value.KindFunction || now.Kind() != kind:
		return false
	}
	// A key that is new was not read, or the body would have failed.
	step := u.keys[depth]
	if k := step.constant; k.IsValid() {
		return !old.Get(k).IsValid() || d.compare(u, depth+1, old.Get(k), now.Get(k))
	}
	for k := range now.ChangedKeys(old) {
		was := old.Get(k)
		if !d.spend(1) || was.IsValid() && !d.compare(u, depth+1, was, now.Get(k)) && !d.at(step.locator, k) {
			return false
		}
	}
	return true
}

func (d *Doubts) compareAspects(u *Use, old, now value.Value) bool {
	switch {
	case u.aspect == itsWhole:
	case old.Kind() != value.KindFunction || now.Kind() != value.KindFunction:
		return false
	case u.aspect == itsDomain:
		old, now = old.Domain(), now.Domain()
	case !old.IsSequence() || !now.IsSequence():
		return false
	case u.aspect == itsLength:
		old, now = value.Int(old.Len()), value.Int(now.Len())
	default:
		return d.compareFronts(u, old, now)
	}
	switch kind := old.Kind(); {
	case u.aspect != itsWhole && old.Equal(now):
		return true
	case kind != now.Kind() && kind != value.KindModel && now.Kind() != value.KindModel:
		return false
	case u.relation == isEqual:
		return d.at(u.related, old) && d.at(u.related, now)
	case kind != now.Kind():
		return false
	case kind == value.KindSet:
		return (u.harmless == Rising || d.compareMembers(u, now.Minus(old))) &&
			(u.harmless == Falling || d.compareMembers(u, old.Minus(now)))
	case kind != value.KindInt && kind != value.KindBool:
		return false
	case Trend(value.Compare(now, old)) == u.harmless:
		return true
	}
	a, smallA := modest(old)
	b, smallB := modest(now)
	return u.relation == isOrdered && smallA && smallB && d.between(u.related, min(a, b), max(a, b))
}

// compareFronts doubts the elements whose part of a sequence reaches its first change.
func (d *Doubts) compareFronts(u *Use, old, now value.Value) bool {
	first := old.Len() + 1
	for k := range now.ChangedKeys(old) {
		if first = min(first, k.Int()); !d.spend(1) {
			return false
		}
	}
	return d.between(u.related, first, old.Len())
}

// compareMembers looks at the members that a set has gained, or lost.
func (d *Doubts) compareMembers(u *Use, members value.Value) bool {
	for member := range members.All() {
		for _, field := range u.join {
			member = member.Get(field)
		}
		if u.relation != hasMember || !d.at(u.related, member) {
			return false
		}
	}
	return true
}
