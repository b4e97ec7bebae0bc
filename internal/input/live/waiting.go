package live

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
)

const (
	// localLateness is the wait for a tracer on this machine, which writes a line before its effects.
	localLateness = 200 * time.Millisecond
	// Silence is how long a wait goes unmentioned.
	Silence = time.Second
	// cheapCount events are checked again sooner than a rotation could make that impossible.
	cheapCount = 50_000
)

const limitAdvice = "--lateness limits the wait"

// Status is what is known of the input beyond the events that have left.
type Status struct {
	// Unread counts the bytes that are written and not yet read.
	Unread int64
	// Cleared is a time before which nothing was written that has not left.
	Cleared time.Time
	// Doubt is until when a gap in the clocks may yet be filled.
	Doubt time.Time
	// Stopped says that the input was ended from outside, and HalfLine what that cut off.
	Stopped  bool
	HalfLine *HalfLine
	// Holding says that an event waits for a silent writer, whom the merge names.
	Holding bool
	// Loggers lists all that have started, if each has a file of its own in a folder.
	Loggers []string
	// Late is the first event that came after its turn, and LateRank the lowest clock of any such.
	// They have left out of order, so a verdict needs the files to be read again.
	Late     *LateError
	LateRank int64
	// Rereadable says that the files still hold all that was read.
	Rereadable bool
}

// LateError says that an event came after others which it precedes had been checked.
type LateError struct{ At diag.Pos }

func (e *LateError) Error() string {
	return fmt.Sprintf("%s arrived after later events had been checked", e.At)
}

// Status returns what is known now.
func (m *Merge[Note]) Status() Status {
	s := m.status
	s.Unread, s.Rereadable = m.state.Unread, m.watcher != nil && !m.state.Changed
	if m.watcher == nil {
		s.Unread = m.options.Pipe.Unread()
	}
	s.Loggers, s.Stopped = m.loggers(), m.stopping
	for i, l := range m.lanes {
		s.Holding = s.Holding || !l.blocking.IsZero() && l.head == nil
		cleared := l.readUpTo()
		if len(l.scattered.held) > 0 && m.options.Lateness != nil {
			cleared = cleared.Add(-2 * *m.options.Lateness) // the longest that a record is held
		}
		if i == 0 || cleared.Before(s.Cleared) {
			s.Cleared = cleared
		}
	}
	return s
}

// isFolder reports whether writers may come and go.
func (m *Merge[Note]) isFolder() bool {
	return len(m.lanes) > 1 || len(m.lanes) == 1 && m.watcher != nil && m.lanes[0].name != m.folders[0]
}

func (m *Merge[Note]) loggers() (names []string) {
	for _, l := range m.lanes {
		switch entry := cmp.Or(l.last, l.head); {
		case !m.isFolder() || l.shared || entry == nil && !l.superseded:
			return nil
		case entry != nil:
			names = append(names, entry.Event.Logger)
		}
	}
	return names
}

// isHeld reports whether a lane's head must wait for another lane.
func (m *Merge[Note]) isHeld(first *lane[Note]) bool {
	for _, l := range m.lanes {
		if m.waitsFor(first, l) {
			return true
		}
	}
	return false
}

func (m *Merge[Note]) waitsFor(first, l *lane[Note]) bool {
	head := first.head
	if l.head != nil || l.ended || l.superseded && !m.stopping || m.unranked != nil {
		return false
	}
	if l.last != nil && l.last.Event.HasClock {
		next := l.last.rank
		if l.last.Event.Seq > 0 { // a logger that counts its lines ticks for each
			next++
		}
		if head.rank < next || head.rank == next && first.name < l.name {
			return false
		}
	}
	switch {
	case m.stopping:
		return true
	case m.options.Lateness != nil:
		return l.empty.Sub(head.written) < *m.options.Lateness
	case m.options.Local && isTracers(head) && (l.last == nil || isTracers(l.last)):
		return l.empty.Sub(head.written) < localLateness
	}
	return true
}

func isTracers[Note any](entry *Entry[Note]) bool {
	return entry.Event.Seq > 0 && entry.Event.Source != ""
}

// nameSilent names each writer that has kept others waiting, once for each silence.
func (m *Merge[Note]) nameSilent(first *lane[Note]) {
	for _, l := range m.lanes {
		switch {
		case first == nil || !m.waitsFor(first, l):
		case l.blocking.IsZero():
			l.blocking, l.named = time.Now(), false
		case !l.named && time.Since(l.blocking) > Silence:
			l.named = true
			who, since := l.name, "has no event yet"
			if last := l.last; last != nil {
				since = fmt.Sprintf("has been silent since its line %d", last.Record.Line)
				if last.Event.Logger != "" {
					who += fmt.Sprintf(" (logger %q)", last.Event.Logger)
				}
			}
			advice := "; " + limitAdvice
			if m.options.Lateness != nil {
				advice = ""
			}
			m.options.Notice(fmt.Sprintf("waiting for %s, which %s: its next event may come before %s:%d%s",
				who, since, first.head.Record.File, first.head.Record.Line, advice))
		}
	}
}

// noteLate records that a lane's head has missed its turn. It returns an error if
// the merge should not go on.
func (m *Merge[Note]) noteLate(l *lane[Note]) error {
	late := &LateError{diag.Pos{File: l.head.Record.File, Line: l.head.Record.Line}}
	if m.status.Late == nil {
		m.status.Late = late
	}
	m.status.LateRank = min(m.status.LateRank, l.head.rank)
	if l.last == nil && m.count < cheapCount || m.state.Changed || m.watcher == nil {
		return late
	}
	return nil
}
