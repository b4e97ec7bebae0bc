package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

func (a *app) validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate [flags] TRACE...",
		Short: "Check traces against a spec",
		Long: `Check traces against a spec. Each TRACE is one run: a file, - for standard
input, or a folder of per-node files. Each folder below a folder is a run too.`,
		Example: `  tlatrace validate --spec Lock.tla --const 'Client=["c1","c2"]' trace.ndjson
  tlatrace validate --spec Lock.tla --map lock.yaml app.log
  tlatrace validate --follow run/
  tlatrace validate --format junit -o report.xml traces/*`,
		Args: cobra.MinimumNArgs(1),
	}
	in, out := a.traceFlags(cmd), a.formatFlags(cmd, reportFormats...).withFile(cmd).withCoverage(cmd)
	in.withLateness(cmd)
	follow := cmd.Flags().Bool("follow", false, "read the files as they grow, until a rejection or Ctrl-C")
	shard := cmd.Flags().String("shard", "", "check only share `I/N` of the traces and their instances, with I from 1")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := out.check(slices.Concat(paths, in.inputs())...); err != nil {
			return err
		}
		spec, err := in.parse()
		if *shard != "" && in.options.Instance != "" {
			return errors.New("--shard and --instance cannot be combined")
		}
		if err == nil && *shard != "" {
			in.options.Shard, err = parseShard(*shard, out)
		}
		if err != nil {
			return out.failEarly(err, paths...)
		}
		var runs []string
		for _, path := range paths {
			runs = append(runs, tracefmt.Runs(path)...)
		}
		if i := slices.Index(runs, "-"); i >= 0 && slices.Contains(runs[i+1:], "-") {
			return errors.New("standard input can be read only once")
		}
		in.options.Record = out.format == "html"
		var results []*validator.Result
		switch {
		case *follow:
			signalled, release := interruptible(cmd.Context())
			defer release() // a signal that comes just after a rejection must not cost its report
			results = in.followAll(cmd.Context(), spec, paths, signalled.Done())
		case in.lateness != nil && !slices.ContainsFunc(runs, a.isPipe):
			return errors.New("--lateness is for a pipe, or for --follow")
		default:
			results = in.validateAll(cmd.Context(), spec, runs)
		}
		if len(results) == 0 {
			a.say("no trace falls to shard %s", *shard)
		}
		return out.report(results...)
	}
	return cmd
}

func parseShard(text string, out *reportFlags) (*validator.Shard, error) {
	s := &validator.Shard{}
	if _, err := fmt.Sscanf(text+"\n", "%d/%d\n", &s.Index, &s.Of); err != nil || s.Index < 1 || s.Index > s.Of {
		return nil, fmt.Errorf("--shard needs I/N with I from 1 to N, not %q", text)
	}
	if out.required != nil {
		return nil, errors.New(`one shard sees only some of the actions; give --require-actions to "tlatrace sum"`)
	}
	return s, nil
}

// shardOf returns the share, if any, of one trace of a list.
func shardOf(share *validator.Shard, trace, traces int) *validator.Shard {
	if share == nil {
		return nil
	}
	return &validator.Shard{Index: share.Index, Of: share.Of, Trace: trace, Traces: traces}
}

// validateAll checks runs in parallel, and returns their results in order.
func (in *inputFlags) validateAll(ctx context.Context, spec specmap.Spec, runs []string) []*validator.Result {
	ctx, stop := interruptible(ctx)
	defer stop()
	bar := newProgressBar(in.stderr, len(runs))
	defer bar.clear()
	results := make([]*validator.Result, len(runs))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, run := range runs {
		options := in.options
		options.Progress, options.Shard = bar.follow(i), shardOf(options.Shard, i, len(runs))
		if in.isPipe(run) {
			options.Live = in.live(bar)
		}
		group.Go(func() error {
			results[i] = validator.Validate(ctx, spec, []string{run}, options)
			if r := results[i]; r != nil && options.Progress != nil {
				options.Progress(validator.Progress{Events: r.Events, Fraction: 1})
			}
			return nil
		})
	}
	_ = group.Wait() // errors are in the results
	return slices.DeleteFunc(results, func(r *validator.Result) bool { return r == nil })
}
