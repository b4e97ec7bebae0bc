package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Ordered searches the explanations of one instance's events, which are only
// partly ordered: by their vector clocks, or else by their times.
//
// It holds a window of events, and roots: the explanations of all that came
// before. An event is closed once every event still to come must follow it. A
// failure among closed events is certain, and closed events can be forgotten by
// moving the roots past them.
type Ordered struct {
	Stop Stop

	ordering
	c     *Context
	trust Trust
	// finished is set once no event is to come, and failed once Stop is filled in.
	finished, failed bool
	usesInit         bool

	ops    []*op
	due    []*op // nil when ops have yet to be ranked
	last   *op   // the last by rank, of all that have been fed
	roots  []*standing
	lead   *standing // it takes all that was closed at the last check
	judged int       // how many those were
	ahead  *floor    // of the ops that lead has taken
	hold   int       // how many events to hold before trying to forget

	arrivals
	past
}

// Trust says how much a search may forget beyond what it has been promised.
type Trust int

// The levels of trust. Each but the first is for input that can be read again,
// with the level before, if the search ends with [Late].
const (
	// Promised relies on promises alone.
	Promised Trust = iota
	// Assumed also takes it that events are written in about the order in which they ran.
	Assumed
	// Guessed also keeps just one explanation of the past.
	Guessed
)

// Promise is what the caller knows of the events that it has yet to feed.
type Promise struct {
	// Before, if not zero, is a time that none of them starts before.
	Before int64
	// After says that they come after all the events whose Number is at most this.
	After int
	// Loggers says that their loggers have all been seen in a vector clock, or given to Expect.
	Loggers bool
}

// Late is the cause of the interruption when the verdict depends on what has been forgotten.
type Late struct {
	Event *event.Event
	// Retry is the trust with which another search may do better.
	Retry Trust
}

func (l *Late) Error() string {
	return fmt.Sprintf("%s came too late: it may have run before events that were already checked", l.Event.Pos())
}

// NewOrdered returns a search that has seen no event.
func (c *Context) NewOrdered(skew int64, trust Trust) *Ordered {
	c.ordered++
	o := &Ordered{c: c, trust: trust, ordering: ordering{skew: skew}}
	if c.Record || c.Plain {
		o.trust, o.hold = Promised, math.MaxInt
	}
	o.latest, o.floor, o.farFrom = map[string]*op{}, newFloor(), math.MaxInt64
	return o
}

// Held returns how many events the search holds.
func (o *Ordered) Held() int { return len(o.ops) }

// Events returns the events that the search holds.
func (o *Ordered) Events() []*event.Event {
	events := make([]*event.Event, len(o.ops))
	for i, e := range o.ops {
		events[i] = e.Event
	}
	return events
}

// Mentions calls visit with each value in the events that the search holds.
func (o *Ordered) Mentions(visit func(value.Value)) {
	for _, e := range o.ops {
		e.Mentions(visit)
	}
}

// Feed adds an event, and reports whether the run may still be accepted. After
// false, Stop says why not. Events must still be fed then, as one may be [Late].
func (o *Ordered) Feed(e *event.Event) bool {
	x := o.admit(e)
	if o.failed {
		return false
	}
	o.ops, o.due, o.last = append(o.ops, x), nil, nil
	switch {
	case o.trust == Promised || len(o.ops) < max(o.hold, o.window()):
		return true
	case o.trust == Guessed && o.guess():
		return true
	}
	return o.Check(Promise{Before: earliestStart(o.ops[len(o.ops)*3/4:]), Loggers: true})
}

func (o *Ordered) admit(e *event.Event) *op {
	if o.fed == 0 {
		o.clocks, o.firstStart = e.VClock != nil, e.Begin
	}
	x := &op{Event: e, turn: int64(e.Number), own: e.VClock[e.Logger], readOnly: o.c.readOnly(e)}
	switch {
	case o.clocks && x.own <= 0:
		panic(e.Pos().Errorf(
			"in a trace with vector clocks, each event needs a logger and a vclock that counts that logger"))
	case !o.clocks && !e.Timed:
		panic(e.Pos().Errorf("in a trace ordered by time, each event needs a start or an end"))
	}
	o.usesInit = o.usesInit || usesInit(e)
	o.noteArrival(x)
	o.noteLateness(x)
	if o.lead != nil && o.ahead.mayFollow(o.ordering, x) {
		o.lead, o.judged = nil, 0
	}
	return x
}

