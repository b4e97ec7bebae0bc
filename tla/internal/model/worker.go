package model

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/action"
	"github.com/tlatrace/tlatrace/tla/internal/explain"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
)

// worker implements machine.Worker and machine.Modeler. Each method that evaluates
// defers PlaceErrors.
type worker struct {
	*expr.Worker
	m         *Machine
	steps     *action.Worker
	explainer *explain.Explainer
	hashRows  []hashRow
}

// NewWorker implements machine.Machine.
func (m *Machine) NewWorker(ctx context.Context) machine.Worker { return m.newWorker(ctx) }

func (m *Machine) newWorker(ctx context.Context) *worker {
	steps := m.actions.NewWorker(ctx)
	spec := explain.Spec{Sites: m.actions.Sites, IsLibrary: m.isLibrary, CommentsName: m.source.CommentsName}
	return &worker{Worker: steps.Worker, m: m, steps: steps, explainer: explain.New(spec, steps)}
}

func (w *worker) Init(q *machine.Query, yield func(machine.State) bool) {
	defer w.PlaceErrors()
	w.steps.Initials(q, yield)
}

func (w *worker) Next(s machine.State, q *machine.Query, yield func(*machine.Step) bool) {
	defer w.PlaceErrors()
	w.steps.Steps(s, q, yield)
}

func (w *worker) Touch(s machine.State, q *machine.Query, f *machine.Footprint) {
	defer w.PlaceErrors()
	w.steps.Touch(s, q, f)
}

func (w *worker) Explain(s machine.State, q *machine.Query, yield func(*machine.Attempt) bool) {
	defer w.PlaceErrors()
	w.explainer.Attempts(s, q, yield)
}

func (w *worker) ExplainBroken(b *machine.Broken, s, t machine.State) []machine.Reason {
	defer w.PlaceErrors()
	p := w.m.properties[b.ID]
	if p.when == eachStep {
		return w.explainer.Step(p.Formula, s, t)
	}
	w.Begin(t, nil)
	return []machine.Reason{w.explainer.Formula(p.Formula)}
}

func (w *worker) Check(s, t machine.State, scope machine.Scope) *machine.Broken {
	m := w.m
	if len(m.properties) == 0 || scope == machine.Steps && !m.checksSteps {
		return nil
	}
	defer w.PlaceErrors()
	w.Begin(t, nil)
	stepping := false
	for i, p := range m.properties {
		switch {
		case p.when == always && scope&machine.States == 0, p.when != always && scope&machine.Steps == 0:
			continue
		case p.when == atFirst && s != nil, p.when == eachStep && s == nil:
			continue
		case p.when == eachStep && !stepping:
			w.LookAtStep(s, t)
			stepping = true
		}
		if !w.keeps(p) {
			if p.when == always {
				return &machine.Broken{Kind: machine.Invariant, Name: p.Name, ID: i}
			}
			return &machine.Broken{Kind: machine.Refinement, Name: p.Name, ID: i}
		}
	}
	return nil
}

// keeps evaluates a property. Along a trace, one whose Assert fails is broken.
func (w *worker) keeps(p property) (holds bool) {
	if w.m.setup.Purpose != machine.Validating {
		return w.Holds(p.Formula)
	}
	return w.KeepsAsserts(func() { holds = w.Holds(p.Formula) }) && holds
}

func (w *worker) Atom(atom int, s, t machine.State) bool {
	defer w.PlaceErrors()
	w.LookAtStep(s, t)
	return w.Holds(w.m.atoms[atom])
}
