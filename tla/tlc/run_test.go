//go:build unix

package tlc_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla/tlc"
	"github.com/tlatrace/tlatrace/validator"
)

// A script stands in for TLC, so this tests only how its output is read.
func TestRunReadsTheVerdict(t *testing.T) {
	spec, trace := openShop(t, `"tea"`, `{"event":"Sign"}`, `{"event":"Deliver"}`)
	folder, err := tlc.Generate(t.Context(), spec, []string{trace}, t.TempDir(), validator.Options{})
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	t.Setenv("TLA2TOOLS", "")
	if got := verdictAndLine(folder.Run(t.Context())); !strings.Contains(got, "set TLA2TOOLS") {
		t.Errorf("with no TLC: got %s", got)
	}
	const passed = "Model checking completed. No error has been found."
	for _, c := range []struct {
		program, output string
		exit            int
		want            string
	}{
		{"tlc", passed, 0, "accepted -"},
		{"tlc", passed, 1, "TLC gave no verdict"},
		{"tlc", "", 0, "TLC gave no verdict"},
		{"tlc", "Error: Overflow", 75, "TLC gave no verdict: Overflow"},
		{"tlc", `"UNDECIDED at event 2 (step): run.ndjson:3 Deliver"`, 10, "inconclusive -"},
		{"java", `"REJECTED at event 2 (step): run.ndjson:3 Deliver"`, 10, "rejected 3"},
	} {
		script := fmt.Sprintf("#!/bin/sh\necho '%s'\nexit %d\n", c.output, c.exit)
		if err := os.WriteFile(filepath.Join(bin, c.program), []byte(script), 0o700); err != nil {
			t.Fatal(err)
		}
		if c.program == "java" {
			t.Setenv("TLA2TOOLS", "tla2tools.jar")
		}
		if got := verdictAndLine(folder.Run(t.Context())); !strings.Contains(got, c.want) {
			t.Errorf("%q with exit code %d: got %s, want %s", c.output, c.exit, got, c.want)
		}
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if r := folder.Run(stopped); r.Verdict != validator.Inconclusive {
		t.Errorf("a stopped run is %s", r.Verdict)
	}
}
