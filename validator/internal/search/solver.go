package search

import (
	"math"
	"slices"
)

// solver looks for orders of some ops.
type solver struct {
	ordering
	c      *Context
	stop   *Stop
	moves  *moves
	ops    []*op // by rank
	starts []*standing
	// An op floats if it has the far end that people give to a call that never returned. It then
	// ends after farEnd; or it ends after lastStart, and began before longAgo.
	farEnd, lastStart, longAgo int64

	keys  *keys // nil until they are needed
	whole *part
}

// outcome is how far some ops could be taken.
type outcome struct {
	found *standing // if all of them could
	// Otherwise: stuck is the first that no explanation takes along with those
	// due before it, or nil if each explanation of all of them is refused.
	stuck    *op
	arrivals []*standing
	count    int
	// never says that stuck fits in no order, whatever else is left out.
	never bool
	// breaks says that a step of stuck was seen to break a property.
	breaks bool
	// erasedBy, if not nil, is an op such that what came before it made no difference.
	erasedBy *op
}

// newSolver returns a solver for those of ops that some start has yet to take.
func (o *Ordered) newSolver(ops []*op, starts []*standing) *solver {
	s := &solver{ordering: o.ordering, c: o.c, stop: &o.Stop, starts: starts}
	if len(starts) == 1 {
		o.c.marks.set(starts[0].taken)
		ops = slices.DeleteFunc(slices.Clone(ops), o.c.marks.has)
	}
	s.ops = ops
	beganElsewhere := func(t *standing) bool { return t.node.initial != starts[0].node.initial }
	s.moves = o.c.newMoves(s.stop, slices.ContainsFunc(starts, beganElsewhere) && (o.usesInit || !o.finished))
	var longest int64 // of the calls that returned before the last began
	for _, e := range ops {
		if e.shared = nil; !e.Optional && e.End < o.lastStart {
			longest = max(longest, e.End-e.Begin)
		}
	}
	s.lastStart, s.longAgo = o.lastStart, o.lastStart-2*longest
	s.farEnd = o.lastStart + min(max(o.lastStart-o.firstStart, 2*longest), math.MaxInt64-max(o.lastStart, 0))
	return s
}

func (s *solver) floats(e *op) bool {
	return e.Optional || !s.clocks && !s.c.Plain && e.End > s.lastStart && (e.End > s.farEnd || e.Begin < s.longAgo)
}

// solve looks for an explanation that takes all of due, and any others that help.
// With ends, it must also have the temporal properties.
func (s *solver) solve(due []*op, ends bool) outcome {
	if out, settled := s.solveByKey(due); settled {
		return out
	}
	return s.solveWhole(due, ends)
}

func (s *solver) wholePart() *part {
	if s.whole == nil {
		s.whole = s.newPart(s.ops, s.mayCommute())
		s.whole.erases = s.erasers(s.whole, false)
	}
	return s.whole
}

func (s *solver) solveWhole(due []*op, ends bool) outcome {
	var accept func(*sweep, *point) bool
	if ends && len(s.c.Info.Temporal) > 0 {
		accept = func(w *sweep, p *point) bool { return s.c.ends(w.moves.nodes[p.state], &Stop{}) }
	}
	r := s.wholePart().newRace(s.starts, due, accept)
	for r.found == nil {
		if s.reached(r); !r.further() {
			out := r.failure()
			for _, p := range r.arrivals {
				out.arrivals = append(out.arrivals, r.standing(p))
			}
			return out
		}
	}
	return outcome{found: r.standing(r.found)}
}

// reached notes how far the search has got, in case it is interrupted.
func (s *solver) reached(r *race) {
	if e := r.stuck(); e != nil {
		s.stop.Event = e.Event
	}
}

func (r *race) failure() outcome {
	out := outcome{count: r.count, erasedBy: r.erasedBy}
	if e := r.stuck(); e != nil {
		out.stuck, out.never, out.breaks = e.op, !r.tracked && r.list == nil && r.erasedBy == nil &&
			!e.fitted, e.class.breaks
	}
	return out
}
