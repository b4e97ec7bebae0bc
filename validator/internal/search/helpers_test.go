package search

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// subject is a spec that tests search.
type subject struct {
	t testing.TB
	machine.Machine
	names *event.Names
}

// open opens the body of a module, with more of a configuration than INIT and NEXT.
func open(t testing.TB, body, config string) *subject {
	t.Helper()
	const head = "---- MODULE M ----\nEXTENDS Integers, Sequences, FiniteSets, TLC\n"
	files := fstest.MapFS{
		"M.tla": {Data: []byte(head + body + "\n====\n")},
		"M.cfg": {Data: []byte("INIT Init NEXT Next " + config)},
	}
	setup := machine.Setup{Run: &machine.Run{}}
	if _, name, has := strings.Cut(config, `\* judge `); has {
		setup.Properties = []string{name}
	}
	m, err := tla.Spec{File: "M.tla", FS: files}.Open(t.Context(), setup)
	if err != nil {
		t.Fatal(err)
	}
	names, err := event.NewNames(m.Info(), tracefmt.Header{})
	if err != nil {
		t.Fatal(err)
	}
	return &subject{t, m, names}
}

func (s *subject) context(config Config) *Context {
	config.Info, config.Complete = s.Info(), s.names.Complete()
	return NewContext(s.t.Context(), s.NewWorker(s.t.Context()), config)
}

// look numbers events from 1, as lines.
func (s *subject) look(raw []*tracefmt.Event) (events []*event.Event) {
	for i, r := range raw {
		r.File, r.Line = "t", i+1
		e, err := s.names.Look(r, i+1)
		if err != nil {
			s.t.Fatal(err)
		}
		events = append(events, e)
	}
	return events
}

// call returns an event. Its arguments are ints, strings or values.
func call(name string, args ...any) *tracefmt.Event {
	e := &tracefmt.Event{Step: tracefmt.Step{Name: name}}
	for _, arg := range args {
		switch arg := arg.(type) {
		case int:
			e.Args = append(e.Args, value.Int(arg))
		case string:
			e.Args = append(e.Args, value.String(arg))
		case value.Value:
			e.Args = append(e.Args, arg)
		}
	}
	return e
}

func during(begin, end int, e *tracefmt.Event) *tracefmt.Event {
	e.Begin, e.End, e.Timed = int64(begin), int64(end), true
	return e
}

func unknown(e *tracefmt.Event) *tracefmt.Event {
	e.Outcome = tracefmt.Unknown
	return e
}

func clocked(logger string, clock map[string]int, e *tracefmt.Event) *tracefmt.Event {
	e.Logger, e.VClock = logger, clock
	return e
}

const accepted = "accepted"

// failure is the part of a stop that no shortcut may change.
func failure(stop *Stop) string {
	kind := machine.NoStep
	if stop.Broken != nil {
		kind = stop.Broken.Kind
	}
	return fmt.Sprintf("%s at %d", kind, stop.Event.Line)
}

func lateIn(err error) *Late {
	var late *Late
	if interrupted, is := errors.AsType[*machine.Interrupted](err); is {
		late, _ = errors.AsType[*Late](interrupted.Cause)
	}
	return late
}

// run is a search over orders, with what it settled.
type run struct {
	*Ordered
	verdict string
	settled []*Node
	most    int // events held
	readsOf int // how often the events were read
}

// ordered searches events as the validator does a file. If promise is not nil, it is given after each event.
func (s *subject) ordered(
	events []*event.Event, skew int64, trust Trust, config Config, promise func(fed int) Promise,
) *run {
	for reads := 1; ; reads++ {
		r := &run{verdict: accepted, readsOf: reads}
		config.Settle = func(n *Node) { r.settled = append(r.settled, n) }
		r.Ordered = s.context(config).NewOrdered(skew, trust)
		for i := 0; i < len(events) && promise != nil; i++ {
			r.Expect(events[i].Logger)
		}
		err := machine.Try(func() {
			for i, e := range events {
				if r.Feed(e); promise != nil {
					r.Check(promise(i + 1))
				}
				r.most = max(r.most, r.Held())
			}
			if !r.Finish() {
				r.verdict = failure(&r.Stop)
			}
		})
		if late := lateIn(err); late != nil && late.Retry < trust {
			trust = late.Retry
			continue
		}
		if err != nil {
			r.verdict = err.Error()
		}
		return r
	}
}

// linear searches events in their order, as the validator does a file.
func (s *subject) linear(events []*event.Event, trust Trust, config Config) (r *run, c *Context) {
	r = &run{verdict: accepted, readsOf: 1}
	config.Settle = func(n *Node) { r.settled = append(r.settled, n) }
	c = s.context(config)
	l := c.NewLinear()
	l.Trust = trust
	err := machine.Try(func() {
		stops := func(e *event.Event) bool {
			r.most = max(r.most, len(l.frames))
			return !l.Feed(e)
		}
		if slices.ContainsFunc(events, stops) || !l.Finish() {
			r.verdict = failure(&l.Stop)
		} else {
			c.SettleUpTo(l.Head())
		}
	})
	if late := lateIn(err); late != nil {
		r, c = s.linear(events, late.Retry, config)
		r.readsOf++
	} else if err != nil {
		r.verdict = err.Error()
	}
	return r, c
}

func show(events []*event.Event) string {
	var b strings.Builder
	for _, e := range events {
		fmt.Fprintf(&b, "%d: %s%v by %q, %d to %d, %v %s\n",
			e.Line, e.Name, e.Args, e.Logger, e.Begin, e.End, e.VClock, e.Outcome)
	}
	return b.String()
}
