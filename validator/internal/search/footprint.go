package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// footprint is what one event touches. All of it also goes into the footprint
// of the event's whole chain.
type footprint struct {
	own    machine.Footprint
	chain  *machine.Footprint
	learnt *int // counts the growth of all footprints
}

// newFootprint returns one that belongs to no chain.
func newFootprint() *footprint {
	f := &footprint{learnt: new(int)}
	f.chain = &f.own
	return f
}

func (f *footprint) learn(touch func(*machine.Footprint)) {
	known := f.own.Growth
	if touch(&f.own); f.own.Growth != known {
		touch(f.chain)
		*f.learnt++
	}
}

// readAll makes an event commute with none that changes anything.
func (f *footprint) readAll(s machine.State) {
	f.learn(func(into *machine.Footprint) {
		for i := range s {
			into.Read(i)
		}
	})
}

// touchLogged adds the places of which an event's updates say something.
func (c *Context) touchLogged(e *event.Event, f *footprint) {
	for i, log := range e.Logs {
		for _, u := range log.Updates {
			logged := u.Path
			if u.Op == "AddElement" || u.Op == "RemoveElement" {
				logged = append(slices.Clip(logged), u.Args[0])
			}
			f.learn(func(into *machine.Footprint) {
				if u.Op == "Observe" {
					into.ReadLogged(i, logged...)
				} else {
					into.WriteLogged(i, logged...)
				}
			})
		}
	}
}
