package syntax

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/limits"
)

var (
	moduleStart = lazy.Regexp(`----+\s*MODULE\b`)
	// After the first module only a line of its own starts a part, so that one can be commented out.
	partStart = lazy.Regexp(`(?m)^[ \t]*(----+\s*(MODULE|CONFIG)\s+(\w+)[ \t]*-*)`)
	partEnd   = lazy.Regexp(`(?m)^====`)
)

// Parse returns the first module of a file. Text around it is ignored.
func Parse(file *File) (*Module, error) {
	return parseAt(file, moduleStart().FindStringIndex(file.Text))
}

// findPart returns where the line "---- KIND name ----" starts and ends in text, or nil.
func findPart(text, kind, name string) []int {
	if !strings.Contains(text, kind) {
		return nil
	}
	for _, at := range partStart().FindAllStringSubmatchIndex(text, -1) {
		if text[at[4]:at[5]] == kind && text[at[6]:at[7]] == name {
			return at[2:4]
		}
	}
	return nil
}

// ParseAfter returns the module of that name which follows m in its file, as TLC
// allows; or nil.
func ParseAfter(m *Module, name string) (*Module, error) {
	if at := findPart(m.File.Text[m.End:], "MODULE", name); at != nil {
		return parseAt(m.File, []int{int(m.End) + at[0]})
	}
	return nil, nil
}

// ConfigIn returns the part "---- CONFIG name ----" of a .tla file, on the lines
// that it has there; or nil.
func ConfigIn(file *File, name string) *File {
	at := findPart(file.Text, "CONFIG", name)
	if at == nil {
		return nil
	}
	text := file.Text[at[1]:]
	if end := partEnd().FindStringIndex(text); end != nil {
		text = text[:end[0]]
	}
	return &File{Name: file.Name, Text: strings.Repeat("\n", strings.Count(file.Text[:at[1]], "\n")) + text}
}

func parseAt(file *File, start []int) (m *Module, err error) {
	defer diag.Catch(&err)
	if start == nil {
		return nil, diag.Pos{File: file.Name, Line: 1}.Errorf(
			"there is no module here: expected a line such as ---- MODULE Name ----")
	}
	p := &parser{lexer: lexer{file: file}}
	p.advance(start[0])
	return p.module(), nil
}

// ParseExpr parses a file that holds one expression.
func ParseExpr(file *File) (e *Expr, err error) {
	defer diag.Catch(&err)
	p := &parser{lexer: lexer{file: file}}
	if e = p.expr(); p.peek().Kind != EOF {
		p.unexpected("the end of the expression")
	}
	return e, nil
}

type parser struct {
	lexer
	ahead []Token // read on demand, so that text after the module is never read
	end   int32   // of the last token taken
	fence int32   // the column of the innermost bullet
	depth int
}

// look returns the n-th token ahead.
func (p *parser) look(n int) Token {
	for len(p.ahead) <= n {
		if len(p.ahead) > 0 && p.ahead[len(p.ahead)-1].is("====") {
			return Token{Span: p.here()}
		}
		p.ahead = append(p.ahead, p.next())
	}
	t := p.ahead[n]
	if t.Col <= p.fence && t.Kind != EOF {
		t.Kind = Fenced
	}
	return t
}

func (p *parser) peek() Token { return p.look(0) }

func (t Token) is(symbols ...string) bool {
	return t.Kind == Symbol && slices.Contains(symbols, t.Text)
}

func (p *parser) take() Token {
	t := p.peek()
	p.ahead, p.end = p.ahead[1:], t.End
	return t
}

func (p *parser) accept(symbols ...string) bool {
	if p.peek().is(symbols...) {
		p.take()
		return true
	}
	return false
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(symbol)
	}
}

func (p *parser) unexpected(want string) {
	t := p.peek()
	switch found := t.File.Text[t.Start:t.End]; t.Kind {
	case EOF:
		t.Fail("expected %s, found the end of the text", want)
	case Fenced:
		t.Fail("expected %s, found %.40s, which is not to the right of the list's bullet", want, found)
	default:
		t.Fail("expected %s, found %.40s", want, found)
	}
}

// nest guards against input that would overflow the stack.
func (p *parser) nest() {
	if p.depth++; p.depth > limits.Nesting {
		p.peek().Fail("the text is nested deeper than the limit of %d", limits.Nesting)
	}
}

func (p *parser) name(kind DeclKind) *Decl {
	if p.peek().Kind != Word {
		p.unexpected("a name")
	}
	t := p.take()
	return &Decl{Span: t.Span, Kind: kind, Name: t.Text}
}

func commaList[T any](p *parser, item func() T) (items []T) {
	for items = append(items, item()); p.accept(","); {
		items = append(items, item())
	}
	return items
}

func (p *parser) module() *Module {
	p.nest()
	defer func() { p.depth-- }()
	p.expect("----")
	p.expect("MODULE")
	name := p.name(Submodule)
	m := &Module{Span: name.Span, Name: name.Name}
	if p.expect("----"); p.accept("EXTENDS") {
		m.Extends = commaList(p, func() *Decl { return p.name(Submodule) })
	}
	for !p.accept("====") {
		m.Units = append(m.Units, p.unit()...)
	}
	m.End = p.end
	return m
}

