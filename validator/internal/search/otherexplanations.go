package search

import (
	"cmp"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Others is what became of the explanations that parted from a rejected one.
type Others struct {
	// Ended holds the latest few that stopped before the failing event, at most one for each event.
	Ended []Ending
	// Cut, if not nil, is one that would have got past it, but for a property.
	Cut *Cut
}

// Ending is an explanation from whose Last state no step fits an Event.
type Ending struct {
	Last  *Node
	Event *event.Event
}

// Cut is the first step of an explanation that breaks a property.
type Cut struct {
	Breaking *Node
	Broken   *machine.Broken
}

// branch is an explanation that goes on whether or not it has been cut.
type branch struct {
	*Node
	cut *Cut
}

// Others takes the events of path, which is newest first and leads up to failing, in every way.
func (c *Context) Others(path []*Node, failing *event.Event) (others Others) {
	const mostEnded = 2
	for len(path) > 1 && (path[len(path)-1].Hidden || path[len(path)-1].Inner) {
		path = path[:len(path)-1]
	}
	events, oldest := []*event.Event{failing}, path[len(path)-1]
	for _, n := range path[:len(path)-1] {
		if n.Event != events[len(events)-1] {
			events = append(events, n.Event)
		}
	}
	slices.Reverse(events)
	layer := []branch{{Node: oldest}}
	if oldest.First {
		layer = nil
		for _, n := range c.firstNodes(cmp.Or(oldest.Event, events[0])) {
			layer = append(layer, branch{n, c.cutAt(n)})
		}
	}
	for _, e := range events {
		var ended *Node
		if layer, ended = c.advance(layer, e); ended != nil && e != failing {
			others.Ended = slices.Insert(others.Ended[:min(len(others.Ended), mostEnded-1)], 0, Ending{ended, e})
		}
	}
	if len(layer) > 0 {
		others.Cut = layer[0].cut
	}
	return others
}

// advance takes e from each of a layer. It also returns one that was not cut, and has no step.
func (c *Context) advance(layer []branch, e *event.Event) (next []branch, ended *Node) {
	var seen machine.StateSet
	for _, from := range layer {
		var cur cursor
		var found []*Node
		for cur.reset(from.Node, e); cur.phase != exhausted; {
			found = c.more(&cur, found, &Stop{})
		}
		if found == nil && from.cut == nil && ended == nil {
			ended = from.Node
		}
		for _, n := range found {
			b := branch{n, from.cut}
			if b.cut == nil {
				b.cut = c.cutAt(n)
			}
			if _, added := seen.Add(append(slices.Clip(n.key(true)), value.Bool(b.cut == nil))); added {
				next = append(next, b)
			}
		}
	}
	return next, ended
}

func (c *Context) cutAt(n *Node) *Cut {
	stop := Stop{Event: n.Event}
	if c.passes(n, &stop, nil) {
		return nil
	}
	return &Cut{stop.Breaking, stop.Broken}
}
