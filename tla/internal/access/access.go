// Package access recognises actions that only compare, overwrite or extend one
// place in the state, as the operations on a register, a store or a log do.
package access

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
)

// Describe sets ReadOnly, Keeps and Access in the actions of a spec with so many variables.
func Describe(tree *sites.Tree, variables int) {
	for i := range tree.Actions {
		a, uses := &tree.Actions[i], tree.Uses(i)
		a.Keeps = uses[0].Node.Keeps
		for _, use := range uses {
			a.Keeps &= use.Node.Keeps
		}
		if a.ReadOnly = a.Keeps == 1<<variables-1; len(uses) == 1 {
			a.Access = of(uses[0])
		}
	}
}

func of(use *sites.Site) machine.Access {
	var route []*ir.Node // up to the next-state relation
	for at := use; at != nil; at = at.Parent {
		route = append(route, at.Node)
	}
	var c conjuncts
	c.add(route[0], 0)
	for i, n := range route[1:] {
		switch {
		case n.Inner() != nil || n.Op == ir.Or || n.Op == ir.Exists && isFixed(n.Kids[0]):
		case n.Op == ir.And:
			for _, kid := range n.Kids {
				if kid != route[i] {
					c.add(kid, 0)
				}
			}
		default:
			return machine.Access{}
		}
	}
	if len(c.others) != 1 || c.others[0].Op != ir.Equal {
		return machine.Access{}
	}
	left, right := c.others[0].Kids[0].Core(), c.others[0].Kids[1].Core()
	if variable, ok := primed(left); ok && !slices.Contains(c.kept, variable) {
		return machine.Access{Kind: assignment(variable, right)}
	}
	if _, _, ok := place(left); !ok {
		left, right = right, left
	}
	arg := slices.IndexFunc(route[0].Args, func(arg *ir.Node) bool { return arg != nil && same(arg, right) })
	if _, _, ok := place(left); ok && arg >= 0 && isFixed(right) {
		return machine.Access{Kind: machine.Compares, Arg: arg}
	}
	return machine.Access{}
}

// conjuncts sorts the parts of an action. Those that are the same in every state are left out.
type conjuncts struct {
	kept   []int // the variables that are left unchanged
	others []*ir.Node
}

const deepest = 50

func (c *conjuncts) add(n *ir.Node, depth int) {
	switch n = n.Core(); {
	case isFixed(n):
	case depth > deepest || len(c.others) > 1:
		c.others = append(c.others, n, n)
	case n.Op == ir.And:
		for _, kid := range n.Kids {
			c.add(kid, depth+1)
		}
	case n.Op == ir.Exists && isFixed(n.Kids[0]):
		c.add(n.Kids[1], depth+1)
	case n.Op == ir.Unchanged && c.keep(n.Kids[0], depth):
	case n.Op == ir.Equal && isStutter(n):
		c.keep(n.Kids[1], depth)
	default:
		c.others = append(c.others, n)
	}
}

// keep notes the variables in n, and reports whether it holds nothing else.
func (c *conjuncts) keep(n *ir.Node, depth int) bool {
	if n = n.Core(); n.Op == ir.Var {
		c.kept = append(c.kept, n.Index)
		return true
	}
	other := func(kid *ir.Node) bool { return !c.keep(kid, depth+1) }
	return n.Op == ir.Tuple && depth < deepest && !slices.ContainsFunc(n.Kids, other)
}

func isStutter(equal *ir.Node) bool {
	variable, ok := primed(equal.Kids[0].Core())
	right := equal.Kids[1].Core()
	return ok && right.Op == ir.Var && right.Index == variable
}

func primed(n *ir.Node) (variable int, ok bool) {
	if n.Op != ir.Prime {
		return 0, false
	}
	return n.Kids[0].Core().Index, n.Kids[0].Core().Op == ir.Var
}

// isFixed reports whether n depends on nothing but constants and bound names.
func isFixed(n *ir.Node) bool { return n.Level == ir.ConstantLevel && n.Effects == 0 }

// place reads n as variable[key][key]..., with fixed keys.
func place(n *ir.Node) (variable int, keys []*ir.Node, ok bool) {
	for n = n.Core(); n.Op == ir.Index && isFixed(n.Kids[1]); n = n.Kids[0].Core() {
		keys = append(keys, n.Kids[1])
	}
	slices.Reverse(keys)
	return n.Index, keys, n.Op == ir.Var
}

func same(a, b *ir.Node) bool {
	a, b = a.Core(), b.Core()
	return a == b ||
		a.Op == b.Op && (a.Op == ir.Bound && a.Slot == b.Slot || a.Op == ir.Const && a.Value.Equal(b.Value))
}

// assignment says what variable' = e does.
func assignment(variable int, e *ir.Node) machine.AccessKind {
	var keys []*ir.Node
	var at *ir.Slot
	if e.Op == ir.Except && e.Kids[0].Core().Op == ir.Var && e.Kids[0].Core().Index == variable {
		keys, at, e = e.Kids[1:len(e.Kids)-1], e.Slots[0], e.Kids[len(e.Kids)-1].Core()
	}
	isNew := func(n *ir.Node) bool { return isFixed(n) && !n.MayUse(at) }
	isOld := func(n *ir.Node) bool {
		from, path, ok := place(n)
		return n.Core().Op == ir.Bound && n.Core().Slot == at ||
			ok && from == variable && slices.EqualFunc(path, keys, same)
	}
	switch {
	case slices.ContainsFunc(keys, func(key *ir.Node) bool { return !isFixed(key) }):
	case isNew(e):
		return machine.Overwrites
	case e.Op == ir.Native && (e.Name == "Append" || e.Name == `\o`) && isOld(e.Kids[0]) && isNew(e.Kids[1]):
		return machine.Extends
	}
	return machine.Varied
}
