// Package tracetest validates the run of a test, as part of that test.
//
//	func TestCommit(t *testing.T) {
//		dir := tracetest.Check(t, twophase.Spec)
//		tracer, err := instrument.New("tm", instrument.Config{Dir: dir, Constants: constants})
//		...
//	}
//
// To fail the test on a warning too, pass [Strict]. The spec is a Go encoding, or a .tla module from package tla.
package tracetest

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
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
// tracer failed, is not accepted. The folder is kept if the test has failed for
// any reason, and otherwise removed.
func Check(t testing.TB, spec specmap.Spec, adjust ...func(*validator.Options)) string {
	t.Helper()
	var options validator.Options
	for _, set := range adjust {
		set(&options)
	}
	// The suffix tells instrument.RunDir not to divide the folder among tests.
	dir, err := os.MkdirTemp("", "tlatrace-*.run")
	if err != nil {
		t.Fatalf("tracetest: %v", err)
	}
	t.Cleanup(func() {
		t.Helper()
		if !t.Skipped() {
			validate(t, spec, dir, options)
		}
		dispose(t, dir)
	})
	return dir
}

// Strict, passed to [Check], sets [validator.Options.Strict].
func Strict(options *validator.Options) { options.Strict = true }

func validate(t testing.TB, spec specmap.Spec, dir string, options validator.Options) {
	t.Helper()
	if isEmpty(dir) {
		t.Error("tracetest: the test wrote no trace; give the folder that Check returns to its tracers")
		return
	}
	result := validator.Validate(context.Background(), spec, []string{dir}, options) // the test's own context has ended
	var text strings.Builder
	if err := report.Text(&text, report.Style{}, result); err != nil {
		t.Errorf("tracetest: %v", err)
	}
	for _, warning := range result.Warnings {
		if warning = diag.Printable(warning); !strings.Contains(text.String(), warning) {
			text.WriteString("  warning: " + warning + "\n")
		}
	}
	if result.Verdict == validator.Accepted {
		t.Log(text.String())
	} else {
		t.Error(text.String())
	}
}

func dispose(t testing.TB, dir string) {
	t.Helper()
	if t.Failed() && !isEmpty(dir) {
		t.Logf("the trace is kept in %s", dir)
	} else if err := os.RemoveAll(dir); err != nil {
		t.Logf("tracetest: %v", err)
	}
}

func isEmpty(dir string) bool {
	entries, err := os.ReadDir(dir)
	return err == nil && len(entries) == 0
}
