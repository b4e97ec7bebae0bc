package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/input/tail"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

// withLateness adds the flag of the commands that can check a run while it goes on.
func (in *inputFlags) withLateness(cmd *cobra.Command) *inputFlags {
	cmd.Flags().Func("lateness", "in a live check, wait at most this `DURATION` for a line that may yet come",
		func(text string) error {
			lateness, err := time.ParseDuration(text)
			if err == nil && lateness < 0 {
				err = errors.New("it cannot be negative")
			}
			in.lateness = &lateness
			return err
		})
	return in
}

// live returns the options for a run that is still going, whose notices pass the progress bar.
func (in *inputFlags) live(bar *progressBar) *validator.Live {
	return &validator.Live{Lateness: in.lateness, Notice: func(text string) {
		bar.aside(func() { in.say("%s", text) })
	}}
}

// isPipe reports whether a trace is read from a pipe or a terminal, whose end may never come.
func (a *app) isPipe(path string) bool {
	if path != "-" {
		info, err := os.Stat(path)
		return err == nil && info.Mode()&os.ModeNamedPipe != 0
	}
	if f, ok := a.stdin.(*os.File); ok {
		info, err := f.Stat()
		return err == nil && !info.Mode().IsRegular()
	}
	_, isFinished := a.stdin.(io.Seeker)
	return a.stdin != nil && !isFinished
}

// follower checks the runs at some paths while they go on, and takes in new ones as they appear.
type follower struct {
	in    *inputFlags
	paths []string
	// check returns what a run is checked against, and how.
	check func(run string) (specmap.Spec, validator.Options)
	// local says that the writers are a command of ours. Its output has the terminal.
	local bool
	// ends reports whether a run's result is reason to stop all the others.
	ends func(*validator.Result) bool
}

// follow returns the results of all runs, once stop is closed or one of them ends the wait.
func (f *follower) follow(ctx context.Context, stop <-chan struct{}) []*validator.Result {
	ctx = tail.Begin(ctx, f.paths)
	var bar *progressBar
	if !f.local {
		bar = newProgressBar(f.in.stderr, 0)
		defer bar.clear()
	}
	var (
		runs    []string
		results []*validator.Result
		mu      sync.Mutex
		group   sync.WaitGroup
		stopAll = make(chan struct{})
		end     = sync.OnceFunc(func() { close(stopAll) })
		over    int
	)
	start := func(run string, of int) {
		spec, options := f.check(run)
		index, isPipe := len(runs), f.in.isPipe(run)
		options.Live, options.Progress = f.in.live(bar), bar.followLive(index)
		options.Live.Stop, options.Live.Local = stopAll, f.local
		options.Shard = shardOf(options.Shard, index, of)
		runs, results = append(runs, run), append(results, nil)
		group.Go(func() {
			r := validator.Validate(ctx, spec, []string{run}, options)
			mu.Lock()
			defer mu.Unlock()
			results[index], over = r, over+1
			if r != nil && f.ends(r) || isPipe && over == len(f.paths) {
				end()
			}
		})
	}
	for last := false; !last; {
		select {
		case <-stop:
			last = true
		case <-stopAll:
			last = true
		case <-ctx.Done():
			last = true
		default:
		}
		mu.Lock()
		// Shards deal out a list of runs that all of them must see alike, so it cannot grow.
		if sharded := f.in.options.Shard != nil; !sharded || runs == nil {
			found := f.find(last || sharded)
			for _, run := range found {
				if !slices.Contains(runs, run) {
					start(run, len(found))
				}
			}
		}
		if mu.Unlock(); !last {
			time.Sleep(50 * time.Millisecond)
		}
	}
	end()
	group.Wait()
	return slices.DeleteFunc(results, func(r *validator.Result) bool { return r == nil })
}

// find returns the runs that have begun. With all, a path that has none stands for itself.
func (f *follower) find(all bool) (runs []string) {
	for _, path := range f.paths {
		found := tracefmt.Runs(path)
		if !all && path != "-" && len(found) == 1 && found[0] == path {
			if info, err := os.Stat(path); err != nil || info.IsDir() && len(textfile.ListGrowing(path)) == 0 {
				continue
			}
		}
		runs = append(runs, found...)
	}
	return runs
}

// followAll checks runs until one is not accepted, or stop asks for the verdict on what has been read.
func (in *inputFlags) followAll(
	ctx context.Context, spec specmap.Spec, paths []string, stop <-chan struct{},
) []*validator.Result {
	if timeout := in.options.Timeout; timeout > 0 { // the runs may never begin
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, errors.New("the check passed --timeout "+timeout.String()))
		defer cancel()
	}
	f := &follower{in: in, paths: paths}
	f.check = func(string) (specmap.Spec, validator.Options) { return spec, in.options }
	f.ends = func(r *validator.Result) bool { return r.Verdict != validator.Accepted }
	return f.follow(ctx, stop)
}
