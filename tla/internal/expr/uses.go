package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// This file finds how the body of a binder uses what lies outside it. From that,
// doubts.go tells which elements a change can affect.

// trend is the way in which a number, a set or a truth may move without harm.
type trend int

const (
	falling trend = iota - 1
	steady
	rising
)

// locator is an expression element.field.field + offset. Its value leads back to the
// elements: by subtraction, or through the set's index.
type locator struct {
	path   []value.Value
	offset int
}

// use is an expression that does not mention the element, and what the body does with it.
type use struct {
	source *ir.Node
	within *ir.Node // the call of the definition in which source lies, if it is not the body itself
	keys   []key    // it is applied to these,
	aspect aspect
	// and the outcome may move in this way,
	harmless trend
	// or else matters only to the elements that are related to it.
	relation relation
	related  *locator
	join     []value.Value // for hasMember: the field of a member that the locator equals

	gate   *gate // if set, the source is only the other side of this gate
	behind int   // if not 0, the use that has the gate before this one
}

// key is what a function is applied to. With neither field set, it may be anything.
type key struct {
	constant value.Value
	locator  *locator
}

// aspect is what is looked at in a value.
type aspect int

const (
	itsWhole aspect = iota
	itsLength
	itsDomain
	itsFront // as far as the related locator, or else anywhere
)

type relation int

const (
	unrelated relation = iota
	isOrdered          // by <, <=, > or >=
	isEqual
	hasMember
)

// useFinder walks the body of one binder.
type useFinder struct {
	*Program
	slot   *ir.Slot
	uses   []use
	within *ir.Node
	budget int // of nodes; below zero, the analysis has failed
	// anchored is set if the element serves as more than a position in sequences.
	anchored bool
}

const mostNodes, mostUses = 1000, 32

// findUses analyses a body whose truth may move as harmless says.
func (p *Program) findUses(slot *ir.Slot, body *ir.Node, harmless trend) (x *useFinder, ok bool) {
	if body.Level > ir.ActionLevel || body.Effects != 0 {
		return nil, false
	}
	x = &useFinder{Program: p, slot: slot, budget: mostNodes}
	x.truth(body, harmless)
	return x, x.budget >= 0 && len(x.uses) <= mostUses
}

func (x *useFinder) isOutside(n *ir.Node) bool { return x.budget < 0 || n.IsOutside(x.slot.Serial) }

// bare sees through the names and operators around what mentions the element.
func (x *useFinder) bare(n *ir.Node) *ir.Node {
	for x.budget--; (n.Op == ir.Lazy || n.Op == ir.Let) && !x.isOutside(n); x.budget-- {
		n = n.Inner()
	}
	return n
}

// truth walks a Boolean, or with steady any expression.
func (x *useFinder) truth(n *ir.Node, harmless trend) {
	switch n = x.bare(n); {
	case x.isOutside(n):
		x.operand(n, use{harmless: harmless})
	case n.Op == ir.And || n.Op == ir.Or:
		for _, kid := range n.Kids {
			x.truth(kid, harmless)
		}
	case n.Op == ir.Not:
		x.truth(n.Kids[0], -harmless)
	case n.Op == ir.Implies:
		x.truth(n.Kids[0], -harmless)
		x.arm(n.Kids[1], harmless, n.Kids[0], true)
	case n.Op == ir.If || n.Op == ir.Case:
		x.choice(n, harmless)
	case n.Op == ir.Forall || n.Op == ir.Exists:
		x.quantifier(n, harmless)
	case n.Op == ir.In:
		x.member(n.Kids[0], n.Kids[1], use{harmless: harmless})
	case n.Op == ir.Subset:
		x.set(n.Kids[0], use{harmless: -harmless})
		x.set(n.Kids[1], use{harmless: harmless})
	case n.Op == ir.Equal:
		x.compared(n.Kids[0], n.Kids[1], isEqual, steady)
	case isOrdering(n) && n.Name[0] == '<':
		x.compared(n.Kids[0], n.Kids[1], isOrdered, harmless)
	case isOrdering(n):
		x.compared(n.Kids[1], n.Kids[0], isOrdered, harmless)
	default:
		x.operand(n, use{harmless: harmless})
	}
}

// member walks e \in set. If e is a locator, or has one as a field, then a member that
// comes or goes matters only to the elements that it names.
func (x *useFinder) member(e, set *ir.Node, u use) {
	if u = u.relate(hasMember, x.locate(e)); u.related != nil {
		x.anchored = true
	} else {
		x.truth(e, steady)
	}
	if e = x.bare(e); e.Op == ir.Record || e.Op == ir.Tuple {
		for i := 0; i < len(e.Kids) && u.related == nil; i++ {
			u, u.join = u.relate(hasMember, x.locate(e.Kids[i])), []value.Value{keyOf(e, i)}
		}
	}
	x.set(set, u)
}

