package resolve

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// An instance gives the module that holds it copies of the definitions. So in TLC
// a configuration that replaces I!Op replaces only what the root module calls so,
// and not Op inside the instance.

// standIn is such a copy, made only if it is replaced.
type standIn struct {
	ref  *syntax.Ref
	decl *syntax.Decl
}

// Replaceable returns the declaration that a configuration replaces by naming e,
// an operator of the root module.
func (p *Program) Replaceable(e *syntax.Expr) *syntax.Decl {
	ref := e.Ref
	isNamed := slices.ContainsFunc(ref.Via, func(t syntax.Through) bool { return t.Instance.Name != "" })
	hasArgs := slices.ContainsFunc(ref.Via, func(t syntax.Through) bool { return t.Instance.Params != nil })
	if ref.Via == nil || hasArgs || !isNamed && p.byAST[ref.Decl.Owner].Parameters == nil {
		return ref.Decl
	}
	if p.StandIn(ref) == nil {
		copied := *ref.Decl
		copied.Name = e.Text()
		p.standIns = append(p.standIns, standIn{ref, &copied})
	}
	return p.StandIn(ref)
}

// StandIn returns what Replaceable has made for a reference in the root module, or nil.
func (p *Program) StandIn(ref *syntax.Ref) *syntax.Decl {
	isSame := func(a, b syntax.Through) bool { return a.Instance == b.Instance }
	for _, s := range p.standIns {
		if s.ref.Decl == ref.Decl && ref.Part == nil && slices.EqualFunc(s.ref.Via, ref.Via, isSame) {
			return s.decl
		}
	}
	return nil
}
