package tracefmt

import (
	"errors"
	"io"
	"math"
)

// Merger puts the events of a run's files in one order, settles their times, and checks that no line is
// lost. It reads nothing: events are added as they come,
// each with a note of the caller's, which comes out with it.
type Merger[Note any] struct {
	options Options
	lanes   []lane[Note]
	used    int // lanes that have had an event
	counts  lineCounts

	scale timeScale
	held  []entry[Note] // in order, until the unit of their times is settled
}

// lane holds the events of one file that wait for their turn.
type lane[Note any] struct {
	queue       []entry[Note]
	used, ended bool
	rank        int64 // of the first in the queue if placed, or else of the one before
	placed      bool
}

type entry[Note any] struct {
	event  *Event
	note   Note
	ranked bool // its record has a place of its own
	rank   int64
}

// NewMerger returns a Merger that waits for that many files, numbered from 0.
func NewMerger[Note any](files int, options Options) *Merger[Note] {
	m := &Merger[Note]{options: options, counts: lineCounts{last: map[writer]int{}}}
	m.scale.options = &m.options
	m.lane(files - 1)
	return m
}

func (m *Merger[Note]) lane(file int) *lane[Note] {
	for len(m.lanes) <= file {
		m.lanes = append(m.lanes, lane[Note]{rank: math.MinInt64})
	}
	if file < 0 {
		return nil
	}
	return &m.lanes[file]
}

// Add takes the next event of a file, and the record that it was made of. The file may be a new one.
func (m *Merger[Note]) Add(file int, from Record, e *Event, note Note) {
	l := m.lane(file)
	if !l.used {
		l.used = true
		m.used++
	}
	l.queue = append(l.queue, entry[Note]{e, note, from.piece.Ranked, from.piece.Rank})
}

// End says that a file has no more events.
func (m *Merger[Note]) End(file int) { m.lane(file).ended = true }

// Waits returns a file whose next event, or end, must be known before any event can have its turn.
func (m *Merger[Note]) Waits() (file int, waits bool) {
	for i := range m.lanes {
		if l := &m.lanes[i]; len(l.queue) == 0 && !l.ended {
			return i, true
		}
	}
	return 0, false
}

// Next returns the next event with its note, or io.EOF after the last. It returns no event and no error
// if it must first be given more.
func (m *Merger[Note]) Next() (e *Event, note Note, err error) {
	var next entry[Note]
	for {
		if m.scale.settled && len(m.held) > 0 {
			next, m.held[0], m.held, err = m.held[0], entry[Note]{}, m.held[1:], nil
			break
		}
		if _, waits := m.Waits(); waits {
			return nil, note, nil
		}
		if next, err = m.take(); !m.holds(next, err) {
			break
		}
	}
	if err == nil {
		err = m.counts.check(next.event, next.ranked)
	}
	if err == nil {
		err = m.scale.apply(next.event)
	}
	if err != nil {
		return nil, note, err
	}
	return next.event, next.note, nil
}

// holds keeps back what take gave, from the first event that has times until their unit is settled.
func (m *Merger[Note]) holds(next entry[Note], err error) bool {
	switch ended := errors.Is(err, io.EOF); {
	case m.scale.settled, err != nil && !ended, m.held == nil && (ended || next.event.written == nil):
		return false
	case !ended:
		if m.held = append(m.held, next); !m.scale.see(next.event) {
			return true
		}
	}
	events := make([]*Event, len(m.held))
	for i, held := range m.held {
		events[i] = held.event
	}
	m.scale.settle(events)
	return true
}

// take removes the earliest of the files' first events.
func (m *Merger[Note]) take() (next entry[Note], err error) {
	var first *lane[Note]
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
func (l *lane[Note]) place() (err error) {
	head := &l.queue[0]
	l.rank, err = rankOf(head.event, head.ranked, head.rank, l.rank)
	l.placed = err == nil
	return err
}

// Rank returns the number by which a [Merger] orders the record's event among those of other files.
// The event before it in its file had the rank previous.
func (r Record) Rank(e *Event, previous int64) (int64, error) {
	return rankOf(e, r.piece.Ranked, r.piece.Rank, previous)
}

func rankOf(e *Event, ranked bool, given, previous int64) (rank int64, err error) {
	switch {
	case ranked && !e.HasClock && e.VClock == nil:
		return given, nil
	case e.VClock != nil && !e.HasClock: // a sum grows along every causal chain
		for _, count := range e.VClock {
			rank += int64(count)
		}
		return rank, nil
	case e.Timed && !e.HasClock:
		return e.Begin, nil
	case !e.HasClock:
		return previous, e.pos().Errorf("the event has no clock, so it cannot be merged with the other files")
	case int64(e.Clock) < previous:
		return previous, e.pos().Errorf("the clock goes back from %d to %d, so the file cannot be merged",
			previous, e.Clock)
	}
	return int64(e.Clock), nil
}
