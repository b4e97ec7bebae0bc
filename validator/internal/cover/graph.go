// Package cover plans walks that together take every transition of a model.
package cover

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/explore"
)

// Root is no state of the model. Every walk starts there, by an edge to an initial state.
const Root = 0

// Graph is the reachable part of a model, or as much of it as was explored.
type Graph struct {
	States []machine.State
	Edges  []Edge
	Out    [][]int32 // the edges that leave each state
	Labels []tracefmt.Step
	// Transitions counts the edges from one state of the model to another.
	Transitions int
	// Firsts has, for each action and each branch, the first edge that takes it.
	Firsts []int32
	// Never names the actions and branches that no edge takes.
	Never []string

	labels machine.StateSet
	seen   map[Edge]bool // those that leave the state in hand
}

// Edge is one step from a state. Its label is the action with its arguments and bindings.
type Edge struct{ From, To, Label int32 }

// IsTransition reports whether e is a step that changes the state.
func (e Edge) IsTransition() bool { return e.From != Root && e.From != e.To }

// Explore builds the graph of m. With firstsOnly it stops once each action and
// branch has been taken. After an error the graph is valid as far as it goes.
func Explore(
	ctx context.Context, m machine.Machine, options explore.Options, firstsOnly bool,
) (*Graph, *explore.Outcome, error) {
	g := &Graph{States: []machine.State{nil}, Out: [][]int32{nil}, seen: map[Edge]bool{}}
	info, left := m.Info(), newUntaken(m)
	options.NoDeadlock = true
	options.Edge = func(from, to int, step *machine.Step) bool {
		if to+1 == len(g.States) {
			g.States, g.Out = append(g.States, step.Next), append(g.Out, nil)
		}
		if from < 0 {
			g.Add(Root, to+1, tracefmt.Step{})
			return true
		}
		if info.Actions[step.Action].Group {
			return true
		}
		if g.Add(from+1, to+1, info.Logged(step)) && left.take(step) {
			g.Firsts = append(g.Firsts, int32(len(g.Edges)-1))
			return !firstsOnly || len(left.names()) > 0
		}
		return true
	}
	out, err := explore.Check(ctx, m, options)
	g.Never = left.names()
	return g, out, err
}

// Add adds an edge, and reports whether it differs from those just added at that state.
func (g *Graph) Add(from, to int, step tracefmt.Step) bool {
	label, isNew := g.labels.Add(Key(step))
	if isNew {
		g.Labels = append(g.Labels, step)
	}
	e := Edge{int32(from), int32(to), int32(label)}
	if last := len(g.Edges) - 1; last >= 0 && g.Edges[last].From != e.From {
		g.seen = map[Edge]bool{}
	}
	if g.seen[e] {
		return false
	}
	if g.seen[e] = true; e.IsTransition() {
		g.Transitions++
	}
	g.Edges, g.Out[from] = append(g.Edges, e), append(g.Out[from], int32(len(g.Edges)))
	return true
}

// Key returns what tells a step from others, as a member for a [machine.StateSet].
func Key(step tracefmt.Step) machine.State {
	key := append(machine.State{value.String(step.Name), value.Int(len(step.Args))}, step.Args...)
	for _, b := range step.Bind {
		key = append(key, value.String(b.Name), b.Value)
	}
	return key
}

// untaken keeps the actions and branches that no step has taken yet.
type untaken struct {
	m        machine.Machine
	ran      []bool
	branches []uint64 // those that were taken
}

func newUntaken(m machine.Machine) *untaken {
	n := len(m.Info().Actions)
	return &untaken{m, make([]bool, n), make([]uint64, n)}
}

// take reports whether step is the first to take its action, or one of its branches.
func (u *untaken) take(step *machine.Step) bool {
	isFirst := !u.ran[step.Action] || step.Branches&^u.branches[step.Action] != 0
	u.ran[step.Action] = true
	u.branches[step.Action] |= step.Branches
	return isFirst
}

func (u *untaken) names() (names []string) {
	for i, a := range u.m.Info().Actions {
		if !u.ran[i] {
			if !a.Group {
				names = append(names, a.Name)
			}
			continue
		}
		for bit, branch := range u.m.Branches(i) {
			if u.branches[i]&(1<<bit) == 0 {
				names = append(names, a.Name+": "+branch)
			}
		}
	}
	return names
}
