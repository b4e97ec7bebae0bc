// Package sites finds the actions of a spec: the places in its next-state
// relation that an event can name.
package sites

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/pluscal"
)

// Site is a place in Next on the way to a named action. Sites form a tree, where
// the nodes that they stand for share definitions.
type Site struct {
	Node   *ir.Node
	Parent *Site
	kids   map[int]*Site // by index in Node.Kids, or Inner

	Name   string // of the action that is used here, if one is
	Action int    // its index in Tree.Actions
	Listed bool   // steps through here count as that action
}

// Inner is the index of the site for Node.Inner().
const Inner = -1

// Kid returns the site of the i-th kid of the node, if it has one. s may be nil.
func (s *Site) Kid(i int) *Site {
	if s == nil {
		return nil
	}
	return s.kids[i]
}

// maxVisits bounds a walk of Next, in which definitions that use each other twice
// over make exponentially many paths.
const maxVisits = 1_000_000

type siteFinder struct{ visits int }

// findSites looks for actions through disjunctions, quantifiers, guards and
// instances. Inside an action it does not look into one conjunct of several, or
// a helper such as Send would pass for an action.
func (f *siteFinder) findSites(n *ir.Node, insideAction bool, depth int) *Site {
	if f.visits++; n.Level != ir.ActionLevel || depth > 200 || f.visits > maxVisits {
		return nil
	}
	s := &Site{Node: n, Name: n.ActionName(), kids: map[int]*Site{}}
	descend := func(i int, kid *ir.Node) {
		if found := f.findSites(kid, insideAction || s.Name != "" && depth > 0, depth+1); found != nil {
			found.Parent, s.kids[i] = s, found
		}
	}
	steps := slices.DeleteFunc(slices.Clone(n.Kids), func(kid *ir.Node) bool { return kid.Level != ir.ActionLevel })
	if n.Inner() != nil && (n.Def == nil || !n.Def.IsRecursive) {
		descend(Inner, n.Inner())
	} else {
		for i, kid := range n.Kids {
			if n.IsArm(i) || n.Op == ir.Exists && i == 1 ||
				n.Op == ir.And && (len(steps) == 1 || !insideAction || f.isMenu(kid)) {
				descend(i, kid)
			}
		}
	}
	if s.Name == "" && len(s.kids) == 0 {
		return nil
	}
	return s
}

// isMenu reports whether n is a choice between different named actions.
func (f *siteFinder) isMenu(n *ir.Node) bool {
	for n = n.Core(); n.Op == ir.Exists; {
		n = n.Kids[1].Core()
	}
	if n.Op != ir.Or {
		return false
	}
	names := map[string]bool{}
	for _, kid := range n.Kids {
		s := f.findSites(kid, true, 1)
		if s == nil {
			return false
		}
		s.walk(func(s *Site) { names[s.Name] = true })
	}
	delete(names, "")
	return len(names) > 1
}

func (s *Site) walk(visit func(*Site)) {
	visit(s)
	for i := Inner; i < len(s.Node.Kids); i++ {
		if kid := s.kids[i]; kid != nil {
			kid.walk(visit)
		}
	}
}

// isCovered reports whether every step through s goes through an action below it.
func (s *Site) isCovered() bool {
	covers := func(kid *Site) bool { return kid != nil && (kid.Name != "" || kid.isCovered()) }
	for i, kid := range s.Node.Kids {
		if s.Node.IsArm(i) && kid.Level == ir.ActionLevel && !covers(s.kids[i]) {
			return false
		}
	}
	for _, kid := range s.kids {
		if covers(kid) {
			return true
		}
	}
	return false
}

// isChoice reports whether s chooses among actions or, unless it has begun to be
// an action itself, among their arguments.
func (s *Site) isChoice(begun bool) bool {
	if op := s.Node.Op; op == ir.Or && len(s.kids) > 1 || op == ir.Exists && !begun && s.kids[1].Name != "" {
		return true
	}
	for _, kid := range s.kids {
		if kid.Name == "" && kid.isChoice(begun || s.Node.Op == ir.And) {
			return true
		}
	}
	return false
}

