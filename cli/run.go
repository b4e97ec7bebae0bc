package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/child"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func (a *app) runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run [flags] -- COMMAND...",
		Short: "Run a command with tracing on, and validate what it writes",
		Long: `Run a command with TLATRACE_DIR set to a new folder, and validate what it writes
there. Under "go test" each test is a run of its own. The folder is kept unless
all is well.`,
		Example: "  tlatrace run -- go run ./examples/paxosstore\n  tlatrace run --spec Lock.tla -- go test ./...",
		Args:    cobra.MinimumNArgs(1),
	}
	cmd.Flags().SetInterspersed(false)
	in, out := a.traceFlags(cmd), a.formatFlags(cmd, reportFormats...).withFile(cmd).withCoverage(cmd)
	keep := cmd.Flags().String("keep", "", "write the trace to the new or empty `DIR`, and keep it whatever the verdict")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := out.check(in.inputs()...); err != nil {
			return err
		}
		spec, err := in.parse()
		if err != nil {
			return out.failEarly(err, args[0])
		}
		dir, err := traceFolder(*keep)
		if err != nil {
			return err
		}
		command := exec.Command(args[0], args[1:]...)
		command.Env = append(os.Environ(), "TLATRACE_DIR="+dir)
		command.Stdin, command.Stdout, command.Stderr = a.stdin, a.stdout, a.stderr
		if out.format != "text" && out.file == "" { // standard output is the report's
			command.Stdout = a.stderr
		}
		startErr, runErr := child.Wait(command)
		if runErr != nil {
			a.say("%s failed: %v", args[0], runErr)
		}
		if entries, _ := os.ReadDir(dir); len(entries) == 0 {
			if *keep == "" {
				defer os.Remove(dir)
			}
			if startErr == nil {
				startErr = fmt.Errorf("%s wrote no event to TLATRACE_DIR, so nothing was checked", args[0])
			}
			return out.failEarly(startErr, args[0])
		}
		in.options.Record = out.format == "html"
		err = out.report(in.validateAll(cmd.Context(), spec, tracefmt.Runs(dir))...)
		if a.exit == exitAccepted && runErr != nil {
			a.exit = exitCommandFailed
		}
		if err == nil && a.exit == exitAccepted && *keep == "" {
			return os.RemoveAll(dir)
		}
		a.say("the trace is kept in %s", dir)
		return err
	}
	return cmd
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
