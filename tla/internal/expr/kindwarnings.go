package expr

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A mapping's expressions read a line as JSON has it, with strings for model values and sequences
// for sets. A comparison with the spec's values then fails, or has one outcome whatever was logged.
// This file says so, and names the fix.

// jsonNull is null in a line.
var jsonNull = value.Model("null")

const byName = "a line has strings, not model values, so compare it with ToString(...), of the module TLC"

func inMapping(n *ir.Node) bool { return n.Span().File != nil && n.Span().File.IsMapping }

// kindFix ends the error of comparing two values, if n is a mapping's and their kinds suggest a fix.
func kindFix(n *ir.Node, a, b value.Value) string {
	either := func(is func(x, y value.Value) bool) bool { return inMapping(n) && (is(a, b) || is(b, a)) }
	switch {
	case either(func(x, y value.Value) bool { return x.IsSequence() && y.Kind() == value.KindSet }):
		return `; a JSON array s is a sequence, and the set of its members is {s[i] : i \in DOMAIN s}`
	case either(func(x, y value.Value) bool { return x.Kind() == value.KindString && x.Text() == y.Brief(200) }):
		return "; compare the string with ToString(...), of the module TLC"
	}
	return ""
}

// keyFix is kindFix for a key that is not in a domain.
func keyFix(n *ir.Node, key, domain value.Value) string {
	if !inMapping(n) || key.Kind() != value.KindString || domain.Kind() != value.KindSet ||
		!slices.ContainsFunc(domain.Elems(), func(k value.Value) bool { return k.Brief(200) == key.Text() }) {
		return ""
	}
	return `; for the key that a string s spells, write CHOOSE k \in DOMAIN ` + n.Kids[0].Span().Text() +
		" : ToString(k) = s"
}

// watchesKinds reports whether n is to warn of values that only look alike.
func (u Unit) watchesKinds(n *ir.Node) bool {
	return u.Program.Matcher != nil && u.Purpose != Tracking && inMapping(n)
}

// watchedEqual is equal, with a warning if the two differ only as a line's value does from the spec's.
func (u Unit) watchedEqual(n *ir.Node) TestFn {
	const mostParts = 32 // a larger value is a part of the state, and slow to match
	left, right, m := u.Eval(n.Kids[0]), u.Eval(n.Kids[1]), u.Program.Matcher
	var warned atomic.Bool
	fix := func(logged, v value.Value) string {
		kind := logged.Kind()
		switch isSmall := (kind == value.KindFunction || kind == value.KindSet) && logged.Len() <= mostParts; {
		case logged.Equal(jsonNull) && slices.ContainsFunc(m.Nulls, v.Equal):
			return `to test a field f for null, write ToString(f) = "null"`
		case (kind == value.KindString || isSmall) && m.Matches(logged, v):
			return byName
		}
		return ""
	}
	return func(f *Frame) bool {
		a, b := left(f), right(f)
		if f.w.equalMixed(n, a, b) {
			return true
		}
		if len(m.Models) > 0 && !warned.Load() {
			if how := cmp.Or(fix(a, b), fix(b, a)); how != "" && !warned.Swap(true) {
				u.Program.WarnAt(n.Span().Pos(), "%s and %s are not equal: %s", a.Brief(60), b.Brief(60), how)
			}
		}
		return false
	}
}

// watchedIn is in, with a warning if the set has a string where the element is a model value, or the reverse.
func (u Unit) watchedIn(n *ir.Node) TestFn {
	element, has, set, m := u.Solid(n.Kids[0]), u.member(n.Kids[1]), u.Eval(n.Kids[1]), u.Program.Matcher
	var warned atomic.Bool
	return func(f *Frame) bool {
		v := element(f)
		if has(f, v) {
			return true
		}
		var twin value.Value
		if v.Kind() == value.KindModel {
			twin = value.String(v.Text())
		} else if v.Kind() == value.KindString {
			twin = m.Models[v.Text()]
		}
		if twin.IsValid() && !warned.Load() {
			f.w.Attempt(func() { // membership can be decided in sets that cannot be listed
				if s := set(f); s.Kind() == value.KindSet && s.Has(twin) && !warned.Swap(true) {
					u.Program.WarnAt(n.Span().Pos(), "the set has %s, and not %s: %s",
						twin.Brief(60), v.Brief(60), byName)
				}
			})
		}
		return false
	}
}
