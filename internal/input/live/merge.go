// Package live merges the events of writers that are still writing, in the order
// that their finished files would have. An event leaves only when nothing that
// comes before it can still arrive.
package live

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/input/records/otlp"
	"github.com/tlatrace/tlatrace/internal/input/tail"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Options say where events come from, and how long to wait for them.
type Options struct {
	// Pipe, if set, is the one writer. Otherwise the paths are followed.
	Pipe *tail.Pipe
	// Stop ends the input at what has been written. The end of Context abandons it.
	Stop    <-chan struct{}
	Context context.Context
	// Lateness, if set, is how long a silent writer is waited for.
	Lateness *time.Duration
	// Local says that the files are written on this machine, and not copied to it.
	Local bool
	// Notice is told what the merge is waiting for.
	Notice func(text string)
	Format records.Options
}

// ErrPause says that no event can leave yet. [Merge.Wait] waits for more.
var ErrPause = errors.New("no event is ready")

// Entry is an event, with the record that it was made of and a note of the caller's.
type Entry[Note any] struct {
	Record records.Record
	Event  *tracefmt.Event
	Note   Note
	Writer string // the name that is followed

	rank    int64
	written time.Time // at the latest
}

// Convert makes the event of a record, or none.
type Convert[Note any] func(records.Record) (*tracefmt.Event, Note, error)

// Merge is the events of one run, while it goes on.
type Merge[Note any] struct {
	options Options
	convert Convert[Note]
	watcher *tail.Watcher // nil for a pipe
	folders []string

	lanes    []*lane[Note] // by name, which breaks ties
	used     int           // lanes that have had an event
	reads    int
	state    tail.State
	doubts   int // of the state's, how many have been told
	looked   time.Time
	stopping bool
	busy     bool // the last pause was not for want of input

	last     *Entry[Note] // the highest that has left
	lastLane string
	count    int
	gaps     int
	unranked error // why the only lane so far could not be merged with another
	status   Status
}

// Open starts to read the pipe of options, or else to follow paths.
func Open[Note any](paths []string, options Options, convert Convert[Note]) *Merge[Note] {
	options.Format.Batches = &otlp.Run{Foreign: options.Format.Foreign, Warn: options.Format.Warn}
	m := &Merge[Note]{options: options, convert: convert, status: Status{LateRank: math.MaxInt64}}
	if options.Pipe == nil {
		m.folders = paths
		m.watcher = tail.Watch(options.Context, paths, textfile.ListGrowing)
		return m
	}
	l := &lane[Note]{name: paths[0], pipe: options.Pipe}
	m.lanes = append(m.lanes, l)
	m.begin(l, l.name, l.pipe)
	return m
}

// Next returns the next event, [ErrPause], or io.EOF after the last. Input that
// is late or lost interrupts the work, and is no fault of the trace.
func (m *Merge[Note]) Next() (*Entry[Note], error) {
	entry, err := m.next()
	if err != nil && IsMishap(err) {
		return nil, &machine.Interrupted{Cause: err}
	}
	return entry, err
}

// IsMishap reports whether err says that input came late, or was lost.
func IsMishap(err error) bool {
	_, lost := errors.AsType[*tail.LostError](err)
	_, late := errors.AsType[*LateError](err)
	_, missing := errors.AsType[*MissingError](err)
	return lost || late || missing
}

func (m *Merge[Note]) next() (*Entry[Note], error) {
	if m.count%256 == 0 || m.looked.IsZero() {
		if err := m.look(); err != nil {
			return nil, err
		}
	}
	first, err := m.earliest()
	if err != nil {
		return nil, err
	}
	if first != nil && !m.isHeld(first) {
		return m.release(first), nil
	}
	if m.stopping && m.watcher != nil || m.watcher == nil && m.lanes[0].ended {
		return nil, m.finish(first)
	}
	m.nameSilent(first)
	m.looked = time.Time{}
	return nil, ErrPause
}

// Wait returns when there may be more to read, or with an error if the work is abandoned.
func (m *Merge[Note]) Wait() error {
	var ready <-chan struct{}
	if m.watcher == nil {
		ready = m.options.Pipe.Ready
	}
	pause := tail.Interval
	if m.busy {
		pause = 0
	}
	select {
	case <-m.options.Context.Done():
		return &machine.Interrupted{Cause: context.Cause(m.options.Context)}
	case <-ready:
	case <-time.After(pause):
	}
	return nil
}

