package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/exampletest"
)

// execute runs the example, which without the tag builds itself with it.
func execute(t *testing.T, flags ...string) (code int, output string, trace []byte) {
	path := filepath.Join(t.TempDir(), "trace.ndjson")
	var printed strings.Builder
	code = newProgram().Execute(t.Context(), append(flags, "--trace", path), &printed, &printed)
	trace, err := os.ReadFile(path)
	if err != nil {
		t.Fatalf("%v\n%s", err, &printed)
	}
	return code, printed.String(), trace
}

func expectRejection(t *testing.T, report string, line int, conjunct string) {
	t.Helper()
	for _, want := range []string{"REJECTED", fmt.Sprint(".ndjson:", line), conjunct} {
		if !strings.Contains(report, want) {
			t.Errorf("the report lacks %q:\n%s", want, report)
		}
	}
}

func TestIsAccepted(t *testing.T) {
	exampletest.EachSeed(t, 2, func(t *testing.T, seedFlag string) {
		code, output, trace := execute(t, seedFlag)
		if code != 0 || !strings.Contains(output, "ACCEPTED") {
			t.Fatalf("exit code %d\n%s", code, output)
		}
		for event, least := range map[string]int{
			"BecomeLeader": 1, "Replicate": 2, "Commit": 2, "InitState": len(voters) + 1,
		} {
			if count := bytes.Count(trace, fmt.Appendf(nil, `"name":%q`, event)); count < least {
				t.Errorf("%d events named %s, want at least %d", count, event, least)
			}
		}
	})
}

func TestForgottenVoteIsRejectedAtTheRestart(t *testing.T) {
	exampletest.EachSeed(t, 1, func(t *testing.T, seedFlag string) {
		code, output, trace := execute(t, seedFlag, "--bug=forget-vote")
		if code != 1 {
			t.Errorf("exit code %d, want 1", code)
		}
		expectRejection(t, output, 23, "votedFor'[i] = logline.event.state.vote")
		if _, _, again := execute(t, seedFlag, "--bug=forget-vote"); !bytes.Equal(trace, again) {
			t.Error("one seed gave two traces")
		}
	})
}
