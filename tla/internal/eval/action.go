package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// actor compiles an action, or with initial an initial predicate.
type actor struct {
	unit
	explaining bool
	steered    bool // by worker.asked; not so under ENABLED

	// Only the way to target is compiled, if it is set.
	target *Site
	route  map[*Site]bool
	steer  map[*ir.Slot]Steering

	action int      // the listed action being compiled, or -1
	picks  []string // the names that it binds over steps
	opened bool     // guards are searched as well, for a name that the event binds
}

func (u unit) actor() actor { return actor{unit: u, action: -1} }

func (a actor) in(fn *ir.Func) actor {
	a.fn = fn
	return a
}

// aiming returns an actor for one use of an action.
func (a actor) aiming(target *Site) actor {
	a.target, a.route, a.steer = target, map[*Site]bool{}, target.Steer()
	for s := target; s != nil; s = s.Parent {
		a.route[s] = true
	}
	return a
}

func (a actor) assigns(n *ir.Node) bool {
	return n.Level >= ir.ActionLevel || a.initial && n.Level == ir.StateLevel || n.Effects&ir.UsesParam != 0 && n.Op != ir.Param
}

// act compiles n, which stands at the site at, and then goes on to k.
func (a actor) act(n *ir.Node, at *Site, k actFn) actFn {
	if at != nil && at.name != "" {
		return a.named(n, at, k)
	}
	return a.form(n, at, k)
}

func (a actor) form(n *ir.Node, at *Site, k actFn) actFn {
	if !a.assigns(n) && (!a.opened || !hasPicks(n)) {
		return a.guard(n, k)
	}
	switch n.Op {
	case ir.And:
		for i, kid := range slices.Backward(n.Kids) {
			k = a.act(kid, at.kid(i), k)
		}
		return k
	case ir.Or:
		arms := slices.DeleteFunc(a.branches(n, at, k), func(arm actFn) bool { return arm == nil })
		if len(arms) == 1 {
			return arms[0]
		}
		return func(f *frame) bool {
			for _, arm := range arms {
				if !arm(f) {
					return false
				}
			}
			return true
		}
	case ir.If, ir.Case:
		pick, arms := a.arms(n), a.branches(n, at, k)
		return func(f *frame) bool {
			if arm := arms[pick(f)]; arm != nil {
				return arm(f)
			}
			return !a.explaining || f.w.explainCondition(n, a.fn, f)
		}
	case ir.Implies:
		holds, then := a.test(n.Kids[0]), a.act(n.Kids[1], nil, k)
		return func(f *frame) bool {
			if holds(f) {
				return then(f)
			}
			return k(f)
		}
	case ir.Exists:
		return a.exists(n, at, k)
	case ir.Forall:
		return a.forall(n, k)
	case ir.Let:
		return entering(n, a.act(n.Kids[0], at.kid(inner), k))
	case ir.Lazy:
		return a.argument(n, at, k)
	case ir.Call:
		return a.call(n, at, k)
	case ir.Compose:
		return a.compose(n, k)
	case ir.Unchanged:
		return a.unchanged(n, n.Kids[0], k)
	case ir.Equal, ir.In, ir.Subset:
		if variable, ok := a.assigned(n.Kids[0]); ok {
			return a.assignment(n, variable, k)
		}
	}
	return a.guard(n, k)
}

func hasPicks(n *ir.Node) bool {
	_, names := Picks(n)
	return names != nil
}

// branches compiles the arms of n. Those off the route are nil.
func (a actor) branches(n *ir.Node, at *Site, k actFn) []actFn {
	return byArm(n, func(i int) actFn {
		if a.route[at] && at != a.target && !a.route[at.kid(i)] {
			return nil
		}
		arm, bit := a.act(n.Kids[i], at.kid(i), k), a.m.branchBit(a.action, n, i)
		if bit == 0 || a.m.setup.Purpose != machine.Validating {
			return arm
		}
		return func(f *frame) bool {
			before := f.w.step.Branches
			f.w.step.Branches |= bit
			more := arm(f)
			f.w.step.Branches = before
			return more
		}
	})
}

// guard compiles a condition that assigns nothing.
func (a actor) guard(n *ir.Node, k actFn) actFn {
	holds := a.test(n)
	test := func(f *frame) bool { return !holds(f) || k(f) }
	if a.explaining {
		test = func(f *frame) bool { return f.w.explainGuard(n, a.fn, f, holds(f), k) }
	}
	if !a.steered || a.opened || a.m.setup.Purpose != machine.Validating {
		return test
	}
	_, names := Picks(n)
	if names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(a.picks, name) }); len(names) == 0 {
		return test
	}
	a.opened = true
	search := later(a.m, func() actFn { return a.form(n, nil, k) })
	return func(f *frame) bool {
		for i, b := range f.w.asked.Bind {
			if f.w.bound&(1<<i) == 0 && slices.Contains(names, b.Name) {
				return search.get()(f)
			}
		}
		return test(f)
	}
}

