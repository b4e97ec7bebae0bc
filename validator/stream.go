package validator

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/input/live"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// stream reads a trace on another goroutine, a few batches ahead of the search.
type stream struct {
	ctx     context.Context
	batches chan batch
	batch
	// These are for live input. The error of afterBatch ends the stream.
	beforeBatch func(*batch)
	afterBatch  func(*batch) error
	close       func()
}

type batch struct {
	events []*event.Event
	err    error // what follows the events; io.EOF at the end

	// These say, of live input, how things stood after the events.
	at     time.Time
	count  int
	status live.Status
	open   *tracefmt.Event // the oldest operation that has begun and not ended
	next   int64           // if not zero, no other event to come starts before it
}

func newStream(ctx context.Context, s *input.Session) *stream {
	reading, cancel := context.WithCancel(ctx)
	events := &stream{ctx: ctx, batches: make(chan batch, 4), close: cancel}
	if s.IsLive() {
		// Live input never blocks, so the reader can be waited for. The session is then the caller's alone.
		events.close = func() {
			cancel()
			for range events.batches {
			}
		}
	}
	go read(reading, s, events.batches)
	return events
}

func read(ctx context.Context, s *input.Session, batches chan<- batch) {
	defer close(batches)
	for size := 16; ctx.Err() == nil; size = min(2*size, 128) {
		var b batch
		for b.err == nil && len(b.events) < size {
			var e *event.Event
			if e, b.err = s.Next(); b.err == nil {
				b.events = append(slices.Grow(b.events, size-len(b.events)), e)
			}
		}
		paused := errors.Is(b.err, live.ErrPause)
		if s.IsLive() {
			b.at, b.count, b.status, b.open = time.Now(), s.Count, s.Status(), s.OldestCall()
			b.next = s.NextStart()
		}
		if paused {
			b.err = nil
		}
		select {
		case batches <- b:
		case <-ctx.Done():
			return
		}
		if b.err != nil || paused && s.Wait() != nil {
			return
		}
	}
}

func (s *stream) receive() batch {
	if s.ctx.Err() == nil {
		select {
		case b, open := <-s.batches:
			if open && s.beforeBatch != nil {
				s.beforeBatch(&b)
			}
			if open {
				return b
			}
		case <-s.ctx.Done():
		}
	}
	return batch{err: &machine.Interrupted{Cause: context.Cause(s.ctx)}, status: s.status}
}

func (s *stream) next() (*event.Event, error) {
	for len(s.events) == 0 {
		if s.afterBatch != nil && !s.at.IsZero() {
			if err := s.afterBatch(&s.batch); err != nil {
				return nil, err
			}
		}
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
		b.events = append(s.events, b.events...)
		s.batch = b
	}
	for _, e := range s.events {
		e.Mentions(func(v value.Value) { values = append(values, v) })
	}
	return value.Set(values...).Elems()
}
