package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// concurrent searches the orders of partly ordered events.
//
// From each state it tries only a persistent set of events: the earliest, and
// whatever conflicts with one in the set. Conflicts come from footprints, which
// are learnt as events run. So a failed pass is repeated until it has learnt
// nothing; only then has it tried an order equivalent to every other.
type concurrent struct {
	*order
	c        *Context
	stop     *Stop
	deepest  int // the rank of stop.Event
	cut      []int
	visited  machine.StateSet
	usesInit bool
	found    *Node
}

// Concurrent looks for an order of events, within their vector clocks or their
// times, that is a behaviour. It returns the end of one; or nil, and the first
// event that no explanation takes together with all those before it.
func (c *Context) Concurrent(events []*Event, skew int64, stop *Stop) *Node {
	s := &concurrent{order: newOrder(events, skew), c: c, stop: stop}

	// The order of the log is nearly always one that works.
	settle := c.Settle
	defer func() { c.Settle = settle }()
	var path []*Node
	c.Settle = func(n *Node) { path = append(path, n) }
	l := c.NewLinear()
	if !slices.ContainsFunc(s.events, func(e *ordered) bool { return !l.Feed(e.Event) }) && l.Finish() {
		c.SettleUpTo(l.Head())
		for _, n := range path {
			settle(n)
		}
		return l.Head()
	}

	c.Settle = settle
	for _, e := range s.events {
		s.usesInit = s.usesInit || usesInit(e.Event)
		c.touchLogged(e.Event, &e.touched)
	}
	for learnt := -1; s.found == nil && learnt != s.learnt(); {
		learnt = s.learnt()
		s.pass()
	}
	return s.found
}

func (s *concurrent) learnt() (growth int) {
	for _, e := range s.events {
		growth += e.touched.Growth
	}
	return growth
}

// touchLogged adds the places of which an event's updates say something.
func (c *Context) touchLogged(e *Event, f *machine.Footprint) {
	for i, log := range e.Logs {
		for _, u := range log.Updates {
			logged := u.Path
			if u.Op == "AddElement" || u.Op == "RemoveElement" {
				logged = append(slices.Clip(logged), u.Args[0])
			}
			var path []value.Value
			for _, key := range logged {
				if key.IsPlain() {
					break
				}
				path = append(path, c.Info.Matcher.Resolve(key, value.Value{}))
			}
			if u.Op == "Observe" {
				f.Read(i, path...)
			} else {
				f.Write(i, path...)
			}
		}
	}
}

func (s *concurrent) pass() {
	s.cut, s.visited, s.deepest = make([]int, len(s.chains)), machine.StateSet{}, 0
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
		if s.found == nil {
			s.visit(n)
		}
	}
}

func (s *concurrent) visit(n *Node) {
	key := slices.Clip(n.key(s.usesInit))
	var ready []*ordered
	for c, done := range s.cut {
		key = append(key, value.Int(done))
		if head := s.head(s.cut, c); head != nil && head.waitsFor(s.cut) < 0 {
			ready = append(ready, head)
		}
	}
	if _, added := s.visited.Add(key); !added {
		return
	}
	if len(ready) == 0 {
		s.deepest = len(s.events)
		s.stop.moveTo(s.events[len(s.events)-1].Event)
		if s.stop.arrive(n); s.c.ends(n, s.stop) {
			s.found = n
		}
		return
	}
	slices.SortFunc(ready, func(a, b *ordered) int { return a.rank - b.rank })
	if ready[0].rank > s.deepest {
		s.deepest = ready[0].rank
		s.stop.moveTo(ready[0].Event)
	}
	if ready[0].rank == s.deepest {
		s.stop.arrive(n)
	}

	// If all of a persistent set are stuck the others still run, to show their
	// footprints: one of them may be what enables it.
	chosen := make([]bool, len(s.chains))
	chosen[ready[0].chain] = true
	for moved := false; len(ready) > 0 && s.found == nil; {
		i := slices.IndexFunc(ready, func(e *ordered) bool { return chosen[e.chain] })
		if i < 0 && s.widen(chosen) {
			continue
		}
		if i < 0 && moved {
			return
		}
		e := ready[max(i, 0)]
		ready, chosen[e.chain] = slices.DeleteFunc(ready, func(x *ordered) bool { return x == e }), true
		moved = s.take(n, e) || moved
	}
}

// take tries e next, and reports whether it fits at all.
func (s *concurrent) take(n *Node, e *ordered) (fits bool) {
	if e.Starts != "" {
		panic(e.Pos().Errorf("only the first event of a run can give its first state"))
	}
	var cur cursor
	cur.reset(n, e.Event)
	for cur.footprint = &e.touched; cur.phase != exhausted && s.found == nil; {
		for _, next := range s.c.more(&cur, nil, s.stop) {
			if s.found == nil && s.c.passes(next, s.stop, &e.touched) {
				fits = true
				s.cut[e.chain]++
				s.visit(next)
				s.cut[e.chain]--
			}
		}
	}
	return fits
}

// widen adds the chains that must be tried beside the chosen ones, and reports
// whether there were any.
func (s *concurrent) widen(chosen []bool) (grew bool) {
	everything := s.c.Plain || len(s.c.Info.Temporal) > 0
	for c := range s.chains {
		e := s.head(s.cut, c)
		if !chosen[c] || e == nil {
			continue
		}
		if blocker := e.waitsFor(s.cut); blocker >= 0 {
			grew, chosen[blocker] = grew || !chosen[blocker], true
			continue
		}
		for other, chain := range s.chains {
			for _, f := range chain[s.cut[other]:] {
				if chosen[other] || f.needs[c] > e.place {
					break
				}
				if everything || e.touched.Conflicts(&f.touched) {
					grew, chosen[other] = true, true
				}
			}
		}
	}
	return grew
}
