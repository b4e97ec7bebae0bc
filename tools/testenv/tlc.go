package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// TLC runs TLC on a module, in its folder, and reports whether it found no fault.
func TLC(t testing.TB, module string, env []string, flags ...string) (output string, passed bool) {
	t.Helper()
	NeedTLC(t)
	jar, err := filepath.Abs(os.Getenv("TLA2TOOLS"))
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "java", slices.Concat(
		[]string{
			"-XX:+UseParallelGC",
			"-Dtlc2.tool.impl.Tool.cdot=true",
			"-cp",
			jar,
			"tlc2.TLC",
			"-noGenerateSpecTE",
			"-metadir",
			t.TempDir(),
		},
		flags,
		[]string{filepath.Base(module)},
	)...)
	cmd.Dir, cmd.Env = filepath.Dir(module), append(os.Environ(), env...)
	text, err := cmd.CombinedOutput()
	return string(text), err == nil
}
