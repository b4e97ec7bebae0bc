package cli

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the golden files inside the scripts")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tlatrace": func() { Main() }})
}

// TestScript runs the files in testdata/script. Each starts in a folder that
// holds its own files and those of docs/samples, and has these commands too:
//
//	exits CODE COMMAND...   run a command, and require that exit code
//	append FILE FROM        add the file FROM to the end of FILE
//	await FILE PATTERN      wait until FILE matches PATTERN
func TestScript(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		UpdateScripts:       *update,
		Setup:               addSamples,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "append": appendFile, "await": await,
		},
	})
}

func addSamples(env *testscript.Env) error {
	samples, err := filepath.Glob(filepath.Join("..", "docs", "samples", "*.*"))
	for _, sample := range samples {
		target := filepath.Join(env.WorkDir, filepath.Base(sample))
		if _, missing := os.Stat(target); missing != nil {
			text, readErr := os.ReadFile(sample)
			err = errors.Join(err, readErr, os.WriteFile(target, text, 0o644))
		}
	}
	return err
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE COMMAND...")
	}
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func appendFile(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: append FILE FROM")
	}
	f, err := os.OpenFile(ts.MkAbs(args[0]), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	ts.Check(err)
	_, err = f.WriteString(ts.ReadFile(args[1]))
	ts.Check(errors.Join(err, f.Close()))
}

func await(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: await FILE PATTERN")
	}
	pattern, err := regexp.Compile(args[1])
	ts.Check(err)
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		text, _ := os.ReadFile(ts.MkAbs(args[0])) // it may not exist yet
		if pattern.Match(text) {
			return
		}
		if time.Since(start) > time.Minute {
			ts.Fatalf("%s never matched; it holds:\n%s", args[0], text)
		}
	}
}
