package tracetest

import (
	"errors"
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/cover"
)

// model lists the steps that a spec offers within its bounds.
type model struct {
	machine.Machine
	run     *machine.Run
	worker  machine.Worker
	initial []machine.State
}

func (m *model) query() *machine.Query {
	return &machine.Query{Action: machine.AnyAction, Matcher: &m.Info().Matcher, WantArgs: true}
}

func mustHaveListed(q *machine.Query) {
	if q.Unlisted != "" {
		panic(diag.Pos{}.Errorf("%s ranges over a set that is infinite or too large to list; "+
			"a driver needs a smaller one", q.Unlisted))
	}
}

func (m *model) allows(s, t machine.State) bool {
	modeler, ok := m.worker.(machine.Modeler)
	return !ok || modeler.Allows(s, t)
}

func (m *model) initialStates() []machine.State {
	if m.initial == nil {
		q := m.query()
		m.worker.Init(q, func(s machine.State) bool {
			m.initial = append(m.initial, slices.Clone(s))
			return len(m.initial) < 100_000
		})
		mustHaveListed(q)
		m.initial = slices.DeleteFunc(m.initial, func(s machine.State) bool { return !m.allows(nil, s) })
	}
	return m.initial
}

// callsFrom returns the distinct calls that s enables, in a list for each action that has some.
func (d *driver) callsFrom(s machine.State) [][]tracefmt.Step {
	m, q := d.model, d.model.query()
	var steps []tracefmt.Step
	var next []machine.State
	m.worker.Next(s, q, func(step *machine.Step) bool {
		if a := d.actions[m.Info().Actions[step.Action].Name]; a != nil && !a.isAbsent() {
			steps, next = append(steps, d.callOf(m.Info().Logged(step))), append(next, slices.Clone(step.Next))
		}
		return true
	})
	mustHaveListed(q)
	var seen machine.StateSet
	names := d.info.ActionNames()
	calls := make([][]tracefmt.Step, len(names))
	for i, call := range steps {
		if key := cover.Key(call); seen.Index(key) < 0 && m.allows(s, next[i]) {
			seen.Add(key)
			action := slices.Index(names, call.Name)
			calls[action] = append(calls[action], call)
		}
	}
	return slices.DeleteFunc(calls, func(some []tracefmt.Step) bool { return some == nil })
}

// wander takes one walk. At each step choose picks an action, and then one of its calls.
func (d *driver) wander(choose func(n int) int, goesOn func(step int) bool) error {
	initial := d.model.initialStates()
	if len(initial) == 0 {
		return errors.New("the spec has no initial state")
	}
	d.walk(initial[choose(len(initial))], func(w *walk) {
		var known machine.StateSet
		var guarded []tracefmt.Step // those that this walk has seen enabled
		for step := 0; goesOn(step) && !w.isOver(); step++ {
			d.model.run.Level = step + 1
			calls := d.callsFrom(w.states[0].State)
			if len(calls) == 0 {
				return
			}
			for _, call := range slices.Concat(calls...) {
				if d.actions[call.Name].guarded && known.Index(cover.Key(call)) < 0 {
					known.Add(cover.Key(call))
					guarded = append(guarded, call)
				}
			}
			if guarded != nil {
				calls = append(calls, guarded)
			}
			some := calls[choose(len(calls))]
			w.ask(some[choose(len(some))])
		}
	})
	return nil
}

func isFuzzWorker() bool {
	f := flag.Lookup("test.fuzzworker")
	return f != nil && f.Value.String() == "true"
}

// fuzzInput is the choices that are left. Once they are spent, each is the first.
type fuzzInput []byte

func (in *fuzzInput) choose(n int) (choice int) {
	for span := 1; span < n && len(*in) > 0; span <<= 8 {
		choice, *in = choice<<8|int((*in)[0]), (*in)[1:]
	}
	return choice % n
}

func (d *driver) fuzz(f *testing.F) {
	f.Helper()
	if !d.conclude(d.try(d.openModel), false) {
		f.FailNow()
	}
	for seed := range byte(16) {
		choices := make([]byte, 64)
		_, _ = rand.NewChaCha8([32]byte{seed}).Read(choices) // it cannot fail
		f.Add(choices)
	}
	f.Cleanup(func() {
		// One short input may rightly compare nothing. Under -fuzz the walks are in other processes.
		if d.Walks >= 16 && !f.Failed() {
			d.t = f
			d.conclude(d.checkWorth(false), false)
		}
	})
	f.Fuzz(func(t *testing.T, choices []byte) {
		t.Helper()
		d.t, d.failed = t, nil
		in := fuzzInput(choices)
		d.conclude(d.try(func() error {
			// A step that leaves no choice uses no input, so the length bounds the walk too.
			return d.wander(in.choose, func(step int) bool { return len(in) > 0 && step < len(choices) })
		}), false)
	})
}
