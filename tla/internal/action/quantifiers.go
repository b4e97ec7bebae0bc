package action

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

func (a compiler) exists(n *ir.Node, at *sites.Site, k actFn) actFn {
	slot, set, narrow := n.Slots[0], a.Eval(n.Kids[0]), a.Narrower(n)
	body := a.act(n.Kids[1], at.Kid(1), k)
	to, steered := a.route.steer[slot]
	steered = steered && a.route.sites[at]
	binder, name := a.binder(n, at), value.String(slot.Name)
	noted := a.noter(binder)
	var keeps uint64
	if a.Purpose == expr.Fast {
		keeps = n.Keeps
	}
	var read func(*expr.Frame, value.Value) value.Value
	if a.Purpose == expr.Tracking {
		read = a.TrackedChoice(n.Kids[0])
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
		elems := one[:]
		switch w.At = n.Kids[0]; {
		case logged.IsValid() && w.Asked.Matcher.IsSingle(logged) && s.Has(logged):
			one[0] = logged
		case !logged.IsValid() && sets.Size(s) <= limits.SetSize:
			elems = narrow(f, sets.List(s), nil)
		case a.reach != noQuantifiers || a.Initial:
			elems = w.Asked.Choices(slot.Name, sets.Check(s), logged)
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
		notes := noted(w)
		for i := 0; i < len(elems) && more; i++ {
			if f.Cells[slot.Cell] = elems[i]; notes {
				w.Step.Bind = append(w.Step.Bind, name, elems[i])
			}
			if role == ignores {
				more = body(w, f)
			} else {
				earlier := w.claims[binding]
				w.claims[binding] = claim{rank: binder.rank}
				if role == tries && !w.Asked.Matcher.Matches(w.Asked.Bind[binding].Value, elems[i]) {
					w.claims[binding].wrong = elems[i]
				}
				more, w.claims[binding] = body(w, f), earlier
			}
			if notes {
				w.Step.Bind = w.Step.Bind[:len(w.Step.Bind)-2]
			}
		}
		return more
	}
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
