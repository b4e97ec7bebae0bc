package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Site is a place in Next on the way to a named action. Sites form a tree, where
// the nodes that they stand for share definitions.
type Site struct {
	Node   *ir.Node
	Parent *Site
	kids   map[int]*Site // by index in Node.Kids, or inner

	name   string // of the action that is used here, if one is
	action int
	listed bool // steps through here count as that action
}

// inner is the index of the site for Node.Inner().
const inner = -1

func (s *Site) kid(i int) *Site {
	if s == nil {
		return nil
	}
	return s.kids[i]
}

func actionName(n *ir.Node) string {
	if n.Def == nil || n.Op == ir.Native || n.Level != ir.ActionLevel {
		return ""
	}
	return n.Name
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
	s := &Site{Node: n, name: actionName(n), kids: map[int]*Site{}}
	descend := func(i int, kid *ir.Node) {
		if found := f.findSites(kid, insideAction || s.name != "" && depth > 0, depth+1); found != nil {
			found.Parent, s.kids[i] = s, found
		}
	}
	steps := slices.DeleteFunc(slices.Clone(n.Kids), func(kid *ir.Node) bool { return kid.Level != ir.ActionLevel })
	if n.Inner() != nil && (n.Def == nil || !n.Def.IsRecursive) {
		descend(inner, n.Inner())
	} else {
		for i, kid := range n.Kids {
			if isArm(n, i) || n.Op == ir.Exists && i == 1 || n.Op == ir.And && (len(steps) == 1 || !insideAction || f.isMenu(kid)) {
				descend(i, kid)
			}
		}
	}
	if s.name == "" && len(s.kids) == 0 {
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
		s.walk(func(s *Site) { names[s.name] = true })
	}
	delete(names, "")
	return len(names) > 1
}

func (s *Site) walk(visit func(*Site)) {
	visit(s)
	for i := inner; i < len(s.Node.Kids); i++ {
		if kid := s.kids[i]; kid != nil {
			kid.walk(visit)
		}
	}
}

