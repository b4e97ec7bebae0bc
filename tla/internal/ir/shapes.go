package ir

import "github.com/tlatrace/tlatrace/tla/value"

// IsArm reports whether the i-th kid is one of the alternatives of n.
func (n *Node) IsArm(i int) bool {
	return n.Op == Or || n.Op == If && i > 0 || n.Op == Case && (i%2 == 1 || i == len(n.Kids)-1)
}

// IsNative reports whether n is a call of the Go operator with that name.
func (n *Node) IsNative(name string) bool { return n.Op == Native && n.Name == name }

// Variables returns the variables in n, if it is only tuples of variables.
func (n *Node) Variables() (vars []int, ok bool) {
	e := n.Core()
	if e.Op == Var {
		return []int{e.Index}, true
	}
	for _, kid := range e.Kids {
		more, ok := kid.Variables()
		if !ok || e.Op != Tuple {
			return nil, false
		}
		vars = append(vars, more...)
	}
	return vars, e.Op == Tuple
}

// ActionName returns the name of the action that n is a use of, or "".
func (n *Node) ActionName() string {
	if n.Def == nil || n.Op == Native || n.Level != ActionLevel {
		return ""
	}
	return n.Name
}

// Assigned returns the variable that n = e would assign, in an action or in an initial predicate.
func (n *Node) Assigned(initial bool) (int, bool) {
	e := n.Core()
	if !initial {
		if e.Op != Prime {
			return 0, false
		}
		e = e.Kids[0].Core()
	}
	return e.Index, e.Op == Var
}

// MayUse reports whether evaluating n may read a bound name.
func (n *Node) MayUse(slot *Slot) (uses bool) {
	n.Walk(func(part *Node) bool {
		uses = uses || part.Op == Bound && part.Slot == slot || part.Func != nil && part.Func.Outer != nil
		return !uses
	})
	return uses
}

// KeyOf returns the key of the i-th part of a record or a tuple.
func (n *Node) KeyOf(i int) value.Value {
	if n.Op == Record {
		return n.Value.Get(value.Int(i + 1))
	}
	return value.Int(i + 1)
}

// IsDefinition reports whether n is a use of a definition without parameters or free names.
func (n *Node) IsDefinition() bool {
	return n.Op == Call && len(n.Kids) == 0 && n.Func.Outer == nil && n.Func.Outermost == Closed
}

// IsDescribed reports whether n is a set that is mostly not listed, such as a type.
func (n *Node) IsDescribed() bool {
	for range 8 {
		switch {
		case n.IsDefinition():
			n = n.Func.Body
		case n.Op == Union && !n.Kids[1].IsConstant():
			n = n.Kids[1]
		case n.Op == Union || n.Op == Minus || n.Op == Intersect:
			n = n.Kids[0]
		}
	}
	return n.Op == RecordSet || n.Op == Product || n.Op == Powerset || n.Op == FunctionSet ||
		n.IsNative("Seq") || n.IsNative("..")
}

// Asserts reports whether evaluating n may call Assert.
func (n *Node) Asserts() bool { return asserts(n, map[*Func]bool{}) }

func asserts(n *Node, seen map[*Func]bool) (found bool) {
	n.Walk(func(part *Node) bool {
		if fn := part.Func; fn != nil && fn.Body != nil && !seen[fn] {
			seen[fn] = true
			found = found || asserts(fn.Body, seen)
		}
		found = found || part.IsNative("Assert")
		return !found
	})
	return found
}
