package validator

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func (s *Step) takeFrom(info *machine.Info, taken *machine.Step) {
	s.step = new(info.Logged(taken))
	s.Call = formatCall(s.step.Name, nil, s.step.Args)
}

// asEvent logs a step in full. With no state before it, it gives the first state.
func (s *Step) asEvent(vars []string, before machine.State) *tracefmt.Event {
	e := &tracefmt.Event{}
	if s.step != nil {
		e.Step = *s.step
	}
	for i, name := range vars {
		updates := []tracefmt.Update{{Op: "Update", Args: s.State[i : i+1]}}
		if before == nil {
			e.Starts = tracefmt.Initial
		} else if updates = match.Diff(before[i], s.State[i]); len(updates) == 0 {
			continue
		}
		e.Vars = append(e.Vars, tracefmt.Var{Name: name, Updates: updates})
	}
	return e
}

// WriteTrace writes the counterexample of a failed check as a trace that
// [Validate] reads.
func (r *Result) WriteTrace(out io.Writer) error {
	if r.States == nil || len(r.Steps) == 0 {
		return errors.New("there is no counterexample to write")
	}
	w := tracefmt.NewWriter(out)
	err := w.WriteHeader(r.header)
	if len(r.Steps) == 1 && err == nil {
		return w.Write(r.Steps[0].asEvent(r.Vars, nil))
	}
	if initial, _ := r.initialStates(context.Background(), 2); len(initial) > 1 && err == nil {
		err = w.Write(r.Steps[0].asEvent(r.Vars, nil))
	}
	for i := 1; i < len(r.Steps) && err == nil; i++ {
		err = w.Write(r.Steps[i].asEvent(r.Vars, r.Steps[i-1].State))
	}
	return err
}

func (r *Result) initialStates(ctx context.Context, most int) (states []machine.State, err error) {
	defer machine.Catch(&err)
	r.machine.NewWorker(ctx).Init(&machine.Query{Matcher: &r.machine.Info().Matcher}, func(s machine.State) bool {
		states = append(states, slices.Clone(s))
		return len(states) < most
	})
	return states, nil
}
