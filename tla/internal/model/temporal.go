package model

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
)

// place is a node with the frame that it is evaluated in.
type place struct {
	expr.Scope
	Node *ir.Node
	Open bool // as in expr.Formula
}

func rootOf(w *worker, fn *ir.Func) place { return place{Scope: w.RootScope(fn), Node: fn.Body} }

func (m *Machine) formulaAt(p place, name string) *expr.Formula {
	x := p.Formula(name, p.Node)
	x.Open = p.Open
	m.info.Stateful = m.info.Stateful || p.Node.Effects&ir.Stateful != 0
	return x
}

func (p place) at(n *ir.Node) place {
	p.Node = n
	return p
}

// unwrap calls visit with what p stands for inside any definitions, and with the
// arm of any IF on constants.
func (p place) unwrap(visit func(place)) {
	p.Depth = 0
	for n := p.Node; n.Inner() != nil && n != n.Core(); n = n.Inner() {
		p.Open = p.Open || n.Op == ir.Let
		if n.Def != nil && n.Def.IsRecursive {
			break
		}
	}
	p.Inside(p.Node, func(x expr.Scope, n *ir.Node) {
		p = place{x, n, p.Open}
		if n.Op != ir.If || n.Kids[0].Level != ir.ConstantLevel {
			visit(p)
		} else if p.Holds(n.Kids[0]) {
			p.at(n.Kids[1]).unwrap(visit)
		} else {
			p.at(n.Kids[2]).unwrap(visit)
		}
	})
}

// instances calls visit with the body of a quantifier over a constant set, for
// each element. It reports whether it could.
func (p place) instances(visit func(place)) bool {
	set := p.Value(p.Node.Kids[0])
	if p.Node.Kids[0].Level != ir.ConstantLevel || !set.IsValid() || sets.Size(set) > 1<<12 {
		return false
	}
	p.Open = true
	for _, p.Frame.Cells[p.Node.Slots[0].Cell] = range sets.List(set).Elems() {
		visit(p.at(p.Node.Kids[1]))
	}
	return true
}

// conjuncts takes a temporal formula apart.
func (p place) conjuncts(visit func(place)) {
	if p.Node.Level < ir.TemporalLevel {
		visit(p)
		return
	}
	p.unwrap(func(p place) {
		switch n := p.Node; {
		case n.Op == ir.And:
			for _, kid := range n.Kids {
				p.at(kid).conjuncts(visit)
			}
		case n.Op != ir.Forall || !p.instances(func(body place) { body.conjuncts(visit) }):
			visit(p)
		}
	})
}

// box calls visit with [A]_v, if p is [][A]_v.
func (p place) box(visit func(place)) (is bool) {
	if p.Node.Op == ir.Always && p.Node.Kids[0].Level < ir.TemporalLevel {
		p.at(p.Node.Kids[0]).unwrap(func(inside place) {
			if is = inside.Node.IsBox; is {
				visit(inside)
			}
		})
	}
	return is
}

func (m *Machine) atom(p place) *machine.Formula {
	m.atoms = append(m.atoms, m.formulaAt(p, ""))
	if p.Node.Level == ir.ActionLevel {
		return &machine.Formula{Op: machine.StepAtom, Atom: len(m.atoms) - 1}
	}
	return &machine.Formula{Op: machine.StateAtom, Atom: len(m.atoms) - 1}
}

// temporal translates a formula. It returns nil for one outside the forms that
// can be judged.
func (m *Machine) temporal(p place) (result *machine.Formula) {
	if p.Node.Level < ir.TemporalLevel {
		return m.atom(p)
	}
	p.unwrap(func(p place) {
		var kids []*machine.Formula
		add := func(kid place) { kids = append(kids, m.temporal(kid)) }
		op := p.Node.Op
		if op == ir.Forall || op == ir.Exists {
			if !p.instances(add) {
				return
			}
		} else {
			for _, kid := range p.Node.Kids {
				add(p.at(kid))
			}
		}
		if !slices.Contains(kids, nil) {
			result = connect(p.Node, kids)
		}
	})
	return result
}

func connect(n *ir.Node, kids []*machine.Formula) *machine.Formula {
	and := func(kids ...*machine.Formula) *machine.Formula { return machine.Compose(machine.And, kids...) }
	or := func(kids ...*machine.Formula) *machine.Formula { return machine.Compose(machine.Or, kids...) }
	often := func(f *machine.Formula) *machine.Formula {
		return machine.Compose(machine.Always, machine.Compose(machine.Eventually, f))
	}
	switch n.Op {
	case ir.And, ir.Forall:
		return and(kids...)
	case ir.Or, ir.Exists:
		return or(kids...)
	case ir.Not:
		return kids[0].Not()
	case ir.Implies:
		return or(kids[0].Not(), kids[1])
	case ir.Equiv:
		return or(and(kids...), or(kids...).Not())
	case ir.If:
		return or(and(kids[0], kids[1]), and(kids[0].Not(), kids[2]))
	case ir.Always:
		return machine.Compose(machine.Always, kids...)
	case ir.Eventually:
		return machine.Compose(machine.Eventually, kids...)
	case ir.Fair:
		if n.Name == "WF_" {
			return or(often(kids[0].Not()), often(kids[1]))
		}
		return or(often(kids[0]).Not(), often(kids[1]))
	}
	return nil
}
