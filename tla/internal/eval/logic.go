package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// test compiles an expression that must be TRUE or FALSE.
func (u unit) test(n *ir.Node) testFn {
	var holds testFn
	if !n.IsConstant() && (n.Op != ir.Let || n.Def == nil || !u.mayMemoize(n)) {
		holds = u.condition(n)
	}
	if holds == nil {
		holds = asTest(n, u.eval(n))
	}
	// Between two known states, an action that keeps what has changed is false
	// whatever its quantifiers range over.
	if keeps := n.Keeps; keeps != 0 && u.purpose == fast && (n.Op == ir.Exists || n.Op == ir.And) {
		return func(f *frame) bool { return f.w.changed&keeps == 0 && holds(f) }
	}
	return holds
}

func asTest(n *ir.Node, fn evalFn) testFn {
	return func(f *frame) bool {
		v := fn(f)
		if v.Kind() != value.KindBool {
			n.Fail("expected TRUE or FALSE, found %s", v.Brief(120))
		}
		return v.Bool()
	}
}

func (u unit) tests(nodes []*ir.Node) []testFn {
	fns := make([]testFn, len(nodes))
	for i, n := range nodes {
		fns[i] = u.test(n)
	}
	return fns
}

// condition compiles the ops that have a faster form as a test, and returns nil
// for the others.
func (u unit) condition(n *ir.Node) testFn {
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
		holds := u.test(n.Kids[0])
		return func(f *frame) bool { return !holds(f) }
	case ir.Implies:
		a, b := u.test(n.Kids[0]), u.test(n.Kids[1])
		return func(f *frame) bool { return !a(f) || b(f) }
	case ir.Equiv:
		a, b := u.test(n.Kids[0]), u.test(n.Kids[1])
		return func(f *frame) bool { return a(f) == b(f) }
	case ir.If, ir.Case:
		pick, arms := u.arms(n), byArm(n, func(i int) testFn { return u.test(n.Kids[i]) })
		return func(f *frame) bool { return arms[pick(f)](f) }
	case ir.Let:
		return entering(n, u.test(n.Kids[0]))
	case ir.Equal:
		return u.equal(n)
	case ir.In:
		return u.in(n)
	case ir.Subset:
		return u.subset(n)
	case ir.Forall, ir.Exists:
		return u.quantifier(n)
	case ir.Unchanged:
		return u.unchanged(n.Kids[0])
	case ir.Enabled:
		return u.enabled(n.Kids[0])
	case ir.Compose:
		return u.possible(n, false)
	case ir.Native:
		return u.comparison(n)
	}
	return nil
}

