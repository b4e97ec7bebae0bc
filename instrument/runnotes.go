package instrument

import (
	"cmp"
	"os"
	"path/filepath"
)

// "tlatrace run" tells a tracer about its run through the environment. Package
// tracetest leaves notes in the run's folder, since parallel tests share theirs.

// specOf returns the spec that the traces in dir will be checked against, if known.
func specOf(dir string) string {
	if root := os.Getenv("TLATRACE_DIR"); dir != "" && (dir == root || filepath.Dir(dir) == root) {
		return cmp.Or(note(dir, ".spec"), os.Getenv("TLATRACE_SPEC"))
	}
	return note(dir, ".spec")
}

// seedOf returns the seed of the run in dir, if it is one of many.
func seedOf(dir string) string { return cmp.Or(note(dir, ".seed"), os.Getenv("TLATRACE_SEED")) }

func note(dir, name string) string {
	if dir == "" {
		return ""
	}
	text, _ := os.ReadFile(filepath.Join(dir, name)) // most folders have none
	return string(text)
}
