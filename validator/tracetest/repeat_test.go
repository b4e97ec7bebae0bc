package tracetest_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tlatrace/tlatrace/cli"
	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

// TestChild holds the tests that fail or hang, which the others run in a process of their own.
func TestChild(t *testing.T) {
	if os.Getenv("TRACETEST_CHILD") == "" {
		t.Skip("other tests run this one")
	}
	badAt29 := func(t *testing.T, run tracetest.Run) {
		tracer := newTracer(t, run.Dir)
		if prepare(tracer); run.Seed == 29 {
			commit(tracer)
		} else if run.Seed == 3 {
			tracer.Action("TMAbort").Log()
		}
	}
	t.Run("twenty", func(t *testing.T) { tracetest.Repeat(t, twophase.Spec, tracetest.Hunt{Runs: 20}, badAt29) })
	t.Run(
		"forty",
		func(t *testing.T) { tracetest.Repeat(t, twophase.Spec, tracetest.Hunt{Runs: 40, Jobs: 4}, badAt29) },
	)
	t.Run("unbounded", func(t *testing.T) { tracetest.Repeat(t, twophase.Spec, tracetest.Hunt{}, badAt29) })
	t.Run("hangs", func(t *testing.T) {
		commit(newTracer(t, tracetest.Check(t, twophase.Spec)))
		time.Sleep(time.Hour)
	})
	t.Run("hidden", func(t *testing.T) {
		commit(newTracer(t, tracetest.Check(t, twophase.Spec, func(o *validator.Options) { o.Hidden = 2 })))
	})
	t.Run("late", func(t *testing.T) {
		var tracer *instrument.Tracer
		t.Cleanup(func() { tracer.Action("RMRcvAbortMsg", "r1").Log() })
		tracer, _ = instrument.New("n1", instrument.Config{
			Dir: tracetest.Check(t, twophase.Spec), Constants: map[string]any{"RM": []string{"r1"}},
		})
		prepare(tracer)
	})
	t.Run("mapped", func(t *testing.T) {
		const rules = "rules: [{match: {event: TMCommit}, action: TMAbort}]"
		mapping, err := specmap.ReadMapping("", strings.NewReader(rules))
		if err != nil {
			t.Fatal(err)
		}
		commit(newTracer(t, tracetest.Check(t, twophase.Spec, func(o *validator.Options) { o.Mapping = mapping })))
	})
	t.Run("slow", func(t *testing.T) {
		commit(newTracer(t, tracetest.Check(t, twophase.Spec, func(o *validator.Options) { o.Hidden = 2 })))
		time.Sleep(time.Second) // for a live check to judge the line
	})
	t.Run("rejected", func(t *testing.T) {
		spec := tla.Spec{File: "../../tla/specs/TwoPhase.tla", Next: "Next"}
		commit(newTracer(t, tracetest.Check(t, spec, tracetest.Strict, func(o *validator.Options) {
			o.Constants = map[string]value.Value{"RM": value.Set(value.String("r1"), value.String("r2"))}
		})))
	})
}

// child returns the command that runs a part of TestChild, and gives it a folder for what it keeps.
func child(t *testing.T, name string, flags ...string) []string {
	t.Setenv("TRACETEST_CHILD", "1")
	t.Setenv("TMPDIR", t.TempDir())
	return append([]string{os.Args[0], "-test.v", "-test.run=^TestChild$/^" + name + "$"}, flags...)
}

func expect(t *testing.T, command []string, passes bool, patterns ...string) (groups []string) {
	t.Helper()
	out, err := exec.Command(command[0], command[1:]...).CombinedOutput()
	if (err == nil) != passes {
		t.Errorf("error %v:\n%s", err, out)
	}
	for _, pattern := range patterns {
		found := regexp.MustCompile(pattern).FindStringSubmatch(string(out))
		if found == nil {
			t.Fatalf("no %s in\n%s", pattern, out)
		}
		groups = append(groups, found[1:]...)
	}
	return groups
}

func tlatrace(t *testing.T, code int, words string, args ...string) {
	t.Helper()
	var out strings.Builder
	if got := cli.Run(t.Context(), args, nil, &out, &out); got != code || !strings.Contains(out.String(), words) {
		t.Errorf("tlatrace %q exits with %d, want %d and %q:\n%s", args, got, code, words, &out)
	}
}

func TestRepeatNamesTheSeed(t *testing.T) {
	expect(t, child(t, "twenty"), true, "ACCEPTED  seeds 1 to 20  21 events",
		"coverage last grew at run 3", "never ran")
	if kept, _ := os.ReadDir(os.TempDir()); len(kept) > 0 {
		t.Errorf("a pass keeps %v", kept)
	}
	expect(t, child(t, "forty"), false, "TMCommit is not enabled",
		`TLATRACE_SEED=29 go test -C \S+ -count=1 -run '\^TestChild\$/\^forty\$'`)
	expect(t, child(t, "unbounded"), false, "needs Runs or For")
	t.Setenv("TLATRACE_SEED", "29")
	expect(t, child(t, "twenty"), false, "seed 29 failed")
	t.Setenv("TLATRACE_SEED", "30")
	expect(t, child(t, "forty"), true, "ACCEPTED  seed 30  1 event")
}