// keyOf returns the key of the i-th part of a record or a tuple.
func keyOf(n *ir.Node, i int) value.Value {
	if n.Op == ir.Record {
		return n.Value.Get(value.Int(i + 1))
	}
	return value.Int(i + 1)
}

func isOrdering(n *ir.Node) bool {
	return n.Op == ir.Native && (n.Name == "<" || n.Name == "<=" || n.Name == ">" || n.Name == ">=")
}

func (u use) relate(how relation, to *locator) use {
	if u.relation, u.related = how, to; to == nil {
		u.relation = unrelated
	}
	return u
}

// compared walks low = high, or low < high.
func (x *useFinder) compared(low, high *ir.Node, how relation, harmless trend) {
	if related := x.locate(low); related != nil {
		x.number(high, use{harmless: harmless}.relate(how, related))
	} else if related := x.locate(high); related != nil {
		x.number(low, use{harmless: -harmless}.relate(how, related))
	} else {
		x.number(low, use{harmless: -harmless})
		x.number(high, use{harmless: harmless})
	}
}

func (x *useFinder) number(n *ir.Node, u use) {
	switch n = x.bare(n); {
	case x.isOutside(n):
		x.operand(n, u)
	case n.IsNative("+") || n.IsNative("-") && len(n.Kids) == 2:
		x.anchored = x.anchored || u.related != nil
		x.number(n.Kids[0], use{harmless: u.harmless})
		if n.Name == "-" {
			u.harmless = -u.harmless
		}
		x.number(n.Kids[1], use{harmless: u.harmless})
	case n.IsNative("Cardinality"):
		x.anchored = x.anchored || u.related != nil
		x.set(n.Kids[0], use{harmless: u.harmless})
	default:
		x.operand(n, u)
	}
}

// quantifier walks one inside the body.
func (x *useFinder) quantifier(n *ir.Node, harmless trend) {
	u := use{harmless: harmless}
	if n.Op == ir.Forall {
		u.harmless = -harmless
	}
	x.set(n.Kids[0], x.joined(n, u))
	x.truth(n.Kids[1], harmless)
}

// joined relates u, the use of the set of the binder n. If n asks for a member whose field
// is one of the element's, then a member that comes or goes matters to those elements alone.
func (x *useFinder) joined(n *ir.Node, u use) use {
	for _, c := range OnlyArm(nil).decisive(n) {
		for side := 0; c.Op == ir.Equal && side < 2 && u.related == nil; side++ {
			if member := locatorOf(c.Kids[side], n.Slots[0]); member != nil && member.offset == 0 {
				u, u.join = u.relate(hasMember, x.locate(c.Kids[1-side])), member.path
			}
		}
	}
	return u
}

func (x *useFinder) set(n *ir.Node, u use) {
	monotone := use{harmless: u.harmless}
	switch n = x.bare(n); {
	case n.IsConstant():
	case n.IsNative(".."):
		bound := monotone
		if u.relation == hasMember && len(u.join) == 0 {
			bound = bound.relate(isOrdered, u.related)
		}
		x.number(n.Kids[1], bound)
		bound.harmless = -bound.harmless
		x.number(n.Kids[0], bound)
	case n.Op == ir.Union || n.Op == ir.Intersect || n.Op == ir.Minus:
		x.set(n.Kids[0], u)
		if n.Op == ir.Minus {
			u.harmless = -u.harmless
		}
		x.set(n.Kids[1], u)
	case n.Op == ir.RecordSet || n.Op == ir.Product || n.Op == ir.Powerset || n.IsNative("Seq"):
		for _, kid := range n.Kids {
			x.set(kid, monotone)
		}
	case n.Op == ir.FunctionSet:
		x.set(n.Kids[0], use{})
		x.set(n.Kids[1], monotone)
	case isDefinition(n) && isDescribed(n.Func.Body) && x.budget > 0:
		outer := x.within
		x.within = n
		x.set(n.Func.Body, u)
		x.within = outer
	case n.Op == ir.Filter && !x.isOutside(n):
		x.set(n.Kids[0], x.joined(n, u))
		x.truth(n.Kids[1], u.harmless)
	default:
		x.operand(n, u)
	}
}

// isDefinition reports whether n is a use of a definition without parameters or free names.
func isDefinition(n *ir.Node) bool {
	return n.Op == ir.Call && len(n.Kids) == 0 && n.Func.Outer == nil && n.Func.Outermost == ir.Closed
}

// isDescribed reports whether n is a set that is mostly not listed, such as a type.
func isDescribed(n *ir.Node) bool {
	for range 8 {
		switch {
		case isDefinition(n):
			n = n.Func.Body
		case n.Op == ir.Union && !n.Kids[1].IsConstant():
			n = n.Kids[1]
		case n.Op == ir.Union || n.Op == ir.Minus || n.Op == ir.Intersect:
			n = n.Kids[0]
		}
	}
	return n.Op == ir.RecordSet || n.Op == ir.Product || n.Op == ir.Powerset || n.Op == ir.FunctionSet ||
		n.IsNative("Seq") || n.IsNative("..")
}

