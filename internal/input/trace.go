// Package input takes a trace from its files to the search. Data flows one way:
//
//	bytes      records.Files cuts each file into records
//	records    tracefmt.Decoder, or else mapping.Mapper, makes an event of each;
//	           mapping.Pairer first makes one record of a call and its return
//	events     merge.Merger puts those of all files in order
//	in order   mapping.Joiner joins the lines that make one event
//	whole      event.Names looks up their names in the spec
//
// A [Trace] runs the first four stages, and a [Session] adds the spec.
package input

import (
	"cmp"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/input/live"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Trace is the events of one run.
type Trace struct {
	Name   string
	Mapper *mapping.Mapper // nil without a mapping

	files   *records.Files
	live    *live.Merge[mapping.Role] // in place of files, while they are being written
	decoder *tracefmt.Decoder
	merger  *merge.Merger[part]
	pairer  *mapping.Pairer // nil unless the mapping has calls
	joiner  *mapping.Joiner

	options   Options
	header    tracefmt.Header
	ahead     []*tracefmt.Event
	ended     bool
	unmatched bool
	unmerged  int       // events that live holds
	unsettled time.Time // when the merger was first seen to hold events back for their unit
	explained bool      // that wait has been named
}

// part is an event, or under a mapping perhaps only a part of one.
type part struct {
	event *tracefmt.Event
	role  mapping.Role
}

// Options say how to read a trace.
type Options struct {
	Stdin   io.Reader // for the path "-"
	Mapping *specmap.Mapping
	// Skew, if set, has the keys start and end read. TimeUnit, if not zero, beats the mapping's.
	Skew     *time.Duration
	TimeUnit time.Duration
	// Strict counts among the warnings each line that no rule takes.
	Strict bool
	// Warn is told of what is left out or guessed at. Some of that is known only at the trace's end.
	Warn func(warning error)
	// Live, if set, reads the run while it goes on. Next may then return [live.ErrPause].
	Live *live.Options
	// Recording, if set, is given each line.
	Recording *Recording
}

// OpenTrace opens the files of one run.
func OpenTrace(paths []string, o Options) (t *Trace, err error) {
	t = &Trace{Name: strings.Join(paths, " "), joiner: mapping.NewJoiner(), options: o}
	t.decoder = tracefmt.NewDecoder(tracefmt.Options{Timed: o.Skew != nil, Warn: o.Warn})
	options := records.Options{Foreign: o.Mapping != nil, Warn: o.Warn}
	times := merge.Options{TimeUnit: o.TimeUnit, Warn: o.Warn}
	if o.Skew != nil {
		times.Skew = *o.Skew
	}
	if o.Mapping != nil {
		if t.Mapper, err = mapping.New(o.Mapping); err != nil {
			return nil, err
		}
		if t.pairer = t.Mapper.NewPairer(o.Warn); times.Skew > 0 && t.Mapper.OrdersByLine() {
			at := t.Mapper.Pos(t.Mapper.Calls.Line)
			return nil, at.Errorf("--skew needs times, and the mapping has no start or end")
		}
		unit, _ := mapping.ParseUnit(o.Mapping.TimeUnit) // New has checked it
		times.TimeUnit, t.options.Strict = cmp.Or(o.TimeUnit, unit), o.Strict || o.Mapping.Strict
	}
	if o.Live != nil {
		return t.openLive(paths, options, times)
	}
	if t.files, err = openFiles(paths, o.Stdin, options); err != nil {
		return nil, err
	}
	t.merger = merge.New[part](t.files.Len(), times)
	if err := t.fill(); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	t.header = t.withMapping(t.decoder.Header())
	return t, nil
}

func openFiles(paths []string, stdin io.Reader, options records.Options) (*records.Files, error) {
	files := records.NewFiles(options)
	if len(paths) == 1 && paths[0] == "-" && stdin != nil {
		return files, files.Add("-", stdin)
	}
	return files, files.Open(paths)
}

// EachLine calls visit with each record of a foreign log, file by file.
func EachLine(paths []string, stdin io.Reader, visit func(text string) error) error {
	log, err := openFiles(paths, stdin, records.Options{Foreign: true})
	if err != nil {
		return err
	}
	defer log.Close()
	for file := range log.Len() {
		for record, err := log.Read(file); !errors.Is(err, io.EOF); record, err = log.Read(file) {
			if err == nil && !record.IsHeader() {
				err = record.Fault(visit(record.Text))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// fill reads from each file that the merger waits for.
func (t *Trace) fill() error {
	if t.live != nil {
		return t.fillLive()
	}
	for file, waits := t.merger.Waits(); waits; file, waits = t.merger.Waits() {
		record, err := t.files.Read(file)
		if errors.Is(err, io.EOF) {
			err = t.end(file, record.File)
		} else if err == nil {
			var some bool
			if record, some, err = t.pairer.Take(record); some {
				err = t.feed(file, record)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// end gives the merger the calls of a file that never ended, and then its end.
func (t *Trace) end(file int, name string) error {
	for _, record := range t.pairer.Finish(name) {
		if err := t.feed(file, record); err != nil {
			return err
		}
	}
	t.merger.End(file)
	return nil
}

// feed gives the merger the event of a record, if it has one.
func (t *Trace) feed(file int, record records.Record) error {
	e, role, err := t.convert(record)
	if t.options.Recording.read(record, e); e != nil {
		t.merger.Add(file, record, part{e, role}, event.FactsOf(e))
	}
	return err
}

// convert returns the event of a record, if it has one.
func (t *Trace) convert(record records.Record) (e *tracefmt.Event, role mapping.Role, err error) {
	if t.Mapper == nil || record.IsHeader() {
		e, err = t.decoder.Decode(record.File, record.Line, record.Text)
		return e, role, record.Fault(err)
	} else if e, role, err = t.Mapper.Map(record); err != nil {
		return nil, role, record.Fault(err)
	} else if t.options.Strict && !t.unmatched && len(t.Mapper.Unmatched) > 0 {
		t.unmatched = true
		t.options.Warn(diag.Pos{File: record.File, Line: record.Line}.Errorf("no rule took or dropped this line"))
	}
	return e, role, err
}

// Next returns the next event, or io.EOF.
func (t *Trace) Next() (*tracefmt.Event, error) {
	if len(t.ahead) > 0 {
		e := t.ahead[0]
		t.ahead = t.ahead[1:]
		return e, nil
	}
	for {
		if err := t.fill(); err != nil {
			return nil, err
		}
		next, err := t.merger.Next()
		e, role := next.event, next.role
		if t.options.Recording.merged(e, role); e != nil && t.Mapper != nil {
			e, err = t.joiner.Join(e, role)
		}
		if errors.Is(err, io.EOF) && !t.ended {
			t.ended = true
			t.audit()
		}
		if e != nil || err != nil {
			return e, err
		}
	}
}

// ReadAhead returns all the events that are left, without taking them.
func (t *Trace) ReadAhead() (events []*tracefmt.Event, err error) {
	for e, err := t.Next(); !errors.Is(err, io.EOF); e, err = t.Next() {
		if err != nil {
			return nil, err
		}
		events = append(events, e)
	}
	t.ahead = events
	return events, nil
}

// Header returns the trace's header with what the mapping adds.
func (t *Trace) Header() tracefmt.Header { return t.header }

func (t *Trace) withMapping(h tracefmt.Header) tracefmt.Header {
	if m := t.Mapper; m != nil {
		if h.Line == 0 && (m.Complete != nil || m.Constants != nil) {
			h.File, h.Line = m.Pos(0).File, max(m.Line, 1)
		}
		constants := map[string]value.Value{}
		maps.Copy(constants, h.Constants)
		maps.Copy(constants, m.Constants)
		h.Constants, h.Complete = constants, slices.Concat(h.Complete, m.Complete)
	}
	return h
}

// Strict reports whether warnings are to be errors.
func (t *Trace) Strict() bool { return t.options.Strict }

// Warn adds a warning to those of the trace.
func (t *Trace) Warn(warning error) { t.options.Warn(warning) }

// Progress returns the fraction of the input read so far. It may be called from any goroutine.
func (t *Trace) Progress() float64 { return t.files.Progress() }

// Close closes the files.
func (t *Trace) Close() error {
	if t.live != nil {
		t.live.Close()
	}
	return t.files.Close()
}

// audit gives the warnings that need the whole trace.
func (t *Trace) audit() {
	for _, place := range t.joiner.Leftovers() {
		t.options.Warn(place.Errorf("the line is held for an event that never came, and was not checked"))
	}
	if t.Mapper != nil {
		for _, warning := range t.Mapper.Warnings() {
			t.options.Warn(warning)
		}
	}
}

// Unmatched counts, by kind, the lines that no rule of the mapping took.
func (t *Trace) Unmatched() map[string]int {
	if t.Mapper == nil {
		return nil
	}
	return t.Mapper.Unmatched
}

// Empty is the error for a trace that turned out to have no events.
func (t *Trace) Empty() error {
	at := diag.Pos{File: t.Name}
	if m := t.Mapper; m != nil && (m.Dropped > 0 || len(m.Unmatched) > 0) {
		kinds := strings.Join(slices.Sorted(maps.Keys(m.Unmatched)), ", ")
		return at.Errorf("the trace has no events: the mapping dropped %s, and no rule took these kinds: %s",
			diag.Count(m.Dropped, "line"), cmp.Or(kinds, "none"))
	}
	return at.Errorf("the trace has no events")
}
