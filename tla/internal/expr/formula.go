package expr

import (
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Formula is a part of the spec that is evaluated by itself, with the values of
// the names around it.
type Formula struct {
	id    int
	Name  string
	Node  *ir.Node
	Func  *ir.Func
	frame *Frame // each worker has a copy
	// Open marks one that lies under a quantifier or an operator's parameters.
	Open bool

	eval *Delayed[EvalFn]
	test *Delayed[TestFn]
}

// Home returns this worker's frame for a formula.
func (w *Worker) Home(x *Formula) *Frame {
	if x.id >= len(w.homes) {
		w.homes = append(w.homes, make([]*Frame, x.id+1-len(w.homes))...)
	}
	if w.homes[x.id] == nil {
		w.homes[x.id] = x.frame.clone(w)
	}
	return w.homes[x.id]
}

// Formula returns n, a node in the scope, as a formula.
func (s Scope) Formula(name string, n *ir.Node) *Formula {
	p := s.Frame.w.Program
	x := &Formula{id: int(p.formulas.Add(1)), Name: name, Node: n, Func: s.Func, frame: s.Frame.clone(nil)}
	x.eval = Later(p, func() EvalFn { return p.Unit(p.Usual, x.Func).Solid(n) })
	x.test = Later(p, func() TestFn { return p.Unit(p.Usual, x.Func).Test(n) })
	return x
}

// ScopeOf returns the scope in which this worker evaluates a formula.
func (w *Worker) ScopeOf(x *Formula) Scope { return Scope{Func: x.Func, Frame: w.Home(x)} }

// Value evaluates a formula in the view at hand.
func (w *Worker) Value(x *Formula) value.Value { return x.eval.Get()(w.Home(x)) }

// Holds evaluates a formula that must be TRUE or FALSE.
func (w *Worker) Holds(x *Formula) bool { return x.test.Get()(w.Home(x)) }
