package sites

import (
	"fmt"
	"slices"
	"strings"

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
		if n.IsArm(i) && len(n.Kids) > 1 && !leadsAway && t.BranchBit(action, n, i) == 0 &&
			len(t.branches[action]) < 64 {
			at := kid.Span().LinePos()
			name := fmt.Sprintf("%s  %s", at, condition(n, i))
			if slices.Contains(t.Branches(action), name) { // counts are summed by name
				name = fmt.Sprintf("%s  %s", at, kid.Span().Brief(longestName))
			}
			t.branches[action] = append(t.branches[action], branch{n.Src, i, name})
		}
		if n.IsArm(i) || n.Op == ir.And || n.Op == ir.Exists {
			t.findBranches(kid, at.Kid(i), action, depth+1)
		}
	}
}

const longestName = 60

// condition says when an arm of n is taken. A disjunct with no guard of its own goes by its text.
func condition(n *ir.Node, arm int) string {
	text := func(n *ir.Node) string { return n.Span().Brief(longestName) }
	switch kid := n.Kids[arm]; {
	case n.Op == ir.If && arm == 2:
		return "not: " + text(n.Kids[0])
	case n.Op == ir.Case && arm%2 == 0:
		return "OTHER"
	case n.Op != ir.Or:
		return text(n.Kids[arm-1])
	case kid.Op == ir.And:
		var guards []string
		for _, conjunct := range kid.Kids {
			if conjunct.Level < ir.ActionLevel && len(guards) < 2 {
				guards = append(guards, text(conjunct))
			}
		}
		if guards != nil {
			return strings.Join(guards, ` /\ `)
		}
	}
	return text(n.Kids[arm])
}

func (s *Site) leadsToListed() (found bool) {
	s.walk(func(s *Site) { found = found || s.Listed })
	return found
}

// BranchBit returns the bit in machine.Step.Branches for an arm of n, or 0.
func (t *Tree) BranchBit(action int, n *ir.Node, arm int) uint64 {
	if action >= 0 {
		isArm := func(b branch) bool { return b.text == n.Src && b.arm == arm }
		if i := slices.IndexFunc(t.branches[action], isArm); i >= 0 {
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
