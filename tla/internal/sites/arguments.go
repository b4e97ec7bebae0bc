package sites

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Steering says that a bound name is, or is part of, an action's argument.
type Steering struct {
	Arg  int
	Path []value.Value
}

// Steer finds the names that the arguments at s are made of.
func (s *Site) Steer() map[*ir.Slot]Steering {
	found := map[*ir.Slot]Steering{}
	var visit func(n *ir.Node, to Steering)
	visit = func(n *ir.Node, to Steering) {
		for n != nil && n.Op == ir.Lazy {
			n = n.Slot.Def
		}
		switch {
		case n == nil:
		case n.Op == ir.Bound:
			if _, known := found[n.Slot]; !known {
				found[n.Slot] = to
			}
		case n.Op == ir.Tuple || n.Op == ir.Record:
			for i, kid := range n.Kids {
				key := value.Int(i + 1)
				if n.Op == ir.Record {
					key = n.Value.Elems()[i]
				}
				visit(kid, Steering{to.Arg, append(slices.Clip(to.Path), key)})
			}
		}
	}
	for i, arg := range s.Node.Args {
		visit(arg, Steering{Arg: i})
	}
	return found
}

// Pick returns the part of a query's arguments that the steering points at.
func (to Steering) Pick(q *machine.Query) value.Value {
	v := q.Arg(to.Arg)
	for _, key := range to.Path {
		if v.Kind() == value.KindArray {
			v = value.Tuple(v.Elems()...)
		}
		v = v.Get(key)
	}
	return v
}

// Picks returns the names that n binds with \E where that can make it true: those
// of quantifiers over steps, and those in its guards.
func Picks(n *ir.Node) (steps, guards []string) {
	var visit func(n *ir.Node, depth int)
	visit = func(n *ir.Node, depth int) {
		switch {
		case depth > 200:
		case n.Inner() != nil:
			visit(n.Inner(), depth+1)
		case n.Op == ir.Exists && n.Level == ir.ActionLevel:
			steps = append(steps, n.Slots[0].Names()...)
		case n.Op == ir.Exists:
			guards = append(guards, n.Slots[0].Names()...)
		}
		for i, kid := range n.Kids {
			if n.Op == ir.And || n.IsArm(i) || (n.Op == ir.Exists || n.Op == ir.Implies) && i == 1 {
				visit(kid, depth+1)
			}
		}
	}
	visit(n, 0)
	return steps, guards
}
