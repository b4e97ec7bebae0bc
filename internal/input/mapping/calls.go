package mapping

import (
	"cmp"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// The fields that a Pairer adds to a line: the whole line that began the call, and what became of it.
const (
	callPath = "$call"
	opPath   = "$op"
)

// What became of a call, as a Pairer writes it. A rule may state one of the first three.
const (
	done    = "done"
	failed  = "failed"
	unknown = "unknown"
	stray   = "stray" // the line belongs to a call, and none can be found
	amid    = "amid"  // the line neither begins nor ends a call, and its caller has one open
)

var outcomes = map[string]tracefmt.Outcome{done: tracefmt.Done, failed: tracefmt.Failed, unknown: tracefmt.Unknown}

// OrdersByLine reports whether the times of events are only the places of their lines.
func (m *Mapper) OrdersByLine() bool { return m.Calls != nil && m.Start == nil && m.End == nil }

func refuseLine(format string, args ...any) { panic(diag.Pos{}.Errorf(format, args...)) }

// place gives an event its times and its outcome.
func (m *Mapper) place(e *tracefmt.Event, r *specmap.Rule, l line) {
	first, op, outcome := l, gjson.Result{}, done
	if m.Calls != nil {
		if call := l.get(callPath); call.Exists() {
			first.json = call.Raw
		}
		op = l.get(opPath)
		outcome = m.outcomeIn(op, e, r, l)
	}
	// A call that may still be under way has no end, so no rule can make it done.
	if e.Outcome = outcomes[outcome]; r.Outcome != "" && (outcome != unknown || r.Outcome == failed) {
		e.Outcome = outcomes[r.Outcome]
	}
	if e.Starts != "" && e.Outcome != tracefmt.Done {
		refuseLine("the call's outcome is %s, so it cannot give a first state", outcome)
	}
	if start, end := cmp.Or(m.Start, m.End), cmp.Or(m.End, m.Start); start != nil {
		from, to := m.time(start, first), ""
		if outcome != unknown && e.Outcome != tracefmt.Unknown {
			to = m.time(end, l)
		}
		var err error
		e.Timed, e.Written = true, &merge.Interval{}
		if e.Begin, e.End, err = e.Written.Read(from, to); err != nil {
			m.failLine(start, "%v", err)
		}
	} else if m.Calls != nil {
		e.Timed, e.Begin, e.End = true, op.Get("start").Int(), op.Get("end").Int()
	}
}

// outcomeIn returns the outcome that a Pairer gave the line of an event.
func (m *Mapper) outcomeIn(op gjson.Result, e *tracefmt.Event, r *specmap.Rule, l line) string {
	outcome, start := op.Get("outcome").Str, op.Get("start").Int()
	switch _, known := outcomes[outcome]; {
	case l.json == "":
		refuseLine("with calls, a line of text can be an event only if a pattern gives it fields")
	case outcome == stray:
		m.value(m.caller(), l)
		refuseLine("the line ends a call that never began; if it is no operation, have a rule drop it")
	case !known && outcome != amid || start < 1 || op.Get("end").Int() < start:
		refuseLine("the field %s is reserved for calls that are paired", opPath)
	case outcome == amid:
		if a := &m.audit; r.Outcome == "" && !a.saidAmid {
			a.saidAmid, a.warnings = true, append(a.warnings, placeOf(e).Errorf(
				"the line does not end its caller's open call, and was taken as a step of its own; "+
					"match it under calls, or give its rule an outcome"))
		}
		return done
	}
	return outcome
}

// noteUncheckedCall warns if a line that no rule took is an operation, and one that may have taken effect.
func (m *Mapper) noteUncheckedCall(r records.Record, l line) {
	if a := &m.audit; m.Calls != nil && !a.saidUnchecked && l.get(callPath).Exists() &&
		l.get(opPath).Get("outcome").Str != failed {
		a.saidUnchecked, a.warnings = true, append(a.warnings, diag.Pos{File: r.File, Line: r.Line}.Errorf(
			"no rule takes this operation, so the history was checked without it; map it, or have a rule drop it"))
	}
}

func (m *Mapper) checkCalls() {
	for i := range m.Rules {
		r := &m.Rules[i]
		switch _, known := outcomes[cmp.Or(r.Outcome, done)]; {
		case !known:
			m.fail(r.Line, "outcome must be done, failed or unknown")
		case r.Outcome != "" && (r.Drop || r.Hold || r.Starts != ""):
			m.fail(r.Line, "only a rule that makes a step has an outcome")
		case r.Hold && m.Calls != nil:
			m.fail(r.Line, "hold cannot go with calls, which joins the lines of an operation already")
		}
	}
	switch c := m.Calls; {
	case c == nil:
	case len(c.Begin) == 0 || len(c.Done) == 0:
		m.fail(c.Line, "calls needs begin and done, each with the fields to match")
	case c.Failed != nil && len(c.Failed) == 0 || c.Unknown != nil && len(c.Unknown) == 0:
		m.fail(c.Line, "failed and unknown need fields to match")
	case m.caller() == nil:
		m.fail(c.Line, "calls needs by, or the mapping a logger, to tell whose call a line ends")
	case m.Clock != nil || m.VClock != nil || m.Within != "":
		m.fail(c.Line, "calls are ordered by their times or their lines, and cannot go with clock, vclock or within")
	default:
		m.checkSource(c.By, logged)
	}
}
