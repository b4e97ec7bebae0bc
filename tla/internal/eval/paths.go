package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
)

// path is an expression of the form root[key][key]....
type path struct {
	root *ir.Node
	keys []*ir.Node
}

// pathOf sees through the arguments of operators. Any node is a path, if only
// with no keys.
func pathOf(n *ir.Node) (p path) {
	for {
		switch {
		case n.Op == ir.Lazy:
			n = n.Slot.Def
		case n.Op == ir.Let && len(n.Slots) == 0:
			n = n.Kids[0]
		case n.Op == ir.Index:
			p.keys, n = append(p.keys, n.Kids[1]), n.Kids[0]
		default:
			slices.Reverse(p.keys)
			p.root = n
			return p
		}
	}
}

// isOutside reports whether n can be evaluated before the names from serial
// inwards are bound.
func isOutside(n *ir.Node, serial int) bool {
	outside, own := n.Effects&^ir.UsesParam == 0, map[*ir.Slot]bool{}
	n.Walk(func(part *ir.Node) bool {
		for _, slot := range part.Slots {
			own[slot] = true
		}
		if part.Op == ir.Bound && part.Slot.Serial >= serial && !own[part.Slot] || part.Func != nil && part.Func.Outer != nil {
			outside = false
		}
		return outside && part.Outermost != ir.Closed
	})
	return outside
}
