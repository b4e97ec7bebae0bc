package runs

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
)

// passed is a run in which the action Go ran, and took its one branch some number of times.
func passed(spec string, branch int) *validator.Result {
	actions := []validator.Count{{Name: "Go", Count: 2, Branches: []validator.Count{{Name: "far", Count: branch}}}}
	return &validator.Result{
		Spec: spec, Verdict: validator.Accepted, Events: 2, Checked: []string{"Safe", fmt.Sprint("Only", branch)},
		Coverage: &validator.Coverage{
			Actions: actions,
		}, Warnings: []string{"careful"}, Unmatched: map[string]int{"x": 1},
	}
}

func TestSumOfPasses(t *testing.T) {
	var sum Sum
	for seed, branch := range []int{0, 0, 1, 1} {
		sum.Add(uint64(seed+5), passed("A", branch), passed("B", 0))
	}
	a, b := sum.Passed()[0], sum.Passed()[1]
	got := fmt.Sprintln(a.Trace, a.Events, a.Checked, a.Warnings, a.Unmatched, a.Coverage.Actions,
		a.Hunt.GrewAt, b.Spec)
	if want := "seeds 5 to 8 8 [Safe] [careful] map[x:4] [{Go 8 [{far 2 []}]}] 3 B\n"; got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestAFailureCarriesTheCoverageOnce(t *testing.T) {
	var sum Sum
	sum.Add(1, passed("A", 1))
	good, bad := passed("A", 0), passed("A", 0)
	bad.Verdict = validator.Rejected
	sum.Add(2, good, bad)
	sum.Failed(2, "./soak", good, bad)
	want := validator.Hunt{Runs: 2, GrewAt: 1, Seed: 2, Command: "TLATRACE_SEED=2 ./soak"}
	if *bad.Hunt != want || bad.Coverage.Actions[0].Count != 6 || good.Coverage != nil || good.Hunt != nil {
		t.Errorf("got %+v with %+v, and %+v", bad.Hunt, bad.Coverage, good)
	}
}

func TestSeed(t *testing.T) {
	for text, want := range map[string]string{"": "0 false", "29": "29 false", "0": "0 true", "-1": "0 true"} {
		t.Setenv("TLATRACE_SEED", text)
		if seed, err := Seed(); fmt.Sprint(seed, err != nil) != want {
			t.Errorf("%q gives %d, %v", text, seed, err)
		}
	}
}

func TestNotesAreNoTrace(t *testing.T) {
	dir := t.TempDir()
	if LeftVerdict(dir) != nil || NameSpec(dir, twophase.Spec) != nil || NameSeed(dir, 3) != nil {
		t.Fatal("a new folder has a verdict, or takes no note")
	}
	if LeaveVerdict(dir, 0, passed("A", 1)) != nil || LeftVerdict(dir).Events != 2 || !IsEmpty(dir) {
		t.Error("the verdict is not read back, or counts as a trace")
	}
	if LeaveVerdict(dir, 0, &validator.Result{Verdict: validator.Rejected}) != nil || LeftVerdict(dir) != nil {
		t.Error("a rejection with no failure is taken")
	}
	t.Chdir(dir)
	if os.WriteFile("M.tla", nil, 0o600) != nil || IsEmpty(dir) {
		t.Error("a folder with a file is empty")
	}
	if name := SpecName(tla.Spec{File: "M.tla"}); !filepath.IsAbs(name) || SpecName(twophase.Spec) != "twophase" {
		t.Errorf("the module is named %s", name)
	}
}
