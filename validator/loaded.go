package validator

import (
	"context"
	"errors"
	"io"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// loaded is a run in memory with its spec open, so that many altered copies of
// it can be checked at the cost of the search alone.
type loaded struct {
	session *input.Session // closed; it serves for its spec and its header
	events  []*tracefmt.Event
}

// load opens the spec and reads the whole run. Its warnings go to v.
func (v *validation) load(spec specmap.Spec, paths []string) (*loaded, error) {
	s, err := v.open(spec, paths)
	if err != nil {
		return nil, err
	}
	defer func() { _ = s.Close() }() // it was only read
	l, events := &loaded{session: s}, newStream(v.ctx, s)
	for e, err := events.next(); !errors.Is(err, io.EOF); e, err = events.next() {
		if err != nil {
			return nil, err
		}
		l.events = append(l.events, e.Event)
	}
	return l, nil
}

// check validates events as a run of their own, numbered from 1. Of options,
// only those of the search apply. The verdict is in the validation's result.
func (l *loaded) check(ctx context.Context, options Options, events []*tracefmt.Event) *validation {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	r, info := &Result{Trace: l.session.Name}, l.session.Machine.Info()
	r.describe(l.session.Machine)
	v := &validation{
		ctx: ctx, options: options, result: r, byName: map[string]*instance{}, info: info, tally: newTally(info),
	}
	s, err := l.session.Replay(events)
	if err == nil {
		err = v.drive(s)
	}
	if err == nil {
		err = v.verdict(s)
	}
	if err != nil {
		r.stop(err)
		v.placeCutoff()
	}
	return v
}
