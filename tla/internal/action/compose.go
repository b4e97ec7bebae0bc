package action

import (
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
)

// compose runs A \cdot B through a state in between.
func (a compiler) compose(n *ir.Node, k actFn) actFn {
	// Each half takes its view from the stack, and leaves the stack as it found it.
	under := func(adjust func(w *Worker, outer expr.View), run actFn, pops bool) actFn {
		return func(w *Worker, f *expr.Frame) bool {
			own, top := w.View, len(w.views)-1
			outer := w.views[top]
			if adjust(w, outer); pops {
				w.views = w.views[:top]
			}
			more := run(w, f)
			w.views = append(w.views[:top], outer)
			w.Restore(own)
			return more
		}
	}
	second := a.act(n.Kids[1], nil, under((*Worker).Restore, k, true))
	first := a.before(n.Kids[1], nil).act(n.Kids[0], nil, under(func(w *Worker, outer expr.View) {
		// As in TLC, a variable that the whole step has assigned already need not be in the first half.
		between := slices.Clone(w.Next)
		for i := range w.Program.Vars {
			if !between[i].IsValid() && outer.Next[i].IsValid() {
				between[i] = outer.Now[i]
			}
		}
		w.Look(between, outer.Next, outer.Query)
	}, second, false))
	return func(w *Worker, f *expr.Frame) bool {
		outer := w.View
		w.views = append(w.views, outer)
		w.Look(w.Now, expr.BlankLike(w.Next), nil)
		more := first(w, f)
		w.views = w.views[:len(w.views)-1]
		w.Restore(outer)
		return more
	}
}

// enabled compiles the Enabled n.
func (p *Program) enabled(u expr.Unit, n *ir.Node) expr.TestFn {
	taken := p.taken(u, n.Kids[0])
	return func(f *expr.Frame) bool {
		w := f.Worker()
		outer := w.View
		w.LookAhead(u.Program.BlankFor(n))
		possible := taken(f)
		w.View = outer
		return possible
	}
}

// nested holds workers for actions inside expressions, which have no event and no watcher.
var nested = sync.Pool{New: func() any { return new(Worker) }}

// taken compiles whether an action can lead to the next state, as far as that is assigned.
func (p *Program) taken(u expr.Unit, action *ir.Node) expr.TestFn {
	u.Initial = false
	run := p.compiler(u).act(action, nil, func(*Worker, *expr.Frame) bool { return false })
	return func(f *expr.Frame) bool {
		w := nested.Get().(*Worker)
		w.Worker = f.Worker()
		outer, initing := w.View, w.Initing
		w.Query, w.Changed, w.Initing = nil, 0, false
		stopped := !run(w, f)
		w.View, w.Initing, w.Worker = outer, initing, nil
		nested.Put(w)
		return stopped
	}
}