// junction is a disjunction if decisive is true, and otherwise a conjunction.
func junction(kids []testFn, decisive bool) testFn {
	switch {
	case len(kids) == 1:
		return kids[0]
	case len(kids) == 2 && !decisive:
		a, b := kids[0], kids[1]
		return func(f *frame) bool { return a(f) && b(f) }
	}
	return func(f *frame) bool {
		for _, holds := range kids {
			if holds(f) == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

func (u unit) equal(n *ir.Node) testFn {
	left, right := u.eval(n.Kids[0]), u.eval(n.Kids[1])
	return func(f *frame) bool {
		a, b := left(f), right(f)
		if kind := a.Kind(); kind == b.Kind() && kind != value.KindRule {
			return a.Equal(b)
		}
		return f.w.equalMixed(n, a, b)
	}
}

// equalMixed follows TLC, for which only a model value can be compared with a
// value of another kind.
func (w *worker) equalMixed(n *ir.Node, a, b value.Value) bool {
	if w.at = n; a.Kind() == value.KindModel || b.Kind() == value.KindModel {
		return false
	}
	if a.Kind() == value.KindSet {
		a, b = b, a
	}
	switch {
	case a.Kind() == value.KindRule && b.Kind() == value.KindSet:
		return sets.IsFinite(a) && sets.Size(a) >= float64(b.Len()) && sets.List(a).Equal(b)
	case a.Kind() == value.KindRule && b.Kind() == value.KindRule:
		return a.Equal(b) || sets.IsFinite(a) == sets.IsFinite(b) && sets.List(a).Equal(sets.List(b))
	}
	n.Fail("%s cannot be compared with %s", a.Brief(120), b.Brief(120))
	return false
}

func (u unit) in(n *ir.Node) testFn {
	element := u.solid(n.Kids[0])
	has := u.member(n.Kids[1])
	return func(f *frame) bool { return has(f, element(f)) }
}

// member compiles a test of membership that builds no more of the set than it must.
func (u unit) member(set *ir.Node) func(*frame, value.Value) bool {
	if u.purpose == tracking {
		if has := u.trackedMember(set); has != nil {
			return has
		}
	}
	switch {
	case set.IsConstant() && set.Op != ir.BigUnion:
	case isNative(set, ".."):
		lo, hi := u.eval(set.Kids[0]), u.eval(set.Kids[1])
		return func(f *frame, v value.Value) bool {
			a, b := lo(f), hi(f)
			if a.Kind() != value.KindInt || b.Kind() != value.KindInt {
				set.Fail("expected integers, found %s and %s", a.Brief(60), b.Brief(60))
			}
			return v.Kind() == value.KindInt && value.Compare(a, v) <= 0 && value.Compare(v, b) <= 0
		}
	case set.Op == ir.Domain:
		function := u.eval(set.Kids[0])
		return func(f *frame, v value.Value) bool {
			g := function(f)
			if g.Kind() == value.KindFunction {
				return g.Get(v).IsValid()
			}
			f.w.at = set
			return domainOf(g).Has(v)
		}
	case set.Op == ir.Union:
		a, b := u.member(set.Kids[0]), u.member(set.Kids[1])
		return func(f *frame, v value.Value) bool { return a(f, v) || b(f, v) }
	case set.Op == ir.Minus || set.Op == ir.Intersect:
		a, b, wanted := u.member(set.Kids[0]), u.member(set.Kids[1]), set.Op == ir.Intersect
		return func(f *frame, v value.Value) bool { return a(f, v) && b(f, v) == wanted }
	case set.Op == ir.Filter:
		base, holds, cell := u.member(set.Kids[0]), u.test(set.Kids[1]), set.Slots[0].Cell
		return func(f *frame, v value.Value) bool {
			if !base(f, v) {
				return false
			}
			f.cells[cell] = v
			return holds(f)
		}
	case set.Op == ir.Let:
		inner := u.member(set.Kids[0])
		return func(f *frame, v value.Value) bool { f.reset(set); return inner(f, v) }
	}
	fn := u.eval(set)
	return func(f *frame, v value.Value) bool {
		s := fn(f)
		f.w.at = set
		return s.Has(v)
	}
}

func (u unit) subset(n *ir.Node) testFn {
	left, right, cache := u.eval(n.Kids[0]), u.eval(n.Kids[1]), u.m.newCache()
	return func(f *frame) bool {
		a, b := left(f), right(f)
		if f.w.at = n; a == b {
			return sets.Check(a).IsValid()
		}
		if a = sets.List(a); a.Len() < largeSet || u.purpose != fast {
			return a.SubsetOf(sets.Check(b))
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

func (u unit) quantifier(n *ir.Node) testFn {
	elements, cell, decisive := u.candidates(n), n.Slots[0].Cell, n.Op == ir.Exists
	holds := u.loopTest(n.Kids[1])
	over := func(f *frame, elems []value.Value) bool {
		f.w.spend(len(elems))
		for _, f.cells[cell] = range elems {
			if holds(f) == decisive {
				return decisive
			}
		}
		return !decisive
	}
	if growing := u.incremental(n, over); growing != nil {
		return growing
	}
	return func(f *frame) bool { return over(f, elements(f)) }
}

// unchanged compiles UNCHANGED e as a test.
func (u unit) unchanged(e *ir.Node) testFn {
	if vars, ok := variablesOf(e); ok {
		return func(f *frame) bool {
			w := f.w
			for _, i := range vars {
				if !w.next[i].IsValid() {
					w.unassigned(e, i, w.next)
				}
				if !w.next[i].Equal(w.now[i]) {
					return false
				}
			}
			return true
		}
	}
	now := u.solid(e)
	next := primed(now)
	return func(f *frame) bool { return next(f).Equal(now(f)) }
}

// variablesOf returns the variables in e, if it is only tuples of variables.
func variablesOf(e *ir.Node) (vars []int, ok bool) {
	if e = e.Core(); e.Op == ir.Var {
		return []int{e.Index}, true
	}
	for _, kid := range e.Kids {
		more, ok := variablesOf(kid)
		if !ok || e.Op != ir.Tuple {
			return nil, false
		}
		vars = append(vars, more...)
	}
	return vars, e.Op == ir.Tuple
}
