package cover

import (
	"math/rand/v2"
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// randomGraph returns a graph in which every state can be reached.
func randomGraph(random *rand.Rand) *Graph {
	n := 2 + random.IntN(40)
	g := &Graph{States: make([]machine.State, n), Out: make([][]int32, n), seen: map[Edge]bool{}}
	targets := make([][]int, n)
	for state := 1; state < n; state++ {
		from := random.IntN(state)
		targets[from] = append(targets[from], state)
		for range random.IntN(3) {
			targets[state] = append(targets[state], 1+random.IntN(n-1))
		}
	}
	for from := range targets {
		for _, to := range targets[from] {
			g.Add(from, to, tracefmt.Step{Name: "Go"})
		}
	}
	return g
}

func TestWalksTakeEveryTransition(t *testing.T) {
	for seed := range uint64(200) {
		g, taken := randomGraph(rand.New(rand.NewPCG(seed, 0))), map[int32]bool{}
		tour := NewTour(g, func(edge int32) bool { return g.Edges[edge].IsTransition() })
		for walk := tour.Walk(); walk != nil; walk = tour.Walk() {
			at := int32(Root)
			for _, edge := range walk {
				e := g.Edges[edge]
				if e.From != at {
					t.Fatalf("seed %d: a walk jumps from %d to %d", seed, at, e.From)
				}
				if at = e.To; e.IsTransition() {
					taken[edge] = true
				}
			}
		}
		if len(taken) != g.Transitions {
			t.Fatalf("seed %d: took %d of %d transitions", seed, len(taken), g.Transitions)
		}
	}
}

func TestTourDoesWithoutAnEdgeThatIsAlwaysMissed(t *testing.T) {
	g := &Graph{States: make([]machine.State, 4), Out: make([][]int32, 4), seen: map[Edge]bool{}}
	for _, e := range [][2]int{{Root, 1}, {1, 2}, {1, 3}, {3, 2}} {
		g.Add(e[0], e[1], tracefmt.Step{})
	}
	const refused = 1
	tour, asked := NewTour(g, func(edge int32) bool { return g.Edges[edge].IsTransition() }), map[int32]int{}
	for at := int32(Root); ; {
		edge, ok := tour.Next(at)
		if !ok && at == Root {
			break
		}
		if at = Root; !ok {
			continue
		}
		if asked[edge]++; edge == refused {
			tour.Missed(edge)
		} else {
			tour.Took(edge)
			at = g.Edges[edge].To
		}
	}
	if asked[refused] != patience || asked[2] != 1 || asked[3] != 1 {
		t.Errorf("the edges were asked for %v times", asked)
	}
}
