package expr

import (
	"slices"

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

// notHidden fills the cells of a next state that its ENABLED does not bind.
var notHidden = value.Null()

// BlankFor returns the next state with which the Enabled n starts.
func (p *Program) BlankFor(n *ir.Node) machine.State {
	if n.Hides == nil {
		return make(machine.State, len(p.Vars))
	}
	next := slices.Repeat(machine.State{notHidden}, slices.Max(n.Hides)+1)
	clear(next[:len(p.Vars)])
	for _, cell := range n.Hides {
		next[cell] = value.Value{}
	}
	return next
}

// BlankLike returns a state with the cells of s, and no values.
func BlankLike(s machine.State) machine.State {
	blank := make(machine.State, len(s))
	for i, v := range s {
		if v == notHidden {
			blank[i] = v
		}
	}
	return blank
}

func (u Unit) hidden(n *ir.Node) EvalFn {
	replacement := u.Eval(n.Kids[0])
	return func(f *Frame) value.Value {
		now := f.w.Now
		if n.Index >= len(now) || now[n.Index] == notHidden {
			return replacement(f)
		}
		if !now[n.Index].IsValid() {
			n.Fail("%s' is read before it is given a value", n.Name)
		}
		return now[n.Index]
	}
}

// unassigned gives a variable that is read before it has a value the one that
// the event logs.
func (w *Worker) unassigned(at *ir.Node, i int, in machine.State) value.Value {
	if w.Target != nil && &in[0] == &w.Target[0] {
		if in[i] = w.Reading(i); in[i].IsValid() {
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

// Reading returns the next value that the event gives a variable for which the spec offers none.
func (w *Worker) Reading(variable int) value.Value {
	if w.Asked == nil {
		return value.Value{}
	}
	return w.Asked.Reading(variable, w.Program.Vars[variable])
}