// isCovered reports whether every step through s goes through an action below it.
func (s *Site) isCovered() bool {
	covers := func(kid *Site) bool { return kid != nil && (kid.name != "" || kid.isCovered()) }
	for i, kid := range s.Node.Kids {
		if isArm(s.Node, i) && kid.Level == ir.ActionLevel && !covers(s.kids[i]) {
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
	if op := s.Node.Op; op == ir.Or && len(s.kids) > 1 || op == ir.Exists && !begun && s.kids[1].name != "" {
		return true
	}
	for _, kid := range s.kids {
		if kid.name == "" && kid.isChoice(begun || s.Node.Op == ir.And) {
			return true
		}
	}
	return false
}

// list decides which names are the spec's actions, and which only group them.
func (s *Site) list(isRoot bool) {
	if s.name != "" {
		// A definition with parameters has already been given its arguments.
		hasParams := s.Node.Def != nil && len(s.Node.Def.Params) > 0
		s.listed = !s.isCovered() || !isRoot && !s.isChoice(hasParams)
	}
	if s.listed && !isRoot {
		return
	}
	for _, kid := range s.kids {
		kid.list(isRoot && s.name == "")
	}
}

// findActions fills in the machine's actions from its next-state relation.
func (m *Machine) findActions() {
	next, finder := m.next.node, &siteFinder{}
	if m.sites = finder.findSites(next, false, 0); m.sites == nil {
		m.sites = &Site{Node: next}
	}
	if finder.visits > maxVisits {
		panic(next.Span().Pos().Errorf("the next-state relation has over %d parts once its definitions are expanded", maxVisits))
	}
	if m.sites.name == "" {
		m.sites.name = "Next"
	}
	m.sites.list(true)
	add := func(name string, s *Site) int {
		i := slices.Index(m.info.ActionNames(), name)
		if i < 0 {
			a := machine.Action{Name: name, Group: true, Pos: lineOf(s.Node.Span())}
			if d := s.Node.Def; d != nil {
				a.Pos = lineOf(d.Span)
				for _, param := range d.Params {
					a.Params = append(a.Params, param.Name)
				}
			}
			i, m.info.Actions = len(m.uses), append(m.info.Actions, a)
			m.uses, m.branches = append(m.uses, nil), append(m.branches, nil)
		}
		m.uses[i] = append(m.uses[i], s)
		return i
	}
	m.sites.walk(func(s *Site) {
		if s.name == "" {
			return
		}
		if s.action = add(s.name, s); s.listed {
			m.info.Actions[s.action].Group = false
			m.findBranches(s.Node, s, s.action, 0)
		}
	})
	// An action of an instance may go by its own name, where no other has it.
	own := m.info.ActionNames()
	m.sites.walk(func(s *Site) {
		if short := s.name[strings.LastIndexByte(s.name, '!')+1:]; short != s.name && !slices.Contains(own, short) {
			add(short, s)
		}
	})
}

// branch is an arm of a disjunction, IF or CASE inside an action.
type branch struct {
	text *syntax.Expr
	arm  int
	name string
}

func (m *Machine) findBranches(n *ir.Node, at *Site, action, depth int) {
	if n.Level != ir.ActionLevel || at != nil && at.listed && at.action != action || depth > 200 {
		return
	}
	if n.Inner() != nil {
		m.findBranches(n.Inner(), at.kid(inner), action, depth+1)
		return
	}
	for i, kid := range n.Kids {
		leadsAway := at.kid(i) != nil && at.kid(i).leadsToListed()
		if isArm(n, i) && len(n.Kids) > 1 && !leadsAway && m.branchBit(action, n, i) == 0 && len(m.branches[action]) < 64 {
			name := fmt.Sprintf("%s  %s", lineOf(kid.Span()), brief(kid.Span().Text(), 60))
			m.branches[action] = append(m.branches[action], branch{n.Src, i, name})
		}
		if isArm(n, i) || n.Op == ir.And || n.Op == ir.Exists {
			m.findBranches(kid, at.kid(i), action, depth+1)
		}
	}
}

func (s *Site) leadsToListed() (found bool) {
	s.walk(func(s *Site) { found = found || s.listed })
	return found
}

func (m *Machine) branchBit(action int, n *ir.Node, arm int) uint64 {
	if action >= 0 {
		if i := slices.IndexFunc(m.branches[action], func(b branch) bool { return b.text == n.Src && b.arm == arm }); i >= 0 {
			return 1 << i
		}
	}
	return 0
}

// Branches implements machine.Machine.
func (m *Machine) Branches(action int) (names []string) {
	for _, b := range m.branches[action] {
		names = append(names, b.name)
	}
	return names
}

// Uses returns the places in Next at which an action is used.
func (m *Machine) Uses(action int) []*Site { return m.uses[action] }

// Steering says that a bound name is, or is part of, an action's argument.
type Steering struct {
	Arg  int
	Path []value.Value
}

// Steer finds the names that the arguments at s are made of.
func (s *Site) Steer() map[*ir.Slot]Steering {
	found := map[*ir.Slot]Steering{}
	var visit func(n *ir.Node, to Steering)
	visit = func(n *ir.Node, to Steering) {
		for n != nil && n.Op == ir.Lazy {
			n = n.Slot.Def
		}
		switch {
		case n == nil:
		case n.Op == ir.Bound:
			if _, known := found[n.Slot]; !known {
				found[n.Slot] = to
			}
		case n.Op == ir.Tuple || n.Op == ir.Record:
			for i, kid := range n.Kids {
				key := value.Int(i + 1)
				if n.Op == ir.Record {
					key = n.Value.Elems()[i]
				}
				visit(kid, Steering{to.Arg, append(slices.Clip(to.Path), key)})
			}
		}
	}
	for i, arg := range s.Node.Args {
		visit(arg, Steering{Arg: i})
	}
	return found
}

// pick returns the part of a query's arguments that the steering points at.
func (to Steering) pick(q *machine.Query) value.Value {
	v := q.Arg(to.Arg)
	for _, key := range to.Path {
		if v.Kind() == value.KindArray {
			v = value.Tuple(v.Elems()...)
		}
		v = v.Get(key)
	}
	return v
}

// Picks returns the names that n binds with \E where that can make it true: those
// of quantifiers over steps, and those in its guards.
func Picks(n *ir.Node) (steps, guards []string) {
	var visit func(n *ir.Node, depth int)
	visit = func(n *ir.Node, depth int) {
		switch {
		case depth > 200:
		case n.Inner() != nil:
			visit(n.Inner(), depth+1)
		case n.Op == ir.Exists && n.Level == ir.ActionLevel:
			steps = append(steps, n.Slots[0].Name)
		case n.Op == ir.Exists:
			guards = append(guards, n.Slots[0].Name)
		}
		for i, kid := range n.Kids {
			if n.Op == ir.And || isArm(n, i) || (n.Op == ir.Exists || n.Op == ir.Implies) && i == 1 {
				visit(kid, depth+1)
			}
		}
	}
	visit(n, 0)
	return steps, guards
}