// look takes in new writers, and the order to stop.
func (m *Merge[Note]) look() (err error) {
	m.looked = time.Now()
	select {
	case <-m.options.Stop:
		if m.stopping = true; m.watcher == nil {
			m.options.Pipe.End(io.EOF)
		} else {
			m.watcher.Stop()
		}
	default:
	}
	if m.watcher == nil {
		return nil
	}
	if m.state, err = m.watcher.State(); err != nil {
		return err
	}
	if m.state.Resumed != "" && !m.state.Changed {
		return &LateError{diag.Pos{File: m.state.Resumed, Line: 1}} // so that the files are read again
	}
	for _, writer := range m.state.Writers[len(m.lanes):] {
		m.lanes = append(m.lanes, &lane[Note]{name: writer.Name, writer: writer})
		slices.SortFunc(m.lanes, func(a, b *lane[Note]) int { return strings.Compare(a.name, b.name) })
		m.findRestarts()
	}
	for _, doubt := range m.state.Doubts[m.doubts:] {
		m.options.Format.Warn(diag.Pos{File: doubt.Name}.Errorf("%s", doubt.Text))
	}
	m.doubts = len(m.state.Doubts)
	if m.status.Late != nil && m.state.Changed {
		return m.status.Late
	}
	return nil
}

// findRestarts marks the files that their tracer has left, which are not waited for.
func (m *Merge[Note]) findRestarts() {
	byName := map[string]*lane[Note]{}
	for _, l := range m.lanes {
		byName[l.name] = l
	}
	for _, l := range m.lanes {
		if previous, first := previousLife(l.name); byName[previous] != nil && byName[first] != nil {
			byName[previous].superseded = true
		}
	}
}

// earliest returns the lane whose head comes first, or nil if none has one.
func (m *Merge[Note]) earliest() (first *lane[Note], err error) {
	// A cause is written before its effect, so an empty lane is tried again after each read of another.
	for tried := -1; tried != m.reads; {
		tried = m.reads
		for _, l := range m.lanes {
			if l.head == nil && (l.triedAt != m.reads || l.empty.Before(m.looked)) {
				if err := m.advance(l); err != nil {
					return nil, err
				}
			}
		}
	}
	for _, l := range m.lanes {
		if l.head != nil && (first == nil || l.head.rank < first.head.rank) {
			first = l
		}
	}
	return first, nil
}

// arrive gives a lane's new head its place among the events of the others.
func (m *Merge[Note]) arrive(l *lane[Note]) error {
	inOrder := !isScattered(l.head.Record)
	if l.writer == nil && inOrder {
		return nil
	}
	if l.last == nil {
		m.used++
	}
	var err error
	head, previous := l.head, int64(math.MinInt64)
	if l.last != nil {
		previous, l.shared = l.last.rank, l.shared || l.last.Event.Logger != head.Event.Logger
	}
	if head.written = l.writtenBy(); !inOrder {
		head.written, previous = time.Now(), math.MinInt64
	}
	if head.rank, err = merge.Rank(head.Record, event.FactsOf(head.Event), previous); m.unranked == nil {
		m.unranked = err
	}
	switch {
	case m.used < 2 && inOrder:
		return nil
	case m.unranked != nil:
		return m.unranked
	case m.followsLast(l, head):
		return nil
	}
	return m.noteLate(l)
}

// followsLast reports whether an event of l comes after all that have left.
func (m *Merge[Note]) followsLast(l *lane[Note], entry *Entry[Note]) bool {
	return m.last == nil || cmp.Or(cmp.Compare(entry.rank, m.last.rank), strings.Compare(l.name, m.lastLane)) >= 0
}

func (m *Merge[Note]) release(l *lane[Note]) *Entry[Note] {
	entry := l.head
	entry.Writer = l.name
	l.head, l.last, l.gap, l.blocking = nil, entry, nil, time.Time{}
	if m.count++; l.writer == nil && !isScattered(entry.Record) {
		return entry
	}
	m.noteGap(entry)
	if m.followsLast(l, entry) {
		m.last, m.lastLane = entry, l.name
	}
	return entry
}

// finish says what of the input was left out, and returns io.EOF.
func (m *Merge[Note]) finish(held *lane[Note]) error {
	if err := m.options.Format.Batches.Check(); err != nil && m.stopping {
		m.options.Format.Warn(err) // spans that are still open leave holes too
	} else if err != nil {
		return err
	}
	if slices.ContainsFunc(m.lanes, func(l *lane[Note]) bool { return len(l.scattered.held) > 0 }) {
		m.options.Format.Warn(diag.Pos{}.Notef("the latest spans were not checked, since more were being written"))
	}
	if held != nil {
		at := diag.Pos{File: held.head.Record.File, Line: held.head.Record.Line}
		m.options.Format.Warn(at.Notef("from here on nothing was checked, since other files were still being written"))
	}
	m.noteHalfLines()
	for _, path := range m.folders {
		if _, err := os.Stat(path); err != nil && len(m.lanes) == 0 {
			return diag.Pos{File: path}.Wrap(err)
		}
		_, others, _, _ := textfile.ListRun(path) // a file has none
		for _, name := range others {
			if !m.watcher.Covers(name) {
				m.options.Format.Warn(diag.Pos{File: name}.Errorf(tail.NotRead))
			}
		}
	}
	return io.EOF
}

// Close stops the reading.
func (m *Merge[Note]) Close() {
	for _, l := range m.lanes {
		if l.close != nil {
			l.close()
		}
	}
	if m.watcher != nil {
		m.watcher.Close()
	} else {
		m.options.Pipe.End(io.EOF)
	}
}
