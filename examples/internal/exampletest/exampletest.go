// Package exampletest holds the checks that the examples' tests have in common.
package exampletest

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

// EachSeed runs a subtest for each of a few seeds, or of as many as
// TLATRACE_SEEDS says, with the flag that selects it.
func EachSeed(t *testing.T, few int, test func(t *testing.T, seedFlag string)) {
	count := few
	if text := os.Getenv("TLATRACE_SEEDS"); text != "" {
		var err error
		if count, err = strconv.Atoi(text); err != nil || count < 1 {
			t.Fatalf("TLATRACE_SEEDS is %q, and must be a positive number", text)
		}
	}
	for seed := 1; seed <= count; seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, fmt.Sprint("--seed=", seed)) })
	}
}

// Example is a program, with the spec that it follows under some flags.
type Example struct {
	Program demo.Program
	Flags   []string
	Spec    specmap.Spec
}

// Rejection is where a bug is caught: at an action, and either one of its
// guards or the part of a variable that it updates wrongly.
type Rejection struct{ Action, Guard, Update string }

// IsAccepted checks that the correct program follows the spec, and uses all of it.
func (e Example) IsAccepted(t *testing.T) {
	EachSeed(t, 2, func(t *testing.T, seedFlag string) {
		result := e.validate(t, e.trace(t, seedFlag), validator.Accepted)
		if idle := result.Coverage.NeverRan(); len(idle) > 0 {
			t.Errorf("these actions never ran: %v", idle)
		}
		if unlogged := result.Coverage.Unlogged; len(unlogged) > 0 {
			t.Errorf("these variables were never logged: %v", unlogged)
		}
	})
}

// RejectsBugs checks that each of the program's bugs is caught where it should be.
func (e Example) RejectsBugs(t *testing.T, want map[string]Rejection) {
	if names := slices.Sorted(maps.Keys(want)); !slices.Equal(names, e.Program.Bugs) {
		t.Fatalf("the test covers %v, but the bugs are %v", names, e.Program.Bugs)
	}
	for _, bug := range e.Program.Bugs {
		t.Run(bug, func(t *testing.T) {
			EachSeed(t, 1, func(t *testing.T, seedFlag string) {
				// A bug may also fail the program's own checks.
				dir, _, _ := e.run(t, seedFlag, "--bug", bug)
				result := e.validate(t, dir, validator.Rejected)
				if got := rejectionOf(result.Failure); got != want[bug] {
					t.Errorf("rejected at %+v, want %+v\n%s", got, want[bug], describe(t, result))
				}
				small := validator.Shrink(t.Context(), e.Spec, []string{dir}, io.Discard, validator.Options{})
				if small.Shrunk == nil || small.Events > result.Failure.Event ||
					rejectionOf(small.Failure) != want[bug] {
					t.Errorf("it shrinks to\n%s", describe(t, small))
				}
			})
		})
	}
}

// Replays checks that the seed alone decides the trace.
func (e Example) Replays(t *testing.T) {
	read := func(seedFlag string) []byte {
		trace, err := os.ReadFile(filepath.Join(e.trace(t, seedFlag), "cluster.ndjson"))
		if err != nil {
			t.Fatal(err)
		}
		return trace
	}
	first := read("--seed=1")
	if !bytes.Equal(first, read("--seed=1")) {
		t.Error("one seed gave two traces")
	}
	if bytes.Equal(first, read("--seed=2")) {
		t.Error("two seeds gave one trace")
	}
}

// trace returns the folder of a run that must succeed.
func (e Example) trace(t *testing.T, flags ...string) string {
	dir, code, output := e.run(t, flags...)
	if code != 0 {
		t.Fatalf("exit code %d\n%s", code, output)
	}
	return dir
}

func (e Example) run(t *testing.T, flags ...string) (dir string, code int, output string) {
	// With this suffix the tracers of child processes write to the same folder.
	dir = filepath.Join(t.TempDir(), "trace.run")
	t.Setenv("TLATRACE_DIR", dir)
	var printed strings.Builder
	code = e.Program.Execute(t.Context(), slices.Concat(e.Flags, flags), &printed, &printed)
	return dir, code, printed.String()
}

func (e Example) validate(t *testing.T, dir string, want validator.Verdict) *validator.Result {
	result := validator.Validate(t.Context(), e.Spec, []string{dir}, validator.Options{Strict: true})
	if result.Verdict != want {
		t.Fatalf("want %s, got\n%s", want, describe(t, result))
	}
	return result
}

func rejectionOf(failure *validator.Failure) Rejection {
	if len(failure.Reasons) > 0 && len(failure.Reasons[0].Diffs) > 0 {
		return Rejection{Action: failure.Action, Update: failure.Reasons[0].Diffs[0].Path}
	}
	return Rejection{Action: failure.Action, Guard: failure.Guard}
}

func describe(t *testing.T, result *validator.Result) string {
	var text strings.Builder
	if err := report.Text(&text, report.Style{}, result); err != nil {
		t.Fatal(err)
	}
	return text.String()
}
