package validator

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/event"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// stream reads a trace on another goroutine, a few batches ahead of the search.
type stream struct {
	ctx     context.Context
	batches chan batch
	batch
}

type batch struct {
	events []*event.Event
	err    error // what follows the events; io.EOF at the end
}

func newStream(ctx context.Context, s *input.Session) *stream {
	batches := make(chan batch, 4)
	go func() {
		for size := 16; ; size = min(2*size, 256) {
			b := batch{events: make([]*event.Event, 0, size)}
			for b.err == nil && len(b.events) < size {
				var e *event.Event
				if e, b.err = s.Next(); b.err == nil {
					b.events = append(b.events, e)
				}
			}
			select {
			case batches <- b:
			case <-ctx.Done():
				return
			}
			if b.err != nil {
				return
			}
		}
	}()
	return &stream{ctx: ctx, batches: batches}
}

func (s *stream) receive() batch {
	if s.ctx.Err() == nil {
		select {
		case b := <-s.batches:
			return b
		case <-s.ctx.Done():
		}
	}
	return batch{err: &machine.Interrupted{Cause: context.Cause(s.ctx)}}
}

func (s *stream) next() (*event.Event, error) {
	for len(s.events) == 0 {
		if s.err != nil {
			return nil, s.err
		}
		s.batch = s.receive()
	}
	e := s.events[0]
	s.events[0], s.events = nil, s.events[1:]
	return e, nil
}

// mentions reads the rest of the trace ahead, and returns the values in it.
func (s *stream) mentions() (values []value.Value) {
	for s.err == nil {
		b := s.receive()
		s.events, s.err = append(s.events, b.events...), b.err
	}
	for _, e := range s.events {
		e.Mentions(func(v value.Value) { values = append(values, v) })
	}
	return value.Set(values...).Elems()
}
