package validator

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// instance is one copy of the spec.
type instance struct {
	name      string
	mine      bool
	linear    *search.Linear
	ordered   *search.Ordered // in its place, if the events are only partly ordered
	stop      *search.Stop    // once it has failed
	failure   *Failure
	history   history
	mayRest   bool
	lastEvent int // its number, or 0 while the instance rests
	lastOrder int // of its last recorded step
	// The events and steps near a failure, for the hint that two might be swapped.
	followed []*event.Event
	preceded []*search.Node
}

// drive feeds each event to the search of its instance.
func (v *validation) drive(s *input.Session) error {
	o, events := &v.options, newStream(v.ctx, s)
	defer events.close()
	v.attach(events, s.Trace)
	v.search = search.NewContext(v.ctx, s.Machine.NewWorker(v.ctx), search.Config{
		Info: v.info, Complete: s.Names.Complete(), Hidden: s.Hidden, HiddenAre: s.HiddenAre,
		MaxStates: o.MaxStates, Record: o.Record, Plain: o.plain, Settle: v.settle,
		LoggedValues: func() []value.Value { return v.loggedValues(events) },
		Tick:         func() { v.progress(s.Trace) },
	})
	err := machine.Try(func() {
		if v.consume(events); v.until != 0 {
			events.close()
			for range events.batches { // the verdict needs the session for itself
			}
		} else if !v.leftEarly() {
			v.conclude()
		}
	})
	if err != nil {
		return v.blameEvent(err)
	}
	return nil
}

// blameEvent adds to an error in the spec the event that led to it.
func (v *validation) blameEvent(err error) error {
	if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted || v.event == nil {
		return err
	}
	if v.current.ordered != nil && v.search.Taking != nil {
		v.event = v.search.Taking
	}
	placed := v.event.Pos().Wrap(err)
	if placed.File == v.event.File {
		return placed
	}
	return placed.Errorf("%s (while checking %s)", placed.Message, v.event.Pos())
}

func (v *validation) loggedValues(events *stream) []value.Value {
	values := slices.Clone(events.mentions())
	add := func(logged value.Value) { values = append(values, logged) }
	v.event.Mentions(add)
	for _, in := range v.instances {
		if in.ordered != nil {
			in.ordered.Mentions(add)
		}
		if in.linear != nil {
			in.linear.Mentions(add)
		}
	}
	return values
}

func (v *validation) progress(trace *input.Trace) {
	if v.options.Progress == nil {
		return
	}
	p := Progress{Events: v.result.Events, States: v.search.States, Open: 1, Fraction: trace.Progress()}
	if v.current != nil && v.current.linear != nil {
		p.Open = v.current.linear.Open()
	}
	if v.watch != nil {
		p.Unread = v.watch.status.Unread
	}
	v.options.Progress(p)
}

func (v *validation) instanceOf(e *event.Event) *instance {
	if v.current != nil && v.current.name == e.Instance {
		return v.current
	}
	in := v.byName[e.Instance]
	if in == nil {
		in = &instance{name: strings.Clone(e.Instance), history: newHistory(len(v.instances))}
		in.mine = v.options.Shard.owns(len(v.instances)) && cmp.Or(v.options.Instance, in.name) == in.name
		in.mayRest = len(v.instances) >= keptWhole && !v.options.Record
		if e.VClock == nil && !e.Timed {
			in.linear = v.search.NewLinear()
			in.linear.Trust = v.trust
		} else if in.mine {
			in.ordered = v.newOrdered()
		}
		if in.mine {
			v.result.Instances++
		}
		v.byName[in.name], v.instances = in, append(v.instances, in)
	}
	return in
}

// consume reads the whole trace. After a failure it goes on: other instances
// have coverage to add, and damage further on is still an error.
func (v *validation) consume(events *stream) {
	for v.until == 0 || v.first == nil {
		e, err := events.next()
		if errors.Is(err, io.EOF) {
			return
		}
		if interrupted, ok := errors.AsType[*machine.Interrupted](err); ok {
			if v.watch != nil {
				v.watch.waiting = v.watch.status.Unread == 0
			}
			panic(interrupted)
		} else if err != nil {
			v.event = nil
			panic(diag.Pos{}.Wrap(err))
		}
		v.restIdle(e.Number)
		in := v.instanceOf(e)
		if v.current = in; !in.mine {
			continue
		}
		v.result.Events++
		v.event = e
		v.wake(in, e.Number)
		v.tally.event(e)
		switch {
		case in.ordered != nil:
			v.feedOrdered(in, e)
		case e.Optional:
			panic(e.Pos().Errorf("an unknown outcome needs a run that is ordered by times, with --skew, or by vclock"))
		case in.stop != nil:
			v.unexplained(e)
			if len(in.followed) < nearby {
				in.followed = append(in.followed, e)
			}
		case v.options.Skew != nil:
			panic(e.Pos().Errorf("--skew orders events by time, but the first event of this run has no start or end"))
		case !in.linear.Feed(e):
			v.fail(in, &in.linear.Stop)
			v.unexplained(e)
		}
	}
}

func (v *validation) conclude() {
	for _, in := range v.instances {
		switch v.current = in; {
		case !in.mine || in.stop != nil:
		case in.ordered != nil:
			v.judged(in, in.ordered.Finish())
		case in.linear.Finish():
			v.search.SettleUpTo(in.linear.Head())
		default:
			v.fail(in, &in.linear.Stop)
		}
	}
	slices.SortStableFunc(v.result.Steps, func(a, b Step) int { return a.order - b.order })
}

// fail explains a failure at once, while the states before it are still kept.
// Only the first in the trace is reported, so later ones are not explained.
func (v *validation) fail(in *instance, stop *search.Stop) {
	if stop.Fault != nil && stop.Broken == nil {
		v.event = stop.Event
		panic(stop.Fault)
	}
	in.stop = stop
	if v.first == nil || stop.Event.Number < v.first.stop.Event.Number {
		v.first = in
		x := v.newExplainer(in, stop)
		in.failure, in.preceded = x.failure(), x.recent()
	}
	if len(stop.Arrivals) > 0 {
		v.search.SettleUpTo(stop.Arrivals[0])
	}
}
