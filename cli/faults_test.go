package cli

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// TestAsProgram lets this test binary stand in for tlatrace.
func TestAsProgram(t *testing.T) {
	at := slices.Index(os.Args, "--")
	if at < 0 {
		t.Skip("only for other tests to start")
	}
	os.Args = os.Args[at:]
	Main()
}

type runningCommand struct {
	*exec.Cmd
	stdin  io.WriteCloser
	output strings.Builder
}

// startCommand starts tlatrace as a process, with stdout if that is not nil.
func startCommand(t *testing.T, stdout *os.File, args ...string) *runningCommand {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	p := &runningCommand{
		Cmd: exec.CommandContext(t.Context(), self, append([]string{"-test.run=^TestAsProgram$", "--"}, args...)...),
	}
	if p.Stdout, p.Stderr = &p.output, &p.output; stdout != nil {
		p.Stdout = stdout
	}
	if p.stdin, err = p.StdinPipe(); err == nil {
		err = p.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *runningCommand) expect(t *testing.T, exit int, words string) {
	t.Helper()
	if err := p.Wait(); p.ProcessState.ExitCode() != exit || !strings.Contains(p.output.String(), words) {
		t.Errorf("%q ends with %v, want exit code %d and %q\n%s", p.Args[3:], err, exit, words, &p.output)
	}
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals and a POSIX shell")
	}
}

var writingCommands = []string{
	"validate --spec Count.tla good.ndjson", "validate --spec Count.tla --format json good.ndjson",
	"validate --spec Count.tla --format junit good.ndjson", "validate --spec Count.tla --format html good.ndjson",
	"merge good.ndjson", "merge --spec Count.tla --format itf good.ndjson",
	"check --no-deadlock Count.tla", "check --no-deadlock --simulate Count.tla",
}

func TestFullDisk(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("needs /dev/full")
	}
	defer func() { _ = full.Close() }()
	enterFolder(t)
	for _, command := range writingCommands {
		expectExit(t, exitError, "no space left", strings.Fields(command+" -o /dev/full")...)
	}
	for _, command := range append([]string{
		"specs", "version", "--help", "show --spec Count.tla good.ndjson",
	}, writingCommands...) {
		startCommand(t, full, strings.Fields(command)...).expect(t, exitError, "no space left")
	}
}

func TestClosedPipe(t *testing.T) {
	needUnix(t)
	enterFolder(t)
	r, w, err := os.Pipe()
	if err != nil || r.Close() != nil {
		t.Fatal(err)
	}
	defer func() { _ = w.Close() }()
	for _, command := range writingCommands {
		startCommand(t, w, strings.Fields(command)...).expect(t, exitError, "broken pipe")
	}
}

// expectUntouched requires a file to hold text, with no temporary file beside it.
func expectUntouched(t *testing.T, name, text string) {
	t.Helper()
	got, err := os.ReadFile(name)
	if strays, _ := filepath.Glob(".tlatrace-*"); err != nil || string(got) != text || strays != nil {
		t.Errorf("%s holds %.200q, beside %q: %v", name, got, strays, err)
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	enterFolder(t, "out", "old", "damaged", strings.Repeat(upLine, 1000)+"{oops}\n")
	expectExit(t, exitError, "damaged:1001", "merge", "-o", "out", "damaged")
	expectUntouched(t, "out", "old")
	expectExit(t, exitAccepted, "", "merge", "-o", "out", "good.ndjson")
	expectUntouched(t, "out", upLine+upLine)
}

func TestInterrupt(t *testing.T) {
	needUnix(t)
	enterFolder(t, "out", "old")
	interrupt := func(args ...string) *runningCommand {
		p := startCommand(t, nil, args...)
		// This is more than a pipe holds, so the process is at work by the end of it.
		_, err := io.WriteString(p.stdin, strings.Repeat(`{"event":"Stuttering"}`+"\n", 20_000))
		if err = errors.Join(err, p.Process.Signal(os.Interrupt)); err != nil {
			t.Fatal(err)
		}
		return p
	}
	interrupt("validate", "--spec", "Count.tla", "-").expect(t, exitInconclusive, "interrupt")
	interrupt("merge", "-o", "out", "-").expect(t, exitError, "interrupt")
	expectUntouched(t, "out", "old")
}

func TestOutputNeverReplacesAnInput(t *testing.T) {
	files := []string{
		"run/a.ndjson",
		upLine,
		"c.json",
		"{}",
		"m.yaml",
		"rules: [{action: Up}]",
		"Count.tla",
		countModule,
		"Count.cfg",
		countConfig,
	}
	enterFolder(t, files...)
	for pair := range slices.Chunk(files, 2) {
		for _, command := range []string{"validate", "merge"} {
			expectExit(t, exitError, "is an input", command, "--spec", "Count.tla", "--constants", "c.json", "--map",
				"m.yaml", "-o", "./"+pair[0], "run")
			expectUntouched(t, pair[0], pair[1])
		}
	}
}

func TestOutputNeverReplacesAnInputBehindALink(t *testing.T) {
	needUnix(t)
	enterFolder(t, "run/a.ndjson", upLine)
	if err := os.Symlink("run", "latest"); err != nil {
		t.Fatal(err)
	}
	expectExit(t, exitError, "is an input", "validate", "--spec", "Count.tla", "-o", "run/a.ndjson", "latest")
	expectUntouched(t, "run/a.ndjson", upLine)
}
