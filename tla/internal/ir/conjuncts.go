package ir

// OnlyArm returns the one arm of a disjunction that is being compiled, or nil. It may be nil itself.
type OnlyArm func(disjunction *Node) *Node

// Conjuncts returns the parts that must all hold for n to be true, in the order in
// which they are evaluated. With nested, each \E is followed by those inside it.
func (only OnlyArm) Conjuncts(n *Node, nested bool) (parts []*Node) {
	switch {
	case n.Op == Let:
		return only.Conjuncts(n.Kids[0], nested)
	case n.Op == Or && only != nil && only(n) != nil:
		return only.Conjuncts(only(n), nested)
	case n.Op == Exists && nested:
		return append([]*Node{n}, only.Conjuncts(n.Kids[1], nested)...)
	case n.Op == And:
		for _, kid := range n.Kids {
			parts = append(parts, only.Conjuncts(kid, nested)...)
		}
		return parts
	}
	return []*Node{n}
}

// Decisive returns what must hold of an element for it to count in the binder n.
func (only OnlyArm) Decisive(n *Node) []*Node {
	body := n.Kids[1]
	if n.Op != Forall {
		return only.Conjuncts(body, true)
	}
	for body.Op == Let {
		body = body.Kids[0]
	}
	if body.Op == Implies || body.Op == Not {
		return only.Conjuncts(body.Kids[0], true)
	}
	return nil
}
