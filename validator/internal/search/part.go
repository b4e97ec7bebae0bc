package search

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
)

// part is some ops, laid out for sweeps.
type part struct {
	*layout
	c     *Context
	moves *moves
	// tracked says that its ops may commute, so that learning their footprints pays.
	tracked bool
	reads   bool // some are read-only
	list    *list
	erases  func(*slot) bool // see local.go
	solver  *solver
}

// newPart lays out ops, which are listed by rank.
func (s *solver) newPart(ops []*op, tracked bool) *part {
	p := &part{c: s.c, moves: s.moves, solver: s, tracked: tracked}
	p.layout = s.lay(ops, s.floats, s.moves.shared)
	wholes := make([]machine.Footprint, len(p.chains))
	for _, e := range p.slots {
		switch p.reads = p.reads || e.readOnly; {
		case !tracked:
			e.class = s.moves.shared(e.op)
		case int(e.chain) >= p.fixed && e.place > 0:
			e.class = p.chains[e.chain][0].class
		default:
			// Ops that say the same may touch different places, at different points of the run.
			e.class = s.moves.newClass(e.Event, &wholes[e.chain])
		}
	}
	return p
}

// race is a sweep, run beside one that may reuse floating ops. Whichever first
// finds that a level cannot be passed ends it.
type race struct {
	*sweep
	starts []*standing
	ops    []*op // those that are due
	ends   func(*sweep, *point) bool

	loose      *sweep
	looseSteps int
	stalled    int // steps since the sweep got further
	stepsLeft  int // before it gives up
	erasedBy   *op // the failure was found whatever came before this op
}

func (p *part) newRace(starts []*standing, due []*op, ends func(*sweep, *point) bool) *race {
	r := &race{starts: starts, ops: due, ends: ends, stepsLeft: math.MaxInt}
	r.restart(p, -1)
	return r
}

func (r *race) restart(p *part, strict int) {
	w := p.newSweep(r.ops, strict)
	if r.ends != nil {
		w.accept = func(at *point) bool { return r.ends(w, at) }
	}
	w.begin(r.starts)
	r.sweep, r.loose, r.looseSteps, r.stalled = w, nil, 0, 0
}

// further goes on until the sweep has found its end or passed its deepest level,
// and reports whether it could.
func (r *race) further() bool {
	patience := cmp.Or(r.c.Window, 256)
	for level := r.deepest; r.found == nil && r.deepest <= level; r.stepsLeft-- {
		exhausted := !r.step() && r.found == nil
		r.stalled++
		rounds := r.stalled / patience
		switch {
		case !exhausted && r.stalled%patience != 0:
		case r.assumed && r.deepest >= r.sure():
			r.restart(r.part, r.deepest)
		case exhausted || r.stepsLeft <= 0 || r.cannotPass(2*patience):
			return false
		case rounds&(rounds-1) == 0 && r.solver.failsLocally(r, bits.Len(uint(rounds)), 2*r.stalled):
			return false
		}
	}
	r.stalled = 0
	return true
}

// cannotPass gives the loose sweep some more steps.
func (r *race) cannotPass(steps int) (cannot bool) {
	if !slices.Contains(r.exact, false) || r.deepest >= min(r.sure(), len(r.due)) || r.looseSteps < 0 {
		return false
	}
	// It reaches states that no explanation does, where the spec may be undefined.
	if !tentatively(func() {
		if r.loose == nil {
			r.loose = r.newSweep(r.ops, -1)
			r.loose.exact, r.loose.reuse = r.exact, true
			r.loose.begin(r.starts)
		}
		for ; steps > 0 && r.loose.deepest <= r.deepest && !cannot; steps-- {
			cannot = !r.loose.step()
		}
	}) {
		r.looseSteps = -1
	}
	return cannot
}

// tentatively runs f, and reports whether the spec could be evaluated.
func tentatively(f func()) bool {
	err := machine.Try(f)
	if interrupted, is := err.(*machine.Interrupted); is {
		panic(interrupted)
	}
	return err == nil
}

// stuck returns the op that the sweep has not got past, or nil.
func (w *sweep) stuck() *slot {
	if w.deepest == len(w.due) {
		return nil
	}
	return w.due[w.deepest]
}

// exhaust visits all that the ops can reach, unless that takes more than most
// points, and reports whether it did. Points that have taken all that is due go to reached.
func (p *part) exhaust(starts []*standing, due []*op, most int, reached func(*point)) (*sweep, bool) {
	w := p.newSweep(due, math.MaxInt)
	w.accept = func(at *point) bool {
		if reached != nil {
			reached(at)
		}
		return false
	}
	for w.begin(starts); w.work <= most; {
		if !w.step() {
			return w, true
		}
	}
	return w, false
}
