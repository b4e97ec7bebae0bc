package sites

import (
	"fmt"
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// branch is an arm of a disjunction, IF or CASE inside an action.
type branch struct {
	text *syntax.Expr
	arm  int
	name string
}

func (t *Tree) findBranches(n *ir.Node, at *Site, action, depth int) {
	if n.Level != ir.ActionLevel || at != nil && at.Listed && at.Action != action || depth > 200 {
		return
	}
	if n.Inner() != nil {
		t.findBranches(n.Inner(), at.Kid(Inner), action, depth+1)
		return
	}
	for i, kid := range n.Kids {
		leadsAway := at.Kid(i) != nil && at.Kid(i).leadsToListed()
		if n.IsArm(i) && len(n.Kids) > 1 && !leadsAway && t.BranchBit(action, n, i) == 0 && len(t.branches[action]) < 64 {
			name := fmt.Sprintf("%s  %s", kid.Span().LinePos(), kid.Span().Brief(60))
			t.branches[action] = append(t.branches[action], branch{n.Src, i, name})
		}
		if n.IsArm(i) || n.Op == ir.And || n.Op == ir.Exists {
			t.findBranches(kid, at.Kid(i), action, depth+1)
		}
	}
}

func (s *Site) leadsToListed() (found bool) {
	s.walk(func(s *Site) { found = found || s.Listed })
	return found
}

// BranchBit returns the bit in machine.Step.Branches for an arm of n, or 0.
func (t *Tree) BranchBit(action int, n *ir.Node, arm int) uint64 {
	if action >= 0 {
		if i := slices.IndexFunc(t.branches[action], func(b branch) bool { return b.text == n.Src && b.arm == arm }); i >= 0 {
			return 1 << i
		}
	}
	return 0
}

// Branches names the branches of an action, in the order of their bits.
func (t *Tree) Branches(action int) (names []string) {
	for _, b := range t.branches[action] {
		names = append(names, b.name)
	}
	return names
}
