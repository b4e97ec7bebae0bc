// Package action compiles a spec's actions and initial predicate, and lists the
// steps that fit an event.
//
// An action becomes a function that assigns the next state and calls its
// continuation once for each way in which it can. The continuation is compiled in,
// so running it allocates nothing.
package action

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

// actFn is a compiled action. It returns false to stop the whole enumeration.
type actFn func(*Worker, *expr.Frame) bool

// compiler compiles an action, or in an Initial unit an initial predicate.
type compiler struct {
	expr.Unit
	program *Program
	route   route
	reach   reach
	within  listedAction
	asserts assertFinder // nil where a failed Assert is an error

	distance  sites.Distance // from the event's action
	following *part          // the conjuncts that the continuation runs
}

// reach says which quantifiers the event's values steer.
type reach int

const (
	noQuantifiers   reach = iota // as under ENABLED
	stepQuantifiers              // those over steps
	allQuantifiers               // those in guards as well, for a name that the event binds
)

// listedAction is the action whose body is being compiled.
type listedAction struct {
	action int // -1 outside any
	whole  *part
}

func (p *Program) compiler(u expr.Unit) compiler {
	return compiler{Unit: u, program: p, within: listedAction{action: -1}}
}

func (a compiler) in(fn *ir.Func) compiler {
	a.Func = fn
	return a
}

func (a compiler) assigns(n *ir.Node) bool {
	return n.Level >= ir.ActionLevel || a.Initial && n.Level == ir.StateLevel ||
		n.Effects&ir.UsesParam != 0 && n.Op != ir.Param
}

// act compiles n, which stands at the site at, and then goes on to k.
func (a compiler) act(n *ir.Node, at *sites.Site, k actFn) actFn {
	if at != nil && at.Name != "" {
		return a.asserting(n, a.named(n, at, k))
	}
	return a.asserting(n, a.form(n, at, k))
}

func (a compiler) form(n *ir.Node, at *sites.Site, k actFn) actFn {
	if a.assigns(n) || a.reach == allQuantifiers && hasPicks(n) {
		return a.byParts(n, at, k)
	}
	once := a.guard(n, k)
	if !a.program.Repeats || a.reach == noQuantifiers {
		return once
	}
	eachWay := expr.Later(a.Program, func() actFn { return a.byParts(n, nil, k) })
	return func(w *Worker, f *expr.Frame) bool {
		if slices.ContainsFunc(w.Next, func(v value.Value) bool { return !v.IsValid() }) {
			return eachWay.Get()(w, f)
		}
		return once(w, f)
	}
}

// byParts goes on to k once for each way in which n holds.
func (a compiler) byParts(n *ir.Node, at *sites.Site, k actFn) actFn {
	a.distance = a.distance.Into(n, at)
	switch n.Op {
	case ir.And:
		for i, kid := range slices.Backward(n.Kids) {
			k, a = a.act(kid, at.Kid(i), k), a.before(kid, at.Kid(i))
		}
		return k
	case ir.Or:
		arms := slices.DeleteFunc(a.branches(n, at, k), func(arm actFn) bool { return arm == nil })
		if len(arms) == 1 {
			return arms[0]
		}
		return func(w *Worker, f *expr.Frame) bool {
			for _, arm := range arms {
				if !arm(w, f) {
					return false
				}
			}
			return true
		}
	case ir.If, ir.Case:
		pick, arms := a.Arms(n), a.branches(n, at, k)
		return func(w *Worker, f *expr.Frame) bool {
			if arm := arms[pick(f)]; arm != nil {
				return arm(w, f)
			}
			return w.Watcher == nil || w.Watcher.WrongBranch(n, a.scope(f))
		}
	case ir.Implies:
		holds, then := a.Test(n.Kids[0]), a.act(n.Kids[1], nil, k)
		return func(w *Worker, f *expr.Frame) bool {
			if holds(f) {
				return then(w, f)
			}
			return k(w, f)
		}
	case ir.Exists:
		return a.exists(n, at, k)
	case ir.Forall:
		return a.forall(n, k)
	case ir.Let:
		body := a.act(n.Kids[0], at.Kid(sites.Inner), k)
		if len(n.Slots) == 0 {
			return body
		}
		return func(w *Worker, f *expr.Frame) bool {
			f.Reset(n)
			return body(w, f)
		}
	case ir.Lazy:
		return a.argument(n, at, k)
	case ir.Call:
		return a.call(n, at, k)
	case ir.Apply:
		if n.Level >= ir.ActionLevel {
			return a.call(n, nil, k)
		}
	case ir.Compose:
		return a.compose(n, k)
	case ir.Unchanged:
		return a.unchanged(n, n.Kids[0], k)
	case ir.Equal, ir.In, ir.Subset:
		if variable, ok := n.Kids[0].Assigned(a.Initial); ok {
			return a.assignment(n, variable, k)
		}
		if e := n.Kids[0].Core(); e.Op == ir.Prime && e.Kids[0].Core().Op == ir.Hidden {
			return a.assignment(n, e.Kids[0].Core().Index, k)
		}
	}
	return a.guard(n, k)
}

