package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/internal/shell"
	"github.com/tlatrace/tlatrace/specmap"
)

// runner runs a command with tracing on.
type runner struct {
	*app
	in       *inputFlags
	out      *reportFlags
	keep     string
	failFast bool

	spec specmap.Spec
	args []string
}

func (a *app) runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run [flags] -- COMMAND...",
		Short: "Run a command with tracing on, and validate what it writes",
		Long: `Run a command with TLATRACE_DIR set to a new folder, and validate what it writes
there. Under "go test" each test is a run of its own. The folder is kept unless
all is well.

With --repeat or --for the command is run again and again, with TLATRACE_SEED set
to 1, 2, 3 and so on, until a run goes wrong.`,
		Example: `  tlatrace run -- go run ./examples/paxosstore
  tlatrace run --spec Lock.tla -- go test ./...
  tlatrace run --repeat 200 --jobs 4 -- go test ./raft`,
		Args: cobra.MinimumNArgs(1),
	}
	cmd.Flags().SetInterspersed(false)
	r := &runner{app: a, in: a.traceFlags(cmd)}
	r.out = a.formatFlags(cmd, reportFormats...).withFile(cmd).withCoverage(cmd)
	cmd.Flags().StringVar(&r.keep, "keep", "",
		"write the trace to the new or empty `DIR`, and keep it whatever the verdict")
	cmd.Flags().BoolVar(&r.failFast, "fail-fast", false, "check while the command runs, and stop it at a rejection")
	r.in.withLateness(cmd)
	cmd.Flags().Lookup("timeout").Usage = "stop the command after this `DURATION`, and give the check as long again"
	hunt := r.huntFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := r.out.check(r.in.inputs()...); err != nil {
			return err
		}
		if err := hunt.check(cmd.Flags()); err != nil {
			return err
		}
		if r.in.lateness != nil && !r.failFast {
			return errors.New("--lateness needs --fail-fast")
		}
		if r.spec, err = r.in.parse(); err != nil {
			return r.out.failEarly(err, args[0])
		}
		r.args, r.in.options.Record = args, r.out.format == "html"
		dir, err := traceFolder(r.keep)
		if err != nil {
			return err
		}
		if hunt.isWanted() {
			return hunt.run(cmd.Context(), dir)
		}
		return r.once(cmd.Context(), dir)
	}
	return cmd
}

// once runs the command one time, with our own input and output.
func (r *runner) once(ctx context.Context, dir string) error {
	command := r.command(dir)
	command.Stdin, command.Stdout, command.Stderr = r.stdin, r.commandOutput(), r.stderr
	end := r.supervise(ctx, command, dir)
	r.sayFailure(end.runErr)
	if err := r.wroteNothing(dir, end.startErr); err != nil {
		if r.keep == "" {
			defer os.Remove(dir)
		}
		return r.out.failEarly(err, r.args[0])
	}
	results := r.results(ctx, r.in, dir)
	r.explain(end, results)
	err := r.out.report(results...)
	if r.exit == exitAccepted && end.runErr != nil {
		r.exit = exitCommandFailed
	}
	if err == nil && r.exit == exitAccepted && r.keep == "" {
		return os.RemoveAll(dir)
	}
	r.say("the trace is kept in %s", dir)
	return err
}

// sayFailure says why the command did not end well, if it did not.
func (r *runner) sayFailure(runErr error) {
	switch {
	case errors.Is(runErr, errRejected) || errors.Is(runErr, errOverdue):
		r.say("%s %v", r.args[0], runErr)
	case runErr != nil:
		r.say("%s failed: %v", r.args[0], runErr)
	}
}

// command returns the command, set to write its trace to dir.
func (r *runner) command(dir string) *exec.Cmd {
	spec := ""
	if r.spec != nil {
		spec = runs.SpecName(r.spec)
	}
	command := exec.Command(r.args[0], r.args[1:]...)
	command.Env = append(os.Environ(), "TLATRACE_DIR="+dir, "TLATRACE_SPEC="+spec)
	return command
}

// commandOutput is standard output, unless a program is to read the report there.
func (r *runner) commandOutput() io.Writer {
	if r.out.format != "text" && r.out.file == "" {
		return r.stderr
	}
	return r.stdout
}

// wroteNothing returns the reason if the command left nothing to check in dir.
func (r *runner) wroteNothing(dir string, startErr error) error {
	if startErr == nil && runs.IsEmpty(dir) {
		return fmt.Errorf("%s wrote no event to TLATRACE_DIR, so nothing was checked", r.args[0])
	}
	return startErr
}

// commandLine returns a command that runs and checks the same again, once.
func (r *runner) commandLine() string {
	return shell.CommandLine(slices.Concat([]string{"tlatrace", "run"}, r.in.given(), []string{"--"}, r.args)...)
}

// traceFolder returns an empty folder, so that no earlier run is checked.
func traceFolder(wanted string) (string, error) {
	if wanted == "" {
		return os.MkdirTemp("", "tlatrace-")
	}
	if entries, _ := os.ReadDir(wanted); len(entries) > 0 {
		return "", fmt.Errorf("--keep %s: the folder is not empty", wanted)
	}
	if err := os.MkdirAll(wanted, 0o755); err != nil {
		return "", err
	}
	return filepath.Abs(wanted)
}
