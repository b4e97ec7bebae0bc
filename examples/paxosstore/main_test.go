package main

import (
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/exampletest"
	"github.com/tlatrace/tlatrace/specmap/paxosstore"
)

func TestMain(m *testing.M) {
	serveIfNode()
	m.Run()
}

// eachCluster runs a test for each kind of cluster. The suffix is that of the spec's actions.
func eachCluster(t *testing.T, test func(t *testing.T, example exampletest.Example, suffix string)) {
	t.Setenv("GORACE", "atexit_sleep_ms=0") // or each node lingers for a second
	for _, flag := range []string{"nodes=3", "nodes=5", "votes"} {
		example, suffix := exampletest.Example{
			Program: newProgram(),
			Flags:   []string{"--" + flag},
			Spec:    paxosstore.Spec,
		}, ""
		if flag == "votes" {
			example.Spec, suffix = paxosstore.Votes, "V"
		}
		t.Run(flag, func(t *testing.T) { test(t, example, suffix) })
	}
}

func TestIsAccepted(t *testing.T) {
	eachCluster(t, func(t *testing.T, example exampletest.Example, _ string) { example.IsAccepted(t) })
}

func TestBugs(t *testing.T) {
	eachCluster(t, func(t *testing.T, example exampletest.Example, suffix string) {
		once := "nothing is proposed at b yet"
		if example.Spec == paxosstore.Votes {
			once = "p has not voted at b yet"
		}
		example.Flags = append(example.Flags, "--keys=1")
		example.RejectsBugs(t, map[string]exampletest.Rejection{
			"forget-promise":     {Action: "Prepare" + suffix, Guard: "b is above p's promise"},
			"strict-compare":     {Action: "OnMessage" + suffix, Update: `state["p1"]["p1"]["maxVBal"]`},
			"small-quorum":       {Action: "Accept" + suffix, Guard: "a quorum has promised b"},
			"ignore-votes":       {Action: "Accept" + suffix, Guard: "v is the value of the highest vote p knows"},
			"overtaken-proposer": {Action: "Accept" + suffix, Guard: "p has promised nothing above b"},
			"propose-twice":      {Action: "Accept" + suffix, Guard: once},
		})
	})
}

func TestBadCountsAreRefused(t *testing.T) {
	for _, flag := range []string{"--nodes=2", "--nodes=10", "--keys=0", "--keys=many"} {
		var stderr strings.Builder
		code := newProgram().Execute(t.Context(), []string{flag}, io.Discard, &stderr)
		if code != 2 || !strings.Contains(stderr.String(), "want a number from") {
			t.Errorf("%s: exit code %d, %s", flag, code, &stderr)
		}
	}
}

// interrupter cancels a run at its first line of output, when a node is about to be killed.
type interrupter struct{ cancel context.CancelFunc }

func (i interrupter) Write(p []byte) (int, error) {
	i.cancel()
	return len(p), nil
}

func TestInterruptedRunLeavesNoFiles(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	t.Setenv("TMP", temp)
	t.Setenv("TLATRACE_DIR", "")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stderr strings.Builder
	if code := newProgram().Execute(ctx, nil, interrupter{cancel}, &stderr); code != 1 ||
		!strings.Contains(stderr.String(), "canceled") {
		t.Errorf("exit code %d, %s", code, &stderr)
	}
	if left, err := os.ReadDir(temp); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