// list decides which names are the spec's actions, and which only group them.
func (s *Site) list(isRoot bool) {
	if s.Name != "" {
		// A definition with parameters has already been given its arguments.
		hasParams := s.Node.Def != nil && len(s.Node.Def.Params) > 0
		// A PlusCal process is a group of its labels, even if it has only one.
		isProcess := func() bool { return s.Node.Def != nil && pluscal.IsTranslated(s.Node.Def.Span) }
		s.Listed = !s.isCovered() || !isRoot && !s.isChoice(hasParams) && !isProcess()
	}
	if s.Listed && !isRoot {
		return
	}
	for _, kid := range s.kids {
		kid.list(isRoot && s.Name == "")
	}
}

// Tree is a next-state relation with its actions.
type Tree struct {
	Root     *Site
	Actions  []machine.Action
	uses     [][]*Site  // of each action
	branches [][]branch // likewise
}

func (t *Tree) names() []string { return (&machine.Info{Actions: t.Actions}).ActionNames() }

// Find finds the actions in a next-state relation.
func Find(next *ir.Node) *Tree {
	t, finder := &Tree{}, &siteFinder{}
	if t.Root = finder.findSites(next, false, 0); t.Root == nil {
		t.Root = &Site{Node: next}
	}
	if finder.visits > maxVisits {
		next.Fail("the next-state relation has over %d parts once its definitions are expanded", maxVisits)
	}
	if t.Root.Name == "" {
		t.Root.Name = "Next"
	}
	t.Root.list(true)
	add := func(name string, s *Site) int {
		i := slices.Index(t.names(), name)
		if i < 0 {
			a := machine.Action{Name: name, Group: true, Pos: s.Node.Span().LinePos()}
			if d := s.Node.Def; d != nil {
				a.Pos = d.LinePos()
				for _, param := range d.Params {
					a.Params = append(a.Params, param.Name)
				}
			}
			i, t.Actions = len(t.uses), append(t.Actions, a)
			t.uses, t.branches = append(t.uses, nil), append(t.branches, nil)
		}
		t.uses[i] = append(t.uses[i], s)
		t.Actions[i].Picks = append(t.Actions[i].Picks, s.bindable()...)
		return i
	}
	t.Root.walk(func(s *Site) {
		if s.Name == "" {
			return
		}
		if s.Action = add(s.Name, s); s.Listed {
			t.Actions[s.Action].Group = s.onlyEndsAlgorithm()
			t.findBranches(s.Node, s, s.Action, 0)
		}
	})
	// An action of an instance may go by its own name, where no other has it.
	own := t.names()
	t.Root.walk(func(s *Site) {
		if short := s.Name[strings.LastIndexByte(s.Name, '!')+1:]; short != s.Name && !slices.Contains(own, short) {
			add(short, s)
		}
	})
	return t
}

// Uses returns the places in Next at which an action is used.
func (t *Tree) Uses(action int) []*Site { return t.uses[action] }

// onlyEndsAlgorithm reports whether s is listed only for the step with which the
// PlusCal translator lets a finished algorithm stutter. Older translators wrote
// that step into Next itself. No program takes it, so it is no action to cover.
func (s *Site) onlyEndsAlgorithm() bool {
	d := s.Node.Def
	return d != nil && (d.Name == "Terminating" || d.Name == "Next" && len(s.kids) > 0) && pluscal.IsTranslated(d.Span)
}

// bindable returns the names that an \E binds in the action used here, or on the way to it.
func (s *Site) bindable() []string {
	names, inGuards := Picks(s.Node)
	for above := s.Parent; above != nil; above = above.Parent {
		if above.Node.Op == ir.Exists {
			names = append(names, above.Node.Slots[0].Names()...)
		}
	}
	return append(names, inGuards...)
}
