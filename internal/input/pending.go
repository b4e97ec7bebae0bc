package input

import (
	"cmp"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// pending holds the operations of a trace that have begun and not yet ended.
type pending struct {
	open  map[call]*tracefmt.Event
	ended bool
	left  []*tracefmt.Event // open at the end of the trace
}

type call struct {
	logger string
	id     int
}

// next returns the next event of t. A line that begins an operation gives way to the
// one that ends it, and if none does, it is an operation whose outcome is unknown.
func (p *pending) next(t *Trace) (*tracefmt.Event, error) {
	for !p.ended {
		e, err := t.Next()
		if errors.Is(err, io.EOF) {
			p.ended, p.left = true, slices.SortedFunc(maps.Values(p.open), func(a, b *tracefmt.Event) int {
				return cmp.Or(cmp.Compare(a.Begin, b.Begin), cmp.Compare(a.File, b.File), a.Line-b.Line)
			})
			break
		}
		if err != nil || e.Call == 0 {
			return e, err
		}
		key := call{e.Logger, e.Call}
		earlier := p.open[key]
		if delete(p.open, key); e.Outcome != tracefmt.Pending {
			return e, nil
		}
		if p.open == nil {
			p.open = map[call]*tracefmt.Event{}
		}
		if p.open[key] = e; earlier != nil { // the logger has restarted
			return abandoned(earlier), nil
		}
	}
	if len(p.left) == 0 {
		return nil, io.EOF
	}
	e := p.left[0]
	p.left = p.left[1:]
	return abandoned(e), nil
}

func abandoned(begun *tracefmt.Event) *tracefmt.Event {
	e := *begun
	e.Outcome = tracefmt.Unknown
	return &e
}

// OldestCall returns the operation that began first among those that have not ended, or nil.
func (s *Session) OldestCall() (oldest *tracefmt.Event) {
	open := slices.Collect(maps.Values(s.pending.open))
	for e := range s.pairer.Open {
		s.merger.Preview(event.FactsOf(e))
		open = append(open, e)
	}
	if len(open) == 0 {
		return nil
	}
	return slices.MinFunc(open, func(a, b *tracefmt.Event) int { return cmp.Compare(a.Begin, b.Begin) })
}

// NextStart returns, for a live history whose lines' order is its time, a time that no event still to come
// starts before unless its call is open. For any other run it returns 0.
func (s *Session) NextStart() int64 {
	if s.unmerged > 0 {
		return 0
	}
	return s.pairer.NextStart()
}
