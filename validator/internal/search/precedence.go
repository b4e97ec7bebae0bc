package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
)

// op is an event whose place among the others is only partly known.
//
// Ops are listed in two orders, and in each none comes before its causes. Their
// rank, which follows the input, decides which one a rejection names. They are
// searched as they fall due: timed ops by their ends, and others by rank.
type op struct {
	*event.Event
	turn int64 // of the ops whose causes are ranked, that with the lowest comes next
	own  int   // its logger's count in its vector clock
	// rank and due are positions in the window. Optional ops are due last.
	rank, due int
	readOnly  bool   // it changes nothing, in any state
	shared    *class // in the window's moves
	mark      int    // see marker
}

// marker tests whether an op is in a set. Marking another set ends the test.
type marker struct{ stamp int }

func (m *marker) set(ops []*op) {
	m.stamp++
	for _, o := range ops {
		o.mark = m.stamp
	}
}

func (m *marker) has(o *op) bool { return o.mark == m.stamp }

// ordering says which events precede which: by vector clocks, or else by times.
type ordering struct {
	clocks bool
	skew   int64
}

// surelyBefore compares the times of two loggers.
func (o ordering) surelyBefore(end, begin int64) bool {
	return end < begin && uint64(begin-end) > uint64(o.skew)
}

func (o ordering) precedes(a, b *op) bool {
	switch {
	case a.Optional:
		return false
	case o.clocks:
		return a != b && a.own <= b.VClock[a.Logger]
	case a.End > b.Begin:
		return false
	case o.surelyBefore(a.End, b.Begin):
		return true
	}
	// One clock has no skew against itself.
	return a.Logger == b.Logger && a.Logger != "" && (a.End < b.Begin || a.Number < b.Number)
}

// startsNoLater reports whether all that precedes a also precedes b.
func (o ordering) startsNoLater(a, b *op) bool {
	if !o.clocks {
		return o.surelyBefore(a.Begin, b.Begin) || a.Logger == b.Logger && a.Begin <= b.Begin && a.Number < b.Number
	}
	for logger, count := range a.VClock {
		if b.VClock[logger] < count && (logger != a.Logger || b.VClock[logger] < count-1) {
			return false
		}
	}
	return true
}

// rank sorts ops as they were read, but never before their causes, and returns
// those that must be taken, as they fall due.
func (o ordering) rank(ops []*op) (due []*op) {
	slices.SortFunc(ops, func(a, b *op) int { return cmp.Compare(a.turn, b.turn) })
	if !o.respects(ops) {
		o.putCausesFirst(ops)
	}
	due = make([]*op, 0, len(ops))
	for i, e := range ops {
		if e.rank, e.due = i, len(ops)+i; !e.Optional {
			due = append(due, e)
		}
	}
	if !o.clocks {
		slices.SortFunc(due, func(a, b *op) int { return cmp.Or(cmp.Compare(a.End, b.End), a.rank-b.rank) })
	}
	for i, e := range due {
		e.due = i
	}
	return due
}

// respects is a quick test that no op of a list precedes an earlier one.
func (o ordering) respects(ops []*op) bool {
	f := newFloor()
	for _, e := range ops {
		if f.mayFollow(o, e) {
			return false
		}
		f.add(e)
	}
	return true
}

func (o ordering) putCausesFirst(ops []*op) {
	l := o.lay(ops, func(e *op) bool { return e.Optional }, nil)
	waits, effects := make([]int, len(ops)), make([][]*slot, len(ops))
	var free queue[*slot]
	for i, e := range l.slots {
		if e.rank, waits[i] = i, len(e.needs)+min(int(e.place), 1); waits[i] == 0 {
			free.push(-e.turn, e)
		}
	}
	for _, e := range l.slots {
		for _, n := range e.needs {
			cause := l.chains[n.chain][n.count-1]
			effects[cause.rank] = append(effects[cause.rank], e)
		}
		if e.place > 0 {
			cause := l.chains[e.chain][e.place-1]
			effects[cause.rank] = append(effects[cause.rank], e)
		}
	}
	for i := range ops {
		if free.len() == 0 {
			blocked := l.slots[slices.IndexFunc(waits, func(n int) bool { return n > 0 })]
			panic(blocked.Pos().Errorf("the clocks put this event both before and after another"))
		}
		e := free.pop()
		ops[i] = e.op
		for _, effect := range effects[e.rank] {
			if waits[effect.rank]--; waits[effect.rank] == 0 {
				free.push(-effect.turn, effect)
			}
		}
	}
}

// floor sums up a set of ops, to tell whether one of them may follow another op.
type floor struct {
	begin int64
	clock map[string]int
}

func newFloor() *floor { return &floor{begin: math.MinInt64, clock: map[string]int{}} }

func (f *floor) add(e *op) {
	f.begin = max(f.begin, e.Begin)
	for logger, count := range e.VClock {
		if count > f.clock[logger] {
			f.clock[logger] = count
		}
	}
}

// mayFollow is for an e that was read after the set.
func (f *floor) mayFollow(o ordering, e *op) bool {
	if o.clocks {
		return !e.Optional && e.own <= f.clock[e.Logger]
	}
	return !e.Optional && e.End < f.begin
}

// horizon sums up a set of ops, to tell whether another op follows them all.
type horizon struct {
	end    int64
	counts map[string]int
	some   bool
}

func (h *horizon) add(o ordering, ops []*op) {
	for _, e := range ops {
		if !h.some {
			*h = horizon{e.End, map[string]int{}, true}
		}
		if h.end = max(h.end, e.End); o.clocks {
			h.counts[e.Logger] = max(h.counts[e.Logger], e.own)
		}
	}
}

func (h *horizon) precedes(o ordering, e *op) bool {
	if !o.clocks {
		return !h.some || o.surelyBefore(h.end, e.Begin)
	}
	for logger, count := range h.counts {
		if e.VClock[logger] < count || logger == e.Logger && e.own == count {
			return false
		}
	}
	return true
}

// within returns the ops that an explanation may take before it has taken all of some.
func (o ordering) within(ops, some []*op) []*op {
	var h horizon
	h.add(o, some)
	return slices.DeleteFunc(slices.Clone(ops), func(e *op) bool { return h.precedes(o, e) })
}
