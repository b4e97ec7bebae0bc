package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os/exec"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/process/child"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

var (
	errRejected = errors.New("was stopped at a rejection")
	errOverdue  = errors.New("had not ended, and was stopped")
)

// supervise runs a command that writes its trace to dir. It stops the command at
// --timeout, and under --fail-fast at a rejection; runErr then says so.
func (r *runner) supervise(ctx context.Context, command *exec.Cmd, dir string) (startErr, runErr error) {
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if timeout := r.in.options.Timeout; timeout > 0 {
		var cancel context.CancelFunc
		running, cancel = context.WithTimeoutCause(running, timeout,
			fmt.Errorf("%w at --timeout %v", errOverdue, timeout))
		defer cancel()
	}
	if r.failFast {
		watched := make(chan struct{})
		defer func() { stop(nil); <-watched }()
		go func() {
			defer close(watched)
			r.watch(running, dir, stop)
		}()
	}
	startErr, runErr = child.Run(running, command, func() {
		r.leftSome.Do(func() {
			r.say("%s left processes behind; they were stopped, and what they had yet to write is not checked",
				r.args[0])
		})
	})
	if cause := context.Cause(running); errors.Is(cause, errRejected) || errors.Is(cause, errOverdue) {
		runErr = cause
	}
	return startErr, runErr
}

// watch checks the runs below dir while they are written, and stops the command at a rejection.
// The report is made of the finished files.
func (r *runner) watch(ctx context.Context, dir string, stop context.CancelCauseFunc) {
	in := *r.in
	in.options.Record, in.options.Output, in.options.Timeout = false, io.Discard, 0
	f := &follower{in: &in, spec: r.spec, paths: []string{dir}, local: true}
	postpone := func(result *validator.Result, reason string) {
		in.live(nil).Notice(fmt.Sprintf("%s is checked only once the command has ended: %s", result.Trace, reason))
	}
	f.ends = func(result *validator.Result) bool {
		switch {
		case ctx.Err() != nil:
		case result.Verdict == validator.Rejected:
			stop(errRejected)
			at := result.Failure
			in.live(nil).Notice(fmt.Sprintf("%s:%d is rejected, so the command is being stopped", at.File, at.Line))
		case result.Error != nil:
			postpone(result, result.Error.Error())
		case result.Cutoff != nil:
			postpone(result, result.Cutoff.Reason)
		}
		return false
	}
	f.follow(ctx, nil)
}

// explainStop adds to the results of a command that we stopped.
func (r *runner) explainStop(runErr error, results []*validator.Result) {
	for _, result := range results {
		switch {
		case errors.Is(runErr, errOverdue):
			result.LastEvents = r.lastEvents(result.Trace)
		case errors.Is(runErr, errRejected) && worstVerdict(results) == validator.Accepted:
			result.Verdict, result.Cutoff = validator.Inconclusive, &validator.Cutoff{
				Reason: "the command was stopped at a rejection, which lines that came later undid",
				Advice: "give a longer --lateness",
			}
		}
	}
}

// lastEvents returns the last event of each logger of a run, as far as it can be read.
func (r *runner) lastEvents(run string) (events []validator.LastEvent) {
	o := &r.in.options
	trace, err := input.OpenTrace([]string{run}, input.Options{
		Mapping: o.Mapping, Skew: o.Skew, TimeUnit: o.TimeUnit, Warn: func(error) {}, // the verdict has said it all
	})
	if err != nil {
		return nil
	}
	defer trace.Close()
	last := map[string]*tracefmt.Event{}
	for e, err := trace.Next(); err == nil; e, err = trace.Next() {
		last[cmp.Or(e.Logger, e.File)] = e
	}
	for _, name := range slices.Sorted(maps.Keys(last)) {
		e := last[name]
		events = append(events, validator.LastEvent{
			Logger: e.Logger, File: e.File, Line: e.Line, Action: e.Name, Source: e.Source,
		})
	}
	return events
}