// operand walks an expression that is put to the use u.
func (x *useFinder) operand(n *ir.Node, u use) {
	switch n = x.bare(n); {
	case x.isOutside(n):
	case n.IsNative("Len"):
		u.aspect, n = itsLength, x.bare(n.Kids[0])
	case n.Op == ir.Domain:
		u.aspect, n = itsDomain, x.bare(n.Kids[0])
	case n.IsNative("SubSeq"):
		x.anchored = true
		x.truth(n.Kids[1], steady)
		x.truth(n.Kids[2], steady)
		u, n = use{aspect: itsFront}.relate(isOrdered, x.locate(n.Kids[2])), x.bare(n.Kids[0])
	}
	for ; n.Op == ir.Index && !x.isOutside(n); n = x.bare(n.Kids[0]) {
		k := key{locator: x.locate(n.Kids[1])}
		if n.Kids[1].Op == ir.Const {
			k.constant = n.Kids[1].Value
		} else if k.locator == nil {
			x.truth(n.Kids[1], steady)
		}
		u.keys = slices.Insert(u.keys, 0, k)
	}
	if x.isOutside(n) {
		u.source, u.within = n, x.within
		x.add(u)
		return
	}
	x.anchored = x.anchored || u.locates()
	x.inside(n)
}

func (u *use) locates() bool {
	return u.related != nil || slices.ContainsFunc(u.keys, func(k key) bool { return k.locator != nil })
}

// moves reports whether u is a sequence that is read at the element's position, or
// a position that the element is compared with.
func (u *use) moves() bool {
	if len(u.keys) == 0 {
		return u.aspect == itsWhole && (u.relation == isOrdered || u.relation == isEqual) && u.related.path == nil
	}
	rest := use{keys: u.keys[1:], related: u.related}
	return u.keys[0].locator != nil && u.keys[0].locator.path == nil && !rest.locates()
}

func (x *useFinder) add(u use) {
	x.anchored = x.anchored || u.locates() && !u.moves()
	if asserts(u.source, map[*ir.Func]bool{}) {
		x.budget = -1 // it must not be evaluated ahead of its guards
	}
	if !u.source.IsConstant() || u.moves() {
		x.uses = append(x.uses, u)
	}
}

func asserts(n *ir.Node, seen map[*ir.Func]bool) (found bool) {
	n.Walk(func(part *ir.Node) bool {
		if fn := part.Func; fn != nil && fn.Body != nil && !seen[fn] {
			seen[fn] = true
			found = found || asserts(fn.Body, seen)
		}
		found = found || part.IsNative("Assert")
		return !found
	})
	return found
}

// inside walks the parts of a node that mentions the element, and of which nothing more is known.
func (x *useFinder) inside(n *ir.Node) {
	switch {
	case n.Op == ir.Bound:
		x.anchored = x.anchored || n.Slot == x.slot
	case n.Op == ir.Filter:
		x.set(n, use{})
		return
	case n.Op == ir.Prime || n.Op == ir.Unchanged || n.Op == ir.Enabled || n.Op == ir.Compose || n.Op == ir.Hidden,
		n.Func != nil && (n.Func.Outer != nil || n.Func.Level > ir.StateLevel):
		x.budget = -1
		return
	case n.Func != nil:
		for _, i := range x.VariablesIn(n.Func.Vars) {
			facts := ir.Facts{Level: ir.StateLevel, Vars: ir.Bit(i), Outermost: ir.Closed}
			x.add(use{source: &ir.Node{Op: ir.Var, Index: i, Facts: facts}})
		}
	}
	for _, kid := range n.Kids {
		if kid.Op == ir.Lambda {
			kid = kid.Kids[0]
		}
		x.truth(kid, steady)
	}
}

func (x *useFinder) locate(n *ir.Node) *locator { return locatorOf(n, x.slot) }

// locatorOf returns n as a locator of the element in slot, or nil.
func locatorOf(n *ir.Node, slot *ir.Slot) *locator {
	const mostOffset = 1 << 20
	var l locator
	if n = n.Core(); (n.IsNative("+") || n.IsNative("-")) && len(n.Kids) == 2 && n.Kids[1].Op == ir.Const {
		offset, ok := n.Kids[1].Value.SmallInt()
		if !ok || offset < 0 || offset > mostOffset {
			return nil
		}
		if l.offset = offset; n.Name == "-" {
			l.offset = -offset
		}
		n = n.Kids[0].Core()
	}
	p := n.Path()
	for _, k := range p.Keys {
		if k.Op != ir.Const {
			return nil
		}
		l.path = append(l.path, k.Value)
	}
	if p.Root.Op != ir.Bound || p.Root.Slot != slot {
		return nil
	}
	return &l
}
