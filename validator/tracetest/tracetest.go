// Package tracetest validates the run of a test, as part of that test.
//
//	func TestCommit(t *testing.T) {
//		dir := tracetest.Check(t, twophase.Spec)
//		tracer, err := instrument.New("tm", instrument.Config{Dir: dir, Constants: constants})
//		...
//	}
//
// The spec is a Go encoding, or a .tla module from package tla. To fail the test
// on a warning too, pass [Strict]. [Repeat] does the same for many runs, to find
// a bug that one run seldom shows. A [Driver] goes the other way, and has a system
// perform the behaviours of a spec.
package tracetest

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

// Check returns a new folder for the test's trace files. Give it to tracers as
// instrument.Config.Dir, or set TLATRACE_DIR to it.
//
// When the test ends, after the cleanups that are registered later, the folder
// is validated as one run of spec, with the options that adjust sets. Unless it
// is accepted, the test fails with the report; a run with no events, or whose
// tracer failed, is not accepted. A skipped test fails only if its run is
// rejected. If the test has failed for any reason, the folder
// is kept with an HTML page beside it: under go test -artifacts, in the
// test's artifact folder.
//
// If the test is still going shortly before its deadline, the report on what it
// has logged so far is written to standard error.
func Check(t testing.TB, spec specmap.Spec, adjust ...func(*validator.Options)) string {
	t.Helper()
	return start(t, spec, adjust).dir
}

// Strict, passed to [Check] or [Repeat], sets [validator.Options.Strict].
func Strict(options *validator.Options) { options.Strict = true }

// check is the validation of one run.
type check struct {
	spec    specmap.Spec
	options validator.Options
	dir     string
	page    string
	// underRun says that "tlatrace run" is waiting for the folder and its verdict.
	underRun bool
	quiet    bool // about an acceptance

	result *validator.Result // once the test has ended, if it wrote a trace
}

var unfitForFile = regexp.MustCompile(`[^\w-]+`)

func start(t testing.TB, spec specmap.Spec, adjust []func(*validator.Options)) *check {
	t.Helper()
	var options validator.Options
	for _, set := range adjust {
		set(&options)
	}
	c, err := newCheck(t, spec, options)
	if err != nil {
		t.Fatalf("tracetest: %v", err)
	}
	stopWatching := c.watchDeadline(t)
	t.Cleanup(func() {
		t.Helper()
		stopWatching()
		c.finish(t)
	})
	return c
}

// newCheck makes the folder for a run.
func newCheck(t testing.TB, spec specmap.Spec, options validator.Options) (*check, error) {
	c := &check{spec: anchored(spec), options: options}
	// Without the flag the artifact folder is removed when the test ends.
	home := os.TempDir()
	if f := flag.Lookup("test.artifacts"); f != nil && f.Value.String() == "true" {
		home = t.ArtifactDir()
	}
	// The suffix marks a folder that belongs to one test, and that instrument.RunDir does not divide.
	const suffix = ".run"
	parent := home
	if root := os.Getenv("TLATRACE_DIR"); root != "" && !strings.HasSuffix(filepath.Clean(root), suffix) {
		parent, c.underRun = root, true
	}
	err := os.MkdirAll(parent, 0o777)
	if err == nil {
		name := unfitForFile.ReplaceAllString(nameOf(t), "_")
		c.dir, err = os.MkdirTemp(runs.Absolute(parent), fmt.Sprintf("tlatrace-%.80s-*%s", name, suffix))
	}
	if err == nil && spec != nil {
		err = runs.NameSpec(c.dir, c.spec)
	}
	if err == nil && c.underRun {
		err = runs.LeaveFlags(c.dir, c.flags())
	}
	c.page = filepath.Join(home, strings.TrimSuffix(filepath.Base(c.dir), suffix)+".html")
	return c, err
}

// nameOf allows for a stand-in that embeds a nil testing.TB, and has no Name of its own.
func nameOf(t testing.TB) string {
	defer func() { _ = recover() }()
	return t.Name()
}

func (c *check) finish(t testing.TB) {
	t.Helper()
	switch {
	case t.Skipped() && !t.Failed() && !c.isRejected():
	case runs.IsEmpty(c.dir):
		t.Error("tracetest: the test wrote no trace; give its tracers the folder from Check, or Run.Dir")
	default:
		text, err := c.judge(context.Background(), t.Failed()) // the test's own context has ended
		if err != nil {
			t.Errorf("tracetest: %v", err)
		}
		if c.result.Verdict != validator.Accepted {
			t.Error(text)
		} else if t.Failed() || !c.quiet {
			t.Log(text)
		}
		if t.Failed() || c.underRun {
			return
		}
	}
	if err := os.RemoveAll(c.dir); err != nil {
		t.Logf("tracetest: %v", err)
	}
}

// isRejected tells a wrong step from the unfinished run that a skipped test may leave.
func (c *check) isRejected() bool {
	return !runs.IsEmpty(c.dir) &&
		validator.Validate(context.Background(), c.spec, []string{c.dir}, c.options).Verdict == validator.Rejected
}

// judge validates the folder, and returns the report. If the run is not accepted,
// or keep is set, it writes the page and says where things are.
func (c *check) judge(ctx context.Context, keep bool) (string, error) {
	options := c.options
	options.Record = options.Record || keep
	size := runs.Size(c.dir)
	c.result = validator.Validate(ctx, c.spec, []string{c.dir}, options)
	text, err := describe(c.result)
	if c.underRun {
		err = errors.Join(err, runs.LeaveVerdict(c.dir, size, c.result))
	}
	if c.result.Verdict == validator.Accepted && !keep {
		return text, err
	}
	// Keeping every step costs memory, which a run that passes need not pay.
	recorded := c.result
	if !options.Record && c.result.Verdict == validator.Rejected {
		options.Record = true
		recorded = validator.Validate(ctx, c.spec, []string{c.dir}, options)
	}
	text += fmt.Sprintf("\nthe trace is kept in %s\n", c.dir)
	pageErr := textfile.Write(c.page, func(w io.Writer) error { return report.HTML(w, recorded) })
	if pageErr == nil {
		text += fmt.Sprintf("step through it in %s\n", c.page)
	}
	return text + "see this report again with: " + diag.Printable(c.commandLine()), errors.Join(err, pageErr)
}

// describe returns the text report, with the warnings that the command would print beside it.
func describe(results ...*validator.Result) (string, error) {
	var text strings.Builder
	err := report.Text(&text, report.Style{}, results...)
	for _, r := range results {
		for _, warning := range r.Warnings {
			if warning = diag.Printable(warning); !strings.Contains(text.String(), warning) {
				text.WriteString("  warning: " + warning + "\n")
			}
		}
	}
	return text.String(), err
}
