package search

import (
	"cmp"
	"slices"
	"sort"

	"github.com/tlatrace/tlatrace/internal/event"
)

// order is a partial order on events, as chains that are each in order.
type order struct {
	events []*ordered // in an order that respects it
	chains [][]*ordered
	skew   int64
}

type ordered struct {
	*event.Event
	rank, chain, place int
	needs              []int // how many events of each chain come before it
	touched            footprint
	rivals             []rivalry
}

func (o *order) add(e *event.Event, chain int) {
	if chain == len(o.chains) {
		o.chains = append(o.chains, nil)
	}
	x := &ordered{Event: e, chain: chain, place: len(o.chains[chain])}
	o.events, o.chains[chain] = append(o.events, x), append(o.chains[chain], x)
}

// newOrder orders events by their vector clocks, or else by their times.
func newOrder(events []*event.Event, skew int64) *order {
	o := &order{skew: skew}
	precedes := func(a, b *ordered) bool { return a.VClock[a.Logger] <= b.VClock[a.Logger] }
	if events[0].VClock != nil {
		o.chainByLogger(events)
	} else {
		o.chainByTime(events)
		precedes = func(a, b *ordered) bool {
			if a.Logger == b.Logger && a.Logger != "" { // one clock has no skew against itself
				return a.End < b.Begin || a.End == b.Begin && a.Number < b.Number
			}
			return a.End+skew < b.Begin
		}
	}
	for _, e := range o.events {
		e.needs = make([]int, len(o.chains))
		for c, chain := range o.chains {
			e.needs[c] = sort.Search(len(chain), func(i int) bool { return !precedes(chain[i], e) })
		}
		e.needs[e.chain] = e.place
	}
	o.sort()
	return o
}

func (o *order) chainByLogger(events []*event.Event) {
	for _, e := range events {
		if e.VClock[e.Logger] <= 0 {
			panic(e.Pos().Errorf("in a trace with vector clocks, each event needs a logger and a vclock that counts that logger"))
		}
	}
	// A logger's own count orders its events, whatever order they were written in.
	events = slices.Clone(events)
	slices.SortStableFunc(events, func(a, b *event.Event) int { return cmp.Compare(a.VClock[a.Logger], b.VClock[b.Logger]) })
	chainOf := map[string]int{}
	for _, e := range events {
		chain, known := chainOf[e.Logger]
		if !known {
			chain, chainOf[e.Logger] = len(o.chains), len(o.chains)
		} else if last := o.chains[chain][len(o.chains[chain])-1]; last.VClock[e.Logger] == e.VClock[e.Logger] {
			panic(e.Pos().Errorf("the vclock of %s repeats its own count, %d, from line %d", e.Logger, e.VClock[e.Logger], last.Line))
		}
		o.add(e, chain)
	}
}

// chainByTime deals each logger's events into lanes that do not overlap.
func (o *order) chainByTime(events []*event.Event) {
	for _, e := range events {
		if !e.Timed {
			panic(e.Pos().Errorf("in a trace ordered by time, each event needs a start or an end"))
		}
	}
	events = slices.Clone(events)
	slices.SortStableFunc(events, func(a, b *event.Event) int { return cmp.Compare(a.Begin, b.Begin) })
	for _, e := range events {
		lane := slices.IndexFunc(o.chains, func(chain []*ordered) bool {
			last := chain[len(chain)-1]
			if e.Logger == "" {
				return last.Logger == "" && last.End+o.skew < e.Begin
			}
			return last.Logger == e.Logger && (last.End < e.Begin || last.End == e.Begin && last.Number < e.Number)
		})
		if lane < 0 {
			lane = len(o.chains)
		}
		o.add(e, lane)
	}
}

// sort ranks the events: as they were read, but never before their causes.
func (o *order) sort() {
	cut := make([]int, len(o.chains))
	for rank := range o.events {
		var next, blocked *ordered
		for c := range o.chains {
			if head := o.head(cut, c); head != nil && head.waitsFor(cut) >= 0 {
				blocked = head
			} else if head != nil && (next == nil || head.Number < next.Number) {
				next = head
			}
		}
		if next == nil {
			panic(blocked.Pos().Errorf("the clocks put this event both before and after another"))
		}
		next.rank, o.events[rank] = rank, next
		cut[next.chain]++
	}
}

func (o *order) head(cut []int, chain int) *ordered {
	if cut[chain] == len(o.chains[chain]) {
		return nil
	}
	return o.chains[chain][cut[chain]]
}

// waitsFor returns a chain that must move before e can, or -1.
func (e *ordered) waitsFor(cut []int) int {
	for c, need := range e.needs {
		if cut[c] < need {
			return c
		}
	}
	return -1
}