// named compiles a use of an action: its arguments must be the logged ones, and
// the step counts as that action.
func (a actor) named(n *ir.Node, at *Site, k actFn) actFn {
	if at.listed {
		a.action = at.action
		a.picks, _ = Picks(n)
	}
	args := make([]evalFn, len(n.Args))
	for i, arg := range n.Args {
		if arg != nil {
			args[i] = a.solid(arg)
		}
	}
	// An argument that mentions the next state has a value only afterwards.
	late := slices.ContainsFunc(n.Args, func(arg *ir.Node) bool { return arg != nil && arg.Level >= ir.ActionLevel })
	if at == a.target && late {
		k = a.checkArgs(n, args, k)
	}
	run := a.form(n, at, k)
	if at == a.target && !late {
		run = a.checkArgs(n, args, run)
	}
	if !at.listed && at != a.target {
		return run
	}
	return func(f *frame) bool {
		w := f.w
		action, shown := w.step.Action, w.shown
		if at.listed {
			w.step.Action = at.action
		}
		if w.shown.site != a.target || a.target == nil {
			w.shown = shownCall{at, args, f}
		}
		if n.Op == ir.Let {
			f.reset(n)
		}
		more := run(f)
		w.step.Action, w.shown = action, shown
		return more
	}
}

// shownCall is the action whose arguments a step or an explanation gives.
type shownCall struct {
	site  *Site
	args  []evalFn
	frame *frame
}

func (c shownCall) values(into []value.Value) []value.Value {
	for _, arg := range c.args {
		var v value.Value
		if arg == nil || !c.frame.w.attempt(func() { v = arg(c.frame) }) {
			break
		}
		into = append(into, v)
	}
	return into
}

func (a actor) checkArgs(n *ir.Node, args []evalFn, k actFn) actFn {
	args = slices.Clone(args)
	for slot, to := range a.steer {
		if n.Args[to.Arg].Op == ir.Bound && n.Args[to.Arg].Slot == slot && a.bindsOnRoute(slot) {
			args[to.Arg] = nil // it was drawn from the logged value
		}
	}
	return func(f *frame) bool {
		q := f.w.asked
		for i, logged := range q.Args {
			if args[i] == nil || !logged.IsValid() {
				continue
			}
			if v := args[i](f); !q.Matcher.Matches(logged, v) {
				return !a.explaining || f.w.explainArgument(n, i, v)
			}
		}
		return k(f)
	}
}

func (a actor) bindsOnRoute(slot *ir.Slot) bool {
	for s := range a.route {
		if s.Node.Op == ir.Exists && s.Node.Slots[0] == slot {
			return true
		}
	}
	return false
}

func (a actor) exists(n *ir.Node, at *Site, k actFn) actFn {
	slot, set, narrow := n.Slots[0], a.eval(n.Kids[0]), a.narrower(n)
	body := a.act(n.Kids[1], at.kid(1), k)
	to, steered := a.steer[slot]
	steered = steered && a.route[at]
	binds := a.steered && (n.Level >= ir.ActionLevel || !slices.Contains(a.picks, slot.Name))
	noted, name := binds && a.action >= 0 && !a.opened, value.String(slot.Name)
	var keeps uint64
	if a.purpose == fast {
		keeps = n.Keeps
	}
	var read func(*frame, value.Value) value.Value
	if a.purpose == tracking {
		read = a.trackedPath(n.Kids[0])
	}
	return func(f *frame) bool {
		w := f.w
		if w.changed&keeps != 0 {
			return true
		}
		var logged, bound, s value.Value
		var one [1]value.Value
		used := w.bound
		if steered {
			logged = to.pick(w.asked)
		}
		if binds && w.asked.Bind != nil {
			if i := w.asked.BindIndex(slot.Name); i >= 0 && used&(1<<i) == 0 {
				bound, w.bound = w.asked.Bind[i].Value, used|1<<i
			}
		}
		if !logged.IsValid() {
			logged, bound = bound, value.Value{}
		}
		if read != nil && logged.IsValid() && !logged.IsPlain() {
			s = read(f, w.asked.Matcher.Resolve(logged, value.Value{}))
		} else {
			s = set(f)
		}
		elems := one[:]
		switch w.at = n.Kids[0]; {
		case logged.IsValid() && !logged.IsPlain() && s.Has(logged):
			one[0] = logged
		case !logged.IsValid() && sets.Size(s) <= limits.SetSize:
			elems = narrow(f, sets.List(s), nil)
		case a.steered || a.initial:
			elems = w.asked.Choices(slot.Name, sets.Check(s), logged)
		default:
			elems = sets.List(s).Elems()
		}
		if bound.IsValid() {
			elems = slices.DeleteFunc(slices.Clone(elems), func(e value.Value) bool { return !w.asked.Matcher.Matches(bound, e) })
		}
		w.spend(len(elems))
		more := len(elems) > 0 || !a.explaining || w.explainNoChoice(n, s, logged)
		notes := noted && (w.asked.WantArgs || a.explaining)
		for i := 0; i < len(elems) && more; i++ {
			if f.cells[slot.Cell] = elems[i]; notes {
				w.step.Bind = append(w.step.Bind, name, elems[i])
			}
			if more = body(f); notes {
				w.step.Bind = w.step.Bind[:len(w.step.Bind)-2]
			}
		}
		w.bound = used
		return more
	}
}

