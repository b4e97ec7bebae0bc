package ir

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// hiding is the inside of an ENABLED that stands in an instantiated module.
//
// ENABLED binds that module's primed variables before the instance replaces
// them: under WITH n <- t \div 2, ENABLED (n' = n + 1) asks for some n', not for
// some t'. A variable that is replaced by a variable of its own needs nothing.
// Each other one gets a cell after the spec's variables, and becomes a Hidden.
type hiding struct {
	outer *hiding
	in    *Instance
	cells map[*syntax.Decl]int
	all   []int // the cells of this and the outer ones
	// computed marks one under which some variable is replaced by more than a variable.
	computed bool
}

// enabled returns ENABLED of what lower makes, for text that stands in env.
func (l *Lowerer) enabled(env *Env, lower func() *Node) *Node {
	outer := l.hiding
	l.hiding = l.hidingIn(env.Instance)
	n := node(Enabled, lower())
	if l.hiding != nil {
		n.Hides = l.hiding.all
	}
	l.hiding = outer
	return n
}

func (l *Lowerer) hidingIn(in *Instance) *hiding {
	if in.Decl == nil || l.hiding != nil && l.hiding.in == in {
		return l.hiding
	}
	if h, known := in.hidings[l.hiding]; known {
		return h
	}
	h := &hiding{outer: l.hiding, in: in, cells: map[*syntax.Decl]int{}}
	if h.outer != nil {
		h.all, h.computed = slices.Clone(h.outer.all), h.outer.computed
	}
	taken := map[int]bool{}
	for _, s := range in.Decl.With {
		if s.Target.Kind != syntax.Variable {
			continue
		}
		n := l.substitute(in.substitutes[s.Target]).Core()
		if n.Op == Var && !taken[n.Index] {
			taken[n.Index] = true
			continue
		}
		h.computed = h.computed || n.Op != Var
		h.cells[s.Target] = len(l.Vars) + l.hiddenCells
		h.all = append(h.all, h.cells[s.Target])
		l.hiddenCells++
	}
	if len(h.cells) == 0 {
		h = l.hiding
	}
	in.hidings[l.hiding] = h
	return h
}

// substituted lowers a use of d, which an instance replaces as m says.
func (l *Lowerer) substituted(d *syntax.Decl, m *Meaning) *Node {
	for h := l.hiding; h != nil; h = h.outer {
		if h.in.substitutes[d] != m {
			continue
		}
		inner := l.hiding
		l.hiding = h.outer
		n := l.substitute(m)
		l.hiding = inner
		if cell, isHidden := h.cells[d]; isHidden {
			return &Node{Op: Hidden, Index: cell, Name: d.Name, Kids: []*Node{n}}
		}
		return n
	}
	return l.substitute(m)
}

// stale returns the text of an argument or a LET definition that was lowered
// outside the ENABLED in which it is now used, if it may mention what that hides.
func (l *Lowerer) stale(d *syntax.Decl, m *Meaning) *syntax.Expr {
	if l.hiding == nil || m.hiding == l.hiding || m.Env == nil || m.Node.Op == Const || m.Node.Op == Bound {
		return nil
	}
	if m.Expr != nil && !l.hiding.computed {
		return nil // TLC replaces the variables in an argument first, which it can do only if they stay variables
	}
	for in := m.Env.Instance; in != nil; in = in.Outer {
		if in == l.hiding.in && m.Expr != nil {
			return m.Expr
		} else if in == l.hiding.in {
			return d.Body
		}
	}
	return nil
}

// hidingFor returns the hiding under which a module's definition is shared. One
// that mentions no variable has the same value under all.
func (l *Lowerer) hidingFor(d *syntax.Decl) *hiding {
	if l.hiding == nil || !mentionsVariable(d.Body, map[*syntax.Decl]bool{d: true}) {
		return nil
	}
	return l.hiding
}

func mentionsVariable(e *syntax.Expr, seen map[*syntax.Decl]bool) bool {
	if e == nil {
		return false
	}
	parts := slices.Clone(e.Args)
	for _, b := range e.Bounds {
		parts = append(parts, b.Set)
	}
	if ref := e.Ref; ref != nil {
		if ref.Decl.Kind == syntax.Variable {
			return true
		}
		if !seen[ref.Decl] {
			seen[ref.Decl], parts = true, append(parts, ref.Decl.Body)
		}
		for _, through := range ref.Via {
			for _, s := range through.Instance.With {
				if !seen[through.Instance] {
					parts = append(parts, s.Expr)
				}
			}
			seen[through.Instance] = true
		}
	}
	return slices.ContainsFunc(parts, func(part *syntax.Expr) bool { return mentionsVariable(part, seen) })
}
