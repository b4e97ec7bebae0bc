package tracetest

import (
	"context"
	"errors"
	"io"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

func (d *driver) replay(file string) error {
	events, err := d.read(file)
	if err != nil {
		return err
	}
	initial, steps := d.explain(events)
	if initial == nil {
		return events[0].Pos().Errorf("this is no initial state of %s, in which a system could start", d.info.Name)
	}
	d.notes = append(d.notes, "replayed "+file)
	d.walk(initial, func(w *walk) {
		for _, e := range events {
			step, isExplained := steps[e]
			if !isExplained {
				step = e.Step
			}
			if w.isOver() || e.Starts != "" || step.Name == tracefmt.Stuttering {
				continue
			}
			// The file may be of a run that went wrong, so only a step that cannot be asked for is an error.
			a := d.actions[step.Name]
			if a == nil || !isExplained && !a.guarded && e.Outcome == tracefmt.Done && d.Skipped == 0 &&
				w.standingOf(d.callOf(step)) == forbidden {
				panic(e.Pos().Errorf(`this is no step of %s here; "tlatrace validate" says why`, d.info.Name))
			}
			w.ask(d.callOf(step))
		}
	})
	return nil
}

// read opens the spec under a file's constants, and returns the file's events.
func (d *driver) read(file string) (events []*event.Event, err error) {
	setup, err := d.setup(machine.Validating)
	if err != nil {
		return nil, err
	}
	trace, err := input.OpenTrace([]string{file}, input.Options{Warn: d.warn})
	if err != nil {
		return nil, err
	}
	defer trace.Close()
	s, err := input.Open(context.Background(), trace, d.spec, nil, setup, 0)
	if err != nil {
		return nil, err
	}
	for e, err := s.Next(); !errors.Is(err, io.EOF); e, err = s.Next() {
		if err != nil {
			return nil, err
		}
		if events = append(events, e); e.Instance != events[0].Instance || e.Optional {
			return nil, e.Pos().Errorf("a behaviour to replay has one instance, and no unknown outcome")
		}
	}
	return events, d.judgeBy(s.Machine)
}

// explain finds a first state, and the steps that events stand for, as far as they are a behaviour.
// That gives what they leave out: ITF, for one, may have only states.
func (d *driver) explain(events []*event.Event) (initial machine.State, steps map[*event.Event]tracefmt.Step) {
	w := d.newWalk(nil)
	switch events[0].Starts {
	case tracefmt.MidRun:
		return nil, nil
	case "":
		w.states, _ = w.after(nil, w.bare, &tracefmt.Event{Starts: tracefmt.Initial})
	}
	for _, w.newest = range events {
		next, stop := w.search.All(w.states, w.newest)
		if next == nil && stop.Breaking != nil { // as a counterexample ends
			next = []*search.Node{stop.Breaking}
		}
		if next == nil {
			break
		}
		if w.states = next; len(next) > mostStates {
			panic(w.newest.Pos().Errorf("the file says too little to be replayed: %s fit",
				diag.Count(len(next), "state")))
		}
	}
	steps = map[*event.Event]tracefmt.Step{}
	for _, n := range w.states[:min(1, len(w.states))] {
		for ; !n.First; n = n.Parent {
			if n.Action >= 0 && !d.info.Actions[n.Action].Group {
				steps[n.Event] = d.info.Logged(&machine.Step{Action: n.Action, Args: n.Args, Bind: n.Bind})
			} else if n.Event.Outcome == tracefmt.Done {
				steps[n.Event] = tracefmt.Step{Name: tracefmt.Stuttering}
			}
		}
		initial = n.State
	}
	return initial, steps
}
