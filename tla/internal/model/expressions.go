package model

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// expression returns a mapping's expression, in which line is bound.
func (w *worker) expression(text string) (x *expr.Formula, err error) {
	m := w.m
	m.actions.Exprs.Lock()
	defer m.actions.Exprs.Unlock()
	if x = m.expressions[text]; x != nil {
		return x, nil
	}
	e, err := syntax.ParseExpr(&syntax.File{Name: "the expression " + text, Text: text})
	line, program := &syntax.Decl{Kind: syntax.BoundVar, Name: "line"}, m.source.Program
	if err == nil {
		err = program.Expr(program.Root, e, line)
	}
	if err != nil {
		return nil, err
	}
	defer diag.Catch(&err)
	fn := m.lowerer.Root(e, line)
	if fn.Level > ir.StateLevel {
		e.Fail("it may read the current state only")
	}
	m.expressions[text] = m.formulaAt(rootOf(w, fn), text)
	return m.expressions[text], nil
}

// CheckExpr returns the fault, if any, in a mapping's expression.
func (m *Machine) CheckExpr(text string) error {
	_, err := m.newWorker(context.Background()).expression(text)
	return err
}

func (w *worker) Eval(text string, s machine.State, line value.Value) value.Value {
	defer w.PlaceErrors()
	x, err := w.expression(text)
	if err != nil {
		panic(diag.Pos{}.Wrap(err))
	}
	w.Begin(s, nil)
	w.Home(x).Cells[0] = line
	return w.Value(x)
}
