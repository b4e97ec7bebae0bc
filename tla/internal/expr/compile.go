package expr

import (
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

type (
	// EvalFn is a compiled expression.
	EvalFn func(*Frame) value.Value
	// TestFn is one that is TRUE or FALSE.
	TestFn func(*Frame) bool
)

// Unit compiles the nodes of one Func.
type Unit struct {
	*compiler
	Func *ir.Func
	// Initial marks an initial predicate, in which x = e assigns.
	Initial bool
	// early, if set, is the serial from which lazy values cannot be cached,
	// because the code runs before their Let is entered.
	early int
}

// Eval compiles an expression whose value may be a set given by a rule.
func (u Unit) Eval(n *ir.Node) EvalFn {
	if n.Op == ir.Const {
		v := n.Value
		return func(*Frame) value.Value { return v }
	}
	if u.Purpose == Deriving {
		return u.derived(n)
	}
	if n.IsConstant() && n.Op != ir.Invalid {
		return u.folded(n)
	}
	if u.Purpose == Tracking {
		if fn := u.tracked(n); fn != nil {
			return fn
		}
	}
	if u.Purpose == Locating {
		if fn := u.locating(n); fn != nil {
			return fn
		}
	}
	if n.Op == ir.Let && n.Def != nil {
		return u.memoized(n, u.unfolded(n))
	}
	return u.unfolded(n)
}

// folded evaluates a constant when it is first needed, for all workers.
func (u Unit) folded(n *ir.Node) EvalFn {
	u.compiler = u.Program.compilers[u.Program.Usual]
	compute := Later(u.Program, func() EvalFn { return u.unfolded(n) })
	folded := n.Fold()
	return func(f *Frame) value.Value {
		if v := folded.Load(); v != nil {
			return *v
		}
		folded.CompareAndSwap(nil, new(compute.Get()(f)))
		return *folded.Load()
	}
}

// Solid compiles an expression whose value is to be stored or compared.
func (u Unit) Solid(n *ir.Node) EvalFn {
	fn := u.Eval(n)
	switch n.Op {
	case ir.Var, ir.Bound, ir.Record, ir.Tuple, ir.Set, ir.Except, ir.Map:
		return fn
	case ir.Index:
		if !isBuilt(n, 0) {
			return fn
		}
	case ir.Const:
		if n.Value.Kind() != value.KindRule {
			return fn
		}
	}
	return func(f *Frame) value.Value {
		v := fn(f)
		if v.Kind() == value.KindRule {
			f.w.At = n
			return sets.Solid(v)
		}
		return v
	}
}

func (u Unit) each(nodes []*ir.Node, compile func(*ir.Node) EvalFn) []EvalFn {
	fns := make([]EvalFn, len(nodes))
	for i, n := range nodes {
		fns[i] = compile(n)
	}
	return fns
}

func (u Unit) unfolded(n *ir.Node) EvalFn {
	switch n.Op {
	case ir.Var:
		return u.variable(n)
	case ir.Bound:
		cell, hops := n.Slot.Cell, u.Func.Hops(n.Slot.Func)
		if hops == 0 {
			return func(f *Frame) value.Value { return f.Cells[cell] }
		}
		return func(f *Frame) value.Value { return f.Up(hops).Cells[cell] }
	case ir.Lazy, ir.Param:
		return u.lazy(n)
	case ir.Let:
		return entering(n, u.Eval(n.Kids[0]))
	case ir.Call:
		return u.call(n)
	case ir.Apply:
		return u.apply(n)
	case ir.Native:
		return u.native(n)
	case ir.If, ir.Case:
		return u.choice(n)
	case ir.Prime:
		return u.prime(n)
	case ir.Hidden:
		return u.hidden(n)
	case ir.Index:
		return u.index(n)
	case ir.Except:
		return u.except(n)
	case ir.Choose, ir.Filter, ir.Map, ir.Function:
		return u.comprehension(n)
	case ir.Set, ir.Tuple, ir.Record:
		return u.literal(n)
	case ir.RecordSet, ir.Product, ir.FunctionSet, ir.Powerset, ir.BigUnion,
		ir.Union, ir.Intersect, ir.Minus, ir.Domain:
		return u.setOperator(n)
	case ir.Invalid:
		return func(*Frame) value.Value { n.Fail("%s", n.Name); return value.Value{} }
	case ir.Always, ir.Eventually, ir.Fair, ir.Lambda:
		return func(*Frame) value.Value { n.Fail("a temporal formula has no value here"); return value.Value{} }
	}
	test := u.condition(n)
	return func(f *Frame) value.Value { return value.Bool(test(f)) }
}

// Arms compiles the guards of an IF or CASE to a function that returns the index,
// in n.Kids, of the arm that applies.
func (u Unit) Arms(n *ir.Node) func(*Frame) int {
	if n.Op == ir.If {
		holds := u.Test(n.Kids[0])
		return func(f *Frame) int {
			if holds(f) {
				return 1
			}
			return 2
		}
	}
	var guards []TestFn
	for i := 0; i+1 < len(n.Kids); i += 2 {
		guards = append(guards, u.Test(n.Kids[i]))
	}
	return func(f *Frame) int {
		for i, holds := range guards {
			if holds(f) {
				return 2*i + 1
			}
		}
		if len(n.Kids)%2 == 0 {
			n.Fail("no arm of the CASE applies")
		}
		return len(n.Kids) - 1
	}
}

// ByArm compiles the alternatives of n. The result is indexed as n.Kids is.
func ByArm[F any](n *ir.Node, compile func(i int) F) []F {
	fns := make([]F, len(n.Kids))
	for i := range n.Kids {
		if n.IsArm(i) {
			fns[i] = compile(i)
		}
	}
	return fns
}

func (u Unit) choice(n *ir.Node) EvalFn {
	pick, arms := u.Arms(n), ByArm(n, func(i int) EvalFn { return u.Eval(n.Kids[i]) })
	return func(f *Frame) value.Value { return arms[pick(f)](f) }
}
