package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// follow collects the explanations that take the steps of way from from.
func (c *Context) follow(from *Node, e *event.Event, way []event.Part, stop *Stop) {
	col := &c.collector
	if col.full() || way[0].Action == event.Unknown {
		return
	}
	if len(way) == 1 && !e.Evaluates() {
		c.query = c.queryOf(way[0])
		c.query.Logs, c.query.Base, c.query.Initial = e.Logs, from.State, *from.initial
		c.ask(from, e, stop)
		return
	}
	if col.footprint != nil && e.Evaluates() {
		col.footprint.readAll(from.State)
	}
	c.Walk(from, e, way).collect(0, from, stop)
}

// collect takes the steps from i on.
func (w *Walk) collect(i int, from *Node, stop *Stop) {
	col := &w.c.collector
	if col.full() || w.Way[i].Action == event.Unknown || w.stops(w.Begin(i, from.State), stop) {
		return
	}
	for _, n := range w.take(i, from, stop) {
		switch {
		case w.stops(w.After(i, n.State), stop):
		case i < len(w.Way)-1:
			// A break here counts only if the rest of the event fits too, so the
			// check waits for the last step.
			n.Inner = true
			w.collect(i+1, n, stop)
		default:
			if col.found = append(col.found, n); col.seen != nil {
				col.seen.Add(n.State)
			}
		}
	}
}

// stops reports whether there is an unmet expression, and notes a fault at the stop.
func (w *Walk) stops(unmet *Unmet, stop *Stop) bool {
	if unmet != nil && stop.Fault == nil && stop.Event == w.event {
		stop.Fault = unmet.Fault
	}
	return unmet != nil
}

// take returns the ends of step i, which is repeated if the mapping says so.
func (w *Walk) take(i int, from *Node, stop *Stop) (ends []*Node) {
	t := w.Way[i].Terms
	if t == nil || t.Until == nil {
		return w.successors(i, from, true, stop)
	}
	logged := i == len(w.Way)-1 && (w.event.Computed != nil ||
		slices.ContainsFunc(w.event.Logs, func(log machine.Log) bool { return log.Known }))
	var seen machine.StateSet
	seen.Add(w.repeatKey(from))
	layer := []*Node{from}
	for round := 1; round <= t.Max && len(layer) > 0; round++ {
		var next []*Node
		for _, at := range layer {
			done, going := w.sort(i, w.successors(i, at, false, stop), stop)
			if logged && len(done) > 0 { // the updates bind the last repetition alone
				done, _ = w.sort(i, w.successors(i, at, true, stop), stop)
			}
			ends = append(ends, done...)
			for _, n := range going {
				n.Inner = true
				if _, added := seen.Add(w.repeatKey(n)); added {
					next = append(next, n)
				}
			}
		}
		layer = next
	}
	return ends
}

// sort parts the repetitions of step i that end it from those that must go on.
func (w *Walk) sort(i int, nodes []*Node, stop *Stop) (done, going []*Node) {
	for _, n := range nodes {
		if unmet := w.Until(i, n.State); !w.stops(unmet, stop) {
			done = append(done, n)
		} else if unmet.Fault == nil {
			going = append(going, n)
		}
	}
	return done, going
}

// repeatKey is all that the rest of a repetition depends on. That includes whether a property has
// broken on the way, or a bad path to a state would hide a good one.
func (w *Walk) repeatKey(n *Node) machine.State {
	clean := !n.Inner || w.c.passes(n, &Stop{}, w.c.collector.footprint)
	return append(slices.Clip(n.key(false)), value.Bool(clean))
}

// successors takes step i once, with or without the event's updates.
func (w *Walk) successors(i int, from *Node, logged bool, stop *Stop) []*Node {
	c := w.c
	queries, unmet := w.Queries(i, from.State)
	if w.stops(unmet, stop) {
		return nil
	}
	outer := c.collector
	defer func() { c.collector = outer }()
	c.collector = collector{footprint: outer.footprint}
	for _, q := range queries {
		if c.query = q; !logged {
			c.query.Logs, c.query.Base, c.query.Initial = nil, nil, nil
		}
		c.ask(from, w.event, stop)
	}
	return c.collector.found
}
