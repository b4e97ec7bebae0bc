package tlcgen

import (
	"slices"
	"time"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// run is the events of one instance, in the ranking that docs/concurrency.md
// describes. TLC is given ranks alone, so clocks and times may be of any size.
type run struct {
	events []*ranked
}

type ranked struct {
	*event.Event
	run, rank int   // both from 1
	causes    []int // the ranks that it waits for, less those that they imply
	events    int   // in its run
	horizon   int   // the last rank that need not wait for it
}

// runs parts the events by instance, and returns them also in the order given.
func (g *generator) runs() (runs []*run, asRead []*ranked) {
	numbers := map[string]int{}
	for _, e := range g.Events {
		if numbers[e.Instance] == 0 {
			runs = append(runs, &run{})
			numbers[e.Instance] = len(runs)
		}
		x := &ranked{Event: e, run: numbers[e.Instance]}
		runs[x.run-1].events, asRead = append(runs[x.run-1].events, x), append(asRead, x)
	}
	for _, r := range runs {
		if first := r.events[0]; first.VClock == nil && !first.Timed {
			r.rankAsRead(g.Skew)
		} else {
			g.rank(r, r.precedence(g.Skew))
		}
		for i, e := range r.events {
			if e.events = len(r.events); i > 0 && e.Starts != "" {
				panic(e.Pos().Errorf("only the first event of a run can give its first state"))
			}
		}
	}
	return runs, asRead
}

func (r *run) rankAsRead(skew *time.Duration) {
	for i, e := range r.events {
		switch e.rank, e.horizon = i+1, i+1; {
		case e.Optional:
			panic(e.Pos().Errorf("an unknown outcome needs a run that is ordered by times, with --skew, or by vclock"))
		case skew != nil:
			panic(e.Pos().Errorf("--skew orders events by time, but the first event of this run has no start or end"))
		}
	}
}

// precedence returns whether one event must come before another. It restates the
// manual and shares nothing with the search, on which TLC is to be a check.
func (r *run) precedence(skew *time.Duration) func(a, b *ranked) bool {
	if r.events[0].VClock == nil {
		return r.precedenceInTime(skew)
	}
	for _, e := range r.events {
		if e.VClock[e.Logger] <= 0 {
			panic(e.Pos().Errorf("this event needs a logger and a vclock that counts it, as its run has vector clocks"))
		}
	}
	return func(a, b *ranked) bool { return a.VClock[a.Logger] <= b.VClock[a.Logger] }
}

func (r *run) precedenceInTime(skew *time.Duration) func(a, b *ranked) bool {
	for _, e := range r.events {
		if !e.Timed {
			panic(e.Pos().Errorf("this event needs a start or an end, as its run is ordered by time"))
		}
	}
	var allowance uint64
	if skew != nil {
		allowance = uint64(*skew)
	}
	return func(a, b *ranked) bool {
		if a.Logger == b.Logger && a.Logger != "" {
			return a.End < b.Begin || a.End == b.Begin && a.Number < b.Number
		}
		return a.End < b.Begin && uint64(b.Begin-a.End) > allowance
	}
}

func (g *generator) rank(r *run, byClocks func(a, b *ranked) bool) {
	precedes := func(a, b *ranked) bool { return a != b && !a.Optional && (a.Starts != "" || byClocks(a, b)) }
	left, waits := r.events, map[*ranked]int{}
	for _, e := range left {
		g.checkContext()
		for _, other := range left {
			if precedes(other, e) {
				waits[e]++
			}
		}
	}
	for r.events = nil; len(left) > 0; {
		g.checkContext()
		i := slices.IndexFunc(left, func(e *ranked) bool { return waits[e] == 0 })
		if i < 0 {
			panic(left[0].Pos().Errorf("the clocks put this event both before and after another"))
		}
		e := left[i]
		e.rank, left = len(r.events)+1, slices.Delete(left, i, i+1)
		r.place(e, precedes)
		for _, later := range left {
			if precedes(e, later) {
				waits[later]--
			}
		}
	}
}

// place appends e, whose causes are all there.
func (r *run) place(e *ranked, precedes func(a, b *ranked) bool) {
	e.horizon = e.rank
	for _, earlier := range slices.Backward(r.events) {
		isImplied := func(cause int) bool { return precedes(earlier, r.events[cause-1]) }
		if !precedes(earlier, e) {
			earlier.horizon = e.rank
		} else if !slices.ContainsFunc(e.causes, isImplied) {
			e.causes = append(e.causes, earlier.rank)
		}
	}
	r.events = append(r.events, e)
}

func (g *generator) checkContext() {
	if err := g.ctx.Err(); err != nil {
		panic(&machine.Interrupted{Cause: err})
	}
}
