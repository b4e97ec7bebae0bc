package validator

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/machine"
)

// checkUnreduced explores a model again without its SYMMETRY, if that has left
// properties undecided, and reports whether it did. The counts stay as they were.
func (r *Result) checkUnreduced(ctx context.Context, options Options) bool {
	reduced, ok := r.machine.(machine.Reduced)
	if !ok || options.NoLiveness || reduced.Unreduced() == nil {
		return false
	}
	options.Output = nil
	whole := &Result{Trace: r.Trace, States: new(0), Depth: new(0)}
	if err := whole.check(ctx, reduced.Unreduced(), options); err != nil {
		if whole.stop(err); whole.Cutoff != nil {
			whole.Cutoff.Reason += ", while liveness was checked without SYMMETRY"
			whole.Cutoff.Advice = "no safety property is broken, and --no-liveness stops there"
		}
	}
	whole.States, whole.Depth = r.States, r.Depth
	*r = *whole
	return true
}
