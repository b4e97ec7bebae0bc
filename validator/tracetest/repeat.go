package tracetest

import (
	"cmp"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

// Hunt says how long [Repeat] goes on. With both Runs and For, the first that is
// reached ends it.
type Hunt struct {
	Runs int
	// For is the time after which no further run is started.
	For time.Duration
	// Jobs is the number of runs that go at once. If it is above one, the
	// environment is left alone, so tracers need [Run.Dir].
	Jobs int
}

// Run is one of the runs of [Repeat].
type Run struct {
	// Seed is 1, 2, 3 and so on. Use it for the test's own random choices.
	Seed uint64
	// Dir is the folder for the run's trace, as [Check] returns it.
	Dir string
}

// Repeat runs test again and again, each time as a subtest that is validated as
// by [Check], and stops once one has failed. It sets TLATRACE_DIR and
// TLATRACE_SEED, so tracers find the folder and vary the order of goroutines by
// the seed. A failure names the command that repeats its seed, and a pass logs
// the coverage of all the runs.
//
// If TLATRACE_SEED is already set, only that seed is run. The function test must
// not call t.Parallel. If the caller does, the environment is left alone, so
// tracers need [Run.Dir].
func Repeat(
	t *testing.T, spec specmap.Spec, hunt Hunt, test func(t *testing.T, run Run), adjust ...func(*validator.Options),
) {
	t.Helper()
	only, err := runs.Seed()
	if err != nil {
		t.Fatalf("tracetest: %v", err)
	}
	if hunt.Runs < 0 || hunt.Runs == 0 && hunt.For <= 0 {
		t.Fatal("tracetest: a Hunt needs Runs or For above zero")
	}
	if only > 0 {
		hunt.Runs = 1
	}
	r := &repeater{t: t, spec: spec, adjust: adjust, test: test, alone: hunt.Jobs <= 1}
	first, began := cmp.Or(only, 1), time.Now()
	for started := 0; hunt.Runs == 0 || started < hunt.Runs; {
		size := max(hunt.Jobs, 1)
		if hunt.Runs > 0 {
			size = min(size, hunt.Runs-started)
		}
		if !r.batch(first+uint64(started), size) {
			return
		}
		if started += size; hunt.For > 0 && time.Since(began) >= hunt.For {
			break
		}
	}
	if text, err := describe(r.sum.Passed()...); err != nil {
		t.Errorf("tracetest: %v", err)
	} else if text != "" {
		t.Log(text)
	}
}

type repeater struct {
	t      *testing.T
	spec   specmap.Spec
	adjust []func(*validator.Options)
	test   func(*testing.T, Run)
	alone  bool // one run goes at a time, so it can have the environment

	sum runs.Sum
}

// outcome is what became of one seed. The zero outcome is that of one that -run left out.
type outcome struct {
	failed, skipped bool
	result          *validator.Result
}

// batch runs some seeds at once, and reports whether the hunt goes on.
func (r *repeater) batch(first uint64, size int) bool {
	r.t.Helper()
	outcomes := make([]outcome, size)
	var others sync.WaitGroup
	for i := 1; i < size; i++ {
		others.Go(func() { outcomes[i] = r.run(first + uint64(i)) })
	}
	outcomes[0] = r.run(first)
	others.Wait()
	for i, o := range outcomes {
		seed := first + uint64(i)
		if o.result != nil {
			r.sum.Add(seed, o.result)
		}
		if o.failed {
			r.t.Errorf("seed %d failed; repeat it with: TLATRACE_SEED=%[1]d %s", seed, testCommand(r.t.Name()))
			return false
		}
		if o.skipped {
			r.t.Skipf("seed %d was skipped", seed)
		}
	}
	return true
}

func (r *repeater) run(seed uint64) (o outcome) {
	r.t.Helper()
	var c *check
	o.failed = !r.t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
		t.Helper()
		defer func() { o.skipped = t.Skipped() }()
		c = start(t, r.spec, r.adjust)
		c.quiet = true
		if err := runs.NameSeed(c.dir, seed); err != nil {
			t.Fatalf("tracetest: %v", err)
		}
		if r.alone {
			setEnvironment(t, c.dir, seed)
		}
		r.test(t, Run{Seed: seed, Dir: c.dir})
	})
	if c != nil {
		o.result = c.result
	}
	return o
}

// setEnvironment does nothing in a parallel test, where only a panic of Setenv tells that it is one.
func setEnvironment(t *testing.T, dir string, seed uint64) {
	defer func() { _ = recover() }()
	t.Setenv("TLATRACE_DIR", dir)
	t.Setenv("TLATRACE_SEED", fmt.Sprint(seed))
}
