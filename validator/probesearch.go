package validator

import (
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/alter"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// resumer judges copies of an accepted run that differ from it in a few events. It looks only at
// the instances that those belong to. Where events are in one order, it starts at the last point
// before them at which the run had a single explanation, and stops once it is back on that course.
type resumer struct {
	ctx     context.Context
	run     *loaded
	options Options
	worker  machine.Worker
	courses map[string][]mark // by instance
}

// mark is an event of the run.
type mark struct {
	index int // in the whole run
	event *event.Event
	only  *search.Node // the explanation that ends with it, if no other does
}

func newResumer(ctx context.Context, run *loaded, options Options) *resumer {
	r := &resumer{ctx, run, options, run.session.Machine.NewWorker(ctx), map[string][]mark{}}
	for i, raw := range run.events {
		if options.Instance == "" || raw.Instance == options.Instance {
			e, _ := run.session.Names.Look(raw, i+1) // it has been looked up before
			r.courses[raw.Instance] = append(r.courses[raw.Instance], mark{index: i, event: e})
		}
	}
	for _, course := range r.courses {
		if options.plain || !inOneOrder(course) {
			continue
		}
		// Without the rest of the checkpoints, the copies only cost more.
		_ = machine.Try(func() {
			l := r.newSearch(course).NewEager()
			for i := 0; i < len(course) && l.Feed(course[i].event); i++ {
				course[i].only = l.Checkpoint()
			}
		})
	}
	return r
}

func inOneOrder(marks []mark) bool {
	return !slices.ContainsFunc(marks, func(m mark) bool {
		return m.event.VClock != nil || m.event.Timed || m.event.Optional
	})
}

func (r *resumer) newSearch(parts ...[]mark) *search.Context {
	s := r.run.session
	return search.NewContext(r.ctx, r.worker, search.Config{
		Info: s.Machine.Info(), Complete: s.Names.Complete(), Hidden: s.Hidden, HiddenAre: s.HiddenAre,
		MaxStates: r.options.MaxStates,
		LoggedValues: func() (values []value.Value) {
			for _, m := range slices.Concat(parts...) {
				m.event.Mentions(func(v value.Value) { values = append(values, v) })
			}
			return value.Set(values...).Elems()
		},
	})
}

// check returns the verdict on a copy.
func (r *resumer) check(altered alter.Copy) Verdict {
	if altered.To-altered.From == len(r.run.events) && len(altered.Events) == 0 {
		return Errored // a trace with no events
	}
	var instances []string
	for _, raw := range slices.Concat(r.run.events[altered.From:altered.To], altered.Events) {
		if r.options.Instance == "" || raw.Instance == r.options.Instance {
			instances = append(instances, raw.Instance)
		}
	}
	slices.Sort(instances)
	for _, instance := range slices.Compact(instances) {
		if verdict := r.checkInstance(instance, altered); verdict != Accepted {
			return verdict
		}
	}
	return Accepted
}

func (r *resumer) checkInstance(instance string, altered alter.Copy) Verdict {
	course := r.courses[instance]
	at := func(index int) int {
		return sort.Search(len(course), func(i int) bool { return course[i].index >= index })
	}
	before, after := course[:at(altered.From)], course[at(altered.To):]
	var instead []mark
	for i, raw := range altered.Events {
		if raw.Instance != instance {
			continue
		}
		e, err := r.run.session.Names.Look(raw, altered.From+i+1)
		if err != nil {
			return Errored
		}
		instead = append(instead, mark{event: e})
	}
	if len(before)+len(instead)+len(after) == 0 {
		return Accepted
	}
	if r.options.plain || !inOneOrder(instead) || !inOneOrder(course[:min(len(course), 1)]) {
		var events []*tracefmt.Event
		for _, m := range slices.Concat(before, instead, after) {
			events = append(events, m.event.Event)
		}
		return r.run.check(r.ctx, r.options, events).result.Verdict
	}
	verdict := Errored
	err := machine.Try(func() { verdict = r.resume(before, instead, after) })
	if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted {
		return Inconclusive
	}
	return verdict
}

func (r *resumer) resume(before, instead, after []mark) Verdict {
	c := r.newSearch(before, instead, after)
	l := c.NewLinear()
	for i, m := range slices.Backward(before) {
		if m.only != nil {
			l, before = c.Resume(m.only), before[i+1:]
			break
		}
	}
	for _, part := range [][]mark{before, instead, after} {
		for _, m := range part {
			if !l.Feed(m.event) {
				return Rejected
			}
			if m.only != nil && l.Reaches(m.only) { // only those after the alteration have one
				return Accepted
			}
		}
	}
	if !l.Finish() {
		return Rejected
	}
	return Accepted
}
