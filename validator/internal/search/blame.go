package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// blame fills in o.Stop, given that no explanation from the roots takes all of due.
//
// The search stops at the first op, as they fall due, that cannot be taken. The
// op to name is the first by rank, which may be one that overlaps it.
func (o *Ordered) blame(due []*op, out outcome) {
	if out.stuck == nil {
		o.blameLiveness(out)
		return
	}
	o.beSure(out)
	due = due[:slices.Index(due, out.stuck)+1]
	limit := out.stuck.rank // the ops up to this rank cannot all be taken
	for _, e := range due {
		if !out.never {
			limit = max(limit, e.rank)
		}
	}
	near := o.within(o.ops, due)
	var s *solver
	at, arrivals, breaks := out.arrivals[0], out.arrivals, out.breaks
	e := o.firstUntaken(at)
	for ; e.rank < limit; e = o.firstUntaken(at) {
		if next := o.c.inOrder([]*standing{at}, []*op{e}, false); next != nil {
			at = next
			continue
		}
		if s == nil {
			s = o.newSolver(near, o.roots)
		}
		attempt := s.solveUpTo(e, due[:len(due)-1])
		if attempt.found == nil {
			o.beSure(attempt)
			break
		}
		at = attempt.found
	}
	if e != out.stuck {
		arrivals, out.count, breaks = []*standing{at}, 1, true
	}
	o.stopAt(e.Event, arrivals, out.count)
	if breaks && len(o.c.Info.Invariants)+len(o.c.Info.Refines) > 0 || o.c.Plain {
		o.findBreak(near, e, at)
	}
	for i := 0; i < len(arrivals) && e.Evaluates() && o.Stop.Fault == nil; i++ {
		stop, _ := o.c.TryAfter(arrivals[i].node, e.Event)
		o.Stop.Fault = stop.Fault
	}
	o.Stop.Next = o.readyAfter(arrivals[0], near)
}

func (o *Ordered) stopAt(e *event.Event, arrivals []*standing, count int) {
	o.Stop.moveTo(e)
	for _, s := range arrivals {
		o.Stop.arrive(s.node)
	}
	o.Stop.Count, o.Stop.Taken = count, o.fed-len(o.ops)+len(arrivals[0].taken)
}

func (o *Ordered) blameLiveness(out outcome) {
	o.beSure(outcome{})
	o.stopAt(o.last.Event, out.arrivals, out.count)
	o.c.ends(out.arrivals[0].node, &o.Stop)
}

func (o *Ordered) firstUntaken(s *standing) *op {
	o.c.marks.set(s.taken)
	return o.ops[slices.IndexFunc(o.ops, func(e *op) bool { return !e.Optional && !o.c.marks.has(e) })]
}

// upTo returns the ops that must be taken and have at most that rank, with some more, as they fall due.
func (s *solver) upTo(rank int, more []*op) []*op {
	s.c.marks.set(more)
	due := slices.DeleteFunc(slices.Clone(s.ops), func(e *op) bool {
		return e.Optional || e.rank > rank && !s.c.marks.has(e)
	})
	slices.SortFunc(due, func(a, b *op) int { return a.due - b.due })
	return due
}

// solveUpTo is solve for e and all that are ranked before it. The groups' orders
// may only merge if they take more, and some explanation is known to take possible.
func (s *solver) solveUpTo(e *op, possible []*op) outcome {
	due := s.upTo(e.rank, nil)
	if out, settled := s.solveByKey(due); settled {
		return out
	}
	if out, _ := s.solveByKey(s.upTo(e.rank, possible)); out.found != nil {
		return out
	}
	return s.solveWhole(due, false)
}

// findBreak looks for a step of e that fits, but breaks a property, once all that
// are ranked before it are taken. The explanation at has taken them.
func (o *Ordered) findBreak(ops []*op, e *op, at *standing) {
	s := o.newSolver(ops, o.roots)
	breaksAfter := func(from *Node, explanation func() *standing) bool {
		s.moves.ask(from, e.Event, nil)
		found, known := s.moves.asked.Broken, o.Stop.Broken
		if found != nil && (known == nil || found.Kind == machine.Invariant) {
			s.moves.ask(explanation().node, e.Event, nil)
			o.Stop.Broken, o.Stop.Breaking = s.moves.asked.Broken, s.moves.asked.Breaking
		}
		return o.Stop.Broken != nil && (o.Stop.Broken.Kind == machine.Invariant || len(o.c.Info.Invariants) == 0)
	}
	if breaksAfter(at.node, func() *standing { return at }) {
		return
	}
	w := s.wholePart().newSweep(append(s.upTo(e.rank-1, nil), e), len(ops))
	last := int32(len(w.due) - 1)
	var arrived []*point
	w.visit = func(p *point) {
		if p.level == last {
			arrived = append(arrived, p)
		}
	}
	for w.begin(o.roots); len(arrived) > 0 || w.step(); {
		for _, p := range arrived {
			if breaksAfter(s.moves.nodes[p.state], func() *standing { return w.standing(p) }) {
				return
			}
		}
		arrived = arrived[:0]
	}
}

// readyAfter lists the events of ops that could come next after s, as they fall due.
func (o *Ordered) readyAfter(s *standing, ops []*op) (ready []*event.Event) {
	const most = 64
	o.c.marks.set(s.taken)
	rest := slices.DeleteFunc(slices.Clone(ops), o.c.marks.has)
	slices.SortFunc(rest, func(a, b *op) int { return a.due - b.due })
	for i, e := range rest {
		if len(ready) < most && !slices.ContainsFunc(rest[:i], func(cause *op) bool { return o.precedes(cause, e) }) {
			ready = append(ready, e.Event)
		}
	}
	return ready
}

// TryAfter reports whether e can be taken after from. If not, the stop says why.
func (c *Context) TryAfter(from *Node, e *event.Event) (stop *Stop, fits bool) {
	limit, taking := c.MaxStates, c.Taking
	defer func() { c.MaxStates, c.Taking = limit, taking }()
	c.MaxStates = c.States + 10_000
	m := c.newMoves(&Stop{}, false)
	fits = len(m.ask(from, e, nil)) > 0
	m.asked.arrive(from)
	return &m.asked, fits
}
