package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/validator"
)

// hunt repeats a command under rising seeds until a run goes wrong. Runs are
// judged in the order of their seeds, so the outcome does not depend on --jobs.
type hunt struct {
	*runner
	repeat, jobs int
	span         time.Duration
	firstSeed    uint64

	sum        runs.Sum
	undecided  *attempt // the first that was inconclusive
	unfinished []uint64 // the seeds whose runs outlasted --for
}

// attempt is one run of the command.
type attempt struct {
	seed    uint64
	dir     string
	stop    context.CancelFunc
	started time.Time

	// These are set by the time that the attempt is reported as over.
	output  *os.File
	results []*validator.Result
	ending
	stopped bool // by us, before the command had ended

	over bool
}

func (r *runner) huntFlags(cmd *cobra.Command) *hunt {
	h, f := &hunt{runner: r}, cmd.Flags()
	f.IntVar(&h.repeat, "repeat", 0, "run the command up to `N` times, each with the next TLATRACE_SEED")
	f.DurationVar(&h.span, "for", 0, "repeat the command until this `DURATION` (such as 10m) is over")
	f.IntVar(&h.jobs, "jobs", 1, "with --repeat or --for, have `N` runs going at once")
	return h
}

func (h *hunt) isWanted() bool { return h.repeat > 0 || h.span > 0 }

func (h *hunt) check(flags *pflag.FlagSet) (err error) {
	switch {
	case flags.Changed("repeat") && h.repeat < 1 || h.jobs < 1:
		return errors.New("--repeat and --jobs need a number from 1 on")
	case flags.Changed("for") && h.span <= 0:
		return errors.New("--for needs a duration above zero")
	case flags.Changed("jobs") && !h.isWanted():
		return errors.New("--jobs needs --repeat or --for")
	case h.isWanted():
		h.firstSeed, err = runs.Seed()
		h.firstSeed = cmp.Or(h.firstSeed, 1)
	}
	return err
}

func (h *hunt) run(ctx context.Context, root string) error {
	ctx, stop := interruptible(ctx)
	defer stop()
	bad := cmp.Or(h.search(ctx, root), h.undecided)
	if bad != h.undecided && h.undecided != nil {
		h.discard(h.undecided)
	}
	if h.keep == "" {
		defer os.Remove(root) // unless a trace is kept in it
	}
	if bad != nil {
		return h.reportFailure(bad)
	}
	results := h.sum.Passed()
	if len(results) == 0 {
		results = []*validator.Result{{Trace: h.args[0]}}
	}
	for _, r := range results {
		if ctx.Err() != nil {
			r.Verdict, r.Cutoff = validator.Inconclusive, &validator.Cutoff{Reason: "the hunt was interrupted"}
		} else if h.sum.Runs == 0 {
			reason := fmt.Sprintf("no run ended within --for %v", h.span)
			r.Verdict, r.Cutoff = validator.Inconclusive, &validator.Cutoff{Reason: reason}
		}
	}
	for _, seed := range h.unfinished {
		h.warn(results, fmt.Sprintf("a run had not ended when the time was over, and is not counted; "+
			"to see whether it hangs: TLATRACE_SEED=%d %s", seed, h.commandLine()))
	}
	return h.out.report(results...)
}

// search returns the run with the lowest seed that goes wrong, or nil.
func (h *hunt) search(ctx context.Context, root string) (bad *attempt) {
	var (
		queue            []*attempt // started and not yet judged, in the order of their seeds
		started, running int
		longest          time.Duration
		closed           bool // no more runs are started
		timeUp, overdue  <-chan time.Time
		ended            = make(chan *attempt)
		bar              = newProgressBar(h.stderr, 0)
	)
	defer bar.clear()
	if h.span > 0 {
		timeUp = time.After(h.span)
	}
	stopAbove := func(seed uint64) {
		for _, a := range queue {
			if a.seed > seed {
				a.stop()
			}
		}
	}
	for {
		for ; !closed && ctx.Err() == nil && running < h.jobs && (h.repeat == 0 || started < h.repeat); started++ {
			queue, running = append(queue, h.start(ctx, root, h.firstSeed+uint64(started), ended)), running+1
		}
		if running == 0 {
			return bad
		}
		select {
		case <-timeUp:
			// A run that is cut short proves little, so those under way get the time that others needed.
			closed, overdue = true, time.After(2*longest)
		case <-overdue:
			stopAbove(0)
		case a := <-ended:
			a.over, running, longest = true, running-1, max(longest, time.Since(a.started))
			if a.wentWrong() {
				closed = true
				stopAbove(a.seed)
			}
			for ; len(queue) > 0 && queue[0].over; queue = queue[1:] {
				if bad != nil || ctx.Err() != nil && queue[0].stopped {
					h.discard(queue[0])
				} else {
					bad = h.judge(queue[0])
				}
			}
			bar.status(fmt.Sprintf("%d runs; coverage last grew at run %d", h.sum.Runs, h.sum.GrewAt))
		}
	}
}

