package explain

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// OnAssert implements action.Watcher.
func (e *Explainer) OnAssert(n *ir.Node, in expr.Scope, message value.Value) {
	hook := e.w.OnAssert
	e.w.OnAssert = nil // taking the condition apart may meet more
	g := e.guardOf(n, false, 0)
	g.Reads = []machine.Read{{Text: "message", Value: message}}
	e.assertion = append([]machine.Guard{g}, e.in(in).why(n.Kids[0], 1)...)
	e.w.OnAssert = hook
}

// AssertFailed implements action.Watcher.
func (e *Explainer) AssertFailed() bool {
	guards := e.assertion
	if guards == nil { // it lies in a set or function that is evaluated on demand
		guards = []machine.Guard{{Text: "every Assert holds"}}
	}
	e.assertion = nil
	failed := machine.Attempt{Failed: "Assert at " + guards[0].Pos.String(), Asserted: true}
	return e.report(failed, func() []machine.Guard { return guards })
}

// failedAssert explains the Assert, if any, at which the evaluation of n stops.
func (x blamer) failedAssert(n *ir.Node) []machine.Guard {
	x.assertion, x.w.OnAssert = nil, x.OnAssert
	v := x.Value(n)
	if x.w.OnAssert = nil; v.IsValid() {
		return nil
	}
	return x.assertion
}
