package validator

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
	"github.com/tlatrace/tlatrace/validator/internal/explore"
)

// Simulate writes a random behaviour of at most steps steps to out, as a fully
// logged trace. The same seed gives the same trace. If the behaviour breaks a
// property it ends there, and the result is a rejection.
func Simulate(ctx context.Context, spec specmap.Spec, seed uint64, steps int, out io.Writer, options Options) *Result {
	ctx, cancel := budget.Watch(ctx, options.Timeout, options.MaxMemory)
	defer cancel()
	r := &Result{Trace: spec.SpecName(), Verdict: Accepted}
	run, err := r.openModel(ctx, spec, &options)
	if err == nil {
		s := &simulation{
			counterexample{Result: r, info: r.machine.Info(), worker: r.machine.NewWorker(ctx), run: run},
			rand.New(rand.NewPCG(seed, 0)),
		}
		err = s.walk(ctx, steps, tracefmt.NewWriter(out))
	}
	if err != nil {
		r.stop(err)
	}
	return r
}

type simulation struct {
	counterexample
	random *rand.Rand
}

func (s *simulation) walk(ctx context.Context, steps int, w *tracefmt.Writer) (err error) {
	initial, err := s.initialStates(ctx, 100_000)
	if err != nil {
		return err
	}
	if len(initial) == 0 {
		return errors.New("the spec has no initial state")
	}
	defer machine.Catch(&err)
	var before machine.State
	step := &Step{State: initial[s.random.IntN(len(initial))]}
	if err := w.WriteHeader(s.header); err != nil {
		return err
	}
	for taken := 0; step != nil; taken++ {
		s.run.Level = taken + 1
		broken := s.worker.Check(before, step.State, machine.All)
		if before != nil || len(initial) > 1 || broken != nil {
			s.Events++
			if err := w.Write(step.asEvent(s.Vars, before)); err != nil {
				return err
			}
		}
		if broken != nil {
			if s.out = (&explore.Outcome{Broken: broken}); before != nil {
				s.out.Path = append(s.out.Path, before)
			}
			s.out.Path = append(s.out.Path, step.State)
			s.Verdict, s.Failure = Rejected, s.failure()
			s.Steps = nil // the trace is the counterexample
			return nil
		}
		if taken == steps {
			break
		}
		before, step = step.State, s.pick(step.State)
	}
	return nil
}

// pick takes an action at random, and then one of its steps. It prefers those
// that change the state, so that a walk goes somewhere.
func (s *simulation) pick(from machine.State) (idle *Step) {
	modeler, _ := s.worker.(machine.Modeler)
	for _, action := range s.random.Perm(len(s.info.Actions)) {
		if s.info.Actions[action].Group {
			continue
		}
		var steps []*Step
		q := &machine.Query{Action: action, Matcher: &s.info.Matcher, WantArgs: true}
		s.worker.Next(from, q, func(taken *machine.Step) bool {
			step := &Step{State: slices.Clone(taken.Next)}
			step.takeFrom(s.info, taken)
			steps = append(steps, step)
			return true
		})
		if q.Unlisted != "" {
			panic(
				diag.Pos{}.Errorf(
					"%s ranges over a set that is infinite or too large to list; a simulation needs a smaller one",
					q.Unlisted,
				),
			)
		}
		s.random.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
		for _, step := range steps {
			switch {
			case modeler != nil && !modeler.Allows(from, step.State):
			case !from.Equal(step.State):
				return step
			case idle == nil:
				idle = step
			}
		}
	}
	return idle
}
