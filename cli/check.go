package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

type checkFlags struct {
	*inputFlags
	out           *reportFlags
	save          string
	simulate      bool
	seed          uint64
	depth, traces int
}

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [flags] SPEC",
		Short: "Explore a small model, or run a hand-written trace spec, as TLC does",
		Example: `  tlatrace check paxos --const MaxBallot=2
  tlatrace check Lock.tla --save counterexample.ndjson
  JSON=run.ndjson tlatrace check Traceetcdraft.tla
  tlatrace check paxos --simulate --seed 7 --depth 50 > random.ndjson`,
		Args: cobra.ExactArgs(1), ValidArgsFunction: cobra.FixedCompletions(a.specNames(),
			cobra.ShellCompDirectiveDefault),
	}
	c, f := &checkFlags{
		inputFlags: a.modelFlags(cmd),
		out:        a.formatFlags(cmd, reportFormats...).withFile(cmd),
	}, cmd.Flags()
	f.BoolVar(&c.options.DepthFirst, "dfs", false, "explore the newest state first, as TLC's StateDeque does")
	f.BoolVar(&c.options.NoLiveness, "no-liveness", false, "skip the temporal properties that cannot be decided")
	f.BoolVar(&c.options.NoDeadlock, "no-deadlock", false, "do not treat a state with no step as a failure")
	f.IntVar(&c.options.Workers, "workers", 0, "use `N` threads (default: all cores)")
	f.StringVar(&c.save, "save", "", "write a counterexample to `FILE`, as a trace")
	f.BoolVar(&c.simulate, "simulate", false, "write a random behaviour, as a trace, in place of a report")
	f.Uint64Var(&c.seed, "seed", 1, "the `SEED` of --simulate")
	f.IntVar(&c.depth, "depth", 100, "the most `STEPS` that --simulate takes")
	f.IntVar(&c.traces, "traces", 1, "simulate `N` behaviours, with successive seeds, into the folder that -o names")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		c.spec = args[0]
		if err := errors.Join(c.out.check(c.inputs()...), refuseInput(c.save, c.inputs())); err != nil {
			return err
		}
		spec, err := c.parse()
		if err != nil {
			return c.out.failEarly(err, c.spec)
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		if c.simulate {
			return c.writeBehaviours(ctx, spec)
		}
		return c.explore(ctx, spec)
	}
	return cmd
}

func (c *checkFlags) explore(ctx context.Context, spec specmap.Spec) error {
	bar := newProgressBar(c.stderr, 1)
	c.options.Progress = bar.follow(0)
	r := validator.Check(ctx, spec, c.options)
	bar.clear()
	if err := c.out.report(r); err != nil || c.save == "" || r.Verdict != validator.Rejected {
		return err
	}
	return textfile.Write(c.save, r.WriteTrace)
}

func (c *checkFlags) writeBehaviours(ctx context.Context, spec specmap.Spec) error {
	folder := c.out.file
	switch {
	case c.depth < 1 || c.traces < 1:
		return errors.New("--depth and --traces must be at least 1")
	case c.traces > 1 && folder == "":
		return errors.New("--traces needs a folder, named by -o")
	case c.traces > 1:
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return err
		}
	}
	var failed []*validator.Result
	for seed := c.seed; seed-c.seed < uint64(c.traces) && failed == nil; seed++ {
		if c.traces > 1 {
			c.out.file = filepath.Join(folder, fmt.Sprintf("seed-%d.ndjson", seed))
		}
		err := c.out.write(func(w io.Writer) error {
			buffered := bufio.NewWriter(w)
			if r := validator.Simulate(ctx, spec, seed, c.depth, buffered, c.options); r.Error != nil {
				return r.Error
			} else if r.Verdict != validator.Accepted {
				failed = append(failed, r)
			}
			return buffered.Flush()
		})
		if err != nil {
			return err
		}
	}
	if failed == nil {
		return nil
	}
	c.out.file, c.stdout = "", c.stderr // standard output may hold the trace
	return c.out.report(failed...)
}
