package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Test compiles an expression that must be TRUE or FALSE.
func (u Unit) Test(n *ir.Node) TestFn {
	var holds TestFn
	if !n.IsConstant() && (n.Op != ir.Let || n.Def == nil || !u.mayMemoize(n)) {
		holds = u.condition(n)
	}
	if holds == nil {
		holds = asTest(n, u.Eval(n))
	}
	// Between two known states, an action that keeps what has changed is false
	// whatever its quantifiers range over.
	if keeps := n.Keeps; keeps != 0 && u.Purpose == Fast && (n.Op == ir.Exists || n.Op == ir.And) {
		return func(f *Frame) bool { return f.w.Changed&keeps == 0 && holds(f) }
	}
	return holds
}

func asTest(n *ir.Node, fn EvalFn) TestFn {
	return func(f *Frame) bool {
		v := fn(f)
		if v.Kind() != value.KindBool {
			n.Fail("expected TRUE or FALSE, found %s", v.Brief(120))
		}
		return v.Bool()
	}
}

func (u Unit) tests(nodes []*ir.Node) []TestFn {
	fns := make([]TestFn, len(nodes))
	for i, n := range nodes {
		fns[i] = u.Test(n)
	}
	return fns
}

// condition compiles the ops that have a faster form as a test, and returns nil
// for the others.
func (u Unit) condition(n *ir.Node) TestFn {
	switch n.Op {
	case ir.And:
		return junction(u.tests(n.Kids), false)
	case ir.Or:
		kids := u.tests(n.Kids)
		if n.IsBox { // stuttering is the quicker to rule out
			slices.Reverse(kids)
		}
		return junction(kids, true)
	case ir.Not:
		holds := u.Test(n.Kids[0])
		return func(f *Frame) bool { return !holds(f) }
	case ir.Implies:
		a, b := u.Test(n.Kids[0]), u.Test(n.Kids[1])
		return func(f *Frame) bool { return !a(f) || b(f) }
	case ir.Equiv:
		a, b := u.Test(n.Kids[0]), u.Test(n.Kids[1])
		return func(f *Frame) bool { return a(f) == b(f) }
	case ir.If, ir.Case:
		pick, arms := u.Arms(n), ByArm(n, func(i int) TestFn { return u.Test(n.Kids[i]) })
		return func(f *Frame) bool { return arms[pick(f)](f) }
	case ir.Let:
		return entering(n, u.Test(n.Kids[0]))
	case ir.Equal:
		if u.watchesKinds(n) {
			return u.watchedEqual(n)
		}
		return u.equal(n)
	case ir.In:
		if u.watchesKinds(n) {
			return u.watchedIn(n)
		}
		return u.in(n)
	case ir.Subset:
		return u.subset(n)
	case ir.Forall, ir.Exists:
		return u.witnessed(n)
	case ir.Unchanged:
		return u.unchanged(n.Kids[0])
	case ir.Enabled:
		return u.Program.Enabled(u, n)
	case ir.Compose:
		return u.Program.Taken(u, n)
	case ir.Native:
		return u.comparison(n)
	}
	return nil
}

