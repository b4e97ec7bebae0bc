package validator

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
)

// open opens the trace and its spec. The caller closes the session.
func (v *validation) open(spec specmap.Spec, paths []string) (*input.Session, error) {
	o := &v.options
	setup, err := o.setup(machine.Validating, v.warnings.Add)
	if err != nil {
		return nil, err
	}
	trace, err := untilDone(v.ctx, func() (*input.Trace, error) {
		return input.OpenTrace(paths, input.Options{
			Stdin: o.Stdin, Mapping: o.Mapping, Skew: o.Skew, TimeUnit: o.TimeUnit, Strict: o.strict(),
			Warn: v.warnings.Add,
			Live: v.watch.inputOptions(v.ctx, paths, o.Stdin), Recording: o.recording,
		})
	})
	if err != nil {
		return nil, err
	}
	s, err := input.Open(v.ctx, trace, spec, o.Lookup, setup, o.Hidden)
	if err != nil {
		_ = trace.Close() // it was only read
		return nil, err
	}
	v.result.describe(s.Machine)
	v.info, v.tally = s.Machine.Info(), newTally(s.Machine.Info())
	return s, nil
}

// untilDone gives up on f, which may be waiting for input, when ctx ends.
func untilDone(ctx context.Context, f func() (*input.Trace, error)) (*input.Trace, error) {
	type opened struct {
		trace *input.Trace
		err   error
	}
	done := make(chan opened, 1)
	go func() { t, err := f(); done <- opened{t, err} }()
	select {
	case o := <-done:
		return o.trace, o.err
	case <-ctx.Done():
		return nil, &machine.Interrupted{Cause: context.Cause(ctx)}
	}
}
