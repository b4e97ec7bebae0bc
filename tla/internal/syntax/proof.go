package syntax

import "strconv"

// claim reads an expression, or ASSUME ... PROVE, for which it returns nil.
func (p *parser) claim() *Expr {
	p.nest()
	defer func() { p.depth-- }()
	if p.peek().Kind == Word && p.look(1).is("::") && p.look(2).is("ASSUME") {
		p.take()
		p.take()
	}
	if p.peek().is("[]") && p.look(1).is("ASSUME") {
		p.take()
	}
	if !p.accept("ASSUME") {
		return p.expr()
	}
	commaList(p, func() *Expr {
		isNew := p.accept("NEW")
		if !p.accept("CONSTANT", "VARIABLE", "STATE", "ACTION", "TEMPORAL") && !isNew {
			return p.claim()
		}
		if p.signature(Param); p.accept(`\in`) {
			p.expr()
		}
		return nil
	})
	p.accept("[]")
	p.expect("PROVE")
	p.expr()
	return nil
}

// facts reads what follows BY, USE or HIDE.
func (p *parser) facts() {
	item := func() *Expr {
		switch {
		case p.accept("MODULE"):
			p.name(Submodule)
		case p.atOperator(0) && !p.startsExpr(1):
			p.take()
		default:
			return p.expr()
		}
		return nil
	}
	if p.accept("ONLY"); !p.peek().is("DEF", "DEFS") {
		commaList(p, item)
	}
	if p.accept("DEF", "DEFS") {
		commaList(p, func() *Expr {
			if p.atOperator(0) && !p.look(1).is("!") {
				p.take()
				return nil
			}
			if p.peek().is("MODULE") {
				return item()
			}
			return p.reference(true)
		})
	}
}

func (p *parser) startsExpr(n int) bool {
	t := p.look(n)
	return t.Kind == Word || t.Kind == Numeral || t.Kind == Quoted || p.operator(prefix, n) != nil ||
		t.is("(", "[", "{", "<<", "-", `/\`, `\/`, `\A`, `\E`, "IF", "LET", "CASE", "CHOOSE", "@", "WF_", "SF_")
}

// proof reads the proof, if there is one, of a step at the given level.
func (p *parser) proof(level int) {
	p.nest()
	defer func() { p.depth-- }()
	announced := p.accept("PROOF")
	t := p.peek()
	inner, err := strconv.Atoi(t.Text)
	switch {
	case p.accept("OBVIOUS", "OMITTED"):
	case p.accept("BY"):
		p.facts()
	case t.Kind == Step && err == nil && inner > level:
		p.steps(inner)
	case t.Kind == Step && (t.Text == "+" || t.Text == "*" && (announced || level < 0)):
		p.steps(level + 1)
	case announced:
		p.unexpected("a proof")
	}
}

func (p *parser) steps(level int) {
	for first := true; ; first = false {
		t := p.peek()
		if n, err := strconv.Atoi(t.Text); t.Kind != Step || err == nil && n != level || t.Text == "+" && !first {
			p.unexpected("a step of level " + strconv.Itoa(level) + ", or its QED")
		}
		p.take()
		isLast := p.accept("QED")
		if !isLast {
			p.step()
		}
		if p.proof(level); isLast {
			return
		}
	}
}

func (p *parser) step() {
	switch {
	case p.accept("USE", "HIDE"):
		p.facts()
	case p.peek().is("INSTANCE"):
		p.instance(&Decl{})
	case p.accept("DEFINE") || p.atDefinition():
		for p.definition(); p.atDefinition(); {
			p.definition()
		}
	case p.accept("HAVE", "CASE", "WITNESS"):
		commaList(p, p.expr)
	case p.accept("TAKE"):
		p.bounds(false)
	case p.accept("PICK"):
		p.bounds(false)
		p.expect(":")
		p.expr()
	default:
		p.accept("SUFFICES")
		p.claim()
	}
}

func (p *parser) atDefinition() bool {
	after := 1
	switch {
	case p.peek().Kind != Word:
		after = 2
		return p.operator(prefix, 0) != nil && p.look(after).is("==")
	case p.look(1).is("(", "["):
		after, _ = p.closing(1)
	case p.operator(infix, 1) != nil && p.look(2).Kind == Word:
		after = 3
	case p.operator(postfix, 1) != nil:
		after = 2
	}
	return p.look(after).is("==")
}
