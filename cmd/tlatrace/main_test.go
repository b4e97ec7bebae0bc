package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

const asCommand = "TLATRACE_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	m.Run()
}

func TestVerdictBecomesTheExitCode(t *testing.T) {
	cmd := exec.Command(os.Args[0], "validate", "--spec", "Lock.tla", "run.ndjson")
	cmd.Dir, cmd.Env = "../../docs/samples", append(os.Environ(), asCommand+"=1")
	out, err := cmd.Output()
	if cmd.ProcessState.ExitCode() != 1 || !strings.HasPrefix(string(out), "REJECTED  run.ndjson:4") {
		t.Errorf("got %v:\n%s", err, out)
	}
}
