package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

// results validates the runs below dir. A test that checked the whole of its own run
// has the last word on it, unless our flags ask for another check.
func (r *runner) results(ctx context.Context, in *inputFlags, dir string) (judged []*validator.Result) {
	asksMore := len(r.in.given(limitFlags...)) > 0
	open := slices.DeleteFunc(tracefmt.Runs(dir), func(run string) bool {
		if verdict := runs.LeftVerdict(run); verdict != nil && !asksMore {
			judged = append(judged, verdict)
		} else if own, spec, err := r.flagsOfTest(in.app, run); err != nil {
			judged = append(judged, failedResult(run, err))
		} else if own != nil {
			judged = append(judged, own.validateAll(ctx, spec, []string{run})...)
		} else {
			return false
		}
		return true
	})
	return append(judged, in.validateAll(ctx, r.spec, open)...)
}

// flagsOfTest returns the spec and options of the test that wrote a run, with our own flags on top.
// They are nil if it left none, or if --spec asks for another check altogether.
func (r *runner) flagsOfTest(a *app, run string) (*inputFlags, specmap.Spec, error) {
	left := runs.LeftFlags(run)
	if left == nil || r.spec != nil {
		return nil, nil, nil
	}
	cmd := &cobra.Command{}
	in := a.traceFlags(cmd)
	in.options.Record, in.lateness = r.in.options.Record, r.in.lateness
	err := cmd.Flags().Parse(append(left, r.in.given()...))
	if err != nil {
		return nil, nil, err
	}
	spec, err := in.parse()
	if err != nil {
		return nil, nil, fmt.Errorf("the test has not checked its whole run as asked, and its spec is not at hand: %w",
			err)
	}
	return in, spec, nil
}
