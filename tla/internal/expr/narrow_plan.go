package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// before returns a compiler for code that runs before slot is bound.
func (u Unit) before(slot *ir.Slot) Unit {
	if u.early == 0 || slot.Serial < u.early {
		u.early = slot.Serial
	}
	return u
}

// plan is what can be settled about a binder's body before looping over its set.
type plan struct {
	guards []TestFn   // do not mention the element
	equals EvalFn     // the element must be this
	fields [][]EvalFn // it must have, for each, the first value at the path of the rest
	change *change

	// These serve large sets only.
	clues []clue
	keeps uint64           // the variables that stay unchanged
	arms  *Delayed[[]plan] // of a disjunction: the element must suit one of them
}

// planner makes the plans of one binder.
type planner struct {
	Unit
	binder *ir.Node
	only   ir.OnlyArm
}

func (u Unit) planner(binder *ir.Node, only ir.OnlyArm) planner {
	return planner{u.before(binder.Slots[0]), binder, only}
}

func (u planner) plan(conjuncts []*ir.Node) (p plan) {
	slot, stepped := u.binder.Slots[0], false
	for _, c := range conjuncts {
		if c.Op == ir.Exists {
			continue
		}
		isStep := c.Level == ir.ActionLevel && c.Effects == 0 && u.binder.Op == ir.Exists
		// What an assertion says of an element is not to be passed over.
		if !isStep && !stepped && (!u.isGuard(c) || c.IsNative("Assert")) {
			break
		}
		if (c.Op == ir.Or || c.Op == ir.If) && p.arms == nil && (isStep || u.isGuard(c)) && !c.IsOutside(slot.Serial) {
			p.arms = Later(u.Program, func() []plan { return u.arms(c) })
		}
		if isStep {
			if p.change == nil {
				p.change = u.changeBy(c, slot)
			}
			p.clues, p.keeps, stepped = u.appendClue(p.clues, c, slot), p.keeps|c.Keeps, true
		}
		if stepped {
			continue
		}
		switch test := fieldTest(c, slot); {
		case len(test) == 1 && p.equals == nil:
			p.equals = u.Solid(test[0])
		case test != nil:
			p.fields = append(p.fields, u.each(test, u.Solid))
		case c.IsOutside(slot.Serial):
			p.guards = append(p.guards, u.Test(c))
		}
	}
	return p
}

// isGuard reports whether c only tests the state.
func (u planner) isGuard(c *ir.Node) bool {
	return c.Effects&^ir.UsesParam == 0 && c.Level <= ir.StateLevel && (!u.Initial || c.Level == ir.ConstantLevel)
}

func (u planner) arms(choice *ir.Node) (plans []plan) {
	for i, arm := range choice.Kids {
		if choice.Op == ir.If && i == 1 {
			plans = append(plans, u.plan(append(u.only.Conjuncts(choice.Kids[0], true),
				u.only.Conjuncts(arm, true)...)))
		} else if choice.IsArm(i) {
			plans = append(plans, u.plan(u.only.Conjuncts(arm, true)))
		}
	}
	return plans
}

// fieldTest returns, if c is element[key]... = value, the value and the keys.
func fieldTest(c *ir.Node, slot *ir.Slot) []*ir.Node {
	for side := 0; c.Op == ir.Equal && side < 2; side++ {
		p := c.Kids[side].Path()
		parts := append([]*ir.Node{c.Kids[1-side]}, p.Keys...)
		if p.Root.Op == ir.Bound && p.Root.Slot == slot && !slices.ContainsFunc(parts, func(part *ir.Node) bool {
			return !part.IsOutside(slot.Serial)
		}) {
			return parts
		}
	}
	return nil
}

// sieve is the guards that an action puts on the element that it picks.
type sieve struct {
	passes TestFn
	// passing gives all that pass, if it can from an earlier evaluation. It is nil if the index does as well.
	passing func(*Frame, value.Value) value.Value
	// alike is set if the rest of the action does not mention the element, so any that
	// passes gives the same steps; and named if it may still be an argument of the action.
	alike, named bool
}

func (u planner) sieve() (s sieve) {
	n, slot := u.binder, u.binder.Slots[0]
	guards := &ir.Node{Op: ir.And, Src: n.Src, Facts: ir.Facts{Level: ir.StateLevel, Outermost: slot.Serial}}
	s.alike = n.Effects == 0
	for _, c := range u.only.Conjuncts(n.Kids[1], false) {
		switch {
		case c.IsOutside(slot.Serial):
		case u.isGuard(c) && c.Effects == 0 && c.IsOutside(slot.Serial+1):
			guards.Kids, guards.Vars = append(guards.Kids, c), guards.Vars|c.Vars
		default:
			s.alike = false
		}
	}
	if n.Kids[1].Asserts() {
		return sieve{}
	}
	n.Kids[1].Walk(func(part *ir.Node) bool {
		s.named = s.named || part.ActionName() != "" && slices.ContainsFunc(part.Args, func(arg *ir.Node) bool {
			return arg != nil && !arg.IsOutside(slot.Serial)
		})
		return !s.named
	})
	s.passes = u.Test(guards)
	if slices.ContainsFunc(guards.Kids, func(c *ir.Node) bool { return fieldTest(c, slot) == nil }) {
		filter := &ir.Node{Op: ir.Filter, Kids: []*ir.Node{n.Kids[0], guards}, Slots: n.Slots, Src: n.Src}
		s.passing = u.trackedFilter(filter, u.Narrowing(filter, nil), s.passes)
	}
	return s
}
