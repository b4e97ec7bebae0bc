package action

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

// route is the way through Next to one use of an action. The zero route leads everywhere.
type route struct {
	target *sites.Site
	sites  map[*sites.Site]bool // target, and those above it
	steer  map[*ir.Slot]sites.Steering
}

func routeTo(target *sites.Site) route {
	r := route{target, map[*sites.Site]bool{}, target.Steer()}
	for s := target; s != nil; s = s.Parent {
		r.sites[s] = true
	}
	return r
}

// avoids reports whether the i-th arm at a site leads away from the target.
func (r route) avoids(at *sites.Site, i int) bool {
	return r.sites[at] && at != r.target && !r.sites[at.Kid(i)]
}

// binds reports whether a quantifier on the way binds slot.
func (r route) binds(slot *ir.Slot) bool {
	for s := range r.sites {
		if s.Node.Op == ir.Exists && s.Node.Slots[0] == slot {
			return true
		}
	}
	return false
}

// mayUse reports whether n, which stands at the site at, may read a bound name on the way to the target.
func (r route) mayUse(n *ir.Node, at *sites.Site, slot *ir.Slot) bool {
	uses := func(arg *ir.Node) bool { return arg != nil && arg.MayUse(slot) }
	switch {
	case at != nil && (at.Listed || at == r.target) && slices.ContainsFunc(n.Args, uses):
		return true
	case !r.sites[at] || at == r.target:
		return uses(n)
	case n.Inner() != nil:
		return r.mayUse(n.Inner(), at.Kid(sites.Inner), slot)
	}
	for i, kid := range n.Kids {
		if (!n.IsArm(i) || !r.avoids(at, i)) && r.mayUse(kid, at.Kid(i), slot) {
			return true
		}
	}
	return false
}

// named compiles a use of an action: its arguments must be the logged ones, and
// the step counts as that action.
func (a compiler) named(n *ir.Node, at *sites.Site, k actFn) actFn {
	if at.Listed {
		a.within = listedAction{at.Action, &part{node: n, site: at, distance: a.distance}}
	}
	args := make([]expr.EvalFn, len(n.Args))
	for i, arg := range n.Args {
		if arg != nil {
			args[i] = a.Solid(arg)
		}
	}
	// An argument that mentions the next state has a value only afterwards.
	late := slices.ContainsFunc(n.Args, func(arg *ir.Node) bool { return arg != nil && arg.Level >= ir.ActionLevel })
	if at == a.route.target && late {
		k = a.checkArgs(n, args, k)
	}
	run := a.form(n, at, k)
	if at == a.route.target && !late {
		run = a.checkArgs(n, args, run)
	}
	if !at.Listed && at != a.route.target {
		return run
	}
	return func(w *Worker, f *expr.Frame) bool {
		action, shown := w.Step.Action, w.shown
		if at.Listed {
			w.Step.Action = at.Action
		}
		if w.shown.site != a.route.target || a.route.target == nil {
			w.shown = shownCall{at, args, f}
		}
		if n.Op == ir.Let {
			f.Reset(n)
		}
		more := run(w, f)
		w.Step.Action, w.shown = action, shown
		return more
	}
}

// shownCall is the action whose arguments a step or an explanation gives.
type shownCall struct {
	site  *sites.Site
	args  []expr.EvalFn
	frame *expr.Frame
}

func (c shownCall) values(into []value.Value) []value.Value {
	for _, arg := range c.args {
		var v value.Value
		if arg == nil || !c.frame.Worker().Attempt(func() { v = arg(c.frame) }) {
			break
		}
		into = append(into, v)
	}
	return into
}

func (a compiler) checkArgs(n *ir.Node, args []expr.EvalFn, k actFn) actFn {
	args = slices.Clone(args)
	for slot, to := range a.route.steer {
		if n.Args[to.Arg].Op == ir.Bound && n.Args[to.Arg].Slot == slot && a.route.binds(slot) {
			args[to.Arg] = nil // it was drawn from the logged value
		}
	}
	return func(w *Worker, f *expr.Frame) bool {
		q := w.Asked
		for i, logged := range q.Args {
			if args[i] == nil || !logged.IsValid() {
				continue
			}
			if v := args[i](f); !q.Matcher.Matches(logged, v) {
				return w.Watcher == nil || w.Watcher.WrongArgument(n, i, v)
			}
		}
		return k(w, f)
	}
}
