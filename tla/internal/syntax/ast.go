// Package syntax parses TLA+ 2. Proofs are parsed and dropped.
package syntax

import (
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
)

// File is the text of a .tla file.
type File struct {
	Name, Text string
	// Words lists the identifiers and strings in the order of the text.
	Words []string
	// IsMapping marks a mapping's text, which may read a log.
	IsMapping bool
}

// Span is a stretch of a file.
type Span struct {
	File       *File
	Line, Col  int32
	Start, End int32
}

// Pos returns where the span starts.
func (s Span) Pos() diag.Pos {
	if s.File == nil {
		return diag.Pos{}
	}
	return diag.Pos{File: s.File.Name, Line: int(s.Line), Col: int(s.Col)}
}

// Fail panics with an error at the span.
func (s Span) Fail(format string, args ...any) { panic(s.Pos().Errorf(format, args...)) }

// Text returns the span's tokens on one line, without comments.
func (s Span) Text() string {
	if s.File == nil {
		return ""
	}
	var b strings.Builder
	l := lexer{file: &File{Text: s.File.Text[:s.End]}, pos: int(s.Start)}
	end := s.Start
	for t := l.next(); t.Kind != EOF && b.Len() < 1000; t = l.next() {
		if t.Start > end {
			b.WriteByte(' ')
		}
		b.WriteString(s.File.Text[t.Start:t.End])
		end = t.End
	}
	return b.String()
}

// Comment returns the line comment on the span's first line.
func (s Span) Comment() string {
	line, _, _ := strings.Cut(s.File.Text[s.Start:], "\n")
	_, comment, _ := strings.Cut(line, `\* `)
	return comment
}

// Kind is the form of an expression.
type Kind uint8

// The forms, with what Args holds.
const (
	Apply       Kind = iota // Name(Args...), also for identifiers and operator symbols
	Select                  // Args[0]!Name(Args[1:]...)
	Number                  // Name is the digits
	String                  // Name is the text
	If                      // condition, then, else
	Case                    // pairs of guard and value; a last lone one is OTHER
	Let                     // body, after Defs
	Forall                  // body, over Bounds
	Exists                  //
	Hide                    // \EE and \AA
	Choose                  //
	Filter                  // {x \in S : body}
	Map                     // {body : x \in S}
	Function                // [x \in S |-> body]
	Lambda                  // body, with the parameters as Bounds
	Set                     // elements
	Tuple                   // elements
	FunctionSet             // domain, range
	Record                  // pairs of field name and value
	RecordSet               // likewise
	Index                   // function, key; also for r.field
	Except                  // function, then Clauses
	Clause                  // keys, then the new value
	At                      // @
	Box                     // [action]_subscript
	Angle                   // <<action>>_subscript
	Fairness                // Name is WF_ or SF_; action, subscript
	Label                   // Name :: body
)

// Expr is an expression.
type Expr struct {
	Span
	Kind   Kind
	Name   string
	Args   []*Expr
	Bounds []*Bound
	Defs   []*Decl

	// Infix marks an operator that is written as a symbol between, before or
	// after its arguments and is not in parentheses.
	Infix *Operator
	// Chained marks a /\ b /\ c or a \/ b \/ c, as against a list with bullets.
	Chained bool
	// Params are the names after a Label.
	Params []*Expr

	// Ref is what an Apply or Select means. The resolver sets it, unless the
	// operator is part of the language.
	Ref *Ref
}

// Bound is "x \in S", or with Tuple "<<x, y>> \in S". Set is nil if there is none.
type Bound struct {
	Names []*Decl
	Tuple bool
	Set   *Expr
}

// DeclKind is the sort of thing that a declaration names.
type DeclKind uint8

// The sorts of declaration.
const (
	Constant DeclKind = iota
	Variable
	Param
	BoundVar
	Definition
	FunctionDef // Body is a Function
	Instance    // Name is empty if the definitions are imported
	Recursive   // announces a Definition
	Assumption
	Theorem
	Submodule
	Native // defined in Go
)

// Decl is a unit of a module or a LET, or a name that is bound.
type Decl struct {
	Span
	Kind   DeclKind
	Name   string
	Arity  int
	Params []*Decl
	Body   *Expr
	Local  bool

	Of   string // an instance's module
	With []Substitution

	Module *Module // the submodule; or, once resolved, the instance's module

	// Set by the resolver.
	Owner       *Module // nil unless it is a unit of a module
	IsRecursive bool
}

// Substitution is "Name <- Expr". The resolver sets Target, and adds those that
// are implied.
type Substitution struct {
	Span
	Name   string
	Expr   *Expr
	Target *Decl
}

// Ref is a declaration, reached through some instances.
type Ref struct {
	Decl *Decl
	Via  []Through
	Args []*Expr
	// Part, if set, defines the part of Decl that is meant, as in Init!2, and is
	// what Args are passed to.
	Part *Decl
}

// Through is one instance on the way to a definition, with its arguments.
type Through struct {
	Instance *Decl
	Args     []*Expr
}

// Module is a module.
type Module struct {
	Span
	Name    string
	Extends []*Decl
	Units   []*Decl
}
