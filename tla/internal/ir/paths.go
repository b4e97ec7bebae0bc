package ir

import "slices"

// Path is an expression of the form root[key][key]....
type Path struct {
	Root *Node
	Keys []*Node
}

// Path sees through the arguments of operators. Any node is a path, if only
// with no keys.
func (n *Node) Path() (p Path) {
	for {
		switch {
		case n.Op == Lazy:
			n = n.Slot.Def
		case n.Op == Let && len(n.Slots) == 0:
			n = n.Kids[0]
		case n.Op == Index:
			p.Keys, n = append(p.Keys, n.Kids[1]), n.Kids[0]
		default:
			slices.Reverse(p.Keys)
			p.Root = n
			return p
		}
	}
}

// IsOutside reports whether n can be evaluated before the names from serial
// inwards are bound.
func (n *Node) IsOutside(serial int) bool {
	outside, own := n.Effects&^UsesParam == 0, map[*Slot]bool{}
	n.Walk(func(part *Node) bool {
		for _, slot := range part.Slots {
			own[slot] = true
		}
		if part.Op == Bound && part.Slot.Serial >= serial && !own[part.Slot] ||
			part.Func != nil && part.Func.Outer != nil {
			outside = false
		}
		return outside && part.Outermost != Closed
	})
	return outside
}

// PathLiesIn reports whether the parts of n.Path() can be evaluated in the frame of fn.
func (n *Node) PathLiesIn(fn *Func) bool {
	for ; n.Op == Lazy || n.Op == Index || n.Op == Let; n = n.Kids[0] {
		if n.Op == Lazy {
			return n.Slot.Func == fn && n.Slot.Def.PathLiesIn(fn)
		}
	}
	return true
}
