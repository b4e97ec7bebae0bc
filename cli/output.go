package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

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

func refuseInput(output string, inputs []string) error {
	target, err := os.Stat(output)
	if err != nil || !target.Mode().IsRegular() {
		return nil
	}
	isInput := slices.Contains([]string{".tla", ".cfg"}, filepath.Ext(output))
	for _, input := range inputs {
		if input == "-" {
			stdin, err := os.Stdin.Stat()
			isInput = isInput || err == nil && os.SameFile(stdin, target)
			continue
		}
		if resolved, err := filepath.EvalSymlinks(input); err == nil {
			input = resolved
		}
		// What cannot be read is no input.
		_ = filepath.WalkDir(input, func(path string, _ os.DirEntry, _ error) error {
			info, err := os.Stat(path)
			isReport := path != input && slices.Contains([]string{".html", ".xml", ".txt"}, filepath.Ext(path))
			isInput = isInput || err == nil && os.SameFile(info, target) && !isReport
			return nil
		})
	}
	if isInput {
		return fmt.Errorf("%s is an input, and is never overwritten", output)
	}
	return nil
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

func (out *reportFlags) toFile() bool { return out.file != "" && out.file != "-" }

// isRead reports whether the text report goes where standard error is read too:
// to a terminal or a pipe, or to one file with it.
func (out *reportFlags) isRead() bool {
	if out.format != "text" || out.toFile() {
		return false
	}
	stdout, stderr := fileInfo(out.stdout), fileInfo(out.stderr)
	return stdout == nil || isTerminal(out.stdout) || stdout.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0 ||
		os.SameFile(stdout, stderr)
}

// leavesCauses reports whether the cause of an error is left to standard error, where
// scripts look for it. A terminal and GitHub's annotations have it from the report.
func (out *reportFlags) leavesCauses() bool {
	return out.isRead() && !isTerminal(out.stdout) && os.Getenv("GITHUB_ACTIONS") != "true"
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

func fileInfo(w io.Writer) os.FileInfo {
	if f, ok := w.(*os.File); ok {
		if info, err := f.Stat(); err == nil {
			return info
		}
	}
	return nil
}

// write sends output to the file that -o names, or to standard output.
func (out *reportFlags) write(fill func(io.Writer) error) error {
	if out.toFile() {
		return textfile.Write(out.file, fill)
	}
	if err := fill(out.stdout); err != nil {
		return fmt.Errorf("writing to standard output: %w", err)
	}
	return nil
}

// report writes results, and sets the exit code by them.
func (out *reportFlags) report(results ...*validator.Result) error {
	var said []string
	for _, r := range results {
		messages := slices.Clone(r.Warnings)
		for i := range messages {
			messages[i] = "warning: " + messages[i]
		}
		if r.Error != nil && (!out.isRead() || out.leavesCauses()) {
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
	placed, ok := errors.AsType[*diag.Error](err)
	if !ok {
		placed = &diag.Error{Message: err.Error()}
	}
	if out.format == "text" || len(traces) == 0 {
		return err
	}
	var results []*validator.Result
	for _, trace := range traces {
		fault := &validator.Error{File: placed.File, Line: placed.Line, Column: placed.Col, Message: placed.Message}
		results = append(results, &validator.Result{Trace: trace, Verdict: validator.Errored, Error: fault})
	}
	return out.report(results...)
}

var exitCodes = map[validator.Verdict]int{
	validator.Accepted:     exitAccepted,
	validator.Rejected:     exitRejected,
	validator.Inconclusive: exitInconclusive,
	validator.Errored:      exitError,
}

func worstVerdict(results []*validator.Result) validator.Verdict {
	for _, verdict := range []validator.Verdict{validator.Errored, validator.Rejected, validator.Inconclusive} {
		if slices.ContainsFunc(results, func(r *validator.Result) bool { return r.Verdict == verdict }) {
			return verdict
		}
	}
	return validator.Accepted
}

func (out *reportFlags) requireActions(results []*validator.Result) error {
	if out.required == nil || out.exit == exitError || out.exit == exitInconclusive {
		return nil
	}
	var known, missing []string
	for _, coverage := range report.CoverageBySpec(results...) {
		for _, a := range coverage.Actions {
			known = append(known, a.Name)
			if a.Count == 0 && (slices.Contains(out.required, a.Name) || slices.Contains(out.required, "all")) {
				missing = append(missing, a.Name)
			}
		}
	}
	if known == nil {
		return errors.New("--require-actions: the results hold no coverage")
	}
	for _, name := range out.required {
		if name != "all" && !slices.Contains(known, name) {
			return fmt.Errorf("--require-actions: there is no action %s%s", name, diag.Suggest(name, known))
		}
	}
	if slices.Sort(missing); missing != nil {
		out.say("required actions never ran: %s", strings.Join(missing, ", "))
		out.exit = exitRejected
	}
	return nil
}

// printable writes lines with nothing in them that a terminal would act on.
type printable struct{ io.Writer }

func (p printable) Write(text []byte) (int, error) {
	lines := strings.Split(string(text), "\n")
	for i, line := range lines {
		lines[i] = diag.Printable(line)
	}
	_, err := io.WriteString(p.Writer, strings.Join(lines, "\n"))
	return len(text), err
}
