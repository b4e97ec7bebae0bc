// Package merge puts the events of a run's files in one order, settles their times, and finds lost lines.
package merge

import (
	"errors"
	"io"
	"math"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records"
)

// Facts are what an event says of its place in the run.
type Facts struct {
	Writer   string // the name under which its file is followed, whatever a rotation has called it
	At       diag.Pos
	Logger   string
	Seq      int
	MidRun   bool // it is a first state in the middle of a run
	Clock    int
	HasClock bool
	VClock   map[string]int

	Timed   bool
	Endless bool // its end is ignored
	// The merger turns Written, if there is any, into the final Begin and End.
	Written    *Interval
	Begin, End *int64
}

// Options say how to read times.
type Options struct {
	// TimeUnit, if not zero, is the unit of each time that is a number.
	TimeUnit time.Duration
	// Skew is how far the loggers' clocks may differ. With any, the unit counts, and not only the times' order.
	Skew time.Duration
	// Live says that the run is still going on, and Timely that events are judged by their times before it ends.
	// Where a verdict need not wait for the end, the first event settles the unit, so that none is held back.
	Live, Timely bool
	// Warn, if set, is told of a guess.
	Warn func(warning error)
}

func (o *Options) warn(warning error) {
	if o.Warn != nil {
		o.Warn(warning)
	}
}

// Merger orders the events of one run, which are of any type. It reads nothing: they are added as they come.
type Merger[E any] struct {
	options Options
	lanes   []lane[E]
	used    int // lanes that have had an event
	counts  lineCounts

	scale timeScale
	held  []entry[E] // in order, until the unit of their times is settled
}

// lane holds the events of one file that wait for their turn.
type lane[E any] struct {
	queue       []entry[E]
	used, ended bool
	rank        int64 // of the first in the queue if placed, or else of the one before
	placed      bool
}

type entry[E any] struct {
	event  E
	facts  Facts
	ranked bool // its record has a place of its own
	rank   int64
}

// New returns a Merger that waits for that many files, numbered from 0.
func New[E any](files int, options Options) *Merger[E] {
	m := &Merger[E]{options: options, counts: lineCounts{last: map[writer]int{}}}
	m.scale.options = &m.options
	m.lane(files - 1)
	return m
}

func (m *Merger[E]) lane(file int) *lane[E] {
	for len(m.lanes) <= file {
		m.lanes = append(m.lanes, lane[E]{rank: math.MinInt64})
	}
	if file < 0 {
		return nil
	}
	return &m.lanes[file]
}

// Add takes the next event of a file, and the record that it was made of. The file may be a new one.
func (m *Merger[E]) Add(file int, from records.Record, e E, facts Facts) {
	l := m.lane(file)
	if !l.used {
		l.used = true
		m.used++
	}
	rank, ranked := from.Rank()
	l.queue = append(l.queue, entry[E]{e, facts, ranked, rank})
}

// Preview gives an event that is not added the times that it would get now.
func (m *Merger[E]) Preview(e Facts) {
	if scale := m.scale; scale.first != nil {
		scale.warned = true
		_ = scale.apply(&e) // a fault is named when the event is added
	}
}

// End says that a file has no more events.
func (m *Merger[E]) End(file int) { m.lane(file).ended = true }

// Waits returns a file whose next event, or end, must be known before any event can have its turn.
func (m *Merger[E]) Waits() (file int, waits bool) {
	for i := range m.lanes {
		if l := &m.lanes[i]; len(l.queue) == 0 && !l.ended {
			return i, true
		}
	}
	return 0, false
}

// Unsettled reports whether events are held back until more of them show the unit of their times.
func (m *Merger[E]) Unsettled() bool { return !m.scale.settled && len(m.held) > 0 }

// Next returns the next event, or io.EOF after the last. It returns the zero event and no error
// if it must first be given more.
func (m *Merger[E]) Next() (e E, err error) {
	var next entry[E]
	for {
		if m.scale.settled && len(m.held) > 0 {
			next, m.held[0], m.held, err = m.held[0], entry[E]{}, m.held[1:], nil
			break
		}
		if _, waits := m.Waits(); waits {
			return e, nil
		}
		if next, err = m.take(); !m.holds(next, err) {
			break
		}
	}
	if err == nil {
		err = m.counts.check(&next.facts, next.ranked)
	}
	if err == nil {
		err = m.scale.apply(&next.facts)
	}
	if err != nil {
		return e, err
	}
	return next.event, nil
}

// holds keeps back what take gave, from the first event that has times until their unit is settled.
func (m *Merger[E]) holds(next entry[E], err error) bool {
	switch ended := errors.Is(err, io.EOF); {
	case m.scale.settled, err != nil && !ended, m.held == nil && (ended || next.facts.Written == nil):
		return false
	case !ended:
		if m.held = append(m.held, next); !m.scale.see(&next.facts) {
			return true
		}
	}
	events := make([]*Facts, len(m.held))
	for i := range m.held {
		events[i] = &m.held[i].facts
	}
	m.scale.settle(events)
	return true
}

// take removes the earliest of the files' first events.
func (m *Merger[E]) take() (next entry[E], err error) {
	var first *lane[E]
	for i := range m.lanes {
		l := &m.lanes[i]
		if len(l.queue) == 0 {
			continue
		}
		if !l.placed && m.used > 1 {
			if err := l.place(); err != nil {
				return next, err
			}
		}
		if first == nil || l.rank < first.rank {
			first = l
		}
	}
	if first == nil {
		return next, io.EOF
	}
	next, first.queue[0], first.placed = first.queue[0], next, false
	if len(first.queue) == 1 {
		first.queue = first.queue[:0] // keeps its room
	} else {
		first.queue = first.queue[1:]
	}
	return next, nil
}

// place finds where a file's next event stands among those of other files.
func (l *lane[E]) place() (err error) {
	head := &l.queue[0]
	l.rank, err = head.facts.rank(head.rank, head.ranked, l.rank)
	l.placed = err == nil
	return err
}

// Rank returns the number by which a [Merger] orders an event among those of other files. The event before
// it in its file had the rank previous.
func Rank(from records.Record, e Facts, previous int64) (int64, error) {
	given, ranked := from.Rank()
	return e.rank(given, ranked, previous)
}

func (e *Facts) rank(given int64, ranked bool, previous int64) (rank int64, err error) {
	switch {
	case ranked && !e.HasClock && e.VClock == nil:
		return given, nil
	case e.VClock != nil && !e.HasClock: // a sum grows along every causal chain
		for _, count := range e.VClock {
			rank += int64(count)
		}
		return rank, nil
	case e.Timed && !e.HasClock:
		return *e.Begin, nil
	case !e.HasClock:
		return previous, e.At.Errorf("the event has no clock, so it cannot be merged with the other files")
	case int64(e.Clock) < previous:
		return previous, e.At.Errorf("the clock goes back from %d to %d, so the file cannot be merged",
			previous, e.Clock)
	}
	return int64(e.Clock), nil
}
