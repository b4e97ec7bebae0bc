package eval

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// purpose says what a compilation does besides evaluating.
type purpose int

const (
	fast     purpose = iota
	plain            // takes no shortcuts: for explanations, and as a reference
	tracking         // records what it reads in worker.footprint
	locating         // records the lines of a trace file that it reads
	purposes
)

// compiler compiles for one purpose. It is used under Machine.mu.
type compiler struct {
	m *Machine
	purpose
	bodies    map[*ir.Func]*body
	lazies    map[*ir.Slot]evalFn
	untracked map[*ir.Node]bool
}

// unit compiles the nodes of one Func.
type unit struct {
	*compiler
	fn *ir.Func
	// initial marks an initial predicate, in which x = e assigns.
	initial bool
	// early, if set, is the serial from which lazy values cannot be cached,
	// because the code runs before their Let is entered.
	early int
}

// eval compiles an expression whose value may be a set given by a rule.
func (u unit) eval(n *ir.Node) evalFn {
	if n.Op == ir.Const {
		v := n.Value
		return func(*frame) value.Value { return v }
	}
	if n.IsConstant() && n.Op != ir.Invalid {
		return u.folded(n)
	}
	if u.purpose == tracking {
		if fn := u.tracked(n); fn != nil {
			return fn
		}
	}
	if n.Op == ir.Let && n.Def != nil {
		return u.memoized(n, u.unfolded(n))
	}
	return u.unfolded(n)
}

// folded evaluates a constant when it is first needed, for all workers.
func (u unit) folded(n *ir.Node) evalFn {
	u.compiler = u.m.compilers[u.m.usual]
	compute := later(u.m, func() evalFn { return u.unfolded(n) })
	return func(f *frame) value.Value {
		if v := n.Folded.Load(); v != nil {
			return *v
		}
		n.Folded.CompareAndSwap(nil, new(compute.get()(f)))
		return *n.Folded.Load()
	}
}

// solid compiles an expression whose value is to be stored or compared.
func (u unit) solid(n *ir.Node) evalFn {
	fn := u.eval(n)
	switch n.Op {
	case ir.Var, ir.Bound, ir.Index, ir.Record, ir.Tuple, ir.Set, ir.Except, ir.Map:
		return fn
	case ir.Const:
		if n.Value.Kind() != value.KindRule {
			return fn
		}
	}
	return func(f *frame) value.Value {
		v := fn(f)
		if v.Kind() == value.KindRule {
			f.w.at = n
			return sets.Solid(v)
		}
		return v
	}
}

func (u unit) each(nodes []*ir.Node, compile func(*ir.Node) evalFn) []evalFn {
	fns := make([]evalFn, len(nodes))
	for i, n := range nodes {
		fns[i] = compile(n)
	}
	return fns
}

func (u unit) unfolded(n *ir.Node) evalFn {
	switch n.Op {
	case ir.Var:
		return u.variable(n)
	case ir.Bound:
		cell, hops := n.Slot.Cell, u.fn.Hops(n.Slot.Func)
		if hops == 0 {
			return func(f *frame) value.Value { return f.cells[cell] }
		}
		return func(f *frame) value.Value { return f.up(hops).cells[cell] }
	case ir.Lazy, ir.Param:
		return u.lazy(n)
	case ir.Let:
		return entering(n, u.eval(n.Kids[0]))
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
	case ir.Index:
		return u.index(n)
	case ir.Except:
		return u.except(n)
	case ir.Choose, ir.Filter, ir.Map, ir.Function:
		return u.comprehension(n)
	case ir.Set, ir.Tuple, ir.Record:
		return u.literal(n)
	case ir.RecordSet, ir.Product, ir.FunctionSet, ir.Powerset, ir.BigUnion, ir.Union, ir.Intersect, ir.Minus, ir.Domain:
		return u.setOperator(n)
	case ir.Invalid:
		return func(*frame) value.Value { n.Fail("%s", n.Name); return value.Value{} }
	case ir.Always, ir.Eventually, ir.Fair, ir.Lambda:
		return func(*frame) value.Value { n.Fail("a temporal formula has no value here"); return value.Value{} }
	}
	test := u.condition(n)
	return func(f *frame) value.Value { return value.Bool(test(f)) }
}

func (u unit) variable(n *ir.Node) evalFn {
	i := n.Index
	return func(f *frame) value.Value {
		if v := f.w.now[i]; v.IsValid() {
			return v
		}
		return f.w.unassigned(n, i, f.w.now)
	}
}

// unassigned gives a variable that is read before it has a value the one that
// the event logs.
func (w *worker) unassigned(at *ir.Node, i int, in machine.State) value.Value {
	if w.target != nil && &in[0] == &w.target[0] {
		if in[i] = w.logged(i); in[i].IsValid() {
			return in[i]
		}
	}
	switch name := w.m.info.Vars[i]; {
	case w.primes > 1:
		at.Fail("%s is primed twice", name)
	case len(w.next) > 0 && &in[0] == &w.next[0] && !w.initing || w.primes == 1:
		at.Fail("%s' is read before it is given a value", name)
	default:
		at.Fail("%s is read before it has a value", name)
	}
	return value.Value{}
}

func (u unit) prime(n *ir.Node) evalFn {
	if kid := n.Kids[0]; kid.Op == ir.Var && u.purpose != tracking {
		i := kid.Index
		return func(f *frame) value.Value {
			if v := f.w.next[i]; v.IsValid() {
				return v
			}
			return f.w.unassigned(n, i, f.w.next)
		}
	}
	return primed(u.eval(n.Kids[0]))
}

func primed(fn evalFn) evalFn {
	return func(f *frame) value.Value {
		w := f.w
		saved := w.view
		w.look(w.next, w.m.blank, nil)
		w.primes = saved.primes + 1
		v := fn(f)
		w.view = saved
		return v
	}
}

// arms compiles the guards of an IF or CASE to a function that returns the index,
// in n.Kids, of the arm that applies.
func (u unit) arms(n *ir.Node) func(*frame) int {
	if n.Op == ir.If {
		holds := u.test(n.Kids[0])
		return func(f *frame) int {
			if holds(f) {
				return 1
			}
			return 2
		}
	}
	var guards []testFn
	for i := 0; i+1 < len(n.Kids); i += 2 {
		guards = append(guards, u.test(n.Kids[i]))
	}
	return func(f *frame) int {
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

// isArm reports whether the i-th kid is one of the alternatives of n.
func isArm(n *ir.Node, i int) bool {
	return n.Op == ir.Or || n.Op == ir.If && i > 0 || n.Op == ir.Case && (i%2 == 1 || i == len(n.Kids)-1)
}

func byArm[F any](n *ir.Node, compile func(i int) F) []F {
	fns := make([]F, len(n.Kids))
	for i := range n.Kids {
		if isArm(n, i) {
			fns[i] = compile(i)
		}
	}
	return fns
}

func (u unit) choice(n *ir.Node) evalFn {
	pick, arms := u.arms(n), byArm(n, func(i int) evalFn { return u.eval(n.Kids[i]) })
	return func(f *frame) value.Value { return arms[pick(f)](f) }
}
