package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

var reportFormats = []string{"text", "json", "junit", "html"}

// reportFlags say what to do with results.
type reportFlags struct {
	*app
	formats      []string
	format, file string
	coverage     bool
	required     []string
}

func (a *app) formatFlags(cmd *cobra.Command, formats ...string) *reportFlags {
	out := &reportFlags{app: a, formats: formats}
	usage := "the form of the output: `" + strings.Join(formats, "|") + "`"
	cmd.Flags().StringVar(&out.format, "format", formats[0], usage)
	complete(cmd, "format", cobra.ShellCompDirectiveNoFileComp, formats...)
	return out
}

func (out *reportFlags) withFile(cmd *cobra.Command) *reportFlags {
	cmd.Flags().StringVarP(&out.file, "output", "o", "", "write to `FILE` and not to standard output")
	return out
}

func (out *reportFlags) withCoverage(cmd *cobra.Command) *reportFlags {
	cmd.Flags().BoolVar(&out.coverage, "coverage", false, "show how often each action and branch ran")
	cmd.Flags().StringSliceVar(&out.required, "require-actions", nil,
		"fail unless these `ACTIONS` ran in some trace: all, or a list")
	return out
}

// check refuses a bad format, and an output file that is one of the inputs.
func (out *reportFlags) check(inputs ...string) error {
	if !slices.Contains(out.formats, out.format) {
		return fmt.Errorf("unknown format %q; expected one of %s", out.format, strings.Join(out.formats, ", "))
	}
	if out.format == "html" && out.file == "" && isTerminal(out.stdout) {
		return errors.New("--format html writes a page for a browser; name its file, as in -o report.html")
	}
	return refuseInput(out.file, inputs)
}

func withoutCauses(results []*validator.Result) []*validator.Result {
	results = slices.Clone(results)
	for i, r := range results {
		if r.Error != nil {
			results[i] = new(*r)
			results[i].Error = &validator.Error{File: r.Trace, Message: "not checked"}
		}
	}
	return results
}

// report writes results, and sets the exit code by them.
func (out *reportFlags) report(results ...*validator.Result) error {
	var said []string
	for _, r := range results {
		messages := slices.Clone(r.Warnings)
		for i := range messages {
			messages[i] = "warning: " + messages[i]
		}
		if r.Error != nil && !out.showsCauses() {
			messages = append(messages, r.Error.Error())
		}
		for _, message := range messages {
			if !slices.Contains(said, message) {
				said = append(said, message)
				out.say("%s", message)
			}
		}
	}
	out.exit = exitCodes[worstVerdict(results)]
	if out.format != "json" { // which gives the source as it was logged
		locateSources(results)
	}
	err := out.write(func(w io.Writer) error {
		switch out.format {
		case "json":
			return report.JSON(w, results...)
		case "junit":
			return report.JUnit(w, results...)
		case "html":
			return report.HTML(w, results...)
		}
		if out.leavesCauses() {
			results = withoutCauses(results)
		}
		return report.Text(w, report.Style{
			Color: isTerminal(w) && os.Getenv("NO_COLOR") == "", Coverage: out.coverage,
			GitHub: os.Getenv("GITHUB_ACTIONS") == "true" && !out.toFile(),
		}, results...)
	})
	if err == nil && out.toFile() && isTerminal(out.stderr) {
		out.say("%s; the report is in %s", worstVerdict(results), out.file)
	}
	return errors.Join(err, out.requireActions(results))
}

// locateSources makes the places in the program open from the working directory.
func locateSources(results []*validator.Result) {
	for _, r := range results {
		if f := r.Failure; f != nil {
			file, _ := textfile.CutLine(f.Source)
			path, _ := textfile.Locate(file)
			f.Source = path + f.Source[len(file):]
		}
	}
}

// failEarly reports a fault in the flags' files as a result, so that a program
// that reads the report sees it too.
func (out *reportFlags) failEarly(err error, traces ...string) error {
	if out.format == "text" || len(traces) == 0 {
		return err
	}
	var results []*validator.Result
	for _, trace := range traces {
		results = append(results, failedResult(trace, err))
	}
	return out.report(results...)
}

// failedResult is that of a trace whose check could not begin.
func failedResult(trace string, err error) *validator.Result {
	placed, ok := errors.AsType[*diag.Error](err)
	if !ok {
		placed = &diag.Error{Message: err.Error()}
	}
	fault := &validator.Error{File: placed.File, Line: placed.Line, Column: placed.Col, Message: placed.Message}
	return &validator.Result{Trace: trace, Verdict: validator.Errored, Error: fault}
}
