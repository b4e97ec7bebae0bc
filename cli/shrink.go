package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/shell"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

func (a *app) shrinkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "shrink [flags] TRACE",
		Short: "Cut a rejected trace down to the events that matter",
		Long: `Write a small trace that is rejected at the same event for the same reason. It is a
story that the spec allows up to its last step, and not a run that happened. Each
of its events points to its original line.

The exit code is that of validate, so 1 when there was something to shrink.`,
		Example: "  tlatrace shrink run/ -o small.ndjson",
		Args:    cobra.ExactArgs(1),
	}
	in, out := a.traceFlags(cmd), a.formatFlags(cmd, reportFormats...)
	small := &reportFlags{app: a}
	cmd.Flags().StringVarP(&small.file, "output", "o", "",
		"write the small trace to `FILE` (default: standard output, with the report on standard error)")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := refuseInput(small.file, slices.Concat(paths, in.inputs())); err != nil {
			return err
		}
		if isInFolder(small.file, paths[0]) {
			return fmt.Errorf("%s would become a part of the run %s; write it elsewhere", small.file, paths[0])
		}
		if !small.toFile() {
			small.app, a.stdout = &app{stdout: a.stdout}, a.stderr
		}
		if err := out.check(); err != nil {
			return err
		}
		spec, err := in.parse()
		if err != nil {
			return out.failEarly(err, paths...)
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		in.options.Record = out.format == "html"
		bar := newProgressBar(a.stderr, 0)
		in.options.Progress = func(p validator.Progress) { bar.status(diag.Count(p.Events, "event")) }
		// A folder that "run" kept may hold several runs.
		var text bytes.Buffer
		var results []*validator.Result
		for _, run := range tracefmt.Runs(paths[0]) {
			r := validator.Shrink(ctx, spec, []string{run}, &text, in.options)
			bar.clear()
			if results = append(results, r); r.Shrunk != nil {
				err := small.write(func(w io.Writer) error { _, err := text.WriteTo(w); return err })
				if err != nil {
					return err
				}
				defer in.sayHowToCheck(small.file, r.Shrunk)
				return out.report(r)
			}
		}
		a.say("no event is rejected, so there is nothing to shrink and no trace is written")
		return out.report(results...)
	}
	return cmd
}

func isInFolder(file, folder string) bool {
	return file != "" && file != "-" && os.SameFile(statOf(filepath.Dir(file)), statOf(folder))
}

// statOf returns nil for a path that cannot be seen, which is the same as no other.
func statOf(path string) os.FileInfo {
	info, _ := os.Stat(path)
	return info
}

// sayHowToCheck names the flags that a small trace needs, beyond those that its header stands for.
func (in *inputFlags) sayHowToCheck(file string, shrunk *validator.Shrunk) {
	needless := slices.Concat(limitFlags, []string{"strict"})
	if !shrunk.Mapped {
		needless = append(needless, "map")
	}
	if len(in.given(append(needless, "spec", "const")...)) > 0 {
		words := slices.Concat([]string{"tlatrace", "validate"}, in.given(needless...), []string{cmp.Or(file, "-")})
		in.say("the small trace needs the same flags: %s", shell.CommandLine(words...))
	}
}
