package affected

import (
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// useFinder walks the body of one binder.
type useFinder struct {
	variables int // how many the spec has
	slot      *ir.Slot
	uses      []Use
	within    *ir.Node
	budget    int // of nodes; below zero, the analysis has failed
	// anchored is set if the element serves as more than a position in sequences.
	anchored bool
}

const mostNodes, mostUses = 1000, 32

// InBody finds the uses in the body of a binder, whose truth may move as harmless says.
// slides is set if the element is only a position, so that the results move with a queue's entries.
func InBody(variables int, slot *ir.Slot, body *ir.Node, harmless Trend) (uses []Use, slides, ok bool) {
	if body.Level > ir.ActionLevel || body.Effects != 0 {
		return nil, false, false
	}
	x := &useFinder{variables: variables, slot: slot, budget: mostNodes}
	x.truth(body, harmless)
	return x.uses, !x.anchored, x.budget >= 0 && len(x.uses) <= mostUses
}

// InSet finds the uses in a set that may gain members without harm.
func InSet(variables int, set *ir.Node) (uses []Use, ok bool) {
	x := &useFinder{variables: variables, slot: &ir.Slot{Serial: math.MaxInt}, budget: mostNodes}
	x.set(set, Use{harmless: Rising})
	return x.uses, x.budget >= 0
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
func (x *useFinder) truth(n *ir.Node, harmless Trend) {
	switch n = x.bare(n); {
	case x.isOutside(n):
		x.operand(n, Use{harmless: harmless})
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
		x.member(n.Kids[0], n.Kids[1], Use{harmless: harmless})
	case n.Op == ir.Subset:
		x.set(n.Kids[0], Use{harmless: -harmless})
		x.set(n.Kids[1], Use{harmless: harmless})
	case n.Op == ir.Equal:
		x.compared(n.Kids[0], n.Kids[1], isEqual, Steady)
	case isOrdering(n) && n.Name[0] == '<':
		x.compared(n.Kids[0], n.Kids[1], isOrdered, harmless)
	case isOrdering(n):
		x.compared(n.Kids[1], n.Kids[0], isOrdered, harmless)
	default:
		x.operand(n, Use{harmless: harmless})
	}
}

// member walks e \in set. If e is a locator, or has one as a field, then a member that
// comes or goes matters only to the elements that it names.
func (x *useFinder) member(e, set *ir.Node, u Use) {
	if u = u.relate(hasMember, x.locate(e)); u.related != nil {
		x.anchored = true
	} else {
		x.truth(e, Steady)
	}
	if e = x.bare(e); e.Op == ir.Record || e.Op == ir.Tuple {
		for i := 0; i < len(e.Kids) && u.related == nil; i++ {
			u, u.join = u.relate(hasMember, x.locate(e.Kids[i])), []value.Value{e.KeyOf(i)}
		}
	}
	x.set(set, u)
}

func isOrdering(n *ir.Node) bool {
	return n.Op == ir.Native && (n.Name == "<" || n.Name == "<=" || n.Name == ">" || n.Name == ">=")
}

// compared walks low = high, or low < high.
func (x *useFinder) compared(low, high *ir.Node, how relation, harmless Trend) {
	if related := x.locate(low); related != nil {
		x.number(high, Use{harmless: harmless}.relate(how, related))
	} else if related := x.locate(high); related != nil {
		x.number(low, Use{harmless: -harmless}.relate(how, related))
	} else {
		x.number(low, Use{harmless: -harmless})
		x.number(high, Use{harmless: harmless})
	}
}

func (x *useFinder) number(n *ir.Node, u Use) {
	switch n = x.bare(n); {
	case x.isOutside(n):
		x.operand(n, u)
	case n.IsNative("+") || n.IsNative("-") && len(n.Kids) == 2:
		x.anchored = x.anchored || u.related != nil
		x.number(n.Kids[0], Use{harmless: u.harmless})
		if n.Name == "-" {
			u.harmless = -u.harmless
		}
		x.number(n.Kids[1], Use{harmless: u.harmless})
	case n.IsNative("Cardinality"):
		x.anchored = x.anchored || u.related != nil
		x.set(n.Kids[0], Use{harmless: u.harmless})
	default:
		x.operand(n, u)
	}
}

// quantifier walks one inside the body.
func (x *useFinder) quantifier(n *ir.Node, harmless Trend) {
	u := Use{harmless: harmless}
	if n.Op == ir.Forall {
		u.harmless = -harmless
	}
	x.set(n.Kids[0], x.joined(n, u))
	x.truth(n.Kids[1], harmless)
}

// joined relates u, the use of the set of the binder n. If n asks for a member whose field
// is one of the element's, then a member that comes or goes matters to those elements alone.
func (x *useFinder) joined(n *ir.Node, u Use) Use {
	for _, c := range ir.OnlyArm(nil).Decisive(n) {
		for side := 0; c.Op == ir.Equal && side < 2 && u.related == nil; side++ {
			if member := LocatorOf(c.Kids[side], n.Slots[0]); member != nil && member.Offset == 0 {
				u, u.join = u.relate(hasMember, x.locate(c.Kids[1-side])), member.Path
			}
		}
	}
	return u
}

func (x *useFinder) set(n *ir.Node, u Use) {
	monotone := Use{harmless: u.harmless}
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
		x.set(n.Kids[0], Use{})
		x.set(n.Kids[1], monotone)
	case n.IsDefinition() && n.Func.Body.IsDescribed() && x.budget > 0:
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

// operand walks an expression that is put to the use u.
func (x *useFinder) operand(n *ir.Node, u Use) {
	switch n = x.bare(n); {
	case x.isOutside(n):
	case n.IsNative("Len"):
		u.aspect, n = itsLength, x.bare(n.Kids[0])
	case n.Op == ir.Domain:
		u.aspect, n = itsDomain, x.bare(n.Kids[0])
	case n.IsNative("SubSeq"):
		x.anchored = true
		x.truth(n.Kids[1], Steady)
		x.truth(n.Kids[2], Steady)
		u, n = Use{aspect: itsFront}.relate(isOrdered, x.locate(n.Kids[2])), x.bare(n.Kids[0])
	}
	for ; n.Op == ir.Index && !x.isOutside(n); n = x.bare(n.Kids[0]) {
		k := key{locator: x.locate(n.Kids[1])}
		if n.Kids[1].Op == ir.Const {
			k.constant = n.Kids[1].Value
		} else if k.locator == nil {
			x.truth(n.Kids[1], Steady)
		}
		u.keys = slices.Insert(u.keys, 0, k)
	}
	if x.isOutside(n) {
		u.Source, u.Within = n, x.within
		x.add(u)
		return
	}
	x.anchored = x.anchored || u.locates()
	x.inside(n)
}

func (x *useFinder) add(u Use) {
	x.anchored = x.anchored || u.locates() && !u.moves()
	if u.Source.Asserts() {
		x.budget = -1 // it must not be evaluated ahead of its guards
	}
	if !u.Source.IsConstant() || u.moves() {
		x.uses = append(x.uses, u)
	}
}

// inside walks the parts of a node that mentions the element, and of which nothing more is known.
func (x *useFinder) inside(n *ir.Node) {
	switch {
	case n.Op == ir.Bound:
		x.anchored = x.anchored || n.Slot == x.slot
	case n.Op == ir.Filter:
		x.set(n, Use{})
		return
	case n.Op == ir.Prime || n.Op == ir.Unchanged || n.Op == ir.Enabled || n.Op == ir.Compose || n.Op == ir.Hidden,
		n.Func != nil && (n.Func.Outer != nil || n.Func.Level > ir.StateLevel):
		x.budget = -1
		return
	case n.Func != nil:
		for i := range x.variables {
			if n.Func.Vars&ir.Bit(i) != 0 {
				facts := ir.Facts{Level: ir.StateLevel, Vars: ir.Bit(i), Outermost: ir.Closed}
				x.add(Use{Source: &ir.Node{Op: ir.Var, Index: i, Facts: facts}})
			}
		}
	}
	for _, kid := range n.Kids {
		if kid.Op == ir.Lambda {
			kid = kid.Kids[0]
		}
		x.truth(kid, Steady)
	}
}

func (x *useFinder) locate(n *ir.Node) *Locator { return LocatorOf(n, x.slot) }
