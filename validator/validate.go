package validator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/event"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// Validate checks one run against spec. The paths are its files, or folders of
// them, which are merged by clock. Every outcome, errors too, is in the Result.
// Under Options.Shard it is nil if none of the trace falls to that shard.
func Validate(ctx context.Context, spec specmap.Spec, paths []string, options Options) *Result {
	ctx, cancel := budget.Watch(ctx, options.Timeout, options.MaxMemory)
	defer cancel()
	v := &validation{ctx: ctx, options: options, result: &Result{Trace: strings.Join(paths, " ")}, byName: map[string]*instance{}}
	r := v.result
	if err := v.run(spec, paths); err != nil {
		r.stop(err)
		v.placeCutoff()
	}
	if options.Shard != nil {
		if r.Instances == 0 && !options.Shard.owns(0) {
			return nil
		}
		r.Shard = new(*options.Shard)
		r.Shard.Instances = len(v.instances)
	}
	return r
}

// validation is the work on one trace.
type validation struct {
	ctx     context.Context
	options Options
	result  *Result
	info    *machine.Info
	search  *search.Context
	tally   *tally

	instances []*instance
	byName    map[string]*instance
	current   *instance
	first     *instance    // the one whose failure comes first in the trace
	event     *event.Event // the one being checked
	pending   *search.Stop // of a search over orders, while it runs
}

// instance is one copy of the spec.
type instance struct {
	name      string
	mine      bool
	linear    *search.Linear // nil if the events are only partly ordered
	events    []*event.Event // those, which wait for the end of the trace
	stop      *search.Stop   // once it has failed
	failure   *Failure
	history   history
	lastOrder int // of its last recorded step
	// The events and steps near a failure, for the hint that two might be swapped.
	followed []*event.Event
	preceded []*search.Node
}

func (v *validation) run(spec specmap.Spec, paths []string) (err error) {
	o, r := &v.options, v.result
	setup, err := o.setup(machine.Validating, r)
	if err != nil {
		return err
	}
	trace, err := untilDone(v.ctx, func() (*input.Trace, error) { return input.OpenTrace(paths, o.Stdin, o.Mapping, o.Skew != nil) })
	if err != nil {
		return err
	}
	defer trace.Close()
	s, err := input.Open(v.ctx, trace, spec, o.Lookup, setup, o.Hidden)
	if err != nil {
		return err
	}
	r.describe(s.Machine)
	v.info, v.tally = s.Machine.Info(), newTally(s.Machine.Info())
	events := newStream(v.ctx, s)
	v.search = search.NewContext(v.ctx, s.Machine.NewWorker(v.ctx), search.Config{
		Info: v.info, Complete: s.Names.Complete(), Hidden: s.Hidden, HiddenAre: s.HiddenAre,
		MaxStates: o.MaxStates, Record: o.Record, Plain: o.plain, Settle: v.settle,
		LoggedValues: func() []value.Value { return v.loggedValues(events) },
		Tick:         func() { v.progress(trace) },
	})
	if err := machine.Try(func() { v.consume(events); v.conclude() }); err != nil {
		return v.blameEvent(err)
	}
	r.Coverage, r.Warnings = v.tally.finish(s.Machine), append(r.Warnings, trace.Warnings()...)
	if trace.Mapper != nil {
		r.Unmatched = trace.Mapper.Unmatched
	}
	return v.verdict()
}

// untilDone gives up on f, which may be waiting for input, when ctx ends.
func untilDone(ctx context.Context, f func() (*input.Trace, error)) (*input.Trace, error) {
	type opened struct {
		trace *input.Trace
		err   error
	}
	done := make(chan opened, 1)
	go func() { t, err := f(); done <- opened{t, err} }()
	select {
	case o := <-done:
		return o.trace, o.err
	case <-ctx.Done():
		return nil, &machine.Interrupted{Cause: context.Cause(ctx)}
	}
}

