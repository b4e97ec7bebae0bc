package histories_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
)

// The store runs with its own tracers off, loses and repeats messages, and has a node killed.
func TestPaxosStoreAsItsClientsSeeIt(t *testing.T) {
	dir := t.TempDir()
	store := exec.CommandContext(t.Context(), "go", "run", "../paxosstore", "--history", dir)
	store.Env = append(os.Environ(), "TLATRACE_DIR=")
	if output, err := store.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	spec := &tla.Spec{File: "WriteOnce.tla"}
	check := func() *validator.Result {
		return validator.Validate(t.Context(), spec, []string{dir}, validator.Options{Strict: true})
	}
	if r := check(); r.Verdict != validator.Accepted || r.Instances != 12 {
		t.Fatalf("got %+v, %+v, %v", r, r.Failure, r.Error)
	}

	// Had the last read seen a value that nobody offered, the history would not pass.
	file := filepath.Join(dir, "clients.ndjson")
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.SplitAfter(strings.TrimSpace(string(text)), "\n")
	lines[len(lines)-1] = regexp.MustCompile(`-by-c\d`).ReplaceAllString(lines[len(lines)-1], "-by-nobody")
	if err := os.WriteFile(file, []byte(strings.Join(lines, "")), 0o644); err != nil {
		t.Fatal(err)
	}
	if r := check(); r.Failure == nil || r.Failure.Line != len(lines) {
		t.Errorf("got %+v, %+v", r, r.Failure)
	}
}