// junction is a disjunction if decisive is true, and otherwise a conjunction.
func junction(kids []TestFn, decisive bool) TestFn {
	switch {
	case len(kids) == 1:
		return kids[0]
	case len(kids) == 2 && !decisive:
		a, b := kids[0], kids[1]
		return func(f *Frame) bool { return a(f) && b(f) }
	}
	return func(f *Frame) bool {
		for _, holds := range kids {
			if holds(f) == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

func (u Unit) equal(n *ir.Node) TestFn {
	left, right := u.Eval(n.Kids[0]), u.Eval(n.Kids[1])
	return func(f *Frame) bool {
		a, b := left(f), right(f)
		if kind := a.Kind(); kind == b.Kind() && kind != value.KindRule && !f.w.expectsError {
			return a.Equal(b)
		}
		return f.w.equalMixed(n, a, b)
	}
}

// equalMixed follows TLC, for which only a model value can be compared with a
// value of another kind.
func (w *Worker) equalMixed(n *ir.Node, a, b value.Value) bool {
	if w.At = n; w.expectsError && areTypedApart(a, b) {
		n.Fail("%s cannot be compared with %s", a.Brief(120), b.Brief(120))
	}
	kind, other := a.Kind(), b.Kind()
	if kind == value.KindModel || other == value.KindModel || kind == other && kind != value.KindRule {
		return a.Equal(b)
	}
	if a.Kind() == value.KindSet {
		a, b = b, a
	}
	switch {
	case a.Kind() == value.KindRule && b.Kind() == value.KindSet:
		return sets.IsFinite(a) && sets.Size(a) >= float64(b.Len()) && sets.List(a).Equal(b)
	case differOnlyByChanges(a, b):
		return a.Equal(b)
	case a.Kind() == value.KindRule && b.Kind() == value.KindRule:
		return a.Equal(b) || sets.IsFinite(a) == sets.IsFinite(b) && sets.List(a).Equal(sets.List(b))
	}
	n.Fail("%s cannot be compared with %s%s", a.Brief(120), b.Brief(120), kindFix(n, a, b))
	return false
}

func (u Unit) in(n *ir.Node) TestFn {
	element := u.Solid(n.Kids[0])
	has := u.member(n.Kids[1])
	return func(f *Frame) bool { return has(f, element(f)) }
}

// member compiles a test of membership that builds no more of the set than it must.
func (u Unit) member(set *ir.Node) func(*Frame, value.Value) bool {
	if u.Purpose == Tracking {
		if has := u.trackedMember(set); has != nil {
			return has
		}
	}
	switch {
	case set.IsConstant() && set.Op != ir.BigUnion:
	case set.IsNative(".."):
		lo, hi := u.Eval(set.Kids[0]), u.Eval(set.Kids[1])
		return func(f *Frame, v value.Value) bool {
			a, b := lo(f), hi(f)
			if a.Kind() != value.KindInt || b.Kind() != value.KindInt {
				set.Fail("expected integers, found %s and %s", a.Brief(60), b.Brief(60))
			}
			return v.Kind() == value.KindInt && value.Compare(a, v) <= 0 && value.Compare(v, b) <= 0
		}
	case set.Op == ir.Domain:
		function := u.Eval(set.Kids[0])
		return func(f *Frame, v value.Value) bool {
			g := function(f)
			if g.Kind() == value.KindFunction {
				return g.Get(v).IsValid()
			}
			f.w.At = set
			return domainOf(g).Has(v)
		}
	case set.Op == ir.Union:
		a, b := u.member(set.Kids[0]), u.member(set.Kids[1])
		return func(f *Frame, v value.Value) bool { return a(f, v) || b(f, v) }
	case set.Op == ir.Minus || set.Op == ir.Intersect:
		a, b, wanted := u.member(set.Kids[0]), u.member(set.Kids[1]), set.Op == ir.Intersect
		return func(f *Frame, v value.Value) bool { return a(f, v) && b(f, v) == wanted }
	case set.Op == ir.Filter:
		base, holds, cell := u.member(set.Kids[0]), u.Test(set.Kids[1]), set.Slots[0].Cell
		return func(f *Frame, v value.Value) bool {
			if !base(f, v) {
				return false
			}
			f.Cells[cell] = v
			return holds(f)
		}
	case set.Op == ir.Let:
		inner := u.member(set.Kids[0])
		return func(f *Frame, v value.Value) bool { f.Reset(set); return inner(f, v) }
	}
	fn, surely := u.Eval(set), u.surelyHas(set)
	return func(f *Frame, v value.Value) bool {
		if surely != nil && surely(f, v) {
			return true
		}
		s := fn(f)
		f.w.At = set
		return s.Has(v)
	}
}

func (u Unit) subset(n *ir.Node) TestFn {
	left, right, cache := u.Eval(n.Kids[0]), u.Eval(n.Kids[1]), u.Program.newCache()
	surely, minus := u.surelyIncludes(n.Kids[1]), u.following(n, ir.Minus)
	return func(f *Frame) bool {
		a := left(f)
		if surely != nil && surely(f, a) {
			return true
		}
		b := right(f)
		if f.w.At = n; a == b {
			return sets.Check(a).IsValid()
		}
		if a.Kind() != value.KindSet || a.Len() < LargeSet || u.Purpose != Fast {
			return sets.Subset(a, b)
		}
		if u.IsTracked(b) {
			return a.Len() <= b.Len() && minus(f, a, b).Len() == 0
		}
		c, unproved := f.w.cache(cache), a
		if c.result == b { // only what is new needs testing
			unproved = a.Minus(c.inputs[0])
		}
		if !unproved.SubsetOf(b) {
			return false
		}
		c.result, c.inputs = b, append(c.inputs[:0], a)
		return true
	}
}

func (u Unit) quantifier(n *ir.Node) TestFn {
	ranging, narrow, holds := u.ranging(n.Kids[0]), u.Narrowing(n, nil), u.loopTest(n.Kids[1])
	large, cell, decisive := u.largeQuantifier(n, narrow, holds), n.Slots[0].Cell, n.Op == ir.Exists
	listing := func(f *Frame) bool {
		set, elems := ranging(f)
		if u.IsTracked(set) {
			return large(f, set)
		}
		elems = narrow.List(f, set, elems)
		f.w.Spend(len(elems))
		for _, f.Cells[cell] = range elems {
			if holds(f) == decisive {
				return decisive
			}
		}
		return !decisive
	}
	if !mayBeVast(n.Kids[0]) {
		return listing
	}
	set := u.Eval(n.Kids[0])
	return func(f *Frame) bool {
		s := set(f)
		if f.w.At = n.Kids[0]; s.Kind() == value.KindSet || sets.Size(s) <= limits.SetSize {
			return listing(f)
		}
		return search(f, s, sets.AnyOrder, cell, holds, decisive) == decisive
	}
}

// mayBeVast reports whether a short text can stand for a set that is too large to list.
func mayBeVast(set *ir.Node) bool {
	switch n := set.Core(); n.Op {
	case ir.Powerset, ir.FunctionSet, ir.RecordSet, ir.Product:
		return true
	case ir.Filter:
		return n.IsConstant() && mayBeVast(n.Kids[0])
	default:
		if !n.IsNative("..") || !n.IsConstant() {
			return false
		}
		last, isKnown := n.Kids[1].Value.SmallInt()
		return !isKnown || last >= limits.SetSize
	}
}

// unchanged compiles UNCHANGED e as a test.
func (u Unit) unchanged(e *ir.Node) TestFn {
	if vars, ok := e.Variables(); ok {
		return func(f *Frame) bool {
			w := f.w
			for _, i := range vars {
				if !w.Next[i].IsValid() {
					w.unassigned(e, i, w.Next)
				}
				if !w.Next[i].Equal(w.Now[i]) {
					return false
				}
			}
			return true
		}
	}
	now := u.Solid(e)
	next := Primed(now)
	return func(f *Frame) bool { return next(f).Equal(now(f)) }
}
