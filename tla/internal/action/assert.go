package action

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
)

// asserting makes a failed Assert in n end that way through the action, and no more:
// along a trace the way may be a guess that a later event rules out.
func (a compiler) asserting(n *ir.Node, run actFn) actFn {
	if isList := n.Op == ir.And || n.Op == ir.Or; a.asserts == nil || isList && a.assigns(n) || !a.asserts.in(n) {
		return run
	}
	return func(w *Worker, f *expr.Frame) (more bool) {
		next, step, shown := slices.Clone(w.Next), w.Step, w.shown
		if w.KeepsAsserts(func() { more = run(w, f) }) {
			return more
		}
		copy(w.Next, next)
		w.Step, w.shown = step, shown
		w.Restamp()
		return w.Watcher == nil || w.Watcher.AssertFailed()
	}
}

// assertFinder remembers which nodes may evaluate an Assert. It is used while compiling.
type assertFinder map[*ir.Node]bool

func (known assertFinder) in(n *ir.Node) bool {
	if _, seen := known[n]; !seen {
		known[n] = true // for a recursion that comes back here: a needless yes costs only time
		known[n] = n.IsNative("Assert") || n.Op == ir.Param || slices.ContainsFunc(n.Kids, known.in) ||
			n.Op == ir.Lazy && known.in(n.Slot.Def) || n.Func != nil && known.in(n.Func.Body)
	}
	return known[n]
}
