package cover

import "slices"

// patience is how often in a row an edge may be missed before the tour does without it.
const patience = 3

// Tour chooses edges one at a time until it has taken all that are wanted. It
// plans as it goes, because a system that is driven may end up somewhere else.
//
// A walk goes by a shortest way to the shallowest wanted edge, and follows wanted
// edges from there. When it is stuck it moves on to a state nearby that more
// wanted edges leave than enter, since some walk would have to go there anyway.
type Tour struct {
	g       *Graph
	wanted  []bool  // for each edge
	misses  []int32 // likewise
	surplus []int32 // for each state: the wanted edges that leave it, less those that enter
	passed  []int32 // for each state: how many of its first edges are not wanted
	route   []int32 // the edges to take next, the last first
	walked  []int32 // the edges that have led on since a wanted one was taken
	length  int     // of the walk in hand

	tree  search // from the root
	ahead []int32
	near  search
}

// search is a breadth-first search, whose tables are used again.
type search struct {
	order     []int32 // the states that were reached
	by, depth []int32 // for each state; a depth of 0 is not reached
}

// NewTour returns a tour of the edges that wanted picks.
func NewTour(g *Graph, wanted func(edge int32) bool) *Tour {
	states, edges := len(g.States), len(g.Edges)
	t := &Tour{
		g: g, wanted: make([]bool, edges), misses: make([]int32, edges),
		surplus: make([]int32, states), passed: make([]int32, states),
		tree: search{by: make([]int32, states), depth: make([]int32, states)},
		near: search{by: make([]int32, states), depth: make([]int32, states)},
	}
	for i, e := range g.Edges {
		if t.wanted[i] = wanted(int32(i)); t.wanted[i] {
			t.surplus[e.From]++
			t.surplus[e.To]--
		}
	}
	return t
}

// Next returns the edge to take from a state, or false if the walk should end.
// At the root, false ends the tour. The caller answers with Took or Missed.
func (t *Tour) Next(at int32) (edge int32, ok bool) {
	if at == Root {
		t.length, t.walked, t.route = 0, t.walked[:0], t.fromRoot()
	} else if last := len(t.route) - 1; last < 0 || t.g.Edges[t.route[last]].From != at {
		t.route = t.onward(at)
	}
	if len(t.route) == 0 {
		return 0, false
	}
	t.length++
	edge, t.route = t.route[len(t.route)-1], t.route[:len(t.route)-1]
	t.walked = append(t.walked, edge)
	return edge, true
}

// Walk takes the edges of one whole walk, and returns them. It returns nil at the end of the tour.
func (t *Tour) Walk() (edges []int32) {
	for edge, ok := t.Next(Root); ok; edge, ok = t.Next(t.g.Edges[edge].To) {
		t.Took(edge)
		edges = append(edges, edge)
	}
	return edges
}

// Took notes that an edge was taken, whether or not it was asked for.
func (t *Tour) Took(edge int32) {
	if e := t.g.Edges[edge]; t.wanted[edge] {
		t.wanted[edge] = false
		t.surplus[e.From]--
		t.surplus[e.To]++
		// The way here has paid off. Only that clears misses, so a tour must end.
		for _, before := range t.walked[:max(len(t.walked)-1, 0)] {
			t.misses[before] = 0
		}
		t.walked = t.walked[:0]
	}
}

// Missed notes that an edge was asked for and not taken.
func (t *Tour) Missed(edge int32) {
	t.misses[edge]++
	t.route, t.walked = nil, t.walked[:max(len(t.walked)-1, 0)]
}

// Forgive forgets the misses, so that the edges that are still wanted are tried again.
func (t *Tour) Forgive() { clear(t.misses) }

func (t *Tour) isOpen(edge int32) bool { return t.misses[edge] < patience }

// wantedAt returns a wanted edge from a state. Those that stay there come first.
func (t *Tour) wantedAt(state int32) (edge int32, ok bool) {
	out := t.g.Out[state]
	for int(t.passed[state]) < len(out) && !t.wanted[out[t.passed[state]]] {
		t.passed[state]++
	}
	const enough = 64 // to choose from
	out = out[t.passed[state]:]
	for i, e := range out {
		if ok && i >= enough {
			break
		}
		if !t.wanted[e] || !t.isOpen(e) {
			continue
		}
		to := t.g.Edges[e].To
		if to == state {
			return e, true
		}
		if !ok || t.surplus[to] > t.surplus[t.g.Edges[edge].To] {
			edge, ok = e, true
		}
	}
	return edge, ok
}

// fromRoot returns the way to the shallowest wanted edge. The tree of ways is made
// again only when it is used up, and not at each miss.
func (t *Tour) fromRoot() []int32 {
	for range 2 {
		for ; len(t.ahead) > 0; t.ahead = t.ahead[1:] {
			if edge, ok := t.wantedAt(t.ahead[0]); ok {
				route := t.wayTo(&t.tree, edge)
				if !slices.ContainsFunc(route, func(e int32) bool { return !t.isOpen(e) }) {
					return route
				}
			}
		}
		t.search(&t.tree, Root, func(int32) bool { return false })
		t.ahead = t.tree.order
	}
	return nil
}

// onward returns the way on from a state, if that is better than to start again.
func (t *Tour) onward(at int32) (route []int32) {
	restart := int(t.tree.depth[t.ahead[0]])
	if t.length >= max(1000, 10*restart) { // a failure should not lie at the end of a huge walk
		return nil
	}
	t.search(&t.near, at, func(state int32) bool {
		edge, ok := t.wantedAt(state)
		steps := t.near.depth[state]
		if ok && (state == at || steps <= t.tree.depth[state] && (t.surplus[state] > 0 || steps <= 2)) {
			route = t.wayTo(&t.near, edge)
		}
		return route != nil || len(t.near.order) > max(2000, 16*restart)
	})
	return route
}

// search visits states by open edges, the nearest first, until stop is true.
func (t *Tour) search(s *search, from int32, stop func(state int32) bool) {
	for _, state := range s.order {
		s.depth[state] = 0
	}
	s.order, s.depth[from] = append(s.order[:0], from), 1
	for i := 0; i < len(s.order) && !stop(s.order[i]); i++ {
		for _, edge := range t.g.Out[s.order[i]] {
			if e := t.g.Edges[edge]; s.depth[e.To] == 0 && t.isOpen(edge) {
				s.order, s.by[e.To], s.depth[e.To] = append(s.order, e.To), edge, s.depth[e.From]+1
			}
		}
	}
}

// wayTo returns an edge, and then those by which s came to it.
func (t *Tour) wayTo(s *search, edge int32) []int32 {
	route := []int32{edge}
	for at := t.g.Edges[edge].From; s.depth[at] > 1; at = t.g.Edges[s.by[at]].From {
		route = append(route, s.by[at])
	}
	return route
}
