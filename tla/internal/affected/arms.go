package affected

import (
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// In [x \in DOMAIN f \cup {k} |-> IF x = k THEN v ELSE f[x]], a new v matters at k alone.
// This file finds the elements that can reach an arm, and doubts only those.

// gate says which elements a condition lets through, given the value of its other side.
type gate struct {
	locator *Locator
	op      ir.Op // Equal or In
	negated bool
}

// choice walks an IF or a CASE.
func (x *useFinder) choice(n *ir.Node, harmless Trend) {
	for i := 0; i+1 < len(n.Kids); i += 2 {
		x.truth(n.Kids[i], Steady)
		x.arm(n.Kids[i+1], harmless, n.Kids[i], true)
	}
	if last := len(n.Kids) - 1; last > 0 && last%2 == 0 {
		x.arm(n.Kids[last], harmless, n.Kids[0], false)
	} else if last == 0 {
		x.truth(n.Kids[0], harmless)
	}
}

// arm walks what is evaluated only if a condition, which has been walked, has that truth.
func (x *useFinder) arm(n *ir.Node, harmless Trend, condition *ir.Node, holds bool) {
	first := len(x.uses)
	x.truth(n, harmless)
	side, g := x.gateOf(condition, holds)
	if g == nil || first == len(x.uses) {
		return
	}
	for i := first; i < len(x.uses); i++ {
		if x.uses[i].behind == 0 {
			x.uses[i].behind = len(x.uses)
		}
	}
	x.uses = append(x.uses, Use{Source: side, gate: g})
}

// gateOf returns the gate through which a condition has that truth, or nil.
func (x *useFinder) gateOf(n *ir.Node, holds bool) (side *ir.Node, g *gate) {
	switch n = x.bare(n); {
	case x.isOutside(n):
	case n.Op == ir.Not:
		return x.gateOf(n.Kids[0], !holds)
	case n.Op == ir.And && holds, n.Op == ir.Or && !holds:
		for i := 0; i < len(n.Kids) && g == nil; i++ {
			side, g = x.gateOf(n.Kids[i], holds)
		}
	case n.Op == ir.Equal && holds, n.Op == ir.In:
		l, other := x.locate(n.Kids[0]), n.Kids[1]
		if l == nil && n.Op == ir.Equal {
			l, other = x.locate(other), n.Kids[0]
		}
		if l != nil && x.isOutside(other) && (holds || l.Path == nil && l.Offset == 0) {
			return other, &gate{l, n.Op, !holds}
		}
	}
	return side, g
}

// through adds the elements that pass a gate now. Those that passed it only before are in
// doubt by the condition itself.
func (d *Doubts) through(g *gate, side value.Value) bool {
	switch {
	case g.op == ir.Equal:
		return d.at(g.locator, side)
	case side.Kind() != value.KindSet:
		return false
	case g.negated:
		side = sets.Lacking(d.set, side)
	}
	return side.Len() <= d.credit && d.compareMembers(&Use{relation: hasMember, related: g.locator}, side)
}
