package instrument

import (
	"errors"
	"slices"
	"strconv"
	"sync/atomic"
	"time"
)

// Call is an operation that a client has begun, and that takes effect at some
// moment before it ends. One that never ends, as when the process dies, counts as
// unknown. A nil *Call does nothing.
//
// A run of calls is ordered by their times, so all its events must be calls, and
// its tracers must not keep vector clocks.
type Call struct {
	tracer *Tracer
	draft  *draft // nil once it has ended
}

// timing is what the lines of a call say of it.
type timing struct {
	id, start, end int64
	outcome        string
}

var (
	errEndedTwice  = errors.New("a call was ended twice")
	errCallsVector = errors.New("calls are ordered by their times, and the tracer keeps a vector clock")
)

// epoch lets all of a process's times come from its monotonic clock, which is never set back.
var epoch = time.Now()

// latest is the last time that was given out. No two are equal, so that a coarse clock hides no order.
var latest atomic.Int64

func now() int64 {
	for {
		last := latest.Load()
		if t := max(epoch.UnixNano()+int64(time.Since(epoch)), last+1); latest.CompareAndSwap(last, t) {
			return t
		}
	}
}

// Begin writes the event, in place of [Event.Log], as an operation that is about to be invoked.
func (e *Event) Begin() *Call {
	if e == nil {
		return nil
	}
	return e.begin()
}

// Done ends a call that took effect. If its result says more of the step, as
// a read's does, step describes it anew, and is not to be logged; otherwise step is nil.
func (c *Call) Done(step *Event) {
	if c != nil {
		c.end("done", step)
	}
}

// Failed ends a call that certainly had no effect.
func (c *Call) Failed() {
	if c != nil {
		c.end("failed", nil)
	}
}

// Unknown ends a call that may have taken effect, or may yet, as after a timeout.
func (c *Call) Unknown() {
	if c != nil {
		c.end("unknown", nil)
	}
}

func (e *Event) begin() *Call {
	t, d := e.tracer, e.take()
	if t.clocks.hasVector {
		d.fail(errCallsVector)
	}
	d.timing = timing{id: t.calls.Add(1), start: now(), outcome: "pending"}
	t.commit(d, callerOfLog())
	return &Call{t, d}
}

func (c *Call) end(outcome string, step *Event) {
	end, d := now(), c.draft
	if c.draft = nil; d == nil {
		d = newDraft()
		d.fail(errEndedTwice)
	}
	if step != nil {
		begun := d
		defer begun.release()
		if d = step.take(); len(d.instance.buf) == 0 {
			d.instance.buf = slices.Clone(begun.instance.buf)
		}
		d.timing = begun.timing
		d.fail(begun.err)
	}
	d.timing.end, d.timing.outcome = end, outcome
	c.tracer.commit(d, callerOfLog())
	d.release()
}

func (t timing) appendTo(b []byte) []byte {
	if t.id == 0 {
		return b
	}
	b = strconv.AppendInt(append(b, `,"#call":`...), t.id, 10)
	b = appendQuoted(append(b, `,"#outcome":`...), t.outcome)
	b = strconv.AppendInt(append(b, `,"start":`...), t.start, 10)
	if t.end != 0 {
		b = strconv.AppendInt(append(b, `,"end":`...), t.end, 10)
	}
	return b
}
