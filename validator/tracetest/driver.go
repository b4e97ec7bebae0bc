package tracetest

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

// Driver has a system of type S perform behaviours of a spec, and checks each
// step. docs/driving.md is its guide.
//
// A failure is shrunk by running fresh systems, reported as by [Check], and
// saved. With TLATRACE_REPLAY set to such a file, Cover, Simulate and Replay
// perform that file in place of their own behaviours.
type Driver[S any] struct {
	// Spec gives the model: a .tla module with its .cfg, or an encoding with its small constants.
	Spec specmap.Spec
	// Options give constants and invariants, and the budget of Cover's exploration.
	// Those that say how to read a trace, such as Mapping and Hidden, are an error.
	Options validator.Options

	// New makes a fresh system for each walk.
	New func(*Start) (S, error)
	// Actions has a function for each action of the spec, such as
	//
	//	"Send":          func(s S, from, to string) { ... }
	//	"Receive(n, m)": func(s S, n string, m Message) error { ... }
	//
	// After the system it takes the action's first arguments, or those that its key
	// names, which may end with names that the action picks with \E. What it does
	// not take is the system's choice. It returns nothing or an error, once the
	// step is over. Any error but [ErrSkip] fails the test. An action that the
	// system cannot be asked for has nil.
	Actions map[string]any
	// Guarded names the actions that the system itself must refuse where the spec
	// does not enable them. Their functions are called there too, and may then
	// return any error, but must change nothing.
	Guarded []string
	// State describes the system after each step, in whole or in part, by calls of
	// Update and Observe. It does not call Log. It may be nil if New uses [Start.Trace].
	State func(S, *instrument.Event)
	// Stop, if set, ends a system after its walk.
	Stop func(S)
}

// ErrSkip, from an action's function, says that the system does not offer that
// step now, though the spec allows it. The step does not count as taken.
var ErrSkip = errors.New("the system does not offer this step")

// Driven says how much a [Driver] did.
type Driven struct {
	// Steps counts the calls of the actions' functions, in all the walks.
	Walks, Steps int
	// Skipped counts the steps that the system did not offer, or that could not be asked of it.
	Skipped int
	// Transitions, after Cover, counts those of the model, and Taken those that the system was seen to take.
	Transitions, Taken int
	// Failure is set if the spec rejected a walk.
	Failure *validator.Failure
}

// Cover explores the model, and asks the system for each of its steps. A model
// that passes the budget, a million states unless Options say otherwise, fails the test.
// So does an action that was due, and never ran.
func (d Driver[S]) Cover(t testing.TB) Driven {
	t.Helper()
	return d.driver(t).drive("", (*driver).cover)
}

// Simulate takes random walks of at most steps steps, for a model that is large
// or infinite. They are the same each time, unless TLATRACE_SEED differs.
func (d Driver[S]) Simulate(t testing.TB, walks, steps int) Driven {
	t.Helper()
	return d.driver(t).drive("", func(d *driver) error {
		seed, err := runs.Seed()
		for i := 0; i < walks && err == nil && d.failed == nil; i++ {
			err = d.wander(rand.New(rand.NewPCG(seed, uint64(i))).IntN, func(step int) bool { return step < steps })
		}
		return err
	})
}

// Replay has the system perform the behaviour in a trace file, such as one from
// "tlatrace check --save", "tlatrace gen tests" or ITF, under the file's constants.
func (d Driver[S]) Replay(t testing.TB, file string) Driven {
	t.Helper()
	return d.driver(t).drive(file, func(*driver) error { return errors.New("there is no file to replay") })
}

// Fuzz is the whole of a fuzz test, whose input chooses among the steps that are
// enabled. Without go test -fuzz it takes the walks of the corpus, and 16 random ones.
func (d Driver[S]) Fuzz(f *testing.F) {
	f.Helper()
	d.driver(f).fuzz(f)
}

// driver forgets the type of the system.
func (d Driver[S]) driver(t testing.TB) *driver {
	made := &driver{t: t, spec: d.Spec, options: d.Options, functions: d.Actions, guarded: d.Guarded}
	if made.systemType = reflect.TypeFor[S](); d.New == nil {
		return made
	}
	made.newSystem = func(start *Start) (system, error) {
		s, err := d.New(start)
		running := system{value: reflect.ValueOf(&s).Elem()}
		if d.State != nil {
			running.state = func(e *instrument.Event) { d.State(s, e) }
		}
		if d.Stop != nil && err == nil {
			running.stop = func() { d.Stop(s) }
		}
		return running, err
	}
	return made
}