// protecting runs k, which may run the same code again, and then puts back the
// cells that the code had when it called k.
func protecting(f *frame, first, last int, k actFn) bool {
	saved := slices.Clone(f.cells[first:last])
	more := k(f)
	copy(f.cells[first:last], saved)
	return more
}

// forall is the conjunction of its body over a set. The elements still to be
// done are on a stack, since the body's continuation is compiled in.
func (a actor) forall(n *ir.Node, k actFn) actFn {
	elements, cell := a.elements(n.Kids[0]), n.Slots[0].Cell
	var body actFn
	step := func(f *frame) bool {
		w := f.w
		top := len(w.remaining) - 1
		rest := w.remaining[top]
		var more bool
		if len(rest) == 0 {
			w.remaining = w.remaining[:top]
			more = k(f)
		} else {
			f.cells[cell], w.remaining[top] = rest[0], rest[1:]
			more = body(f)
		}
		w.remaining = append(w.remaining[:top], rest)
		return more
	}
	a.steered = false // a name that the event binds once cannot be one of many
	body = a.act(n.Kids[1], nil, func(f *frame) bool { return protecting(f, cell, max(n.Last, cell+1), step) })
	return func(f *frame) bool {
		w, elems := f.w, elements(f)
		if len(elems) > limits.Recursion {
			n.Fail("an action is repeated for more than the limit of %d elements", limits.Recursion)
		}
		w.remaining = append(w.remaining, elems)
		more := step(f)
		w.remaining = w.remaining[:len(w.remaining)-1]
		return more
	}
}

// argument runs an action that was passed to an operator, or defined by LET.
func (a actor) argument(n *ir.Node, at *Site, k actFn) actFn {
	def, hops := n.Slot.Def, a.fn.Hops(n.Slot.Func)
	run := a.in(n.Slot.Func).act(def, at.kid(inner), func(home *frame) bool {
		w := home.w
		top := len(w.returns) - 1
		user := w.returns[top]
		w.returns = w.returns[:top]
		more := protecting(home, def.First, def.Last, func(*frame) bool { return k(user) })
		w.returns = append(w.returns, user)
		return more
	})
	return func(f *frame) bool {
		w := f.w
		w.returns = append(w.returns, f)
		more := run(f.up(hops))
		w.returns = w.returns[:len(w.returns)-1]
		return more
	}
}

func (a actor) call(n *ir.Node, at *Site, k actFn) actFn {
	open := a.opener(n)
	body := later(a.m, func() actFn {
		return a.in(n.Func).act(n.Func.Body, at.kid(inner), func(f *frame) bool { return k(f.caller) })
	})
	return func(f *frame) bool {
		more := body.get()(open(f))
		f.w.leave()
		return more
	}
}

// compose runs A \cdot B through a state in between.
func (a actor) compose(n *ir.Node, k actFn) actFn {
	// Each half takes its view from the stack, and leaves the stack as it found it.
	under := func(adjust func(w *worker, outer view), run actFn, pops bool) actFn {
		return func(f *frame) bool {
			w := f.w
			own, top := w.view, len(w.views)-1
			outer := w.views[top]
			if adjust(w, outer); pops {
				w.views = w.views[:top]
			}
			more := run(f)
			w.views = append(w.views[:top], outer)
			w.restore(own)
			return more
		}
	}
	second := a.act(n.Kids[1], nil, under((*worker).restore, k, true))
	first := a.act(n.Kids[0], nil, under(func(w *worker, outer view) {
		if i := slices.Index(w.next, value.Value{}); i >= 0 {
			n.Kids[0].Fail(`the action before \cdot gives %s' no value`, w.m.info.Vars[i])
		}
		w.look(w.next, outer.next, outer.query)
	}, second, false))
	return func(f *frame) bool {
		w := f.w
		outer := w.view
		w.views = append(w.views, outer)
		w.look(w.now, make(machine.State, len(w.now)), nil)
		more := first(f)
		w.views = w.views[:len(w.views)-1]
		w.restore(outer)
		return more
	}
}

func (u unit) enabled(action *ir.Node) testFn { return u.possible(action, true) }

// possible compiles whether an action can be taken: to some state, or to the one
// that is being looked at.
func (u unit) possible(action *ir.Node, anywhere bool) testFn {
	u.initial = false
	run := u.actor().act(action, nil, func(*frame) bool { return false })
	return func(f *frame) bool {
		w := f.w
		outer, initing := w.view, w.initing
		if w.initing = false; anywhere {
			w.next, w.stamp = make(machine.State, len(w.now)), w.newStamp()
		}
		w.query, w.changed = nil, 0
		stopped := !run(f)
		w.view, w.initing = outer, initing
		return stopped
	}
}
