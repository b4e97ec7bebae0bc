package search

import (
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// All returns every explanation that goes on from one of from and takes e, one for
// each state. With no from, e is the run's first event. It serves a caller that
// must know all the states that a run may be in, and not only that there is one.
func (c *Context) All(from []*Node, e *event.Event) (all []*Node, stop *Stop) {
	stop = &Stop{Event: e}
	var found []*Node
	if from == nil {
		if found = c.firstNodes(e); e.Starts == "" {
			from, found = found, nil
		}
	}
	for _, n := range from {
		var cur cursor
		cur.reset(n, e)
		for cur.phase = cutShort; cur.phase != exhausted; { // no small first batch
			found = c.more(&cur, found, stop)
		}
	}
	var seen machine.StateSet
	for _, n := range found {
		if key := n.key(true); seen.Index(key) < 0 && c.passes(n, stop, nil) {
			seen.Add(key)
			all = append(all, n)
		}
	}
	return all, stop
}
