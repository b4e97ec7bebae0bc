package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Solver gives, of a set that cannot be listed, some members that include all for which the body of an \E
// holds. It can if each way through the body says x = e or x \in S, as v = Head(queue) does.
type Solver func(f *Frame, set value.Value) (members []value.Value, solved bool)

// solution adds to found the values that a part of the body leaves for the name.
type solution func(f *Frame, found []value.Value) []value.Value

// Solver compiles the solver of the binder n.
func (u Unit) Solver(n *ir.Node, only ir.OnlyArm) Solver {
	p := u.planner(n, only)
	compiled := Later(u.Program, func() solution { return p.solveAll(n.Kids[1]) })
	return func(f *Frame, set value.Value) (members []value.Value, solved bool) {
		solve := compiled.Get()
		// A conjunct that was passed over may be there to prevent an error.
		solved = solve != nil && f.w.Attempt(func() {
			found := slices.DeleteFunc(solve(f, nil), func(v value.Value) bool { return !set.Has(v) })
			members = value.Set(found...).Elems()
		})
		return members, solved
	}
}

// solveAll uses the first conjunct of n that settles the name, and the guards before it. It is nil if none does.
func (u planner) solveAll(n *ir.Node) solution {
	var guards []TestFn
	for _, c := range u.only.Conjuncts(n, true) {
		if c.Op == ir.Exists {
			continue
		}
		if solve := u.solveOne(c); solve != nil {
			return func(f *Frame, found []value.Value) []value.Value {
				if slices.ContainsFunc(guards, func(holds TestFn) bool { return !holds(f) }) {
					return found
				}
				return solve(f, found)
			}
		}
		if c.Asserts() { // what it says of other values is not to be passed over
			return nil
		}
		if u.isKnown(c) {
			guards = append(guards, u.Test(c))
		}
	}
	return nil
}

// isKnown reports whether the state gives n its value before the name has one.
func (u planner) isKnown(n *ir.Node) bool {
	return n.Effects == 0 && u.isGuard(n) && n.IsOutside(u.binder.Slots[0].Serial)
}

func (u planner) solveOne(c *ir.Node) solution {
	slot := u.binder.Slots[0]
	if test := fieldTest(c, slot); len(test) == 1 && u.isKnown(test[0]) {
		equal := u.Solid(test[0])
		return func(f *Frame, found []value.Value) []value.Value { return append(found, equal(f)) }
	}
	switch c.Op {
	case ir.In:
		if name := c.Kids[0].Core(); name.Op == ir.Bound && name.Slot == slot && u.isKnown(c.Kids[1]) {
			set := u.Eval(c.Kids[1])
			return func(f *Frame, found []value.Value) []value.Value {
				s := set(f)
				if sets.Size(s) > limits.SetSize {
					c.Fail("the set cannot be listed")
				}
				return append(found, sets.List(s).Elems()...)
			}
		}
	case ir.Or, ir.If, ir.Case:
		return u.solveArms(c)
	}
	return nil
}

// solveArms takes the arm that the state picks, or else all of them.
func (u planner) solveArms(choice *ir.Node) solution {
	picked := choice.Op != ir.Or
	for i, kid := range choice.Kids {
		if !choice.IsArm(i) && !u.isKnown(kid) {
			picked = false
			if kid.Asserts() {
				return nil
			}
		}
	}
	solved := true
	arms := ByArm(choice, func(i int) solution {
		arm := u.solveAll(choice.Kids[i])
		solved = solved && arm != nil
		return arm
	})
	switch {
	case !solved:
		return nil
	case picked:
		pick := u.Arms(choice)
		return func(f *Frame, found []value.Value) []value.Value { return arms[pick(f)](f, found) }
	}
	return func(f *Frame, found []value.Value) []value.Value {
		for _, arm := range arms {
			if arm != nil { // or it is a condition
				found = arm(f, found)
			}
		}
		return found
	}
}
