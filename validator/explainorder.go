package validator

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// Order is the longest order of some partly ordered events that the search found
// before it stopped.
type Order struct {
	// Length counts its events, and Last lists up to 50 that it ends with.
	Length int         `json:"length"`
	Last   []Operation `json:"last,omitempty"`
	// Next lists up to 64 events that the clocks or times allow to follow it.
	Next []Operation `json:"next,omitempty"`
}

// Operation is an event of a partly ordered run.
type Operation struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Event  int    `json:"event"`
	Logger string `json:"logger,omitempty"`
	Call   string `json:"call"`
	// Start and End are in nanoseconds. An unknown outcome has no End.
	Start   *int64 `json:"start,omitempty"`
	End     *int64 `json:"end,omitempty"`
	Outcome string `json:"outcome,omitempty"` // failed or unknown
	// Reason, for one of Order.Next, says what stops it. With none the event fits
	// there, but no order that goes on from it gets past the failure.
	Reason *Reason `json:"reason,omitempty"`
}

func (v *validation) operation(e *event.Event) Operation {
	o := Operation{
		File: e.File, Line: e.Line, Event: e.Number, Logger: e.Logger,
		Call: loggedCall(v.info, e, false), Outcome: string(e.Outcome),
	}
	if e.Timed {
		if o.Start = new(e.Begin); !e.Optional {
			o.End = new(e.End)
		}
	}
	return o
}

// order describes the first arrival of a search over orders.
func (x *explainer) order() *Order {
	const mostLast = 50
	if x.instance.ordered == nil || len(x.stop.Arrivals) == 0 {
		return nil
	}
	end, order := x.stop.Arrivals[0], &Order{Length: x.stop.Taken}
	for _, n := range x.path(end) {
		if n.Event != nil && !n.Hidden && !n.Inner && len(order.Last) < mostLast {
			order.Last = append(order.Last, x.operation(n.Event))
		}
	}
	slices.Reverse(order.Last)
	for _, e := range x.stop.Next {
		next := x.operation(e)
		// The verdict is settled, so an event that cannot be evaluated there is only left out.
		if machine.Try(func() { next.Reason = x.obstacle(end, e) }) == nil {
			order.Next = append(order.Next, next)
		}
	}
	return order
}

// obstacle returns the nearest miss of e after from, or nil if it fits.
func (x *explainer) obstacle(from *search.Node, e *event.Event) *Reason {
	stop, fits := x.search.TryAfter(from, e)
	if fits {
		return nil
	}
	one, f := x.newExplainer(x.instance, stop), &Failure{}
	one.paths, one.brief = x.paths, true
	one.gather(f)
	if reasons := append(f.Reasons, one.nearest()...); len(reasons) > 0 {
		return &reasons[0]
	}
	return &Reason{Title: "no step of the spec fits it"}
}
