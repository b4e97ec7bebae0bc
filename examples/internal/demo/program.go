// Package demo is the command line that the example programs have in common.
package demo

import (
	"context"
	"errors"
	"flag"
	"io"
	"log"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// StopSignals ask an example to tidy up and end.
var StopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT}

// Options are the flags that every example takes.
type Options struct {
	Seed uint64
	Bug  string // empty for the correct program
}

// Program is an example.
type Program struct {
	Name string
	Bugs []string
	// Flags, if set, declares further flags.
	Flags func(*flag.FlagSet)
	// Run does the work, and tells out what happened.
	Run func(ctx context.Context, options Options, out *log.Logger) error
}

// Main runs the program and exits. A signal cancels its context.
func (p Program) Main() {
	ctx, stop := signal.NotifyContext(context.Background(), StopSignals...)
	code := p.Execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// Execute returns the exit code: 0, 1 if the run failed, or 2 for bad usage.
func (p Program) Execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	out, problems := log.New(stdout, "", 0), log.New(stderr, p.Name+": ", 0)

	var options Options
	flags := flag.NewFlagSet(p.Name, flag.ContinueOnError)
	flags.SetOutput(stderr)
	// "tlatrace run --repeat" gives each run a seed.
	seed, _ := strconv.ParseUint(os.Getenv("TLATRACE_SEED"), 10, 64)
	flags.Uint64Var(&options.Seed, "seed", max(seed, 1), "seed of the faults and the workload")
	flags.StringVar(&options.Bug, "bug", "", "plant the bug with this `name`")
	listBugs := flags.Bool("list-bugs", false, "print the names of the bugs, and exit")
	if p.Flags != nil {
		p.Flags(flags)
	}

	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		return 2
	case flags.NArg() > 0:
		problems.Printf("unexpected argument %q; see --help", flags.Arg(0))
		return 2
	case *listBugs:
		out.Print(strings.Join(p.Bugs, "\n"))
		return 0
	case options.Bug != "" && !slices.Contains(p.Bugs, options.Bug):
		problems.Printf("there is no bug %q; the bugs are %s", options.Bug, strings.Join(p.Bugs, ", "))
		return 2
	}
	if err := p.Run(ctx, options, out); err != nil {
		problems.Print(err)
		return 1
	}
	return 0
}