// blameEvent adds to an error in the spec the event that led to it.
func (v *validation) blameEvent(err error) error {
	if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted || v.event == nil {
		return err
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
		for _, e := range in.events {
			e.Mentions(add)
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
	v.options.Progress(p)
}

func (v *validation) instanceOf(e *event.Event) *instance {
	if v.current != nil && v.current.name == e.Instance {
		return v.current
	}
	in := v.byName[e.Instance]
	if in == nil {
		in = &instance{name: strings.Clone(e.Instance), mine: v.options.Shard.owns(len(v.instances)), history: newHistory(len(v.instances))}
		in.mine = in.mine && (v.options.Instance == "" || v.options.Instance == in.name)
		if e.VClock == nil && !e.Timed {
			in.linear = v.search.NewLinear()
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
	for {
		e, err := events.next()
		if errors.Is(err, io.EOF) {
			return
		}
		if interrupted, ok := errors.AsType[*machine.Interrupted](err); ok {
			panic(interrupted)
		} else if err != nil {
			v.event = nil
			panic(diag.Pos{}.Wrap(err))
		}
		in := v.instanceOf(e)
		if v.current = in; !in.mine {
			continue
		}
		v.result.Events++
		v.event = e
		v.tally.event(e)
		switch {
		case in.linear == nil:
			in.events = append(in.events, e)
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
	var skew int64
	if v.options.Skew != nil {
		skew = int64(*v.options.Skew)
	}
	for _, in := range v.instances {
		switch v.current = in; {
		case !in.mine || in.stop != nil:
		case in.linear == nil:
			stop := &search.Stop{}
			v.event, v.pending = in.events[0], stop
			if end := v.search.Concurrent(in.events, skew, stop); end != nil {
				v.search.SettleUpTo(end)
			} else {
				v.fail(in, stop)
				v.unexplainedRest(in)
			}
			v.pending = nil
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

func (v *validation) verdict() error {
	r, in := v.result, v.first
	if r.Events == 0 && v.options.Shard == nil {
		return fmt.Errorf("the trace has no events of the instance %q", v.options.Instance)
	}
	if r.Verdict = Accepted; in == nil {
		return nil
	}
	if stop := in.stop; stop.Unlisted != "" {
		return stop.UnlistedAt.Pos().Errorf("%s ranges over an infinite set and is not logged here, and no value that the event mentions "+
			"explains the trace past %s; log %[1]s, or bound the set (for a built-in spec, with MaxBallot)", stop.Unlisted, stop.Event.Pos())
	}
	r.Verdict, r.Failure = Rejected, in.failure
	if in.linear != nil && in.stop.Event.HasClock && in.stop.Broken == nil {
		r.Failure.Hints = append(r.Failure.Hints, v.swapHints(in)...)
	}
	return nil
}

// placeCutoff says how far an interrupted search got. A failure that was found
// before then stands.
func (v *validation) placeCutoff() {
	r := v.result
	if r.Cutoff == nil || v.event == nil {
		return
	}
	if in := v.first; in != nil && in.failure != nil && in.linear != nil && in.stop.Unlisted == "" && in.stop.Event.Number <= v.event.Number {
		r.Warnings = append(r.Warnings, "the rest of the trace was not checked: "+r.Cutoff.Reason)
		r.Verdict, r.Failure, r.Cutoff = Rejected, in.failure, nil
		return
	}
	e := v.event
	if v.pending != nil {
		e = cmp.Or(v.pending.Event, e)
	}
	r.Cutoff.File, r.Cutoff.Line, r.Cutoff.Event, r.Cutoff.Advice = e.File, e.Line, e.Number, v.advice(e)
}

// advice says what to log, for a search that stopped at e.
func (v *validation) advice(e *event.Event) string {
	var advice []string
	most := func(counts []int) (int, bool) {
		top := slices.Max(append(slices.Clone(counts), 0))
		return slices.Index(counts, top), top > 0
	}
	if i, some := most(v.search.VarChoices); some {
		advice = append(advice, "the variable "+v.info.Vars[i])
	}
	if i, some := most(v.search.ArgChoices); some {
		a := v.info.Actions[i]
		advice = append(advice, fmt.Sprintf("the arguments of %s (%s)", a.Name, strings.Join(a.Params, ", ")))
	}
	if v.search.NameChoices > 0 {
		advice = append(advice, "each event's name")
	}
	switch {
	case advice != nil:
		return "logging " + strings.Join(advice, ", or ") + " would cut the search most"
	case v.search.Hidden > 0:
		return "logging the hidden actions would cut the search most"
	case v.pending != nil:
		return "logging every variable, and bind for each message received, would show which events commute"
	}
	// No finished event left a choice, so only the unfinished one can be to blame.
	if part := e.Ways[0][0]; part.Action == machine.AnyAction || part.Action >= 0 && len(part.Args) < len(v.info.Actions[part.Action].Params) {
		return "logging this event's name and arguments would cut the search most"
	}
	return "no choice was left open before this event; raise the limit, or log its bind and updates"
}
