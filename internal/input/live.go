package input

import (
	"errors"
	"io"
	"time"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/input/live"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// openLive waits for the run's first event, which its header comes before.
func (t *Trace) openLive(paths []string, format records.Options, times merge.Options) (*Trace, error) {
	options := *t.options.Live
	options.Format = format
	times.Live, times.Timely = true, options.Lateness != nil
	t.live = live.Open(paths, options, t.convertLive)
	// The events come in order, so the merger has one lane, and only looks for lost lines.
	t.files = records.NewFiles(format)
	t.merger = merge.New[part](1, times)
	err := t.fillLive()
	for errors.Is(err, live.ErrPause) {
		if err = t.Wait(); err == nil {
			err = t.fillLive()
		}
	}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	t.header = t.withMapping(t.decoder.Header())
	return t, nil
}

func (t *Trace) convertLive(record records.Record) (*tracefmt.Event, mapping.Role, error) {
	record, some, err := t.pairer.Take(record)
	if !some {
		return nil, mapping.Whole, err
	}
	e, role, err := t.convert(record)
	if e != nil {
		t.unmerged++
	}
	return e, role, err
}

func (t *Trace) fillLive() error {
	if _, waits := t.merger.Waits(); !waits {
		return nil
	}
	entry, err := t.live.Next()
	switch {
	case errors.Is(err, io.EOF):
		return t.end(0, "")
	case err == nil:
		t.unmerged--
		facts := event.FactsOf(entry.Event)
		facts.Writer = entry.Writer
		t.merger.Add(0, entry.Record, part{entry.Event, entry.Note}, facts)
	}
	return err
}

// IsLive reports whether the run is read while it goes on.
func (t *Trace) IsLive() bool { return t.live != nil }

// Wait follows [live.ErrPause], and returns when there may be more to read.
func (t *Trace) Wait() error {
	switch notice := t.options.Live.Notice; {
	case !t.merger.Unsettled() || t.explained || notice == nil:
	case t.unsettled.IsZero():
		t.unsettled = time.Now()
	case time.Since(t.unsettled) > live.Silence:
		t.explained = true
		notice("waiting for the end of the input: until then, an event may come that ran before those in hand, " +
			"or that shows the unit of their times; --lateness limits the wait")
	}
	return t.live.Wait()
}

// Status returns what is known of the input that is still to come.
func (t *Trace) Status() live.Status { return t.live.Status() }
