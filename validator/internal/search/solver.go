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
	// An op that starts before farFrom and ends after farTo floats: it has the
	// far end that people give to a call that never returned.
	farFrom, farTo int64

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
}

// newSolver returns a solver for those of ops that some start has yet to take.
func (o *Ordered) newSolver(ops []*op, starts []*standing) *solver {
	s := &solver{ordering: o.ordering, c: o.c, stop: &o.Stop, starts: starts, farFrom: math.MinInt64}
	if len(starts) == 1 {
		o.c.marks.set(starts[0].taken)
		ops = slices.DeleteFunc(slices.Clone(ops), o.c.marks.has)
	}
	s.ops = ops
	beganElsewhere := func(t *standing) bool { return t.node.initial != starts[0].node.initial }
	s.moves = o.c.newMoves(s.stop, slices.ContainsFunc(starts, beganElsewhere) && (o.usesInit || !o.finished))
	s.farTo = math.MinInt64
	for _, e := range ops {
		e.shared, s.farTo = nil, max(s.farTo, e.Begin)
	}
	for _, e := range ops {
		if !s.clocks && !s.c.Plain && !e.Optional && e.End < s.farTo {
			s.farFrom = max(s.farFrom, e.Begin)
		}
	}
	return s
}

func (s *solver) floats(e *op) bool { return e.Optional || e.Begin < s.farFrom && e.End > s.farTo }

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
	out := outcome{count: r.count}
	if e := r.stuck(); e != nil {
		out.stuck, out.never, out.breaks = e.op, !r.tracked && r.list == nil && !e.fitted, e.class.breaks
	}
	return out
}
