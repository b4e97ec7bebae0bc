package validator_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

// gridSpec has d counters below n. With wrap they go round, and the graph has cycles.
func gridSpec(d, n int, wrap bool, config string) tla.Spec {
	return tla.Spec{File: "Grid.tla", FS: fstest.MapFS{
		"Grid.cfg": {Data: []byte("INIT Init NEXT Next " + config)},
		"Grid.tla": {Data: fmt.Appendf(nil, `---- MODULE Grid ----
EXTENDS Integers
VARIABLE x
Init == x = [i \in 1..%[1]d |-> 0]
Inc(i) == (%[3]s \/ x[i] < %[2]d - 1) /\ x' = [x EXCEPT ![i] = (@ + 1) %% %[2]d]
Look == UNCHANGED x
Next == Look \/ \E i \in 1..%[1]d : Inc(i)
First == x[1]
Small == x[1] < 2
====`, d, n, strings.ToUpper(fmt.Sprint(wrap)))},
	}}
}

// stepsIn validates each file of dir, and returns the distinct steps of them all, and how many there are.
func stepsIn(t *testing.T, spec tla.Spec, dir string) (distinct map[string]bool, files, steps int) {
	t.Helper()
	names, _ := filepath.Glob(filepath.Join(dir, "*"))
	distinct = map[string]bool{}
	for _, name := range names {
		r := validator.Validate(t.Context(), spec, []string{name}, validator.Options{Record: true, Strict: true})
		if r.Verdict != validator.Accepted {
			t.Fatalf("%s is %s: %v %+v", name, r.Verdict, r.Error, r.Failure)
		}
		for i, step := range r.Steps[1:] {
			distinct[fmt.Sprint(value.Tuple(r.Steps[i].State...), step.Call, value.Tuple(step.State...))] = true
			steps++
		}
	}
	return distinct, len(names), steps
}

func TestGenerateTestsTakesEveryTransition(t *testing.T) {
	for _, c := range []struct {
		d, n, transitions int
		wrap              bool
		config            string
	}{
		{d: 2, n: 12, transitions: 2 * 11 * 12},
		{d: 3, n: 4, transitions: 3 * 3 * 4 * 4},
		{d: 6, n: 2, transitions: 6 * 32},
		{d: 3, n: 8, transitions: 3 * 8 * 8 * 8, wrap: true},
		{d: 2, n: 5, transitions: 2 * 4 * 5, config: "VIEW First"},
		{d: 2, n: 5, transitions: 5 + 2*4, config: "CONSTRAINT Small"},
	} {
		spec, dir := gridSpec(c.d, c.n, c.wrap, c.config), t.TempDir()
		r := validator.GenerateTests(t.Context(), spec, validator.AllTransitions, dir, validator.Options{})
		if r.Verdict != validator.Accepted {
			t.Fatalf("%+v: %s %v", c, r.Verdict, r.Error)
		}
		distinct, files, steps := stepsIn(t, spec, dir)
		if len(distinct) != c.transitions || steps > 3*c.transitions {
			t.Errorf("%+v: the files take %d transitions in %d steps", c, len(distinct), steps)
		}
		if got := r.Tests; got.Transitions != len(distinct) || got.Files != files || got.Steps != steps {
			t.Errorf("%+v: it says %+v of %d files with %d steps", c, got, files, steps)
		}
	}
}

func TestGenerateTestsForActionsStopsEarly(t *testing.T) {
	spec, dir := gridSpec(3, 1000, false, ""), t.TempDir()
	r := validator.GenerateTests(t.Context(), spec, validator.AllActions, dir, validator.Options{MaxStates: 5000})
	distinct, _, steps := stepsIn(t, spec, dir)
	if all := fmt.Sprint(distinct); r.Verdict != validator.Accepted || steps > 3 ||
		!strings.Contains(all, "Look") || !strings.Contains(all, "Inc") {
		t.Errorf("%s, with the steps %s", r.Verdict, all)
	}
}

func TestGenerateTestsPastItsBudget(t *testing.T) {
	spec, dir := gridSpec(2, 1000, false, ""), t.TempDir()
	r := validator.GenerateTests(t.Context(), spec, validator.AllTransitions, dir, validator.Options{MaxStates: 30})
	distinct, _, _ := stepsIn(t, spec, dir)
	if r.Verdict != validator.Inconclusive || len(distinct) < 29 || r.Tests.Transitions != len(distinct) {
		t.Errorf("%s, with %+v, and the files take %d transitions", r.Verdict, r.Tests, len(distinct))
	}
}

func TestGenerateTestsOfABrokenModel(t *testing.T) {
	spec, dir := gridSpec(2, 4, false, "INVARIANT Small"), t.TempDir()
	r := validator.GenerateTests(t.Context(), spec, validator.AllTransitions, dir, validator.Options{})
	if files, _ := os.ReadDir(dir); r.Verdict != validator.Rejected || len(files) > 0 {
		t.Errorf("%s, with %d files", r.Verdict, len(files))
	}
}

// BenchmarkGenerateTests explores, plans and writes covers of over 100,000 transitions.
func BenchmarkGenerateTests(b *testing.B) {
	for name, spec := range map[string]tla.Spec{
		"cycles": gridSpec(3, 33, true, ""), "acyclic": gridSpec(3, 33, false, ""),
	} {
		b.Run(name, func(b *testing.B) {
			var r *validator.Result
			for b.Loop() {
				dir := b.TempDir()
				r = validator.GenerateTests(b.Context(), spec, validator.AllTransitions, dir, validator.Options{})
			}
			if r.Verdict != validator.Accepted {
				b.Fatal(r.Verdict, r.Error)
			}
			b.ReportMetric(float64(r.Tests.Transitions), "transitions")
			b.ReportMetric(float64(r.Tests.Steps), "steps")
		})
	}
}
