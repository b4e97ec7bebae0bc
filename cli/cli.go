// Package cli is the tlatrace command. A main function that passes its own
// encodings to [Main] gives them all that the built-in specs have.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/process"
	"github.com/tlatrace/tlatrace/internal/process/child"
	"github.com/tlatrace/tlatrace/specmap"
)

const (
	exitAccepted = iota
	exitRejected
	exitError
	exitInconclusive
	exitCommandFailed
)

// Main runs the command with the process's arguments, and exits.
func Main(encodings ...*specmap.Encoding) {
	// With a handler, a write to a closed pipe fails and can be reported.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	process.Own(func(cause error) {
		(&app{stderr: os.Stderr}).say("inconclusive: %v, in a step that could not be stopped", cause)
		os.Exit(exitInconclusive)
	})
	os.Exit(Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr, encodings...))
}

// app is one run of the command.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	encodings      []*specmap.Encoding
	exit           int
}

// Run runs the command, and returns its exit code.
func Run(
	ctx context.Context,
	args []string,
	stdin io.Reader,
	stdout, stderr io.Writer,
	encodings ...*specmap.Encoding,
) int {
	out := &watchedWriter{Writer: stdout}
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr, encodings: slices.Concat(encodings, builtin.All)}
	root := &cobra.Command{
		Use:   "tlatrace",
		Short: "Check that a run of a program is a behaviour of a TLA+ spec",
		Long: `Check that a run of a program is a behaviour of a TLA+ spec.

Exit codes: 0 accepted, 1 rejected, 2 bad usage or unreadable input,
3 inconclusive, 4 the command under "run" failed though its trace was accepted.`,
		Example:       "  tlatrace validate --spec Lock.tla trace.ndjson\n  tlatrace run -- go test ./...",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, build := range []func() *cobra.Command{a.validateCommand, a.checkCommand, a.runCommand, a.mergeCommand,
		a.showCommand, a.shrinkCommand, a.probeCommand, a.genCommand, a.sumCommand, a.specsCommand, versionCommand} {
		cmd := build()
		if root.AddCommand(cmd); len(args) > 0 && args[0] == cmd.Name() {
			break // the flags of the rest would only slow a short run
		}
	}
	root.SetArgs(append([]string{}, args...))
	root.SetOut(out)
	root.SetErr(stderr)
	if err := errors.Join(root.ExecuteContext(ctx), out.err); err != nil {
		a.say("%v", err)
		return exitError
	}
	if len(args) == 0 {
		return exitError
	}
	return a.exit
}

// watchedWriter keeps the errors that cobra's printing drops.
type watchedWriter struct {
	io.Writer
	err error
}

func (w *watchedWriter) Write(p []byte) (n int, err error) {
	if n, err = w.Writer.Write(p); err != nil {
		w.err = err
	}
	return n, err
}

// say writes a line to standard error.
func (a *app) say(format string, args ...any) {
	message := strings.NewReplacer("\n\n", " ", "\n\t", " ").Replace(strings.TrimSpace(fmt.Sprintf(format, args...)))
	_, _ = fmt.Fprintln(a.stderr, "tlatrace:", diag.Printable(message)) // there is nowhere else to report to
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version", Example: "  tlatrace version", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) { cmd.Println("tlatrace", version()) },
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/tlatrace/tlatrace" && module.Version != "" {
				return module.Version
			}
		}
	}
	return "(devel)"
}

// interruptible returns a context that Ctrl-C ends. A second Ctrl-C ends the
// process as usual.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, child.Signals...)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
