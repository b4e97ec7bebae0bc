package model

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// expression returns a mapping's expression, in which the lines of the log are bound.
func (w *worker) expression(text *terms.Expr) (x *expr.Formula, err error) {
	m := w.m
	m.actions.Exprs.Lock()
	defer m.actions.Exprs.Unlock()
	if x = m.expressions[text]; x != nil {
		return x, nil
	}
	var models []*syntax.Decl
	if text.NamesModels {
		models = m.declareModels()
	}
	e, err := m.source.Program.Mapping.Parse(text, models...)
	if err != nil {
		return nil, err
	}
	defer diag.Catch(&err)
	switch fn := m.lowerer.Root(e, m.source.Program.Mapping.Lines()...); {
	case fn.Level == ir.TemporalLevel:
		e.Fail("it cannot be a temporal formula")
	case fn.Level > ir.ConstantLevel && text.Stateless:
		e.Fail("no state comes before a first state, so it cannot read a variable")
	case fn.Level == ir.ActionLevel && !text.Primes:
		e.Fail("it may read the current state only; primes belong in after and until")
	default:
		m.expressions[text] = m.formulaAt(rootOf(w, fn), text.Text)
	}
	return m.expressions[text], nil
}

// declareModels makes a constant of each model value whose name is free.
func (m *Machine) declareModels() (constants []*syntax.Decl) {
	for name, v := range m.info.Matcher.Models {
		if !m.source.Program.Root.Defines(name) {
			d := &syntax.Decl{Kind: syntax.Constant, Name: name}
			constants, m.lowerer.Overrides[d] = append(constants, d), ir.Override{Value: v}
		}
	}
	return constants
}

// CheckExpr returns the fault, if any, in a mapping's expression.
func (m *Machine) CheckExpr(text *terms.Expr) error {
	_, err := m.newWorker(context.Background()).expression(text)
	return err
}

// Evaluate implements machine.Evaluator.
func (w *worker) Evaluate(text *terms.Expr, at machine.Scene) value.Value {
	defer w.PlaceErrors()
	return w.Value(w.stage(text, at))
}

// ExplainFalse implements machine.Evaluator.
func (w *worker) ExplainFalse(text *terms.Expr, at machine.Scene) machine.Reason {
	defer w.PlaceErrors()
	return machine.Reason{Guards: w.explainer.Condition(w.stage(text, at))}
}

// stage readies the worker to evaluate an expression in a scene.
func (w *worker) stage(text *terms.Expr, at machine.Scene) *expr.Formula {
	x, err := w.expression(text)
	if err != nil {
		panic(diag.Pos{}.Wrap(err))
	}
	w.Begin(at.Now, at.Next)
	home := w.Home(x)
	home.Cells[0], home.Cells[1] = at.Line, at.Previous
	return x
}
