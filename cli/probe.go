package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

func (a *app) probeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "probe [flags] TRACE...",
		Short: "Measure how much an accepted trace proves",
		Long: `Alter an accepted trace in one place at a time, validate each copy, and report
what was not caught. A field gets another value, or a line is dropped, doubled or
swapped with the next. Some alterations leave a behaviour that the spec allows.

The exit code is that of validate, or 1 if fewer than --min-caught are caught.`,
		Example: "  tlatrace probe --map app.yaml app.log\n  tlatrace probe --min-caught 80 run/",
		Args:    cobra.MinimumNArgs(1),
	}
	in, out := a.traceFlags(cmd), a.formatFlags(cmd, "text", "json").withFile(cmd)
	var sampling validator.Sampling
	cmd.Flags().IntVar(&sampling.Samples, "samples", 500, "try at most `N` alterations of each trace")
	cmd.Flags().Uint64Var(&sampling.Seed, "seed", 1, "choose the alterations by the seed `N`")
	least := cmd.Flags().Float64("min-caught", 0, "fail unless this `PERCENT` of each trace's alterations is caught")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if sampling.Samples < 1 {
			return errors.New("--samples must be at least 1")
		}
		if isPercentage := *least >= 0 && *least <= 100; !isPercentage {
			return errors.New("--min-caught needs a percentage from 0 to 100")
		}
		if err := out.check(slices.Concat(paths, in.inputs())...); err != nil {
			return err
		}
		spec, err := in.parse()
		if err != nil {
			return out.failEarly(err, paths...)
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		bar := newProgressBar(a.stderr, 0)
		in.options.Progress = func(p validator.Progress) { bar.status(diag.Count(p.Events, "alteration")) }
		var results []*validator.Result
		for _, path := range paths {
			for _, run := range tracefmt.Runs(path) {
				results = append(results, validator.Probe(ctx, spec, []string{run}, sampling, in.options))
				bar.clear()
			}
		}
		if err := out.report(results...); err != nil {
			return err
		}
		a.requireCaught(*least, results)
		return nil
	}
	return cmd
}

func (a *app) requireCaught(percent float64, results []*validator.Result) {
	for _, r := range results {
		if p := r.Probe; r.Verdict == validator.Accepted && 100*float64(p.Caught) < percent*float64(max(p.Tried, 1)) {
			a.say("%s: %d of %d caught, which is less than --min-caught %g", r.Trace, p.Caught, p.Tried, percent)
			if a.exit != exitError {
				a.exit = exitRejected
			}
		}
	}
}
