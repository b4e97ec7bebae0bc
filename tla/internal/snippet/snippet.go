// Package snippet parses and resolves the TLA+ text of a mapping, against a spec.
//
// A definition that does not read the log joins the spec's root module, so it can serve as an
// initial predicate or an invariant. One that does is put in a LET around each expression, where
// the names of the log's lines are bound.
package snippet

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// Scope is a spec with a mapping's definitions.
type Scope struct {
	// Bound declares the line and the one before it, in that order.
	Bound []*syntax.Decl
	// Shared are the definitions that joined the root module.
	Shared []*syntax.Decl

	program     *resolve.Program
	definitions *terms.Expr
	readsLog    map[string]bool // by name
}

// New adds definitions, which may be nil, to a program.
func New(program *resolve.Program, definitions *terms.Expr) (s *Scope, err error) {
	s = &Scope{program: program, definitions: definitions, readsLog: map[string]bool{}}
	for _, name := range []string{terms.Line, terms.Previous} {
		if name == terms.Previous && program.Root.Defines(name) {
			name = "(previous line)" // the spec's own meaning stands
		}
		s.Bound, s.readsLog[name] = append(s.Bound, &syntax.Decl{Kind: syntax.BoundVar, Name: name}), true
	}
	if definitions == nil {
		return s, nil
	}
	defer diag.Catch(&err)
	if definitions.Comment != "" {
		return nil, definitions.Pos.Errorf(`YAML reads "%s" as a comment; write define: | and the definitions below it`,
			definitions.Comment)
	}
	units := s.units()
	s.checkNames(units)
	s.findReaders(units)
	s.Shared = slices.DeleteFunc(units, func(d *syntax.Decl) bool { return s.readsLog[d.Name] })
	if err := program.Extend(s.Shared); err != nil {
		return nil, err
	}
	_, err = s.Parse(&terms.Expr{Text: "TRUE", Pos: definitions.Pos})
	return s, err
}

// ReadsLog reports whether name is a definition that only the mapping's expressions can use.
func (s *Scope) ReadsLog(name string) bool { return s.readsLog[name] }

// Parse returns x, resolved with the names in Bound, and more.
func (s *Scope) Parse(x *terms.Expr, more ...*syntax.Decl) (*syntax.Expr, error) {
	e, err := syntax.ParseExpr(fileOf(x))
	if err != nil {
		return nil, err
	}
	if len(s.readsLog) > len(s.Bound) {
		// Resolving writes to the tree, so each expression has its own.
		local := slices.DeleteFunc(s.units(), func(d *syntax.Decl) bool { return !s.readsLog[d.Name] })
		e = &syntax.Expr{Span: e.Span, Kind: syntax.Let, Defs: local, Args: []*syntax.Expr{e}}
	}
	return e, s.program.Expr(s.program.Root, e, slices.Concat(more, s.Bound)...)
}

// fileOf lays x out as it stands in its mapping, so that all of it has its true position.
func fileOf(x *terms.Expr) *syntax.File {
	indent, above := strings.Repeat(" ", max(x.Pos.Col-1, 0)), max(x.Pos.Line-1, 0)
	// The prefix takes the room before the text, or else the line above, to keep bullets in line.
	lead := strings.Repeat("\n", above) + indent[min(len(x.Prefix), len(indent)):] + x.Prefix
	if len(x.Prefix) > len(indent) && (above > 0 || strings.Contains(x.Text, "\n")) {
		lead = strings.Repeat("\n", max(above-1, 0)) + x.Prefix + "\n" + indent
	}
	text := lead + strings.ReplaceAll(x.Text, "\n", "\n"+indent)
	if text = strings.TrimRight(text, " \n"); x.Suffix != "" {
		text += suffixGap(text) + x.Suffix
	}
	return &syntax.File{Name: x.Pos.File, Text: text, IsMapping: true}
}

// suffixGap keeps a suffix out of a comment.
func suffixGap(text string) string {
	if strings.Contains(text[strings.LastIndexByte(text, '\n')+1:], `\*`) {
		return "\n"
	}
	return " "
}

func (s *Scope) units() []*syntax.Decl {
	x := *s.definitions
	x.Prefix, x.Suffix = "---- MODULE mapping ---- ", "===="
	module, err := syntax.Parse(fileOf(&x))
	if err != nil {
		panic(x.Pos.Wrap(err))
	}
	if len(module.Extends) > 0 {
		module.Extends[0].Fail("a mapping extends no module; write INSTANCE %s", module.Extends[0].Name)
	}
	if rest := strings.TrimSpace(module.File.Text[module.End:]); rest != "" {
		panic(x.Pos.Errorf("==== ends a module, and has no place among a mapping's definitions"))
	}
	return module.Units
}

func (s *Scope) checkNames(units []*syntax.Decl) {
	taken, kinds := s.program.Names(s.program.Root), []syntax.DeclKind{
		syntax.Definition, syntax.FunctionDef, syntax.Recursive, syntax.Instance,
	}
	defined := map[string]bool{}
	for _, d := range units {
		switch {
		case !slices.Contains(kinds, d.Kind):
			d.Fail("a mapping can add only definitions and instances to its spec")
		case s.readsLog[d.Name]:
			d.Fail("%s is a line of the log, and cannot be defined", d.Name)
		case slices.Contains(taken, d.Name):
			d.Fail("%s is already defined by the spec", d.Name)
		case defined[d.Name]:
			d.Fail("%s is defined twice", d.Name)
		}
		defined[d.Name] = d.Name != "" && d.Kind != syntax.Recursive
	}
}

// findReaders marks the definitions that mention a line, or one that does.
func (s *Scope) findReaders(units []*syntax.Decl) {
	for grown := true; grown; {
		grown = false
		for _, d := range units {
			if d.Name != "" && !s.readsLog[d.Name] && s.declMentionsLog(d) {
				s.readsLog[d.Name], grown = true, true
			}
		}
	}
}

func (s *Scope) declMentionsLog(d *syntax.Decl) bool {
	return s.mentionsLog(d.Body) ||
		slices.ContainsFunc(d.With, func(with syntax.Substitution) bool { return s.mentionsLog(with.Expr) })
}

func (s *Scope) mentionsLog(e *syntax.Expr) bool {
	return e != nil && (e.Kind == syntax.Apply && s.readsLog[e.Name] ||
		slices.ContainsFunc(e.Args, s.mentionsLog) || slices.ContainsFunc(e.Defs, s.declMentionsLog) ||
		slices.ContainsFunc(e.Bounds, func(b *syntax.Bound) bool { return s.mentionsLog(b.Set) }))
}

// Lines returns s.Bound.
func (s *Scope) Lines() []*syntax.Decl { return s.Bound }

// Definitions returns the text of the mapping's definitions, or nil.
func (s *Scope) Definitions() *terms.Expr { return s.definitions }