func (h *hunt) start(ctx context.Context, root string, seed uint64, ended chan<- *attempt) *attempt {
	a := &attempt{seed: seed, dir: filepath.Join(root, fmt.Sprint("seed-", seed)), started: time.Now()}
	var wanted context.Context
	wanted, a.stop = context.WithCancel(ctx)
	go func() {
		if err := h.execute(wanted, a); err != nil {
			a.results = []*validator.Result{failedResult(h.args[0], err)}
		} else {
			quiet := *h.in
			quiet.app = &app{stderr: io.Discard} // the hunt shows its own progress
			a.results = h.results(ctx, &quiet, a.dir)
			h.explain(a.ending, a.results)
		}
		if a.stop(); !a.wentWrong() && !a.isUndecided() {
			h.discard(a) // a slow run before it must not make the others pile up
		}
		ended <- a
	}()
	return a
}

// execute runs the command, and holds its output back in case the run goes wrong.
func (h *hunt) execute(ctx context.Context, a *attempt) (err error) {
	if err := os.Mkdir(a.dir, 0o755); err != nil {
		return err
	}
	if a.output, err = os.CreateTemp("", "tlatrace-output-"); err != nil {
		return err
	}
	command := h.command(a.dir)
	command.Env = append(command.Env, fmt.Sprint("TLATRACE_SEED=", a.seed))
	command.Stdout, command.Stderr = a.output, a.output
	a.ending = h.supervise(ctx, command, a.dir)
	a.stopped = ctx.Err() != nil
	return h.wroteNothing(a.dir, a.startErr)
}

func (a *attempt) wentWrong() bool {
	verdict := worstVerdict(a.results)
	return verdict == validator.Rejected || !a.stopped && (verdict == validator.Errored || a.runErr != nil)
}

func (a *attempt) isUndecided() bool {
	return !a.stopped && worstVerdict(a.results) == validator.Inconclusive
}

// judge counts a run, and returns it if it ends the hunt.
func (h *hunt) judge(a *attempt) *attempt {
	if a.stopped && !a.wentWrong() {
		h.unfinished = append(h.unfinished, a.seed)
		return nil
	}
	h.sum.Add(a.seed, a.results...)
	switch {
	case a.wentWrong():
		return a
	case a.isUndecided() && h.undecided == nil:
		h.undecided = a
	default:
		h.discard(a)
	}
	return nil
}

func (h *hunt) discard(a *attempt) {
	if a.output != nil {
		_ = a.output.Close() // nobody will read it
		os.Remove(a.output.Name())
		a.output = nil
	}
	if h.keep == "" || a.stopped {
		os.RemoveAll(a.dir)
	}
}

func (h *hunt) reportFailure(a *attempt) (err error) {
	if a.output != nil {
		if _, err = a.output.Seek(0, io.SeekStart); err == nil {
			_, err = io.Copy(h.commandOutput(), a.output)
		}
		err = errors.Join(err, a.output.Close(), os.Remove(a.output.Name()))
	}
	if !a.stopped {
		h.sayFailure(a.runErr)
	}
	h.sum.Failed(a.seed, h.commandLine(), a.results...)
	if err = errors.Join(err, h.out.report(a.results...)); h.exit == exitAccepted {
		h.exit = exitCommandFailed
	}
	if !h.out.isRead() {
		h.say("repeat the run with: TLATRACE_SEED=%d %s", a.seed, h.commandLine())
	}
	if runs.IsEmpty(a.dir) {
		os.Remove(a.dir)
	} else {
		h.say("the trace is kept in %s", a.dir)
	}
	return err
}
