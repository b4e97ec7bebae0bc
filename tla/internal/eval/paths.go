package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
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

// isOutside reports whether n can be evaluated before the slots from serial
// inwards are bound.
func isOutside(n *ir.Node, serial int) bool {
	if n.Op == ir.Bound || n.Op == ir.Lazy || n.Op == ir.Param {
		return n.Slot.Serial < serial
	}
	if n.Func != nil && n.Func.Outer != nil || n.Effects != 0 {
		return false
	}
	if len(n.Slots) > 0 { // what n binds itself does not count
		inside := false
		n.Walk(func(part *ir.Node) bool {
			inside = inside || part.Slot != nil && part.Slot.Func == n.Slots[0].Func && part.Slot.Serial >= serial && part.Slot.Cell < n.First
			return !inside && part.Func == nil
		})
		return !inside
	}
	return !slices.ContainsFunc(n.Kids, func(kid *ir.Node) bool { return !isOutside(kid, serial) })
}

// leadingConjuncts returns the conjuncts that must hold for n to be true, in the
// order in which they are evaluated.
func leadingConjuncts(n *ir.Node) (conjuncts []*ir.Node) {
	if n.Op == ir.Let {
		return leadingConjuncts(n.Kids[0])
	}
	if n.Op != ir.And {
		return []*ir.Node{n}
	}
	for _, kid := range n.Kids {
		conjuncts = append(conjuncts, leadingConjuncts(kid)...)
	}
	return conjuncts
}

// largeSet is the size from which an index, or a difference, beats a scan.
const largeSet = 48

// narrower compiles a function that returns the elements of a set for which the
// body of the binder n might be decisive. If the body starts by testing fields
// of the element, as in \E m \in msgs : m.type = "1b" /\ ..., it uses an index.
func (u unit) narrower(n *ir.Node) func(*frame, value.Value) []value.Value {
	slot, body := n.Slots[0], n.Kids[1]
	if n.Op == ir.Forall && (body.Op == ir.Implies || body.Op == ir.Not) {
		body = body.Kids[0]
	} else if n.Op == ir.Forall {
		body = nil
	}
	var tests [][]evalFn // each a value, and then the keys that lead to it
	if body != nil && u.purpose == fast {
		for _, c := range leadingConjuncts(body) {
			test := fieldTest(c, slot)
			if test == nil {
				break
			}
			tests = append(tests, u.each(test, u.solid))
		}
	}
	return func(f *frame, set value.Value) []value.Value {
		if set.Len() < largeSet || tests == nil {
			return set.Elems()
		}
		wanted := make([]value.Test, len(tests))
		ok := f.w.attempt(func() { // a guard that comes first may be there to prevent an error
			for i, test := range tests {
				wanted[i].Equals = test[0](f)
				for _, key := range test[1:] {
					wanted[i].Path = append(wanted[i].Path, key(f))
				}
			}
		})
		if !ok {
			return set.Elems()
		}
		return set.Narrow(wanted...)
	}
}

func fieldTest(c *ir.Node, slot *ir.Slot) []*ir.Node {
	for side := 0; c.Op == ir.Equal && side < 2; side++ {
		p := pathOf(c.Kids[side])
		parts := append([]*ir.Node{c.Kids[1-side]}, p.keys...)
		if p.root.Op == ir.Bound && p.root.Slot == slot && !slices.ContainsFunc(parts, func(part *ir.Node) bool {
			return part.Level > ir.StateLevel || !isOutside(part, slot.Serial)
		}) {
			return parts
		}
	}
	return nil
}

// candidates compiles the elements that a quantifier must look at.
func (u unit) candidates(n *ir.Node) func(*frame) []value.Value {
	set := n.Kids[0]
	if set.Op == ir.Domain || isNative(set, "..") {
		return u.elements(set)
	}
	fn, narrow := u.eval(set), u.narrower(n)
	return func(f *frame) []value.Value {
		s := fn(f)
		f.w.at = set
		return narrow(f, sets.List(s))
	}
}
