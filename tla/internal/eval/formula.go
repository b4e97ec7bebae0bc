package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// formula is a part of the spec that is evaluated by itself, with the values of
// the names around it.
type formula struct {
	id    int
	name  string
	node  *ir.Node
	fn    *ir.Func
	frame *frame // each worker has a copy
	// open marks one that lies under a quantifier or an operator's parameters.
	open bool

	eval         *delayed[evalFn]
	test, locate *delayed[testFn]
}

// place is a node with the frame that it is evaluated in.
type place struct {
	inquiry
	node *ir.Node
	open bool
}

func (m *Machine) formulaAt(p place, name string) *formula {
	x := &formula{id: int(m.formulas.Add(1)), name: name, node: p.node, fn: p.fn, frame: p.f.clone(nil), open: p.open}
	u := unit{compiler: m.compilers[m.usual], fn: p.fn}
	x.eval = later(m, func() evalFn { return u.solid(x.node) })
	x.test = later(m, func() testFn { return u.test(x.node) })
	x.locate = later(m, func() testFn { return unit{compiler: m.compilers[locating], fn: p.fn}.test(x.node) })
	m.info.Stateful = m.info.Stateful || p.node.Effects&ir.Stateful != 0
	return x
}

func (w *worker) rootOf(fn *ir.Func) place {
	return place{inquiry: inquiry{w: w, fn: fn, f: &frame{w: w, cells: make([]value.Value, fn.Cells)}}, node: fn.Body}
}

func (p place) at(n *ir.Node) place {
	p.node = n
	return p
}

// unwrap calls visit with what p stands for inside any definitions, and with the
// arm of any IF on constants.
func (p place) unwrap(visit func(place)) {
	p.depth = 0
	for n := p.node; n.Inner() != nil && n != n.Core(); n = n.Inner() {
		p.open = p.open || n.Op == ir.Let
		if n.Def != nil && n.Def.IsRecursive {
			break
		}
	}
	p.inside(p.node, func(x inquiry, n *ir.Node) {
		p = place{x, n, p.open}
		if n.Op != ir.If || n.Kids[0].Level != ir.ConstantLevel {
			visit(p)
		} else if p.holds(n.Kids[0]) {
			p.at(n.Kids[1]).unwrap(visit)
		} else {
			p.at(n.Kids[2]).unwrap(visit)
		}
	})
}

// instances calls visit with the body of a quantifier over a constant set, for
// each element. It reports whether it could.
func (p place) instances(visit func(place)) bool {
	set := p.value(p.node.Kids[0])
	if p.node.Kids[0].Level != ir.ConstantLevel || !set.IsValid() || sets.Size(set) > 1<<12 {
		return false
	}
	p.open = true
	for _, p.f.cells[p.node.Slots[0].Cell] = range sets.List(set).Elems() {
		visit(p.at(p.node.Kids[1]))
	}
	return true
}

// conjuncts takes a temporal formula apart.
func (p place) conjuncts(visit func(place)) {
	if p.node.Level < ir.TemporalLevel {
		visit(p)
		return
	}
	p.unwrap(func(p place) {
		switch n := p.node; {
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
	if p.node.Op == ir.Always && p.node.Kids[0].Level < ir.TemporalLevel {
		p.at(p.node.Kids[0]).unwrap(func(inside place) {
			if is = inside.node.IsBox; is {
				visit(inside)
			}
		})
	}
	return is
}

func (m *Machine) atom(p place) *machine.Formula {
	m.atoms = append(m.atoms, m.formulaAt(p, ""))
	if p.node.Level == ir.ActionLevel {
		return &machine.Formula{Op: machine.StepAtom, Atom: len(m.atoms) - 1}
	}
	return &machine.Formula{Op: machine.StateAtom, Atom: len(m.atoms) - 1}
}

// temporal translates a formula. It returns nil for one outside the forms that
// can be judged.
func (m *Machine) temporal(p place) (result *machine.Formula) {
	if p.node.Level < ir.TemporalLevel {
		return m.atom(p)
	}
	p.unwrap(func(p place) {
		var kids []*machine.Formula
		add := func(kid place) { kids = append(kids, m.temporal(kid)) }
		op := p.node.Op
		if op == ir.Forall || op == ir.Exists {
			if !p.instances(add) {
				return
			}
		} else {
			for _, kid := range p.node.Kids {
				add(p.at(kid))
			}
		}
		if !slices.Contains(kids, nil) {
			result = connect(p.node, kids)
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
