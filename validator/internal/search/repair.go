package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// fix is a hidden step that changed a place on which an event had failed.
type fix struct {
	step   *Node
	place  machine.Place
	result value.Value
}

// repair looks for the hidden steps that the newest event needs, and puts an
// explanation that takes them first in line. Trying one hidden step, then two and
// so on would visit every subset of those that commute; this follows one order,
// and only of steps that change what the event reads. It is a guess, and rules nothing out.
func (l *Linear) repair(most int) {
	last := len(l.frames) - 1
	e, hidden := l.frames[last].cursor.event, l.c.Hidden
	tentatively(func() {
		plan := l.c.plan(l.frames[last-1].current, e, min(most, hidden*last))
		if len(plan) == 0 {
			return
		}
		// Steps that do not fit just before the event go before earlier ones.
		for span := (len(plan) + hidden - 1) / hidden; !l.place(plan, max(last-span+1, 1)) && span < min(last, most); {
			span *= 2
		}
	})
}

// plan returns up to most hidden steps after which e fits, or nil.
func (c *Context) plan(from *Node, e *event.Event, most int) (plan []fix) {
	var seen machine.StateSet
	for seen.Add(from.State); len(plan) <= most; {
		f := newFootprint()
		c.touchLogged(e, f)
		if c.firstStep(from, e, f) != nil {
			return plan
		}
		var read []machine.Place
		for p, written := range f.own.Places() {
			if !written {
				read = append(read, p)
			}
		}
		// What was read last is likeliest to be what the failed guard found wrong.
		slices.Reverse(read)
		next, found := fix{}, false
		for _, places := range [][]machine.Place{read[:min(len(read), 1)], read[min(len(read), 1):]} {
			if !found && len(places) > 0 {
				next, found = c.fixOne(from, e, places, &seen)
			}
		}
		if !found {
			return nil
		}
		plan, from = append(plan, next), next.step
		seen.Add(from.State)
	}
	return nil
}

// fixOne returns a hidden step to a new state, which changes one of some places.
func (c *Context) fixOne(from *Node, e *event.Event, places []machine.Place, seen *machine.StateSet) (fix, bool) {
	changed := func(s machine.State) int {
		return slices.IndexFunc(places, func(p machine.Place) bool { return !holds(p, s, p.In(from.State)) })
	}
	for _, action := range c.hiddenActions() {
		n := c.hiddenStep(from, e, machine.Query{Action: action}, func(s machine.State) bool {
			return changed(s) >= 0 && seen.Index(s) < 0
		})
		if n != nil {
			p := places[changed(n.State)]
			return fix{n, p, p.In(n.State)}, true
		}
	}
	return fix{}, false
}

func holds(p machine.Place, s machine.State, v value.Value) bool {
	w := p.In(s)
	return v == w || v.IsValid() && w.IsValid() && v.Equal(w)
}

// hiddenStep returns the first hidden step before e that fits q and leads to a wanted state, or nil.
func (c *Context) hiddenStep(from *Node, e *event.Event, q machine.Query, wanted func(machine.State) bool) *Node {
	c.collector = collector{limit: 1, wanted: wanted}
	c.query = q
	c.query.Logs, c.query.Base, c.query.WantArgs = c.Complete, from.State, true
	c.ask(from, e, &Stop{})
	if len(c.collector.found) == 0 {
		return nil
	}
	n := c.collector.found[0]
	if n.Hidden = true; !c.keeps(n, &Stop{}) {
		return nil
	}
	return n
}

// firstStep returns a step that takes e straight from from, or nil.
func (c *Context) firstStep(from *Node, e *event.Event, f *footprint) *Node {
	var cur cursor
	cur.reset(from, e)
	cur.footprint = f
	for _, n := range c.more(&cur, nil, &Stop{}) {
		if c.passes(n, &Stop{}, nil) {
			return n
		}
	}
	return nil
}

// place takes the events again from the frame first on, with each step of plan as
// early as it can go. If that gets past the newest event, it becomes the explanation in hand.
func (l *Linear) place(plan []fix, first int) bool {
	plan = slices.Clone(plan)
	at, ends := l.frames[first-1].current, make([]*Node, 0, len(l.frames)-first)
	for _, f := range l.frames[first:] {
		e, room := f.cursor.event, l.c.Hidden
		plan = slices.DeleteFunc(plan, func(x fix) bool {
			if room == 0 || holds(x.place, at.State, x.result) {
				return false
			}
			q := machine.Query{Action: int(x.step.Named)}
			if q.Action == x.step.Action || q.Action == machine.AnyAction {
				q.Action, q.Args = x.step.Action, x.step.Args
			}
			n := l.c.hiddenStep(at, e, q, func(s machine.State) bool { return holds(x.place, s, x.result) })
			if n != nil {
				at, room = n, room-1
			}
			return n != nil
		})
		if at = l.c.firstStep(at, e, nil); at == nil {
			return false
		}
		ends = append(ends, at)
	}
	for i, f := range l.frames[first:] {
		if i > 0 {
			f.pending = f.pending[:0]
			f.cursor.reset(ends[i-1], f.cursor.event)
		} else if len(ends) > 1 {
			f.pending = append(f.pending, f.current) // it has yet to be ruled out
		}
		if i < len(ends)-1 {
			f.current = ends[i]
		} else {
			f.pending = append(f.pending, ends[i])
		}
	}
	return true
}