func (a compiler) scope(f *expr.Frame) expr.Scope { return expr.Scope{Func: a.Func, Frame: f} }

// branches compiles the arms of n. Those off the route are nil.
func (a compiler) branches(n *ir.Node, at *sites.Site, k actFn) []actFn {
	return expr.ByArm(n, func(i int) actFn {
		if a.route.avoids(at, i) {
			return nil
		}
		arm, bit := a.act(n.Kids[i], at.Kid(i), k), a.program.Sites.BranchBit(a.within.action, n, i)
		if bit == 0 || !a.program.branches {
			return arm
		}
		return func(w *Worker, f *expr.Frame) bool {
			before := w.Step.Branches
			w.Step.Branches |= bit
			more := arm(w, f)
			w.Step.Branches = before
			return more
		}
	})
}

// guard compiles a condition that assigns nothing.
func (a compiler) guard(n *ir.Node, k actFn) actFn {
	holds := a.Test(n)
	test := func(w *Worker, f *expr.Frame) bool { return !holds(f) || k(w, f) }
	if a.Purpose == expr.Plain {
		test = func(w *Worker, f *expr.Frame) bool {
			if w.Watcher == nil {
				return !holds(f) || k(w, f)
			}
			return w.Watcher.Guard(n, a.scope(f), holds(f), func() bool { return k(w, f) })
		}
	}
	return a.searchable(n, test, k)
}

// argument runs an action that was passed to an operator, or defined by LET.
func (a compiler) argument(n *ir.Node, at *sites.Site, k actFn) actFn {
	def, hops := n.Slot.Def, a.Func.Hops(n.Slot.Func)
	run := a.in(n.Slot.Func).act(def, at.Kid(sites.Inner), func(w *Worker, home *expr.Frame) bool {
		top := len(w.returns) - 1
		user := w.returns[top]
		w.returns = w.returns[:top]
		more := protecting(w, home, def.First, def.Last, func(*Worker, *expr.Frame) bool { return k(w, user) })
		w.returns = append(w.returns, user)
		return more
	})
	return func(w *Worker, f *expr.Frame) bool {
		w.returns = append(w.returns, f)
		more := run(w, f.Up(hops))
		w.returns = w.returns[:len(w.returns)-1]
		return more
	}
}

func (a compiler) call(n *ir.Node, at *sites.Site, k actFn) actFn {
	open := a.Entrance(n)
	body := expr.Later(a.Program, func() actFn {
		return a.in(n.Func).act(n.Func.Body, at.Kid(sites.Inner), func(w *Worker, f *expr.Frame) bool {
			return k(w, f.Caller)
		})
	})
	return func(w *Worker, f *expr.Frame) bool {
		more := body.Get()(w, open(f))
		w.Leave()
		return more
	}
}
