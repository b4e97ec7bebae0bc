package expr

import (
	"errors"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// An evaluation that cannot go on unwinds with a panic, and what leaves the evaluator
// is always a *diag.Error. Its Cause tells the two that are no fault in the spec: a
// failed Assert, and a *machine.Interrupted. Packages value, sets and library know no
// positions, so each entry to the evaluator defers PlaceErrors to give theirs one.
// machine.Catch is the boundary at which the panic becomes an error again.
//
// Inside, only unwinding recovers, for those who try a part of the spec and go on.

var errAssertion = errors.New("an assertion failed")

// PlaceErrors, when deferred, gives an error from package value its position.
func (w *Worker) PlaceErrors() {
	if r := recover(); r != nil {
		panic(w.placed(r))
	}
}

// placed returns the fault that a panic stands for. Any other panic, a bug, goes on.
func (w *Worker) placed(r any) *diag.Error {
	switch r := r.(type) {
	case *diag.Error:
		return r
	case *value.Error:
		if w.At == nil {
			return &diag.Error{Message: r.Message}
		}
		return w.At.Span().Pos().Errorf("%s", r.Message)
	case *machine.Interrupted: // from a yield function
		return &diag.Error{Message: r.Error(), Cause: r}
	}
	panic(r)
}

// unwinding runs f, and reports whether it ended. A fault that it expects ends only f.
func (w *Worker) unwinding(f func(), expects func(*diag.Error) bool) (ended bool) {
	saved, depth, calls := w.View, w.depth, w.calls
	defer func() {
		if r := recover(); r != nil {
			if fault := w.placed(r); !expects(fault) {
				panic(fault)
			}
			w.View, w.depth, w.calls = saved, depth, calls
		}
	}()
	f()
	return true
}

// Attempt runs f, and reports whether it could be evaluated.
func (w *Worker) Attempt(f func()) bool {
	return w.unwinding(f, func(fault *diag.Error) bool {
		_, interrupted := fault.Cause.(*machine.Interrupted)
		return !interrupted
	})
}

// KeepsAsserts runs f, and reports whether every Assert in it held.
func (w *Worker) KeepsAsserts(f func()) bool {
	return w.unwinding(f, func(fault *diag.Error) bool { return fault.Cause == errAssertion })
}

// assert compiles Assert(condition, message).
func (u Unit) assert(n *ir.Node) EvalFn {
	holds, message := u.Test(n.Kids[0]), u.Eval(n.Kids[1])
	return func(f *Frame) value.Value {
		if holds(f) {
			return value.Bool(true)
		}
		said := message(f)
		if f.w.OnAssert != nil {
			f.w.OnAssert(n, Scope{Func: u.Func, Frame: f}, said)
		}
		fault := n.Span().Pos().Errorf("the assertion failed: %s", said.Brief(400))
		fault.Cause = errAssertion
		panic(fault)
	}
}
