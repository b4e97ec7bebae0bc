package search

import "slices"

// standing is an explanation of some of a window's ops.
type standing struct {
	node  *Node
	taken []*op // in the order in which it takes them
}

// back returns s without its last few ops, which must all have been taken since the window's roots.
func (s *standing) back(ops int) *standing {
	n := s.node
	for range ops {
		for n = n.Parent; n.Hidden || n.Inner; {
			n = n.Parent
		}
	}
	return &standing{n, slices.Clip(s.taken[:len(s.taken)-ops])}
}

// inOrder returns an explanation that goes on from one of starts by taking ops in that order, or nil.
func (c *Context) inOrder(starts []*standing, ops []*op, ends bool) *standing {
	for len(starts) > 0 {
		// Those that have taken the same can share a search.
		taken, first := starts[0].taken, &frame{}
		for ; len(starts) > 0 && slices.Equal(starts[0].taken, taken); starts = starts[1:] {
			first.pending = append(first.pending, starts[0].node)
		}
		slices.Reverse(first.pending)
		l := c.NewLinear()
		l.frames, l.holds, l.open = []*frame{first}, true, differing(first.pending)
		c.marks.set(taken)
		rest := slices.DeleteFunc(slices.Clone(ops), c.marks.has)
		stops := func(e *op) bool { c.Taking = e.Event; return !l.Feed(e.Event) }
		if l.run(0, nil) && !slices.ContainsFunc(rest, stops) && (!ends || l.Finish()) {
			return &standing{l.Head(), slices.Concat(taken, rest)}
		}
	}
	return nil
}

// retrace calls visit with each op taken on the way to p, and the move that took it.
func (w *sweep) retrace(p *point, visit func(at *point, e *slot, move int32)) *standing {
	var path []*point
	for ; p != nil; p = p.parent {
		path = append(path, p)
	}
	start := path[len(path)-1].start
	again := point{cut: make([]int32, len(w.chains))}
	for _, e := range start.taken {
		if s := w.slot(e); s != nil {
			again.cut[s.chain]++
		}
	}
	for _, at := range slices.Backward(path) {
		if again.state = at.state; at.via != nil {
			visit(at, at.via, at.move)
			again.cut[at.via.chain]++
		}
		w.read(&again, func(e *slot, move int32) { visit(at, e, move) })
	}
	return start
}

// standing returns the explanation that p ends. Those of one sweep share their common steps.
func (w *sweep) standing(p *point) *standing {
	type stride struct {
		at   *point
		e    *op
		move int32
	}
	var strides []stride
	start := w.retrace(p, func(at *point, e *slot, move int32) { strides = append(strides, stride{at, e.op, move}) })
	s := &standing{node: start.node}
	counts := make([]int32, len(w.chains))
	for _, e := range start.taken {
		if slot := w.slot(e); slot != nil {
			e = w.chains[slot.chain][counts[slot.chain]].op
			counts[slot.chain]++
		}
		s.taken = append(s.taken, e)
	}
	for i, next := range strides {
		s.taken = append(s.taken, next.e)
		if next.at.node != nil {
			s.node = next.at.node
			continue
		}
		s.node = graft(w.moves.all[next.move].node, s.node, next.e.Event)
		if i+1 == len(strides) || strides[i+1].at != next.at {
			next.at.node = s.node
		}
	}
	return s
}
