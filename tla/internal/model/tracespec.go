package model

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/explain"
)

// This file implements machine.TraceReader.

func (w *worker) LinesRead() bool {
	if w.m.next != nil && !w.m.world.HasLines() {
		w.Program.PlaceWritten(w.m.lowerer.Funcs)
	}
	return w.m.next != nil && w.m.world.HasLines()
}

func (w *worker) LinesAreWritten() bool { return w.m.world.LinesAreWritten() }

func (w *worker) AsksEnabled(b *machine.Broken) bool {
	return explain.AsksEnabled(w.m.properties[b.ID].Node)
}

func (w *worker) anyStep() *machine.Query {
	return &machine.Query{Action: machine.AnyAction, Matcher: &w.m.info.Matcher}
}

func (w *worker) LineIn(s machine.State) (first machine.Line) {
	w.locate(s, func(line machine.Line) bool {
		first = line
		return false
	})
	return first
}

func (w *worker) LineAtFault(s machine.State) (last machine.Line) {
	if w.locate(s, func(line machine.Line) bool { last = line; return true }) {
		return machine.Line{}
	}
	return last
}

// locate evaluates the steps from s, and the constraints on some of them, and reports whether it got to the end.
func (w *worker) locate(s machine.State, onLine func(machine.Line) bool) bool {
	const mostSteps = 1000
	w.PlaceDerived(w.m.lowerer.Funcs)
	w.OnLine = onLine
	defer func() { w.OnLine = nil }()
	var reached []machine.State
	ended := w.steps.Locate(s, w.anyStep(), func(t machine.State) bool {
		reached = append(reached, slices.Clone(t))
		return len(reached) < mostSteps
	})
	for _, t := range reached {
		for _, x := range slices.Concat(w.m.stepConstraints, w.m.constraints) {
			w.Begin(s, t)
			w.Quiet = true
			ended = ended && w.ScopeOf(x).Locate(x.Node)
		}
	}
	return ended
}

func (w *worker) Obstacles(s machine.State) machine.Obstacles {
	defer w.PlaceErrors()
	w.PlaceDerived(w.m.lowerer.Funcs)
	found := w.explainer.Obstacles(s, w.anyStep())
	for i := 0; i < len(w.m.stepConstraints) && found.Passed != nil; i++ {
		w.Begin(s, found.Passed[0])
		w.Quiet = true
		if unknown, ok := w.explainer.Unknown(w.m.stepConstraints[i]); ok {
			found.Failed = append(found.Failed, unknown)
		}
	}
	return found
}
