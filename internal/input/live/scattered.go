package live

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/input/tail"
)

// scattered holds records that have a place of their own in the run, as spans do,
// until all that come before them have had time to arrive.
type scattered struct {
	held     []heldRecord
	unsorted bool
	ended    bool // no more are to come
	named    bool
}

type heldRecord struct {
	records.Record
	written time.Time // at the latest
}

func isScattered(r records.Record) bool {
	_, has := r.Rank()
	return has
}

// inOrder returns the lane's next record, by its own rank if it has one.
func (m *Merge[Note]) inOrder(l *lane[Note]) (records.Record, error) {
	// Each sorting is paid for by as many new records as were held before.
	s, budget := &l.scattered, 0
	for {
		if len(s.held) > 0 && (s.ended || budget <= 0) {
			if r, ripe := m.takeRipe(l); ripe {
				return r, nil
			}
			budget = len(s.held)
		}
		if s.ended {
			return records.Record{}, io.EOF
		}
		tried := time.Now()
		record, err := m.read(l)
		switch {
		case err == nil && isScattered(record):
			s.held, s.unsorted = append(s.held, heldRecord{record, l.writtenBy()}), true
			budget--
		case len(s.held) == 0 || err == nil:
			return record, err
		case errors.Is(err, io.EOF):
			s.ended = true
		case errors.Is(err, tail.ErrWait):
			l.empty = tried
			if r, ripe := m.takeRipe(l); ripe {
				return r, nil
			}
			return record, err
		default:
			return record, err
		}
	}
}

func (m *Merge[Note]) takeRipe(l *lane[Note]) (r records.Record, ripe bool) {
	s, lateness := &l.scattered, m.options.Lateness
	if !s.ended && lateness == nil {
		if !s.named && time.Since(s.held[0].written) > Silence {
			s.named = true
			m.options.Notice(
				"waiting for the end of " + l.name + ", since spans are not written in order; " + limitAdvice,
			)
		}
		return r, false
	}
	if s.unsorted {
		s.unsorted = false
		slices.SortStableFunc(s.held, func(a, b heldRecord) int {
			x, _ := a.Rank()
			y, _ := b.Rank()
			return cmp.Compare(x, y)
		})
	}
	if !s.ended && l.readUpTo().Sub(s.held[0].written) < *lateness {
		return r, false
	}
	r, s.held[0], s.held = s.held[0].Record, heldRecord{}, s.held[1:]
	return r, true
}
