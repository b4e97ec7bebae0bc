package explore

import "slices"

// goal is something that a fair, accepted cycle must pass: a node or a step.
type goal func(from *productNode, e edge) bool

// lasso returns the states of a behaviour that the tableau accepts, and the
// index to which its last state returns; or nil.
func (p *product) lasso() (states []int, loop int) {
	all := make([]int32, len(p.nodes))
	for i := range all {
		all[i] = int32(i)
	}
	var best []int32
	var bestGoals []goal
	for todo := [][]int32{all}; len(todo) > 0; todo = todo[1:] {
		for _, component := range p.components(todo[0]) {
			goals, smaller := p.judge(component)
			if smaller != nil {
				todo = append(todo, smaller)
			} else if goals != nil && (best == nil || slices.Min(component) < slices.Min(best)) {
				best, bestGoals = component, goals
			}
		}
	}
	if best == nil {
		return nil, 0
	}
	p.markAll(best)
	entry := slices.Min(best) // nodes are numbered breadth first, so this is the nearest
	var path []int32
	for n := entry; n >= 0; n = p.nodes[n].parent {
		path = append(path, n)
	}
	slices.Reverse(path)
	prefix := len(path) - 1
	for _, g := range append(bestGoals, func(_ *productNode, e edge) bool { return e.to == entry }) {
		path = append(path, p.walkTo(path[len(path)-1], g)...)
	}
	for i, n := range path[:len(path)-1] {
		if state := int(p.nodes[n].state); len(states) == 0 || states[len(states)-1] != state {
			states = append(states, state)
		}
		if i == prefix {
			loop = len(states) - 1
		}
	}
	if last := len(states) - 1; last > loop && states[last] == states[loop] {
		states = states[:last]
	}
	return states, loop
}

func (p *product) markAll(nodes []int32) {
	p.stamp++
	for _, n := range nodes {
		p.nodes[n].mark, p.nodes[n].index = p.stamp, 0
	}
}

// mayCycle reports whether a cycle within the marked nodes may take e.
func (p *product) mayCycle(e edge) bool {
	for _, literal := range p.finally {
		if !e.truth.meets(literal) {
			return false
		}
	}
	return p.nodes[e.to].mark == p.stamp
}

// judge returns the goals of a cycle in a component if it has an accepted fair
// one. If a part of it still might, it returns that part instead.
func (p *product) judge(component []int32) (goals []goal, smaller []int32) {
	p.markAll(component)
	isMet := func(g goal) bool {
		return slices.ContainsFunc(component, func(n int32) bool {
			return slices.ContainsFunc(p.nodes[n].out, func(e edge) bool { return p.mayCycle(e) && g(&p.nodes[n], e) })
		})
	}
	goals = []goal{func(*productNode, edge) bool { return true }}
	for _, promise := range p.t.promises {
		goals = append(goals, func(from *productNode, _ edge) bool {
			return !slices.Contains(p.t.nodes[from.tableau].owed, promise)
		})
	}
	for _, literal := range p.often {
		goals = append(goals, func(_ *productNode, e edge) bool { return e.truth.meets(literal) })
	}
	for _, f := range p.g.info.Fairness {
		if !f.Strong {
			goals = append(goals, func(_ *productNode, e edge) bool {
				return e.truth.has(f.Taken) || !e.truth.has(f.Enabled)
			})
		}
	}
	if slices.ContainsFunc(goals, func(g goal) bool { return !isMet(g) }) {
		return nil, nil
	}
	for _, f := range p.g.info.Fairness {
		taken := func(_ *productNode, e edge) bool { return e.truth.has(f.Taken) }
		switch {
		case !f.Strong:
		case isMet(taken):
			goals = append(goals, taken)
		case isMet(func(_ *productNode, e edge) bool { return e.truth.has(f.Enabled) }):
			// The action is never taken here, so a fair cycle avoids where it is enabled.
			enabled := map[int32]bool{}
			for _, n := range component {
				for _, e := range p.nodes[n].out {
					enabled[e.to] = enabled[e.to] || e.truth.has(f.Enabled)
				}
			}
			return nil, slices.DeleteFunc(slices.Clone(component), func(n int32) bool { return enabled[n] })
		}
	}
	return goals, nil
}

// walkTo returns a shortest path, within the marked nodes, whose last step
// meets g.
func (p *product) walkTo(start int32, g goal) []int32 {
	previous := map[int32]int32{start: start}
	for queue := []int32{start}; ; queue = queue[1:] {
		n := queue[0]
		for _, e := range p.nodes[n].out {
			if !p.mayCycle(e) {
				continue
			}
			if g(&p.nodes[n], e) {
				path := []int32{e.to}
				for ; n != start; n = previous[n] {
					path = append(path, n)
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := previous[e.to]; !seen {
				previous[e.to], queue = n, append(queue, e.to)
			}
		}
	}
}

// components returns the strongly connected components among nodes, by Tarjan's
// algorithm with a stack of its own.
func (p *product) components(nodes []int32) (found [][]int32) {
	type call struct{ node, edge int32 }
	var calls []call
	var stack []int32
	var count int32
	enter := func(n int32) {
		count++
		p.nodes[n].index, p.nodes[n].low, p.nodes[n].onStack = count, count, true
		calls, stack = append(calls, call{node: n}), append(stack, n)
	}
	p.markAll(nodes)
	for _, root := range nodes {
		if p.nodes[root].index == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			c := &calls[len(calls)-1]
			id, n := c.node, &p.nodes[c.node]
			if int(c.edge) < len(n.out) {
				e := n.out[c.edge]
				c.edge++
				switch m := &p.nodes[e.to]; {
				case !p.mayCycle(e):
				case m.index == 0:
					enter(e.to)
				case m.onStack:
					n.low = min(n.low, m.index)
				}
				continue
			}
			if calls = calls[:len(calls)-1]; len(calls) > 0 {
				caller := &p.nodes[calls[len(calls)-1].node]
				caller.low = min(caller.low, n.low)
			}
			if n.low == n.index {
				first := len(stack) - 1
				for stack[first] != id {
					first--
				}
				for _, member := range stack[first:] {
					p.nodes[member].onStack = false
				}
				found, stack = append(found, slices.Clone(stack[first:])), stack[:first]
			}
		}
	}
	return found
}