func TestRepeatForATime(t *testing.T) {
	t.Setenv("TLATRACE_SEED", "")
	var runs atomic.Int32
	tracetest.Repeat(t, twophase.Spec, tracetest.Hunt{For: time.Nanosecond}, func(t *testing.T, run tracetest.Run) {
		if runs.Add(1); os.Getenv("TLATRACE_SEED") != "1" || os.Getenv("TLATRACE_DIR") != run.Dir {
			t.Errorf("the environment does not give %+v", run)
		}
		prepare(newTracer(t, ""))
	})
	if runs.Load() != 1 {
		t.Errorf("%d runs", runs.Load())
	}
}

func TestAHungTestReportsBeforeItsDeadline(t *testing.T) {
	dir := expect(t, child(t, "hangs", "-test.timeout=3s"), false,
		`(?s)TestChild/hangs is about to time out; `+
			`its trace is in (\S+).*TMCommit is not enabled.*panic: test timed out`)[0]
	tlatrace(t, 1, "refines no action of twophase", "validate", dir)
}

func TestAFailureKeepsItsTraceAndPage(t *testing.T) {
	artifacts := t.TempDir()
	found := expect(t, child(t, "rejected", "-test.artifacts", "-test.outputdir="+artifacts), false,
		`kept in (\S+)`, `step through it in (\S+)`, `again with: tlatrace (.*)`, `(\S+TwoPhase.tla):\d+`)
	dir, page, command, module := found[0], found[1], found[2], found[3]
	t.Chdir(t.TempDir())
	for _, path := range []string{dir, page, module} {
		if _, err := os.Stat(path); err != nil || path != module && !strings.HasPrefix(path, artifacts) {
			t.Errorf("%s: %v", path, err)
		}
	}
	want := `validate --spec ` + module + ` --next Next --const 'RM={"#set":["r1","r2"]}' --strict ` + dir
	if command != want {
		t.Errorf("got  %s\nwant %s", command, want)
	}
	tlatrace(t, 1, "TMCommit is not enabled", strings.Fields(strings.ReplaceAll(command, "'", ""))...)
	if header, _ := os.ReadFile(filepath.Join(dir, "n1.ndjson")); !strings.Contains(string(header), "TwoPhase.tla") {
		t.Errorf("the trace does not name its spec:\n%s", header)
	}
}

func TestRunTakesTheTestsVerdict(t *testing.T) {
	run := func(name string, flags ...string) []string {
		return append(append(append([]string{"run"}, flags...), "--"), child(t, name)...)
	}
	tlatrace(t, 0, "hidden step", run("hidden", "--timeout", "1m")...)
	tlatrace(t, 1, "the trace is kept in", run("rejected")...)
	tlatrace(t, 1, "TLATRACE_SEED=29 tlatrace run", run("twenty", "--repeat", "30", "--jobs", "2")...)
	tlatrace(t, 1, "RMRcvAbortMsg is not enabled", run("late")...)
	// The test's own options count when run checks the trace itself.
	tlatrace(t, 0, "hidden step", run("hidden", "--strict")...)
	tlatrace(t, 0, "hidden step", run("slow", "--fail-fast")...)
	tlatrace(t, 1, "TMCommit is not enabled", run("hidden", "--hidden", "1")...)
	tlatrace(t, 2, "<the test's mapping>", run("mapped", "--strict")...)
	// Flags that ask for another check get one.
	tlatrace(t, 1, "TMCommit is not enabled", run("hidden", "--spec", "twophase")...)
}

func TestPausesDoNotHangABubble(t *testing.T) {
	t.Setenv("TLATRACE_SEED", "")
	tracetest.Repeat(t, twophase.Spec, tracetest.Hunt{Runs: 8}, func(t *testing.T, run tracetest.Run) {
		synctest.Test(t, func(t *testing.T) {
			tracer, err := instrument.New("n1", instrument.Config{Constants: map[string]any{"RM": []string{"r1"}}})
			began := time.Now()
			for range 20 {
				tracer.Action("Stuttering").Log()
			}
			if err != nil || tracer.Close() != nil || !time.Now().Equal(began) {
				t.Errorf("error %v, after %v", err, time.Since(began))
			}
		})
	})
}

func TestRepeatInAParallelTest(t *testing.T) {
	t.Parallel()
	runs := 0
	tracetest.Repeat(t, twophase.Spec, tracetest.Hunt{Runs: 2}, func(t *testing.T, run tracetest.Run) {
		prepare(newTracer(t, run.Dir))
		runs++
	})
	if runs != 2 {
		t.Errorf("got %d runs", runs)
	}
}
