package expr

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

func (u Unit) variable(n *ir.Node) EvalFn {
	i := n.Index
	return func(f *Frame) value.Value {
		if v := f.w.Now[i]; v.IsValid() {
			return v
		}
		return f.w.unassigned(n, i, f.w.Now)
	}
}

// unassigned gives a variable that is read before it has a value the one that
// the event logs.
func (w *Worker) unassigned(at *ir.Node, i int, in machine.State) value.Value {
	if w.Target != nil && &in[0] == &w.Target[0] {
		if in[i] = w.Logged(i); in[i].IsValid() {
			return in[i]
		}
	}
	switch name := w.Program.Vars[i]; {
	case w.Primes > 1:
		at.Fail("%s is primed twice", name)
	case len(w.Next) > 0 && &in[0] == &w.Next[0] && !w.Initing || w.Primes == 1:
		at.Fail("%s' is read before it is given a value", name)
	default:
		at.Fail("%s is read before it has a value", name)
	}
	return value.Value{}
}

func (u Unit) prime(n *ir.Node) EvalFn {
	if kid := n.Kids[0]; kid.Op == ir.Var && u.Purpose != Tracking {
		i := kid.Index
		return func(f *Frame) value.Value {
			if v := f.w.Next[i]; v.IsValid() {
				return v
			}
			return f.w.unassigned(n, i, f.w.Next)
		}
	}
	return Primed(u.Eval(n.Kids[0]))
}

// Primed returns fn as it is evaluated in the next state.
func Primed(fn EvalFn) EvalFn {
	return func(f *Frame) value.Value {
		w := f.w
		saved := w.View
		w.Look(w.Next, w.Program.blank, nil)
		w.Primes = saved.Primes + 1
		v := fn(f)
		w.View = saved
		return v
	}
}

// Logged returns the next value of a variable, if the event determines it.
func (w *Worker) Logged(variable int) value.Value {
	if w.Asked == nil {
		return value.Value{}
	}
	return w.Asked.Logged(variable)
}
