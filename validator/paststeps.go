package validator

import (
	"cmp"
	"io"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// history keeps an instance's latest settled steps, to say which event set a
// value. Its size is fixed so that memory does not follow the trace.
type history struct {
	ring        []*search.Node
	size, count int
	past        *past // nil while no step has left the ring
	missed      bool  // an origin was asked for that only the past would have had
}

// past is what is kept of the steps that have left the ring.
type past struct {
	steps   int
	state   machine.State // after the last of them
	setters []setter      // of each variable
	first   *Origin       // of what none of them changed; nil if there are earlier steps still
}

// newHistory returns the history of a trace's n-th instance, from 0. Later ones
// keep less, so that many instances stay cheap. The size depends on nothing but
// n, so every shard gives the same report.
func newHistory(n int) history { return history{size: min(max(8192/(n+1), 16), 2048)} }

// add takes the next step. With thorough, the one that leaves the ring is still told from the others.
func (h *history) add(info *machine.Info, n *search.Node, thorough bool) {
	at := h.count % h.size
	switch h.count++; {
	case len(h.ring) < h.size:
		h.ring = append(h.ring, nil)
	case thorough:
		h.fold(info, h.ring[at])
	default:
		h.past = nil
	}
	h.ring[at] = n
}

// rest empties the ring, for an instance that may never have another step.
func (h *history) rest(info *machine.Info) {
	for i := h.count - len(h.ring); i < h.count; i++ {
		h.fold(info, h.ring[i%h.size])
	}
	h.ring, h.count = nil, 0
}

func (h *history) fold(info *machine.Info, n *search.Node) {
	if n.State == nil {
		h.past = nil
		return
	}
	if h.past == nil {
		if h.past = (&past{setters: make([]setter, len(n.State))}); n.First {
			h.past.first = originAt(info, n)
		}
	}
	var by *Origin
	for i, old := range h.past.state {
		if !old.Equal(n.State[i]) {
			if by == nil {
				by = originAt(info, n)
			}
			h.past.setters[i].record(old, n.State[i], by, 0)
		}
	}
	h.past.state, h.past.steps = append(h.past.state[:0], n.State...), h.past.steps+1
}

// leadingTo returns n and the steps before it that are still known, newest first.
func (h *history) leadingTo(n *search.Node) (path []*search.Node) {
	for ; n != nil; n = n.Parent {
		if n.State == nil {
			return path
		}
		path = append(path, n)
	}
	for i := h.count - 1; i >= h.count-len(h.ring) && h.ring[i%h.size].State != nil; i-- {
		if n := h.ring[i%h.size]; n != path[len(path)-1] {
			path = append(path, n)
		}
	}
	return path
}

// originOf finds the last step that changed a place: in path, newest first, or else before it.
func (h *history) originOf(info *machine.Info, path []*search.Node, place *machine.Place) *Origin {
	if place == nil || len(path) == 0 {
		return nil
	}
	origin := h.lastChange(info, path, place)
	// The whole set is shown, and its other members may have come or gone since.
	if member, ok := place.Member(path[0].State); ok && origin.File == "" {
		origin.Call += ", as far as " + member.Brief(40) + " goes"
	}
	return origin
}

func (h *history) lastChange(info *machine.Info, path []*search.Node, place *machine.Place) *Origin {
	now, past := place.In(path[0].State), h.pastBefore(path[len(path)-1])
	for i, n := range path {
		var before machine.State
		if i+1 < len(path) {
			before = path[i+1].State
		} else if past != nil {
			before = past.state
		}
		if n.First || n.Event != nil && before != nil && !place.In(before).Equal(now) {
			return originAt(info, n)
		}
	}
	if past != nil {
		if by := cmp.Or(past.setters[place.Var].find(place, past.state), past.first); by != nil && by != unknownSetter {
			return new(*by)
		}
		if len(h.ring) == 0 {
			return &Origin{Call: "an earlier event"}
		}
	}
	h.missed = h.missed || past == nil || past.first == nil
	return &Origin{Call: "an event at least " + diag.Count(len(path), "step") + " back"}
}

// pastBefore returns the past if it leads up to n, with no step between whose state is gone.
func (h *history) pastBefore(n *search.Node) *past {
	if len(h.ring) == 0 && n.Parent == nil || len(h.ring) > 0 && n == h.ring[(h.count-len(h.ring))%h.size] {
		return h.past
	}
	return nil
}

func originAt(info *machine.Info, n *search.Node) *Origin {
	if n.Event == nil {
		return &Origin{Call: "the initial state"}
	}
	call := callOf(info, n)
	if n.Hidden {
		call = "a hidden step before it, " + call
	}
	return &Origin{n.Event.File, n.Event.Line, n.Event.Number, call}
}

// findOrigins reads the files again, up to the failure, if its report lacks an event that set a value.
// A run in one order is checked too fast to afford keeping them all the first time.
func (v *validation) findOrigins(spec specmap.Spec, paths []string) {
	in := v.first
	if v.thorough || v.result.Failure == nil || in.linear == nil || !in.history.missed {
		return
	}
	options := v.options
	options.Record, options.Progress, options.Output = false, nil, io.Discard
	again := newValidation(v.ctx, paths, options)
	again.trust, again.thorough, again.until = v.trust, true, in.stop.Event.Number
	if again.run(spec, paths) == nil && again.first != nil && again.first.stop.Event.Number == again.until {
		v.result.Failure.Reasons = again.result.Failure.Reasons
	}
}

func (v *validation) settle(n *search.Node) {
	v.tally.step(n)
	v.warnOfUnusedFields(n)
	v.current.history.add(v.info, n, v.thorough || v.watch != nil || v.current.ordered != nil)
	if !v.options.Record {
		return
	}
	step := Step{Instance: v.current.name, Hidden: n.Hidden, Call: callOf(v.info, n)}
	step.State = slices.Clone(n.State) // which lets go of the node and its event
	if n.Event != nil {
		step.Event, step.Number = n.Event.Event, n.Event.Number
	}
	v.record(step)
}

// record keeps the order of the trace between instances, and the order of the
// explanation within each.
func (v *validation) record(step Step) {
	v.current.lastOrder = max(v.current.lastOrder, step.Number)
	step.order = v.current.lastOrder
	if steps := v.result.Steps; len(steps) == cap(steps) { // append would copy a long run five times over
		v.result.Steps = slices.Grow(steps, len(steps)*3/4)
	}
	v.result.Steps = append(v.result.Steps, step)
}

func (v *validation) unexplained(e *event.Event) {
	if v.options.Record {
		v.record(Step{Event: e.Event, Number: e.Number, Instance: e.Instance, Call: loggedCall(v.info, e, false)})
	}
}

// unexplainedRest records the events that a partly ordered run did not take.
func (v *validation) unexplainedRest(in *instance) {
	if !v.options.Record {
		return
	}
	taken := map[int]bool{}
	for _, step := range v.result.Steps {
		taken[step.Number] = taken[step.Number] || !step.Hidden
	}
	for _, e := range in.ordered.Events() {
		if !taken[e.Number] {
			v.unexplained(e)
		}
	}
}
