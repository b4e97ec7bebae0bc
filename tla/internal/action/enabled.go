package action

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
)

// Inner returns a worker for an action inside an expression that w is evaluating.
func (w *Worker) Inner() *Worker { return &Worker{Worker: w.Worker, program: w.program} }

// WatchEnabled tells a watcher of every way through the action of the Enabled n that fails.
func (w *Worker) WatchEnabled(n *ir.Node, in expr.Scope, watcher Watcher) {
	run := expr.Later(w.Program, func() actFn {
		a := w.program.compiler(w.Program.Unit(expr.Plain, in.Func))
		return a.act(n.Kids[0], nil, func(*Worker, *expr.Frame) bool { return true })
	})
	view, asked, initing := w.View, w.Asked, w.Initing
	defer func() { w.View, w.Asked, w.Initing = view, asked, initing }()
	w.LookAhead(w.Program.BlankFor(n))
	w.Asked, w.Query, w.Changed, w.Initing, w.Watcher = &machine.Query{}, nil, 0, false, watcher
	run.Get()(w, in.Frame)
}
