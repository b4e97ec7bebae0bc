package tlatest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

// Run runs the cases of the files that match pattern, as subtests FILE/TITLE.
func Run(t *testing.T, pattern string) {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range parse(string(archive.Comment)) {
				t.Run(c.title, func(t *testing.T) {
					for _, fault := range runCase(t, c, archive.Files) {
						t.Errorf("%s:%s", path, fault)
					}
				})
			}
		})
	}
}

// runner runs one case in a folder of its own.
type runner struct {
	testCase
	t       *testing.T
	dir     string
	config  string
	withTLC bool
	last    *validator.Result
	printed strings.Builder
	facts   []string // assumptions for TLC, which takes them in one run
}

// runCase returns what does not hold, each with its line.
func runCase(t *testing.T, c testCase, files []txtar.File) (faults []string) {
	r := &runner{testCase: c, t: t, dir: t.TempDir()}
	r.withTLC = os.Getenv("TLA2TOOLS") != "" && !strings.HasSuffix(c.title, "(not TLC)")
	for _, f := range files {
		r.write(f.Name, string(f.Data))
	}
	for _, s := range c.steps {
		if fault := r.take(s); fault != "" {
			faults = append(faults, fmt.Sprintf("%d: %s %s: %s", s.line, s.verb, s.text, fault))
		}
	}
	if r.last == nil {
		return append(faults, " the case expects nothing")
	}
	if r.withTLC && r.facts != nil {
		r.spec(strings.Join(r.facts, "\n"), "")
		if output, passed := r.tlc(); !passed {
			faults = append(faults, " TLC disagrees:\n"+output)
		}
	}
	return faults
}

func (r *runner) take(s step) (fault string) {
	switch s.verb {
	case "config":
		r.config += s.text + "\n"
		return ""
	case "report":
		return r.report(s.text)
	case "validate":
		trace, config, _ := strings.Cut(s.text, " ")
		r.last = validator.Validate(r.t.Context(), r.spec("", config),
			[]string{filepath.Join(r.dir, trace)}, r.options())
		return r.expect(s.want)
	case "check":
		r.check("", s.text)
		return r.expect(s.want) + r.compare(s.want)
	case refuse:
		if r.check("", ""); r.last.Error != nil && r.last.Error.Line != s.line {
			return fmt.Sprintf("the error is at another line: %v", r.last.Error)
		}
		return r.expect(s.want) + r.compare(s.want)
	}
	return r.value(s.text, s.want)
}

func (r *runner) value(expr, want string) (fault string) {
	show := "ASSUME {" + expr + "} # {}"
	if strings.HasPrefix(want, "error: ") {
		r.check(show, "")
		return r.expect(want)
	}
	fact := "ASSUME (" + expr + ") = (" + want + ")"
	r.facts = append(r.facts, fact)
	if r.check(fact, ""); r.last.Failure != nil {
		return "want " + want + ", but\n" + r.rendered()
	}
	return r.expect("accepted")
}

func (r *runner) write(name, text string) string {
	path := filepath.Join(r.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		r.t.Fatal(err)
	}
	return path
}

func (r *runner) spec(more, config string) tla.Spec {
	return tla.Spec{File: r.write("M.tla", r.text(more)), Config: r.write("M.cfg", r.config+config)}
}

func (r *runner) options() validator.Options {
	r.printed.Reset()
	return validator.Options{Timeout: time.Minute, Output: &r.printed, Workers: 1}
}

func (r *runner) check(more, config string) {
	r.last = validator.Check(r.t.Context(), r.spec(more, config), r.options())
}

// outcome words a result as a case expects it.
func outcome(r *validator.Result) string {
	switch {
	case r.Error != nil:
		return "error: " + r.Error.Error()
	case r.Cutoff != nil:
		return "inconclusive: " + r.Cutoff.Reason
	case r.Failure != nil && r.States == nil:
		return strings.TrimSpace(r.Failure.Kind+" "+r.Failure.Property) + fmt.Sprint(" at ", r.Failure.Line)
	case r.Failure != nil:
		return strings.TrimSpace(r.Failure.Kind + " " + r.Failure.Property)
	case r.States != nil:
		return fmt.Sprint(*r.States, " states")
	}
	return string(r.Verdict)
}

func (r *runner) expect(want string) (fault string) {
	got := outcome(r.last)
	verdict, text, hasText := strings.Cut(want, ": ")
	if got == want || want == "accepted" && r.last.Verdict == validator.Accepted ||
		hasText && string(r.last.Verdict) == verdict && strings.Contains(got, text) {
		return ""
	}
	return fmt.Sprintf("got %s, want %s", got, want)
}

// rendered returns all that a user would see of the last result.
func (r *runner) rendered() string {
	var text strings.Builder
	if err := report.Text(&text, report.Style{}, r.last); err != nil {
		r.t.Fatal(err)
	}
	all := r.printed.String() + text.String() + strings.Join(r.last.Warnings, "\n")
	return strings.ReplaceAll(all, r.dir+string(filepath.Separator), "")
}

func (r *runner) report(want string) (fault string) {
	if r.last == nil {
		return "nothing has run yet"
	}
	want, negated := strings.CutPrefix(want, "! ")
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	if text := r.rendered(); strings.Contains(squeeze(text), squeeze(want)) == negated {
		return "the report is\n" + text
	}
	return ""
}

func (r *runner) tlc() (output string, passed bool) {
	output, passed = testenv.TLC(r.t, filepath.Join(r.dir, "M.tla"), nil)
	return output[max(len(output)-1500, 0):], passed
}

// compare runs TLC on the files of the last check.
func (r *runner) compare(want string) (fault string) {
	if !r.withTLC {
		return ""
	}
	output, passed := r.tlc()
	states, counted := strings.CutSuffix(want, " states")
	if passed != (counted || want == "accepted") ||
		counted && !strings.Contains(output, " "+states+" distinct states") {
		return " TLC disagrees:\n" + output
	}
	return ""
}
