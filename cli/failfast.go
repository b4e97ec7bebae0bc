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
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

var (
	errRejected = errors.New("was stopped at a rejection")
	errOverdue  = errors.New("had not ended, and was stopped")
)

// ending is how a command ended.
type ending struct {
	startErr, runErr error
	leftProcesses    bool
}

// supervise runs a command that writes its trace to dir. It stops the command at
// --timeout, and under --fail-fast at a rejection; runErr then says so.
func (r *runner) supervise(ctx context.Context, command *exec.Cmd, dir string) (end ending) {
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
	end.startErr, end.runErr = child.Run(running, command, func() { end.leftProcesses = true })
	if cause := context.Cause(running); errors.Is(cause, errRejected) || errors.Is(cause, errOverdue) {
		end.runErr = cause
	}
	return end
}

// watch checks the runs below dir while they are written, and stops the command at a rejection.
// The report is made of the finished files.
func (r *runner) watch(ctx context.Context, dir string, stop context.CancelCauseFunc) {
	in := r.in
	f := &follower{in: in, paths: []string{dir}, local: true}
	f.check = func(run string) (specmap.Spec, validator.Options) {
		spec, options := r.spec, in.options
		// If the test's spec cannot be had here, the trace's header names the same one, and the check says so.
		if own, ownSpec, _ := r.flagsOfTest(r.app, run); own != nil {
			spec, options = ownSpec, own.options
		}
		options.Record, options.Output, options.Timeout = false, io.Discard, 0
		return spec, options
	}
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

// explain adds to the results of a command that we stopped, or whose processes we did.
func (r *runner) explain(end ending, results []*validator.Result) {
	if end.leftProcesses {
		r.warn(results, r.args[0]+" left processes behind; "+
			"they were stopped, and what they had yet to write is not checked")
	}
	for _, result := range results {
		switch {
		case errors.Is(end.runErr, errOverdue):
			result.LastEvents = r.lastEvents(result.Trace)
		case errors.Is(end.runErr, errRejected) && worstVerdict(results) == validator.Accepted:
			result.Verdict, result.Cutoff = validator.Inconclusive, &validator.Cutoff{
				Reason: "the command was stopped at a rejection, which lines that came later undid",
				Advice: "give a longer --lateness",
			}
		}
	}
}

// warn adds a warning to results, which under --strict are then not accepted.
func (r *runner) warn(results []*validator.Result, warning string) {
	o := &r.in.options
	strict := o.Strict || o.Mapping != nil && o.Mapping.Strict
	for _, result := range results {
		if strict && result.Verdict == validator.Accepted {
			result.Verdict = validator.Errored
			result.Error = &validator.Error{Message: warning + " (an error under --strict)"}
		} else {
			result.Warnings = append(result.Warnings, warning)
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
