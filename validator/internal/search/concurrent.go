package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// concurrent searches the orders of partly ordered events.
//
// From each state it tries only a persistent set of events: one, and whatever
// conflicts with one in the set. Conflicts come from footprints, which are learnt
// as events run. So a failed pass is repeated until it has learnt nothing since
// it began to prune; only then has it tried an order equivalent to every other.
type concurrent struct {
	*order
	c        *Context
	stop     *Stop
	usesInit bool
	// lead is how many events may overtake the earliest one. Without a bound, a
	// wrong turn would be followed to the end of the trace before it was undone.
	lead int
	// learnt grows whenever a footprint does. It starts above 0, which means never.
	learnt int

	// These are of one pass.
	deepest int // the rank of stop.Event
	cut     []int
	visited machine.StateSet
	path    []*fork // not the call stack, which a long trace would overflow
	bounded bool    // lead kept an event from being tried
	pruned  int     // what learnt was when an event was first left untried
	found   *Node
}

// fork is an explanation, with the events that could come next.
type fork struct {
	from     *Node
	earliest *ordered
	untried  []*ordered
	chosen   []bool // the chains whose heads are in the persistent set
	moved    bool   // some event has fitted
	atLead   bool   // only the earliest may be tried

	taking  *ordered
	cursor  cursor
	pending []*Node
}

// Concurrent looks for an order of events, within their vector clocks or their
// times, that is a behaviour. It returns the end of one; or nil, and the first
// event that no explanation takes together with all those before it.
func (c *Context) Concurrent(events []*event.Event, skew int64, stop *Stop) *Node {
	s := &concurrent{order: newOrder(events, skew), c: c, stop: stop, lead: 64, learnt: 1}
	if end := s.inLoggedOrder(); end != nil {
		return end
	}
	if c.Plain {
		s.lead = math.MaxInt
	}
	wholes := make([]machine.Footprint, len(s.chains))
	for _, e := range s.events {
		s.usesInit = s.usesInit || usesInit(e.Event)
		e.touched.chain, e.touched.learnt = &wholes[e.chain], &s.learnt
		c.touchLogged(e.Event, &e.touched)
	}
	for {
		if s.pass(); s.found != nil || !s.bounded && (s.pruned == 0 || s.pruned == s.learnt) {
			return s.found
		}
		if s.bounded {
			s.lead *= 8
		}
	}
}

// inLoggedOrder tries the order of the log, which nearly always works.
func (s *concurrent) inLoggedOrder() *Node {
	c, settle := s.c, s.c.Settle
	defer func() { c.Settle = settle }()
	var path []*Node
	c.Settle = func(n *Node) { path = append(path, n) }
	l := c.NewLinear()
	for _, e := range s.events {
		if s.stop.Event = e.Event; !l.Feed(e.Event) {
			return nil
		}
	}
	if !l.Finish() {
		return nil
	}
	c.SettleUpTo(l.Head())
	for _, n := range path {
		settle(n)
	}
	return l.Head()
}

func (s *concurrent) pass() {
	s.cut, s.visited = make([]int, len(s.chains)), machine.StateSet{}
	s.deepest, s.pruned, s.bounded = 0, 0, false
	first := s.events[0]
	s.stop.moveTo(first.Event)
	if first.Starts != "" {
		s.cut[first.chain]++
	}
	good := slices.DeleteFunc(s.c.firstNodes(first.Event), func(n *Node) bool { return !s.c.keeps(n, s.stop) })
	if len(good) > 0 {
		s.stop.moveTo(first.Event)
	}
	for _, n := range good {
		if s.found == nil && s.enter(n) {
			s.explore()
		}
	}
}

// explore goes depth first until the path is empty or reaches the end.
func (s *concurrent) explore() {
	for len(s.path) > 0 && s.found == nil {
		last := len(s.path) - 1
		f := s.path[last]
		if n := s.next(f); n != nil {
			if s.cut[f.taking.chain]++; !s.enter(n) {
				s.cut[f.taking.chain]--
			}
		} else if s.path[last], s.path = nil, s.path[:last]; last > 0 {
			s.cut[s.path[last-1].taking.chain]--
		}
	}
}

// enter adds n to the path, unless it is known or has taken every event.
func (s *concurrent) enter(n *Node) bool {
	key, taken := slices.Grow(slices.Clip(n.key(s.usesInit)), len(s.cut)), 0
	for _, done := range s.cut {
		key, taken = append(key, value.Int(done)), taken+done
	}
	if _, added := s.visited.Add(key); !added {
		return false
	}
	if taken == len(s.events) {
		s.deepest = taken
		s.stop.moveTo(s.events[taken-1].Event)
		if s.stop.arrive(n); s.c.ends(n, s.stop) {
			s.found = n
		}
		return false
	}
	ready := make([]*ordered, 0, len(s.chains))
	for c := range s.chains {
		if head := s.head(s.cut, c); head != nil && head.waitsFor(s.cut) < 0 {
			ready = append(ready, head)
		}
	}
	slices.SortFunc(ready, func(a, b *ordered) int { return a.rank - b.rank })
	earliest := ready[0]
	if earliest.rank > s.deepest {
		s.deepest = earliest.rank
		s.stop.moveTo(earliest.Event)
	}
	if earliest.rank == s.deepest {
		s.stop.arrive(n)
	}
	f := &fork{from: n, earliest: earliest, untried: ready, atLead: taken-earliest.rank >= s.lead}
	if f.atLead {
		ready = ready[:1]
	}
	f.chosen = s.smallestSet(ready)
	s.path = append(s.path, f)
	return true
}

// next returns another explanation that goes on from f, or nil.
func (s *concurrent) next(f *fork) *Node {
	for {
		for len(f.pending) > 0 {
			n, stop := f.pending[0], s.stop
			if f.pending = f.pending[1:]; f.taking != f.earliest || f.taking.rank != s.deepest {
				stop = &Stop{} // a break names the failure only if all earlier events are taken
			}
			if s.c.passes(n, stop, &f.taking.touched) {
				f.moved = true
				return n
			}
		}
		if f.cursor.phase == exhausted {
			if f.taking = s.choose(f); f.taking == nil {
				return nil
			}
			if f.taking.Starts != "" {
				panic(f.taking.Pos().Errorf("only the first event of a run can give its first state"))
			}
			f.cursor.reset(f.from, f.taking.Event)
			f.cursor.footprint = &f.taking.touched
		}
		f.pending = s.c.more(&f.cursor, nil, s.stop)
	}
}

// choose returns the next event to try at f, or nil. If all of a persistent set
// are stuck the others still run, to show their footprints: one of them may be
// what enables it.
func (s *concurrent) choose(f *fork) *ordered {
	for len(f.untried) > 0 {
		i := slices.IndexFunc(f.untried, func(e *ordered) bool { return f.chosen[e.chain] })
		if i < 0 && s.widen(f.chosen) {
			continue
		}
		if i < 0 && f.moved {
			s.pruned = cmp.Or(s.pruned, s.learnt)
			break
		}
		i = max(i, 0)
		e := f.untried[i]
		if f.atLead && e != f.earliest {
			s.bounded = true
			break
		}
		f.untried, f.chosen[e.chain] = slices.Delete(f.untried, i, i+1), true
		return e
	}
	return nil
}
