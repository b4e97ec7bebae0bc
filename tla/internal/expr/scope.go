package expr

import (
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Scope is a frame in which any node of a Func can be evaluated. It serves those
// who take a formula apart.
type Scope struct {
	Func  *ir.Func
	Frame *Frame
	Depth int // counts the calls of Inside
}

// RootScope returns a new scope for a Func that has no names around it.
func (w *Worker) RootScope(fn *ir.Func) Scope {
	return Scope{Func: fn, Frame: &Frame{w: w, Cells: make([]value.Value, fn.Cells)}}
}

// Value returns the zero Value for a node that cannot be evaluated here.
// Only a loop over one state takes shortcuts: the others rely on a step's being under way.
func (s Scope) Value(n *ir.Node) value.Value {
	if n.Loops && n.Level == ir.StateLevel && n.Effects == 0 {
		return s.evaluate(s.Frame.w.Program.Usual, n)
	}
	return s.evaluate(Plain, n)
}

func (s Scope) evaluate(purpose Purpose, n *ir.Node) (v value.Value) {
	p := s.Frame.w.Program
	p.Lock()
	fn := p.compilers[purpose].parts[n]
	if fn == nil {
		fn = p.Unit(purpose, s.Func).Eval(n)
		p.compilers[purpose].parts[n] = fn
	}
	p.Unlock()
	s.Frame.w.Attempt(func() { v = fn(s.Frame) })
	return v
}

// Holds reports whether n can be evaluated, and is TRUE.
func (s Scope) Holds(n *ir.Node) bool { return s.Value(n) == value.Bool(true) }

// Inside calls visit with what n stands for, inside any definitions.
func (s Scope) Inside(n *ir.Node, visit func(Scope, *ir.Node)) {
	const deepest = 96
	switch s.Depth++; {
	case n.Inner() == nil || s.Depth > deepest:
		visit(s, n)
		return
	case n.Op == ir.Let:
		s.Frame.Reset(n)
	case n.Op == ir.Lazy:
		s.Frame, s.Func = s.Frame.Up(s.Func.Hops(n.Slot.Func)), n.Slot.Func
	default:
		var outer *Frame
		if n.Func.Outer != nil {
			outer = s.Frame.Up(s.Func.Hops(n.Func.Outer))
		}
		w := s.Frame.w
		s.Frame, s.Func = w.enter(n, n.Func, outer), n.Func
		defer w.Leave()
	}
	s.Inside(n.Inner(), visit)
}
