package search

import (
	"cmp"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// variables has a bit for each variable, as Action.Keeps does.
type variables uint64

const allVariables = ^variables(0)

func variable(i int) variables { return 1 << min(i, 63) }

// mayWrite returns the variables that an action may change.
func (c *Context) mayWrite(action int) variables {
	switch action {
	case event.Stutter, event.Unknown:
		return 0
	case machine.AnyAction:
		return allVariables
	}
	return ^variables(c.Info.Actions[action].Keeps)
}

// leftOpen returns the variables that may differ after e, between explanations that agreed on them before.
func (c *Context) leftOpen(e *event.Event) (open variables) {
	if e == nil {
		return 0
	}
	if e.Evaluates() || usesInit(e) {
		return allVariables
	}
	var written variables
	for _, way := range e.Ways {
		for _, part := range way {
			written |= c.mayWrite(part.Action)
		}
	}
	for i := range e.Logs {
		if q := (machine.Query{Logs: e.Logs[i : i+1], Matcher: &c.Info.Matcher}); !q.Pins() || !q.LeadsOneWay() {
			open |= written & variable(i)
		}
	}
	return open
}

// hiddenOpen returns the variables that hidden steps may change.
func (c *Context) hiddenOpen() (open variables) {
	for _, action := range c.hiddenActions() {
		for i := range c.Info.Vars {
			if c.Hidden > 0 && !c.Complete[i].Known {
				open |= c.mayWrite(action) & variable(i)
			}
		}
	}
	return open
}

// differing returns the variables on which some nodes disagree.
func differing(nodes []*Node) (open variables) {
	for _, n := range nodes {
		for i, v := range n.State {
			if !v.Equal(nodes[0].State[i]) {
				open |= variable(i)
			}
		}
	}
	return open
}

// failsAnyway reports whether the newest event fails on nothing but variables
// that all explanations agree on. Then no earlier choice need be tried again.
func (l *Linear) failsAnyway() (fails bool) {
	e := l.Stop.Event
	if len(l.Stop.Arrivals) == 0 || e.Evaluates() || usesInit(e) || l.Stop.Broken != nil {
		return false
	}
	open := l.open | l.c.hiddenOpen()
	for _, f := range l.frames[:len(l.frames)-1] {
		open |= l.c.leftOpen(f.cursor.event)
	}
	// An event may fail whatever it logs, as when an argument is out of range.
	bare := &event.Event{Event: e.Event, Number: e.Number, Ways: e.Ways, Logs: make([]machine.Log, len(e.Logs))}
	tentatively(func() {
		fails = slices.ContainsFunc([]*event.Event{e, bare}, func(e *event.Event) bool {
			var cur cursor
			var stop Stop
			cur.reset(l.Stop.Arrivals[0], e)
			cur.footprint = newFootprint()
			l.c.touchLogged(e, cur.footprint)
			if len(l.c.more(&cur, nil, &stop)) > 0 || stop.Unlisted != "" {
				return false
			}
			for p := range cur.footprint.own.Places() {
				if open&variable(p.Var) != 0 {
					return false
				}
			}
			return true
		})
	})
	return fails
}

// rescue is called when the search is about to make more ways to take the newest
// event. Once that event has cost much, it tries to find them, or to rule them out, at a stroke.
func (l *Linear) rescue() {
	first, sure := cmp.Or(l.c.Window, 64), cmp.Or(l.c.Window, 4096)
	spent := l.c.States - l.began
	if l.c.Plain || spent < max(l.patience, first) {
		return
	}
	l.patience = 4 * (spent + 1)
	// Until then a full search is cheap, and finds the nearest miss.
	if l.hopeless = spent >= sure && l.failsAnyway(); !l.hopeless && l.c.Hidden > 0 {
		l.repair(16 * (spent + 1))
	}
}
