package input

import (
	"errors"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Line is a record of a run, with what it was read as before lines were joined.
type Line struct {
	records.Record
	Event *tracefmt.Event // nil if a mapping made none of it
	Role  mapping.Role
}

// Recording keeps a run's lines in their merged order, so that copies of the run can be made
// with some lines changed. A nil Recording keeps nothing.
type Recording struct {
	Lines   []Line
	waiting map[*tracefmt.Event]records.Record // in the merger
}

func (r *Recording) read(record records.Record, e *tracefmt.Event) {
	switch {
	case r == nil || record.IsHeader():
	case e == nil:
		r.Lines = append(r.Lines, Line{Record: record})
	case r.waiting == nil:
		r.waiting = map[*tracefmt.Event]records.Record{e: record}
	default:
		r.waiting[e] = record
	}
}

func (r *Recording) merged(e *tracefmt.Event, role mapping.Role) {
	if r != nil && e != nil {
		r.Lines = append(r.Lines, Line{r.waiting[e], detached(e), role})
		delete(r.waiting, e)
	}
}

// Paired returns the lines of a run with those events. Where operations have a line that begins them and one
// that ends them, each keeps only the one that made its event.
func (r *Recording) Paired(events []*tracefmt.Event) (lines []Line) {
	begins := func(l Line) bool { return l.Event != nil && l.Event.Outcome == tracefmt.Pending }
	if !slices.ContainsFunc(r.Lines, begins) {
		return r.Lines
	}
	for _, e := range events {
		lines = append(lines, Line{Record: records.Record{File: e.File, Line: e.Line, Text: e.Text}, Event: e})
	}
	return lines
}

// detached copies all of e that joining writes to.
func detached(e *tracefmt.Event) *tracefmt.Event {
	c := *e
	if c.Terms == nil {
		return e // only mapped lines are joined
	}
	c.Terms, c.Vars, c.Ways = new(*e.Terms), slices.Clone(e.Vars), slices.Clone(e.Ways)
	for i := range c.Vars {
		c.Vars[i].Updates = slices.Clip(c.Vars[i].Updates)
	}
	for i := range c.Ways {
		c.Ways[i] = slices.Clone(c.Ways[i])
	}
	return &c
}

// ErrStrict is what --strict makes of a changed line that would go unchecked.
var ErrStrict = errors.New("a line is not checked")

// Reread returns a line as it would be read with another text. It keeps its place in the order.
func (t *Trace) Reread(l Line, text string) (again Line, err error) {
	again.Record = records.Record{File: l.File, Line: l.Line, Text: text}
	if t.Mapper == nil {
		again.Event, err = t.decoder.Decode(l.File, l.Line, text)
	} else {
		again.Event, again.Role, err = t.Mapper.Map(again.Record)
	}
	if e, old := again.Event, l.Event; e != nil && old != nil {
		e.Begin, e.End, e.Timed = old.Begin, old.End, old.Timed
	} else if e == nil && err == nil && t.Mapper != nil && t.Strict() && t.Mapper.Describe(text).Rule == nil {
		err = ErrStrict
	}
	return again, err
}

// Rejoin returns the events of some lines, which it does not change.
func (t *Trace) Rejoin(lines []Line) (events []*tracefmt.Event, err error) {
	joiner := mapping.NewJoiner()
	for _, l := range lines {
		e := l.Event
		if e != nil && t.Mapper != nil {
			if e, err = joiner.Join(detached(e), l.Role); err != nil {
				return nil, err
			}
		}
		if e != nil {
			events = append(events, e)
		}
	}
	if t.Strict() && len(joiner.Leftovers()) > 0 {
		return nil, ErrStrict
	}
	return events, nil
}
