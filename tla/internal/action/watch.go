package action

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Watcher is told how each way through an action ends. A method returns false to
// stop the whole enumeration.
type Watcher interface {
	// Guard is given each condition. If it holds, the watcher calls rest.
	Guard(n *ir.Node, in expr.Scope, holds bool, rest func() bool) bool
	// WrongBranch: the IF or CASE n leads away from the event's action.
	WrongBranch(n *ir.Node, in expr.Scope) bool
	// WrongArgument: the use n of an action is passed v, and the event gives another i-th argument.
	WrongArgument(n *ir.Node, i int, v value.Value) bool
	// NoChoice: the set of the quantifier n is empty, or lacks the logged value.
	NoChoice(n *ir.Node, set, logged value.Value) bool
	// NoValue: the set from which n draws a variable has nothing that fits.
	NoValue(n *ir.Node, variable int, set value.Value) bool
	// Changes: n keeps a variable that has been given another value.
	Changes(n *ir.Node, variable int) bool
	// Unbound: the way was passed, and picked another value than the event binds, or none.
	Unbound(b tracefmt.Binding, picked value.Value) bool
	// OnAssert is as in expr.Worker.
	OnAssert(n *ir.Node, in expr.Scope, message value.Value)
	// AssertFailed: the way ends at the Assert that OnAssert was last told of.
	AssertFailed() bool
	// Passed: the way leads to a step.
	Passed() bool
}

// Watch is a slow Steps that tells a watcher of every way, failed or not.
func (w *Worker) Watch(s machine.State, q *machine.Query, watcher Watcher) {
	w.begin(s, q)
	w.Quiet, w.Watcher, w.OnAssert = true, watcher, watcher.OnAssert
	w.emit = func() bool {
		if i := w.unmet(); i >= 0 {
			return watcher.Unbound(q.Bind[i], w.claims[i].wrong)
		}
		return watcher.Passed()
	}
	w.search(w.program.watched, q)
}

// Site returns the use of an action that the way has reached, or nil.
func (w *Worker) Site() *sites.Site { return w.shown.site }

// Args returns the arguments at Site, as far as they can be evaluated.
func (w *Worker) Args() []value.Value { return w.shown.values(nil) }

// Locate lists the steps from s for the sake of OnLine, and reports whether it got to the end.
func (w *Worker) Locate(s machine.State, q *machine.Query, yield func(machine.State) bool) bool {
	w.begin(s, q)
	w.Quiet, w.emit = true, func() bool { return yield(w.Target) }
	return w.Attempt(func() { w.program.locating.Get()(w, w.Home(w.program.next)) })
}

// Onward runs the rest of a way past a guard that failed, and reports whether it could be evaluated.
func (w *Worker) Onward(rest func() bool) bool {
	saved, next, target := *w, slices.Clone(w.Next), slices.Clone(w.Target)
	saved.remaining, saved.returns = slices.Clone(w.remaining), slices.Clone(w.returns)
	saved.views = slices.Clone(w.views)
	if w.Attempt(func() { rest() }) {
		return true
	}
	*w = saved
	copy(w.Target, target)
	copy(w.Next, next)
	w.Restamp()
	return false
}
