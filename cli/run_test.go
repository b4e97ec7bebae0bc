//go:build unix

package cli

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tlatrace/tlatrace/tools/testenv"
)

const writeTrace = `cp good.ndjson "$TLATRACE_DIR"; `

// watchTemp gives "run" an empty place for its folders, and returns a way to list them.
func watchTemp(t *testing.T) (kept func() []string) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	return func() []string {
		found, _ := filepath.Glob(filepath.Join(dir, "tlatrace-*"))
		return found
	}
}

func TestRunExitCodes(t *testing.T) {
	for _, c := range []struct {
		script, words string
		exit, kept    int
	}{
		{writeTrace, "ACCEPTED", exitAccepted, 0},
		{writeTrace + "exit 7", "exit status 7", exitCommandFailed, 1},
		{writeTrace + "kill -9 $$", "killed", exitCommandFailed, 1},
		{`cat good.ndjson good.ndjson > "$TLATRACE_DIR/t.ndjson"; exit 7`, "t.ndjson:3", exitRejected, 1},
		{"true", "wrote no event", exitError, 0},
		{"exit 7", "wrote no event", exitError, 0},
		{`echo '{"#trace":1}' > "$TLATRACE_DIR/t.ndjson"`, "no events", exitError, 1},
	} {
		enterFolder(t)
		kept := watchTemp(t)
		p := startCommand(t, nil, "run", "--spec", "Count.tla", "--", "sh", "-c", c.script)
		p.expect(t, c.exit, c.words)
		if got := kept(); len(got) != c.kept || c.kept > 0 && !strings.Contains(p.output.String(), "kept in "+got[0]) {
			t.Errorf("%s keeps %q, and says\n%s", c.script, got, &p.output)
		}
	}
	expectExit(t, exitError, "no such file", "run", "--", "./gone")
	expectExit(t, exitError, "not empty", "run", "--keep", ".", "--", "true")
}

func TestRunLeavesNoProcess(t *testing.T) {
	const stray = writeTrace + "sleep 1000 & "
	for name, c := range map[string]struct {
		script, words string
		signal        os.Signal
		exit          int
	}{
		"the command ends": {stray + "echo ready", "", nil, exitAccepted},
		"Ctrl-C": {stray + "trap 'exit 42' INT; echo ready; wait", "exit status 42", os.Interrupt,
			exitCommandFailed},
		"SIGTERM": {stray + "echo ready; wait", "the trace is kept in", syscall.SIGTERM, exitCommandFailed},
	} {
		t.Run(name, func(t *testing.T) {
			enterFolder(t)
			watchTemp(t)
			r, w, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = r.Close() }()
			p, out := startCommand(t, w, "run", "--spec", "Count.tla", "--", "sh", "-c", c.script), bufio.NewReader(r)
			_ = w.Close()
			if _, err = out.ReadString('\n'); err == nil && c.signal != nil {
				err = p.Process.Signal(c.signal)
			}
			// The pipe ends only once every process that shares it has.
			if report, _ := io.ReadAll(out); err != nil || !strings.Contains(string(report), "ACCEPTED") {
				t.Errorf("got %q and %v", report, err)
			}
			p.expect(t, c.exit, c.words)
		})
	}
}

func TestRunGivesEachGoTestARun(t *testing.T) {
	t.Chdir(testenv.Root())
	watchTemp(t)
	out := expectExit(t, exitAccepted, "", "run", "--format", "json", "--", "go", "test", "./cli/testdata/traced")
	runs := strings.Split(strings.TrimSpace(out), "\n")
	if len(runs) != 2 || !strings.Contains(runs[0], "TestFirst") || !strings.Contains(runs[1], "TestSecond") {
		t.Errorf("got\n%s", out)
	}
}