func (p *parser) unit() []*Decl {
	switch t := p.peek(); {
	case t.Kind == EOF:
		p.unexpected("the line of ==== that ends the module")
	case t.is("----") && p.look(1).is("MODULE"):
		inner := p.module()
		return []*Decl{{Span: inner.Span, Kind: Submodule, Name: inner.Name, Module: inner}}
	case p.accept("----"):
	case p.accept("VARIABLE", "VARIABLES"):
		return commaList(p, func() *Decl { return p.name(Variable) })
	case p.accept("CONSTANT", "CONSTANTS"):
		return commaList(p, func() *Decl { return p.signature(Constant) })
	case p.accept("ASSUME", "ASSUMPTION"):
		return []*Decl{p.statement(t, Assumption)}
	case p.accept("AXIOM"):
		return []*Decl{p.statement(t, Theorem)}
	case p.accept("THEOREM", "LEMMA", "PROPOSITION", "COROLLARY"):
		d := p.statement(t, Theorem)
		p.proof(-1)
		return []*Decl{d}
	case p.accept("USE", "HIDE"):
		p.facts()
	case p.accept("LOCAL"):
		d := p.definitionOrInstance()
		d.Local = true
		return []*Decl{d}
	case t.is("RECURSIVE"):
		return p.letUnit()
	default:
		return []*Decl{p.definitionOrInstance()}
	}
	return nil
}

func (p *parser) letUnit() []*Decl {
	if p.accept("RECURSIVE") {
		return commaList(p, func() *Decl { return p.signature(Recursive) })
	}
	return []*Decl{p.definition()}
}

// statement reads an assumption or a theorem. ASSUME ... PROVE has no Body.
func (p *parser) statement(keyword Token, kind DeclKind) *Decl {
	d := &Decl{Span: keyword.Span, Kind: kind}
	if p.peek().Kind == Word && p.look(1).is("==") {
		d.Name = p.take().Text
		p.take()
	}
	if kind == Theorem {
		d.Body = p.claim()
	} else {
		d.Body = p.expr()
	}
	return d
}

func (p *parser) operator(table map[string]*Operator, n int) *Operator {
	if t := p.look(n); t.Kind == Symbol {
		return table[t.Text]
	}
	return nil
}

// signature reads a name with its arity: F, F(_, _), _+_, -._ or _^+.
func (p *parser) signature(kind DeclKind) *Decl {
	d := &Decl{Span: p.peek().Span, Kind: kind, Arity: 1}
	switch {
	case p.operator(prefix, 0) != nil:
		d.Name = p.take().Text
		p.expect("_")
	case !p.accept("_"):
		if d = p.name(kind); p.accept("(") {
			d.Arity = len(commaList(p, func() bool { p.expect("_"); return true }))
			p.expect(")")
		}
	case p.operator(postfix, 0) != nil:
		d.Name = p.take().Text
	case p.operator(infix, 0) != nil:
		d.Name, d.Arity = p.take().Text, 2
		p.expect("_")
	default:
		p.unexpected("an operator")
	}
	return d
}

func (p *parser) definitionOrInstance() *Decl {
	if t := p.peek(); t.is("INSTANCE") {
		return p.instance(&Decl{Span: t.Span})
	}
	return p.definition()
}

func (p *parser) definition() *Decl {
	d := &Decl{Span: p.peek().Span, Kind: Definition}
	switch {
	case p.operator(prefix, 0) != nil:
		d.Name, d.Params = p.take().Text, []*Decl{p.name(Param)}
	case p.peek().Kind != Word:
		p.unexpected("a definition")
	case p.operator(postfix, 1) != nil:
		d.Params, d.Name = []*Decl{p.name(Param)}, p.take().Text
	case p.operator(infix, 1) != nil && p.look(2).Kind == Word && p.look(3).is("=="):
		d.Params, d.Name = []*Decl{p.name(Param)}, p.take().Text
		d.Params = append(d.Params, p.name(Param))
	default:
		if d.Name = p.take().Text; p.accept("(") {
			d.Params = commaList(p, func() *Decl { return p.signature(Param) })
			p.expect(")")
		} else if p.accept("[") {
			d.Kind, d.Body = FunctionDef, &Expr{Span: d.Span, Kind: Function, Bounds: p.bounds(true)}
			p.expect("]")
		}
	}
	p.expect("==")
	switch d.Arity = len(d.Params); {
	case d.Kind == FunctionDef:
		d.Body.Args = []*Expr{p.expr()}
		d.Body.End = p.end
	case p.peek().is("INSTANCE"):
		return p.instance(d)
	default:
		d.Body = p.expr()
	}
	return d
}

func (p *parser) instance(d *Decl) *Decl {
	p.expect("INSTANCE")
	if d.Kind, d.Of = Instance, p.name(Submodule).Name; p.accept("WITH") {
		d.With = commaList(p, func() Substitution {
			if p.peek().Kind != Word && !p.atOperator(0) {
				p.unexpected("the name of a constant or variable")
			}
			t := p.take()
			p.expect("<-")
			return Substitution{Span: t.Span, Name: t.Text, Expr: p.argument()}
		})
	}
	return d
}

func (p *parser) atOperator(n int) bool {
	return p.operator(infix, n) != nil || p.operator(prefix, n) != nil || p.operator(postfix, n) != nil
}

// closing returns the index of the token after the brackets that open at n, and
// whether one of symbols stands directly inside them.
func (p *parser) closing(n int, symbols ...string) (after int, found bool) {
	for depth := 0; ; n++ {
		switch t := p.look(n); {
		case t.Kind == EOF:
			return n, false
		case depth == 1 && t.is(symbols...):
			return n, true
		case t.is("(", "[", "{", "<<"):
			depth++
		case t.is(")", "]", "]_", "}", ">>", ">>_"):
			if depth--; depth == 0 {
				return n + 1, false
			}
		}
	}
}
