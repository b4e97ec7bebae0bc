package explore

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"unique"

	"github.com/tlatrace/tlatrace/internal/machine"
)

// bits is the truth of each atom. Few combinations occur, so they are shared.
type bits struct{ unique.Handle[string] }

func (b bits) has(atom int) bool { return b.Value()[atom] == 1 }

func (b bits) meets(literal *machine.Formula) bool { return b.has(literal.Atom) != literal.Negated }

// edge is a step, with the truth of the step atoms on it and of the state atoms
// at its end. A stateful spec's atoms can depend on when a state is reached, and
// TLC too evaluates them for each step into it.
type edge struct {
	to    int32
	truth bits
}

// graph is the state graph, with a stuttering step on each state.
type graph struct {
	info        *machine.Info
	states      []int // the state atoms
	steps       []int
	size        int
	starts      []edge
	out         [][]edge
	known       []atomic.Pointer[[]byte] // each state's atoms, once evaluated
	unevaluable []atomic.Pointer[error]  // for each atom
}

func newGraph(info *machine.Info) *graph {
	g := &graph{info: info}
	note := func(list *[]int, atom int) {
		if g.size = max(g.size, atom+1); !slices.Contains(*list, atom) {
			*list = append(*list, atom)
		}
	}
	var walk func(f *machine.Formula)
	walk = func(f *machine.Formula) {
		switch f.Op {
		case machine.StateAtom:
			note(&g.states, f.Atom)
		case machine.StepAtom:
			note(&g.steps, f.Atom)
		}
		for _, kid := range f.Kids {
			walk(kid)
		}
	}
	for _, p := range info.Temporal {
		walk(p.Formula)
	}
	walk(machine.Compose(machine.And, info.Assumed...))
	for _, f := range info.Fairness {
		note(&g.states, f.Enabled)
		note(&g.steps, f.Taken)
	}
	g.unevaluable = make([]atomic.Pointer[error], g.size)
	return g
}

// evaluate fills in some atoms. One that cannot be evaluated leaves undecided the
// properties that need it.
func (g *graph) evaluate(h *hand, truth []byte, atoms []int, s, t machine.State) {
	for _, atom := range atoms {
		if truth[atom] = 0; g.unevaluable[atom].Load() != nil {
			continue
		}
		err := machine.Try(func() {
			if h.Atom(atom, s, t) {
				truth[atom] = 1
			}
		})
		if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted {
			panic(err)
		} else if err != nil {
			g.unevaluable[atom].Store(new(err))
		}
	}
}

// fault returns why an atom of f, or of the spec's fairness, has no value; or nil.
func (g *graph) fault(f *machine.Formula) error {
	var atoms []int
	for _, fair := range g.info.Fairness {
		atoms = append(atoms, fair.Enabled, fair.Taken)
	}
	for todo := []*machine.Formula{f}; len(todo) > 0; todo = append(todo[1:], todo[0].Kids...) {
		if isLiteral(todo[0]) {
			atoms = append(atoms, todo[0].Atom)
		}
	}
	for _, atom := range atoms {
		if err := g.unevaluable[atom].Load(); err != nil {
			return *err
		}
	}
	return nil
}

func (g *graph) addStart(h *hand, id int, s machine.State) {
	truth := make([]byte, g.size)
	g.evaluate(h, truth, g.states, s, nil)
	g.starts = append(g.starts, edge{int32(id), bits{unique.Make(string(truth))}})
}

func (g *graph) edges(h *hand, x *explorer, from int, targets []int) (edges []edge) {
	targets = append(targets, from)
	slices.Sort(targets)
	truth := make([]byte, g.size)
	for _, to := range slices.Compact(targets) {
		if x.inOrder() {
			x.Run.Level = int(x.levels[to])
			g.evaluate(h, truth, g.states, x.states[to], nil)
			x.Run.Level = int(x.levels[from])
		} else if known := g.known[to].Load(); known != nil {
			copy(truth, *known)
		} else {
			g.evaluate(h, truth, g.states, x.states[to], nil)
			g.known[to].Store(new(slices.Clone(truth)))
		}
		g.evaluate(h, truth, g.steps, x.states[from], x.states[to])
		edges = append(edges, edge{int32(to), bits{unique.Make(string(truth))}})
	}
	return edges
}

