package model

import (
	"context"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Domain implements machine.Describer. Of several uses of an action, the first that draws the
// argument from a set counts.
func (m *Machine) Domain(ctx context.Context, action, param int) machine.Domain {
	for _, use := range m.Uses(action) {
		steering := use.Steer()
		for s := use; s != nil; s = s.Parent {
			if s.Node.Op != ir.Exists {
				continue
			}
			slot, set := s.Node.Slots[0], s.Node.Kids[0]
			if to, steered := steering[slot]; !steered || to.Arg != param || len(to.Path) > 0 {
				continue
			}
			d := machine.Domain{Text: set.Span().Text(), Varies: set.Level > ir.ConstantLevel}
			if set.IsConstant() {
				w := m.newWorker(ctx)
				w.Begin(nil, nil)
				d.Set = w.RootScope(slot.Func).Value(set)
			}
			d.Fields = m.sharedFields(fieldsRead(use.Node, slot))
			return d
		}
	}
	return machine.Domain{}
}

// visitNodes visits n and all below it, the arguments of definitions included, once each.
func visitNodes(n *ir.Node, seen map[*ir.Node]bool, visit func(*ir.Node)) {
	if n == nil || seen[n] {
		return
	}
	seen[n] = true
	visit(n)
	for _, slot := range n.Slots {
		visitNodes(slot.Def, seen, visit)
	}
	for _, kid := range n.Kids {
		visitNodes(kid, seen, visit)
	}
}

// fieldsRead lists the fields of the record in slot that n reads.
func fieldsRead(n *ir.Node, slot *ir.Slot) (names []string) {
	visitNodes(n, map[*ir.Node]bool{}, func(n *ir.Node) {
		if n.Op == ir.Index && n.Kids[0].Op == ir.Bound && n.Kids[0].Slot == slot &&
			n.Kids[1].Value.Kind() == value.KindString && !slices.Contains(names, n.Kids[1].Value.Text()) {
			names = append(names, n.Kids[1].Value.Text())
		}
	})
	return names
}

// sharedFields keeps those of names that every record has which the spec makes with two or more of them.
func (m *Machine) sharedFields(names []string) []string {
	shared, seen := slices.Clone(names), map[*ir.Node]bool{}
	for _, fn := range m.lowerer.Funcs {
		visitNodes(fn.Body, seen, func(n *ir.Node) {
			if n.Op != ir.Record {
				return
			}
			lacks := func(name string) bool { return !slices.ContainsFunc(n.Value.Elems(), value.String(name).Equal) }
			if len(slices.DeleteFunc(slices.Clone(names), lacks)) >= min(2, len(names)) {
				shared = slices.DeleteFunc(shared, lacks)
			}
		})
	}
	return shared
}