func earliestStart(ops []*op) int64 {
	first := int64(math.MaxInt64)
	for _, e := range ops {
		first = min(first, e.Begin)
	}
	return first
}

// window returns how many events are worth holding, with so many instances.
func (o *Ordered) window() int {
	if o.c.Window > 0 {
		return o.c.Window
	}
	if o.trust != Guessed {
		return 512 // each check looks at all that is held
	}
	return max(256, 4096/o.c.ordered)
}

// Check reports whether the run may still be accepted, given a promise. After false, Stop says why not.
func (o *Ordered) Check(p Promise) bool {
	if o.failed || len(o.ops) == 0 {
		return !o.failed
	}
	closed := o.closed(p)
	if len(closed) > o.judged && !o.judge(closed) {
		o.failed = true
		return false
	}
	if len(o.ops) >= max(o.hold, o.window()) {
		for o.forget(o.closed(p)) && len(o.ops) >= o.window()/2 {
		}
		o.hold = 2 * len(o.ops)
	}
	return true
}

// Finish reports whether some explanation takes all the events, and has the
// temporal properties. If so it is settled. After false, Stop says why not.
func (o *Ordered) Finish() bool {
	if o.finished = true; o.failed || !o.judge(o.ranked()) {
		o.failed = true
		return false
	}
	o.c.SettleUpTo(o.lead.node)
	return true
}

// ranked ranks the window, and returns the ops that must be taken, as they fall due.
func (o *Ordered) ranked() []*op {
	if o.due == nil {
		if o.due = o.rank(o.ops); o.last == nil && len(o.ops) > 0 {
			o.last = o.ops[len(o.ops)-1]
		}
	}
	return o.due
}

// judge reports whether some explanation takes all of due, which the due ops begin with.
func (o *Ordered) judge(due []*op) bool {
	if o.roots == nil {
		if !o.plant() {
			o.closedSoFar.add(o.ordering, due[:min(len(due), 1)])
			return false
		}
		due = slices.DeleteFunc(slices.Clone(due), func(e *op) bool { return e.Starts != "" && e.rank < 0 })
	}
	out := o.explain(due)
	if out.found == nil {
		o.closedSoFar.add(o.ordering, due[:slices.Index(due, out.stuck)+1])
		o.blame(due, out)
		return false
	}
	if o.lead, o.judged, o.ahead = out.found, len(due), newFloor(); !o.finished {
		for _, e := range o.lead.taken {
			o.ahead.add(e)
		}
	}
	return true
}

// explain looks for an explanation of due. It first tries the cheap ways: the
// order of the log, which nearly always works, and going on from near the last explanation.
func (o *Ordered) explain(due []*op) outcome {
	logged := due
	if !o.clocks {
		logged = slices.SortedFunc(slices.Values(due), func(a, b *op) int { return a.rank - b.rank })
	}
	for _, e := range o.ops {
		if e.Starts != "" {
			panic(e.Pos().Errorf("only the first event of a run can give its first state"))
		}
	}
	o.Stop.Event = nil
	starts, since := o.roots, 0
	if o.lead != nil {
		starts, since = []*standing{o.lead}, len(o.lead.taken)
		for _, root := range o.roots {
			since = min(since, len(o.lead.taken)-len(root.taken))
		}
	}
	if s := o.c.inOrder(starts, logged, o.finished); s != nil {
		return outcome{found: s}
	}
	near := o.ops
	if !o.finished {
		near = o.within(o.ops, due)
	}
	for back := cmp.Or(o.c.Window/2, 16); back < since; back *= 8 {
		if out := o.newSolver(near, []*standing{o.lead.back(back)}).solve(due, o.finished); out.found != nil {
			return out
		}
	}
	return o.newSolver(near, o.roots).solve(due, o.finished)
}

// plant makes the first roots, and reports whether there are any.
func (o *Ordered) plant() bool {
	first := o.ops[0]
	o.c.Taking = first.Event
	o.Stop.moveTo(first.Event)
	for _, n := range o.c.firstNodes(first.Event) {
		if o.c.keeps(n, &o.Stop) {
			o.roots = append(o.roots, &standing{node: n})
		}
	}
	if first.Starts != "" && o.roots != nil {
		o.ops, o.due, first.rank = o.ops[1:], nil, -1
		o.floor.add(first)
		o.ranked()
	}
	return o.roots != nil
}

func late(e *event.Event, retry Trust) {
	panic(&machine.Interrupted{Cause: &Late{e, retry}})
}
