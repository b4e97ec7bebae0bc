package validator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/live"
	"github.com/tlatrace/tlatrace/internal/input/tail"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// Live has [Validate] check a run that is still going on, and return as soon as
// a rejection is certain. The paths are followed as they grow, and need not exist
// yet. A pipe, or the path "-", is read until it ends.
// docs/live.md says when an event is judged.
type Live struct {
	// Stop, once closed, ends the input at what has been written, which gets its verdict.
	Stop <-chan struct{}
	// Lateness, if set, is the longest that a line takes from its event's start to
	// its file. A silent writer is waited for only that long.
	Lateness *time.Duration
	// Local says that the program writes the files itself, on this machine, so
	// that its tracers need no Lateness.
	Local bool
	// Notice, if set, is told what the check has been waiting for. Any goroutine may call it.
	Notice func(text string)

	pipe *tail.Pipe // in place of the paths
}

const (
	// linger is how long reading goes on after a failure: a short input then ends
	// and is judged whole, and a file that has only just been made is noticed.
	linger = 250 * time.Millisecond
	// pipeBytes of standard input are read ahead.
	pipeBytes = 256 << 10
)

// watch is the part of a validation that only live input needs.
type watch struct {
	Live
	status live.Status
	// verdictAt is when a failure is reported, unless late input has undone it by then.
	verdictAt time.Time
	promises  promises
	waiting   bool // the work was interrupted for want of input, and not in a search
	early     bool // the verdict came before the end of the input
}

// validateLive reads followed files again whenever an event has come after its turn.
func validateLive(ctx context.Context, spec specmap.Spec, paths []string, options Options) *Result {
	var before string
	ctx = tail.Begin(ctx, paths)
	for {
		v := newValidation(ctx, paths, options)
		v.watch = &watch{Live: *options.Live, status: live.Status{Rereadable: true}}
		err := v.run(spec, paths)
		late := v.lateness(err)
		if late == nil {
			return v.finish(err)
		}
		if !v.watch.status.Rereadable || v.watch.pipe != nil ||
			late.Error() == before || ctx.Err() != nil {
			v.first, v.result.Failure = nil, nil
			return v.finish(&machine.Interrupted{Cause: late})
		}
		before = late.Error()
	}
}

// lateness returns the late event or lost lines that put the outcome in doubt, if any.
func (v *validation) lateness(err error) error {
	status := &v.watch.status
	if interrupted, ok := errors.AsType[*machine.Interrupted](err); ok {
		_, isLost := errors.AsType[*tail.LostError](interrupted.Cause)
		// A failure before a pipe overflowed stands, but a file's lost lines may have come before it.
		_, isMissing := errors.AsType[*live.MissingError](interrupted.Cause)
		status.Rereadable = status.Rereadable && !isLost && !isMissing
		if isMishap(interrupted.Cause) && (!isLost || v.watch.pipe == nil) {
			return interrupted.Cause
		}
	}
	if status.Late == nil {
		return nil
	}
	if in := v.first; err == nil && in != nil && in.linear != nil && in.stop.Event.HasClock &&
		int64(in.stop.Event.Clock) < status.LateRank {
		return nil // all that came late comes after the failure
	}
	return status.Late
}

// isMishap reports whether the input, and no budget, is the cause of an interruption.
func isMishap(cause error) bool {
	_, late := errors.AsType[*search.Late](cause)
	return late || live.IsMishap(cause)
}

// inputOptions returns how to read the paths, or nil for finished files.
func (w *watch) inputOptions(ctx context.Context, paths []string, stdin io.Reader) *live.Options {
	if w == nil {
		return nil
	}
	options := &live.Options{
		Pipe: w.pipe, Stop: w.Stop, Context: ctx, Lateness: w.Lateness, Local: w.Local, Notice: w.notice,
	}
	if w.pipe != nil || len(paths) != 1 {
		return options
	}
	if paths[0] == "-" && stdin != nil {
		w.pipe = tail.NewPipe("-", pipeBytes)
		go w.pipe.Fill(stdin)
	} else if info, err := os.Stat(paths[0]); err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		w.pipe = tail.NewPipe(paths[0], pipeBytes)
		go w.pipe.FillFrom(paths[0])
	}
	options.Pipe = w.pipe
	return options
}

func (w *watch) notice(text string) {
	if w.Notice != nil {
		w.Notice(text)
	}
}

// attach has a live stream end as soon as there is a verdict.
func (v *validation) attach(events *stream, trace *input.Trace) {
	if v.watch != nil {
		events.afterBatch = func(b *batch) error { return v.afterBatch(b, trace) }
		events.beforeBatch = func(b *batch) { v.watch.promises.see(b.events, v.watch.Lateness) }
	}
}

// leftEarly reports whether the verdict came before the end of the input, which must then not be taken as ended.
func (v *validation) leftEarly() bool { return v.watch != nil && v.watch.early }

// afterBatch is called whenever the events in hand are checked. It returns io.EOF if no more are needed.
func (v *validation) afterBatch(b *batch, trace *input.Trace) error {
	w := v.watch
	w.status = b.status
	if b.err == nil && w.promises.needed {
		v.keepPromises(b)
	}
	v.progress(trace)
	if _, fault := v.warnings.Settle(v.options.strict()); b.err != nil || fault == nil && !v.hasLingered(b.at) {
		return nil
	}
	w.early = true
	v.warnings.Add(diag.Pos{}.Notef("the input had not ended, and what follows its event %d was not read", b.count))
	return io.EOF
}

func (v *validation) hasLingered(readAt time.Time) bool {
	w := v.watch
	if v.first == nil {
		return false
	}
	if w.verdictAt.IsZero() {
		if w.verdictAt = time.Now().Add(linger); w.status.Doubt.After(w.verdictAt) {
			w.verdictAt = w.status.Doubt
		}
		if wait := time.Until(w.verdictAt); wait > live.Silence && !w.status.Stopped {
			w.notice(fmt.Sprintf("%s fits no step, but the clocks have skipped a tick; waiting %v for its line",
				v.first.stop.Event.Pos(), wait.Round(time.Second)))
		}
	}
	return readAt.After(w.verdictAt)
}

// missingLine interrupts a check that ends before its input does, if the clocks show
// that the failure comes after a line that has not arrived.
func (v *validation) missingLine(s *input.Session) error {
	w := v.watch
	if w == nil || v.first == nil || !w.early && !w.status.Stopped || w.status.Late != nil {
		return nil
	}
	e, line := v.first.stop.Event, ""
	if logger, number, missing := s.MissingCause(e); missing {
		line = fmt.Sprintf("event %d of the logger %q, which has not arrived", number, logger)
	} else if half := w.status.HalfLine; half != nil && e.HasClock && int64(e.Clock) >= half.Before {
		line = fmt.Sprintf("the last line of %s, which is only half written", half.File)
	} else {
		return nil
	}
	v.event = e
	return &machine.Interrupted{Cause: &live.MissingError{At: e.Pos(), Line: line}}
}
