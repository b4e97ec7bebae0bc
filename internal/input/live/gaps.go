package live

import (
	"fmt"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
)

const (
	// gapPatience is the wait for a line that the clocks speak of, and that has not appeared.
	gapPatience = 5 * time.Second
	// mostGaps is how many gaps are heeded. Clocks that skip more often count something besides events.
	mostGaps = 8
)

// MissingError says that a failure may be due only to a line that had not arrived.
type MissingError struct {
	At   diag.Pos // the event that failed
	Line string   // what is known of the line
}

func (e *MissingError) Error() string {
	return fmt.Sprintf("%s fits no step, but it may follow %s", e.At, e.Line)
}

// HalfLine is a line that was being written when the input was stopped, and that may fill a gap in the clocks.
type HalfLine struct {
	File   string
	Before int64 // the clock after the gap
}

// noteGap notices a Lamport clock that no event has led up to. Its cause is in a file
// that is yet to appear or has fallen behind, unless these clocks do not count events at all.
func (m *Merge[Note]) noteGap(entry *Entry[Note]) {
	const few = 8
	missing := entry.rank - 1
	if m.last != nil {
		missing -= m.last.rank
	}
	if e := entry.Event; !e.HasClock || missing <= 0 || missing > few && e.Seq == 0 || !m.isFolder() {
		return
	}
	if m.gaps++; m.gaps > mostGaps {
		return
	}
	patience := gapPatience
	if m.options.Lateness != nil {
		patience = *m.options.Lateness
	}
	for _, l := range m.lanes {
		if l.head == nil && !l.superseded && l.last != entry {
			if patience = max(patience, gapPatience); l.gap == nil {
				l.gap = entry
			}
		}
	}
	m.status.Doubt = entry.written.Add(patience)
}

// noteHalfLines is for the end of the input.
func (m *Merge[Note]) noteHalfLines() {
	for _, l := range m.lanes {
		if first := m.status.HalfLine; l.gap != nil && !l.superseded && l.writer != nil && l.writer.EndsInLine() &&
			(first == nil || l.gap.rank < first.Before) {
			m.status.HalfLine = &HalfLine{l.name, l.gap.rank}
		}
	}
}