func (g *graph) grow(states int) {
	g.known = append(g.known, make([]atomic.Pointer[[]byte], states-len(g.known))...)
}

func (g *graph) setEdges(id int, edges []edge) {
	if id >= len(g.out) {
		g.out = append(g.out, make([][]edge, id+1-len(g.out))...)
	}
	g.out[id] = edges
}

// checkTemporal looks, for each property, for a fair behaviour that breaks it.
func (x *explorer) checkTemporal() {
	for _, p := range x.info.Temporal {
		path, loop, err := x.behaviourOf(machine.Compose(machine.And, with(x.info.Assumed, p.Formula.Not())...))
		if path != nil {
			x.out.Broken, x.out.Loop = &machine.Broken{Kind: machine.Liveness, Name: p.Name}, loop
			for _, id := range path {
				x.out.Path = append(x.out.Path, x.states[id])
			}
			return
		}
		if err != nil && !slices.Contains(x.out.Undecided, p.Name) {
			x.out.Undecided, x.out.Why = append(x.out.Undecided, p.Name), err.Error()
		}
	}
}

// behaviourOf returns a fair behaviour that meets f, and the index to which its
// last state returns. If it finds none, an error says why there may yet be one.
func (x *explorer) behaviourOf(f *machine.Formula) (path []int, loop int, err error) {
	if err = x.graph.fault(f); err != nil {
		return nil, 0, err
	}
	var p *product
	for _, w := range waysOf(f) {
		if x.spend(0); p == nil || !slices.Equal(p.rest, w.rest) {
			t := newTableau(machine.Compose(machine.And, w.rest...))
			if t == nil {
				err = errors.New("its automaton is too large")
				continue
			}
			p = newProduct(x.ctx, x.graph, t)
		}
		p.way = w
		if path, loop = p.lasso(); path != nil {
			return path, loop, nil
		}
	}
	return nil, 0, err
}

// product is the state graph in step with a tableau.
type product struct {
	way   // that the tableau is for
	g     *graph
	t     *tableau
	nodes []productNode
	stamp int32
}

type productNode struct {
	state, tableau, parent int32
	out                    []edge // to other nodes of the product

	// For the search for components, within the nodes that have one mark.
	mark, index, low int32
	onStack          bool
}

func newProduct(ctx context.Context, g *graph, t *tableau) *product {
	p := &product{g: g, t: t}
	ids := map[[2]int32]int32{}
	enter := func(from int32, e edge, candidates []int) (out []edge) {
		for _, candidate := range candidates {
			if !t.nodes[candidate].allows(machine.StateAtom, e.truth) {
				continue
			}
			key := [2]int32{e.to, int32(candidate)}
			id, known := ids[key]
			if !known {
				id, ids[key] = int32(len(p.nodes)), int32(len(p.nodes))
				p.nodes = append(p.nodes, productNode{state: e.to, tableau: int32(candidate), parent: from})
			}
			out = append(out, edge{id, e.truth})
		}
		return out
	}
	for _, e := range g.starts {
		enter(-1, e, t.starts)
	}
	for i := 0; i < len(p.nodes); i++ {
		if i%1024 == 0 && ctx.Err() != nil {
			panic(&machine.Interrupted{Cause: context.Cause(ctx)})
		}
		if state, node := int(p.nodes[i].state), t.nodes[p.nodes[i].tableau]; state < len(g.out) {
			var out []edge
			for _, e := range g.out[state] {
				if node.allows(machine.StepAtom, e.truth) {
					out = append(out, enter(int32(i), e, node.next)...)
				}
			}
			p.nodes[i].out = out
		}
	}
	return p
}
