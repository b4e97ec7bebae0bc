package action

import (
	"iter"
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

// choice is what the event makes of one evaluation of \E.
type choice struct {
	role    role
	binding int  // the one that the role is about
	noted   bool // the step is to list the element
}

func (a compiler) exists(n *ir.Node, at *sites.Site, k actFn) actFn {
	slot, set, narrow := n.Slots[0], a.Eval(n.Kids[0]), a.Narrowing(n, a.route.onlyArm(at))
	body := a.takingApart(n, at, a.act(n.Kids[1], at.Kid(1), k))
	to, steered := a.route.steer[slot]
	steered = steered && a.route.sites[at]
	binder, name := a.binder(n, at, slot.Name), value.String(slot.Name)
	noted := a.noter(binder)
	isIdle := sync.OnceValue(func() bool { return !a.route.mayUse(n.Kids[1], at.Kid(1), slot) })
	draw := a.drawing(n, at)
	var keeps uint64
	if a.Purpose == expr.Fast {
		keeps = n.Keeps
	}
	var read func(*expr.Frame, value.Value) value.Value
	if a.Purpose == expr.Tracking {
		read = a.TrackedChoice(n.Kids[0])
	}
	try := func(w *Worker, f *expr.Frame, e value.Value, c choice) (more bool) {
		if f.Cells[slot.Cell] = e; c.noted {
			w.Step.Bind = append(w.Step.Bind, name, e)
		}
		if c.role == ignores {
			more = body(w, f)
		} else {
			earlier := w.claims[c.binding]
			w.claims[c.binding] = claim{rank: binder.rank}
			if c.role == tries && !w.Asked.Matcher.Matches(w.Asked.Bind[c.binding].Value, e) {
				w.claims[c.binding].wrong = e
			}
			more, w.claims[c.binding] = body(w, f), earlier
		}
		if c.noted {
			w.Step.Bind = w.Step.Bind[:len(w.Step.Bind)-2]
		}
		return more
	}
	tryEach := func(w *Worker, f *expr.Frame, elems iter.Seq[value.Value], c choice) bool {
		for e := range elems {
			if w.Spend(1); !try(w, f, e, c) {
				return false
			}
		}
		return true
	}
	return func(w *Worker, f *expr.Frame) bool {
		if w.Changed&keeps != 0 {
			return true
		}
		var logged, bound, s value.Value
		var one [1]value.Value
		if steered {
			logged = to.Pick(w.Asked)
		}
		role, binding := ignores, 0
		if binder != nil && len(w.claims) > 0 {
			if role, binding = binder.roleIn(w); role == takes {
				bound = w.Asked.Bind[binding].Value
			}
		}
		if !logged.IsValid() {
			logged, bound = bound, value.Value{}
		}
		if read != nil && logged.IsValid() {
			s = read(f, logged)
		} else {
			s = set(f)
		}
		elems, c := one[:], choice{role, binding, noted(w)}
		if w.At = n.Kids[0]; logged.IsValid() {
			one[0] = w.Asked.Matcher.Evident(logged, s)
		}
		switch {
		case one[0].IsValid():
		case !logged.IsValid() && sets.Size(s) <= limits.SetSize:
			if s = sets.List(s); a.IsTracked(s) && w.Watcher == nil {
				return tryEach(w, f, narrow.Choices(f, s, a.program.validating && w.Asked != nil), c)
			}
			elems = narrow.List(f, s, nil)
		case !logged.IsValid() && isIdle() && sets.IsKnownNonEmpty(s): // as for B in \E i \in Nat : A(i) \/ B
			return body(w, f)
		case a.reach != noQuantifiers || a.Initial:
			elems = draw(w, f, sets.Check(s), logged)
		default:
			elems = sets.List(s).Elems()
		}
		if bound.IsValid() {
			elems = slices.DeleteFunc(slices.Clone(elems), func(e value.Value) bool {
				return !w.Asked.Matcher.Matches(bound, e)
			})
		}
		w.Spend(len(elems))
		more := len(elems) > 0 || w.Watcher == nil || w.Watcher.NoChoice(n, s, logged)
		for i := 0; i < len(elems) && more; i++ {
			more = try(w, f, elems[i], c)
		}
		return more
	}
}

type drawFn func(w *Worker, f *expr.Frame, set, logged value.Value) []value.Value

// drawing compiles which members of its set the name of n takes, if it is logged or the set cannot be listed.
func (a compiler) drawing(n *ir.Node, at *sites.Site) drawFn {
	solve := a.Solver(n, a.route.onlyArm(at))
	return func(w *Worker, f *expr.Frame, set, logged value.Value) []value.Value {
		if !logged.IsValid() && a.program.validating && !a.Initial {
			if elems, solved := solve(f, set); solved && len(elems) == 0 && w.Watcher != nil {
				return sample(set)
			} else if solved {
				return elems
			}
		}
		return w.Asked.Choices(n.Slots[0].Name, set, logged)
	}
}

// sample returns one member of an infinite set if it can, with which an explanation reaches the guard that fails.
func sample(set value.Value) []value.Value {
	plain := []value.Value{value.Int(0), value.Int(1), value.String(""), value.Tuple(), value.Set()}
	if i := slices.IndexFunc(plain, set.Has); i >= 0 {
		return plain[i : i+1]
	}
	return nil
}

// onlyArm tells, of the disjunctions below a site, the arms that lead to the target.
func (r route) onlyArm(at *sites.Site) ir.OnlyArm {
	arms := map[*ir.Node]*ir.Node{}
	for s := r.target; r.sites[at] && s != at; s = s.Parent {
		arms[s.Parent.Node] = s.Node
	}
	return func(disjunction *ir.Node) *ir.Node { return arms[disjunction] }
}

// protecting runs k, which may run the same code again, and then puts back the
// cells that the code had when it called k.
func protecting(w *Worker, f *expr.Frame, first, last int, k actFn) bool {
	saved := slices.Clone(f.Cells[first:last])
	more := k(w, f)
	copy(f.Cells[first:last], saved)
	return more
}

// forall is the conjunction of its body over a set. The elements still to be
// done are on a stack, since the body's continuation is compiled in.
func (a compiler) forall(n *ir.Node, k actFn) actFn {
	elements, cell := a.Elements(n.Kids[0]), n.Slots[0].Cell
	var body actFn
	step := func(w *Worker, f *expr.Frame) bool {
		top := len(w.remaining) - 1
		rest := w.remaining[top]
		var more bool
		if len(rest) == 0 {
			w.remaining = w.remaining[:top]
			more = k(w, f)
		} else {
			f.Cells[cell], w.remaining[top] = rest[0], rest[1:]
			more = body(w, f)
		}
		w.remaining = append(w.remaining[:top], rest)
		return more
	}
	a.reach = noQuantifiers // a name that the event binds once cannot be one of many
	body = a.act(n.Kids[1], nil, func(w *Worker, f *expr.Frame) bool {
		return protecting(w, f, cell, max(n.Last, cell+1), step)
	})
	return func(w *Worker, f *expr.Frame) bool {
		elems := elements(f)
		if len(elems) > limits.Recursion {
			n.Fail("an action is repeated for more than the limit of %d elements", limits.Recursion)
		}
		w.remaining = append(w.remaining, elems)
		more := step(w, f)
		w.remaining = w.remaining[:len(w.remaining)-1]
		return more
	}
}
