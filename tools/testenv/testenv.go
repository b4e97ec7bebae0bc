// Package testenv finds what tests need from outside the repository, and skips
// them with a message where it is missing.
package testenv

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Root returns the top of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Shared returns a path in the folder of reference traces beside the repository.
// CI always has that folder.
func Shared(t testing.TB, path string) string {
	t.Helper()
	full := filepath.Join(Root(), "..", "shared", path)
	if _, err := os.Stat(full); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal(err)
		}
		t.Skip("needs the reference traces in ../shared")
	}
	return full
}

// Peer returns a path whose first element is the name of a public repository.
func Peer(t testing.TB, path string) string {
	t.Helper()
	if os.Getenv("TLATRACE_PEERS") == "" {
		name, _, _ := strings.Cut(path, "/")
		t.Skipf("set TLATRACE_PEERS to a folder that holds a checkout of %s (see CONTRIBUTING.md)", name)
	}
	return filepath.Join(os.Getenv("TLATRACE_PEERS"), path)
}

// NeedTLC skips the test unless TLC can be run.
func NeedTLC(t testing.TB) {
	t.Helper()
	if os.Getenv("TLA2TOOLS") == "" {
		t.Skip("set TLA2TOOLS to the path of tla2tools.jar")
	}
}

// Write makes a folder of files for one test, from pairs of name and text.
func Write(t testing.TB, namesAndTexts ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(namesAndTexts); i += 2 {
		path := filepath.Join(dir, namesAndTexts[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(namesAndTexts[i+1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// Table reads a file of tab-separated columns, without its heading.
func Table(t testing.TB, path string) (rows [][]string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		rows = append(rows, strings.Split(line, "\t"))
	}
	return rows
}
