package resolve

import (
	"slices"
	"strconv"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// selection is the way down to a part of a definition, such as Init!2, Inv!(x)
// or Op!label(x).
type selection struct {
	at     *syntax.Expr
	lets   []*syntax.Expr // those that were entered, outermost first
	params []*syntax.Decl // the definition's, and then the names bound on the way
}

// partOf returns a definition that stands for a part of d. It takes the
// arguments of d and then those of each selector.
func partOf(d *syntax.Decl, selectors []*syntax.Expr) *syntax.Decl {
	part := &syntax.Decl{Span: d.Span, Kind: syntax.Definition, Name: d.Name}
	if d.Body == nil {
		selectors[0].Fail("%s has no parts to select", d.Name)
	}
	s := &selection{at: d.Body, params: slices.Clone(d.Params)}
	for _, selector := range selectors {
		if !s.take(selector) {
			selector.Fail("%s has no part !%s", s.at.Text(), selector.Name)
		}
	}
	part.Body, part.Params, part.Arity = s.at, s.params, len(s.params)
	for _, let := range slices.Backward(s.lets) {
		part.Body = &syntax.Expr{Span: s.at.Span, Kind: syntax.Let, Defs: let.Defs, Args: []*syntax.Expr{part.Body}}
	}
	return part
}

// take follows one selector, and reports whether it names anything.
func (s *selection) take(selector *syntax.Expr) bool {
	name := selector.Name
	if name == ":" {
		return true
	}
	labelled := s.at
	for s.at.Kind == syntax.Label {
		s.at = s.at.Args[0]
	}
	e := s.at
	if e.Kind == syntax.Let {
		if i := slices.IndexFunc(e.Defs, func(d *syntax.Decl) bool { return d.Name == name && d.Body != nil }); i >= 0 {
			s.at, s.lets, s.params = e.Defs[i].Body, append(s.lets, e), append(s.params, e.Defs[i].Params...)
			return true
		}
	}
	operands := operandsOf(e)
	position, err := strconv.Atoi(name)
	switch {
	case name == "" || name == "@":
		if e.Bounds == nil {
			return false
		}
		s.at, s.params = e.Args[0], append(s.params, boundNames(e)...)
		return true
	case name == "<<":
		position = 1
	case name == ">>":
		position = 2
	case err != nil:
		return s.findLabel(labelled, name, nil)
	}
	if position < 1 || position > len(operands) || operands[position-1] == nil {
		return false
	}
	if s.at = operands[position-1]; e.Kind == syntax.Let {
		s.lets = append(s.lets, e)
	}
	return true
}

func boundNames(e *syntax.Expr) (names []*syntax.Decl) {
	for _, b := range e.Bounds {
		names = append(names, b.Names...)
	}
	return names
}

// operandsOf returns the parts of e that have a number. One that is nil cannot
// be selected.
func operandsOf(e *syntax.Expr) (operands []*syntax.Expr) {
	switch {
	case e.Bounds != nil:
		for _, b := range e.Bounds {
			operands = append(operands, b.Set)
		}
		return slices.Compact(operands) // x, y \in S has one set
	case e.Kind == syntax.Record || e.Kind == syntax.RecordSet:
		for pair := range slices.Chunk(e.Args, 2) {
			operands = append(operands, pair[1])
		}
	case e.Kind == syntax.Case: // each arm is a pair of its guard and its value
		for arm := range slices.Chunk(e.Args, 2) {
			if len(arm) == 1 {
				arm = []*syntax.Expr{{Span: arm[0].Span, Name: "TRUE"}, arm[0]}
			}
			operands = append(operands, &syntax.Expr{Span: arm[0].Span, Kind: syntax.Tuple, Args: arm})
		}
	case e.Kind == syntax.Except:
		return e.Args[:1]
	case e.Kind == syntax.Fairness:
		return []*syntax.Expr{e.Args[1], e.Args[0]}
	case e.Ref != nil:
		for _, through := range e.Ref.Via {
			operands = append(operands, through.Args...)
		}
		return append(operands, e.Ref.Args...)
	case e.Chained: // a /\ b /\ c is (a /\ b) /\ c
		last := len(e.Args) - 1
		left := &syntax.Expr{Span: e.Span, Name: e.Name, Args: e.Args[:last], Chained: last > 2}
		left.End = e.Args[last-1].End
		return []*syntax.Expr{left, e.Args[last]}
	default:
		return e.Args
	}
	return operands
}

// findLabel looks in e for a label that lies under no other. Its parameters are
// the names that are bound around it.
func (s *selection) findLabel(e *syntax.Expr, name string, bound []*syntax.Decl) bool {
	if e.Kind == syntax.Label {
		return e.Name == name && s.enterLabel(e, bound)
	}
	for _, b := range e.Bounds {
		if b.Set != nil && s.findLabel(b.Set, name, bound) {
			return true
		}
	}
	lets := s.lets
	if e.Kind == syntax.Let {
		s.lets = append(s.lets, e)
	}
	bound = slices.Concat(bound, boundNames(e))
	for _, part := range e.Args {
		if part.Kind != syntax.Clause && s.findLabel(part, name, bound) {
			return true
		}
	}
	s.lets = lets
	return false
}

func (s *selection) enterLabel(label *syntax.Expr, bound []*syntax.Decl) bool {
	if len(label.Params) != len(bound) {
		label.Fail("the label %s must list the names that are bound around it", label.Name)
	}
	for _, param := range label.Params {
		i := slices.IndexFunc(bound, func(d *syntax.Decl) bool { return d.Name == param.Name })
		if i < 0 || slices.Contains(s.params, bound[i]) {
			param.Fail("the label %s must list the names that are bound around it", label.Name)
		}
		s.params = append(s.params, bound[i])
	}
	s.at = label.Args[0]
	return true
}
