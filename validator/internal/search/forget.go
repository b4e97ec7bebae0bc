package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
)

// past is what a search keeps of the events that it has forgotten: enough to
// tell when its verdict would depend on them.
type past struct {
	floor           *floor  // of the ops that the roots have taken
	closedSoFar     horizon // of the ops that were taken to be closed
	dropped         horizon // of the ops that are no longer held
	droppedOptional bool
	pinned          int64 // counts the ops whose ranks are final

	// The roots still lead to true explanations, but may lack some, if
	guessed    bool         // just one was kept,
	overlapped *event.Event // or this event did not follow all that was closed,
	farFrom    int64        // or the search gets to an op that ends this late, which it took to float.
}

func (o *Ordered) noteLateness(e *op) {
	if o.roots != nil && o.floor.mayFollow(o.ordering, e) {
		late(e.Event, max(o.trust-1, Promised))
	}
	if o.overlapped == nil && !o.closedSoFar.precedes(o.ordering, e) {
		if o.overlapped = e.Event; o.failed {
			o.beSure(outcome{})
		}
	}
}

// beSure interrupts a search whose failure may be due to what it forgot.
func (o *Ordered) beSure(failure outcome) {
	switch stuck := failure.stuck; {
	case failure.erasedBy != nil && !o.droppedOptional && o.dropped.precedes(o.ordering, failure.erasedBy):
	case o.guessed:
		late(o.c.Taking, Assumed)
	case o.overlapped != nil:
		late(o.overlapped, Promised)
	case o.farFrom < math.MaxInt64 && (stuck == nil || stuck.End >= o.farFrom):
		late(cmp.Or(stuck, o.last).Event, Promised)
	}
}

// guess explains most of the window, and keeps only the start of that explanation.
// It reports whether it could. If not, it stops guessing.
func (o *Ordered) guess() bool {
	newest := earliestStart(o.ops[len(o.ops)*7/8:])
	due := o.ranked()
	if o.clocks {
		due = due[:len(due)*7/8]
	} else {
		due = o.closed(Promise{Before: newest})
	}
	if len(due) < max(o.window()/4, 2) {
		o.hold = 2 * len(o.ops)
		return true
	}
	if o.roots == nil {
		if first := o.ops[0]; !o.plant() {
			o.trust = Assumed
			return false
		} else if first.rank < 0 {
			due = o.due[:len(due)-1]
		}
	}
	out := o.explain(due)
	found := out.found
	if found == nil {
		o.beSure(out) // before its first guess the search has forgotten nothing
		o.trust = Assumed
		return false
	}
	o.guessed = true
	o.moveRoots([]*standing{found.back(len(due) / 8)})
	o.hold = 2 * len(o.ops)
	return true
}

// forget moves the roots past some of the closed ops, if those have few explanations, and reports whether it did.
func (o *Ordered) forget(closed []*op) bool {
	const mostOps, mostRoots, pointsEach = 512, 256, 64
	if closed = closed[:min(len(closed)*7/8, mostOps)]; len(closed) == 0 || o.roots == nil {
		return false
	}
	near := o.within(o.ops, closed)
	s := o.newSolver(near, o.roots)
	s.longAgo = math.MinInt64 // a call that is merely long may yet be followed by others
	var ends []*point
	w, whole := s.wholePart().exhaust(o.roots, closed, pointsEach*(len(near)+len(o.roots)), func(p *point) {
		if p.parent == nil || p.parent.level < p.level {
			ends = append(ends, p)
		}
	})
	ends = slices.DeleteFunc(ends, func(p *point) bool { return p.stage == outdone })
	if !whole || len(ends) == 0 || len(ends) > max(mostRoots, len(o.roots)) {
		return false
	}
	roots := make([]*standing, len(ends))
	for i, p := range ends {
		roots[i] = w.standing(p)
	}
	// No rejection may turn out to name an op that is ranked among the forgotten ones.
	rank := slices.MaxFunc(closed, func(a, b *op) int { return a.rank - b.rank }).rank
	if next := o.newSolver(near, roots); next.solve(next.upTo(rank, nil), false).found == nil {
		return false
	}
	for _, e := range o.ops[:rank+1] {
		o.pinned++
		e.turn = math.MinInt64/2 + o.pinned
	}
	for _, e := range near {
		if w.assumed && !e.Optional && s.floats(e) {
			o.farFrom = min(o.farFrom, e.End)
		}
	}
	o.closedSoFar.add(o.ordering, closed)
	o.moveRoots(roots)
	return true
}

// moveRoots drops the ops that all the new roots have taken, and settles the steps that they share.
func (o *Ordered) moveRoots(roots []*standing) {
	takers := make([]int, len(o.ops))
	for _, root := range roots {
		for _, e := range root.taken {
			if takers[e.rank]++; takers[e.rank] == 1 {
				o.floor.add(e)
			}
		}
	}
	done := func(e *op) bool { return takers[e.rank] == len(roots) }
	for _, root := range roots {
		root.taken = slices.DeleteFunc(slices.Clone(root.taken), done)
	}
	for i, e := range o.ops {
		if done(e) {
			o.dropped.add(o.ordering, o.ops[i:i+1])
			o.droppedOptional = o.droppedOptional || e.Optional
		}
	}
	o.ops = slices.DeleteFunc(o.ops, done)
	for _, e := range o.ops {
		e.shared = nil
	}
	o.roots, o.due, o.lead, o.judged = roots, nil, nil, 0
	o.settleShared()
}

// farBack is how many steps are kept apart for explanations that have not joined up.
const farBack = 4096

// settleShared settles the steps that lead to every root. Roots may differ for
// ever, so far enough back the first root's steps stand for those of the others.
func (o *Ordered) settleShared() {
	var path []*Node
	depth := map[*Node]int{}
	for n := o.roots[0].node; n != nil && len(path) <= farBack; n = n.Parent {
		if depth[n], path = len(path), append(path, n); len(o.roots) == 1 {
			break
		}
	}
	shared := 0
	for _, root := range o.roots[1:] {
		meets := farBack
		for n, back := root.node, 0; n != nil; n, back = n.Parent, back+1 {
			if at, on := depth[n]; on {
				meets = at
				break
			}
			if back == farBack {
				n.Parent, n.settled = nil, true
			}
		}
		shared = max(shared, meets)
	}
	if shared < len(path) {
		o.c.SettleUpTo(path[shared])
	}
}
