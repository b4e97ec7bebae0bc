package syntax

func (p *parser) node(from Span, kind Kind, name string, args ...*Expr) *Expr {
	from.End = p.end
	return &Expr{Span: from, Kind: kind, Name: name, Args: args}
}

func (p *parser) expr() *Expr { return p.operand(nil) }

// bindsTighter reports whether next takes the operand that stands between it
// and outer. Operators whose ranges overlap cannot be mixed.
func bindsTighter(next, outer *Operator, at Span) bool {
	switch {
	case outer == nil || next.low > outer.high:
		return true
	case next.high >= outer.low && (next != outer || !next.chains):
		at.Fail("the precedence of %s and %s conflicts; add parentheses", outer.Name, next.Name)
	}
	return false
}

// operand reads an expression that stands to the right of outer.
func (p *parser) operand(outer *Operator) *Expr {
	depth := p.depth
	defer func() { p.depth = depth }()
	p.nest()
	start := p.peek().Span
	left := p.primary(outer)
	for {
		switch op := p.operator(infix, 0); {
		case op != nil && !bindsTighter(op, outer, p.peek().Span):
			return left
		case op != nil:
			p.take()
			right := p.operand(op)
			if left.Infix == op && (op.Name == `/\` || op.Name == `\/` || op.Name == `\X`) {
				left.Args, left.End, left.Chained = append(left.Args, right), p.end, op.Name != `\X`
				continue
			}
			left = p.node(start, Apply, op.Name, left, right)
			left.Infix = op
		case p.operator(postfix, 0) != nil:
			left = p.node(start, Apply, p.take().Text, left)
		case p.peek().is("[", "."):
			key := p.key()
			left = p.node(start, Index, "", left, key)
		default:
			return left
		}
		p.nest() // a long chain makes a deep tree
	}
}

// key reads [a], [a, b] or .field.
func (p *parser) key() *Expr {
	start := p.peek().Span
	if p.accept(".") {
		return p.field()
	}
	p.expect("[")
	keys := commaList(p, p.expr)
	if p.expect("]"); len(keys) == 1 {
		return keys[0]
	}
	return p.node(start, Tuple, "", keys...)
}

func (p *parser) field() *Expr {
	if t := p.peek(); t.Kind != Word && !t.is("WF_", "SF_") && (t.Kind != Symbol || !keywords[t.Text]) {
		p.unexpected("the name of a field")
	}
	t := p.take()
	return p.node(t.Span, String, t.Text)
}

func (p *parser) primary(outer *Operator) *Expr {
	t := p.peek()
	switch {
	case t.Kind == Numeral:
		return p.node(t.Span, Number, p.take().Text)
	case t.Kind == Quoted:
		return p.node(t.Span, String, p.take().Text)
	case t.Kind == Word, t.Kind == Step:
		return p.named(outer)
	case t.Kind != Symbol:
	case p.atNonfix():
		return p.reference(true)
	case t.is(`/\`, `\/`):
		return p.list()
	case t.is("-") || prefix[t.Text] != nil:
		op := prefix[p.take().Text]
		if op == nil {
			op = prefix["-."]
		}
		operand := p.operand(op)
		e := p.node(t.Span, Apply, op.Name, operand)
		e.Infix = op
		return e
	default:
		if e := p.keyword(t); e != nil {
			return e
		}
	}
	p.unexpected("an expression")
	return nil
}

// atNonfix reports whether an operator symbol is used as a name, as in +(1, 2).
func (p *parser) atNonfix() bool {
	if p.operator(infix, 0) != nil && p.look(1).is("!", "!!") {
		return true
	}
	if !p.look(1).is("(") || p.peek().is(`/\`, `\/`) {
		return false
	}
	if p.peek().is("-") {
		_, hasComma := p.closing(1, ",")
		return hasComma
	}
	return p.operator(infix, 0) != nil || p.operator(postfix, 0) != nil
}

// list reads conjuncts or disjuncts whose bullets stand in one column.
func (p *parser) list() *Expr {
	bullet, fence := p.peek(), p.fence
	var items []*Expr
	for t := bullet; t.is(bullet.Text) && t.Col == bullet.Col; t = p.peek() {
		p.take()
		p.fence = bullet.Col
		items = append(items, p.expr())
		p.fence = fence
	}
	return p.node(bullet.Span, Apply, bullet.Text, items...)
}

// named reads a reference, or a label and what it labels.
func (p *parser) named(outer *Operator) *Expr {
	e := p.reference(true)
	if !p.peek().is("::") {
		return e
	}
	if e.Kind != Apply {
		p.unexpected("no label after !")
	}
	p.take()
	body := p.expr()
	if body.Infix != nil && len(body.Args) > 1 && !bindsTighter(body.Infix, outer, body.Span) && body.Infix != outer {
		e.Fail("the label %s changes how the expression is grouped; add parentheses", e.Name)
	}
	label := p.node(e.Span, Label, e.Name, body)
	label.Params = e.Args
	return label
}

// reference reads Name(args)!Name(args)!.... In the subscript of WF_, the last
// parentheses are not arguments.
func (p *parser) reference(lastHasArgs bool) *Expr {
	arguments := func() []*Expr {
		if !p.peek().is("(") {
			return nil
		}
		if after, _ := p.closing(0); !lastHasArgs && !p.look(after).is("!", "(") {
			return nil
		}
		p.take()
		args := commaList(p, p.argument)
		p.expect(")")
		return args
	}
	if t := p.peek(); t.Kind != Word && t.Kind != Step && !p.atOperator(0) {
		p.unexpected("a name")
	}
	t := p.take()
	args := arguments()
	e := p.node(t.Span, Apply, t.Text, args...)
	for depth := p.depth; ; p.nest() {
		if p.peek().is("!!") && p.look(1).is("!") && p.look(1).Start == p.peek().End { // A!!!(x, y) applies A's !!
			p.ahead[0].Text, p.ahead[1].Text = "!", "!!"
		}
		if !p.accept("!") {
			p.depth = depth
			return e
		}
		name := ""
		next := p.peek()
		if next.Kind == Word || next.Kind == Numeral || p.atOperator(0) || next.is("<<", ">>", ":", "@") {
			name = p.take().Text
		} else if !next.is("(") {
			p.unexpected("a name after !")
		}
		args := arguments()
		e = p.node(t.Span, Select, name, append([]*Expr{e}, args...)...)
	}
}

// argument reads an expression, or an operator that is passed to another.
func (p *parser) argument() *Expr {
	t := p.peek()
	startsOne := p.operator(prefix, 0) != nil || t.is("-", `/\`, `\/`)
	if p.atOperator(0) && (!p.startsExpr(1) || !startsOne && !p.look(1).is("(")) {
		return p.node(t.Span, Apply, p.take().Text)
	}
	return p.expr()
}

// bounds reads x, y \in S, <<a, b>> \in T; or, unless needSets, bare names.
func (p *parser) bounds(needSets bool) (bounds []*Bound) {
	names := func() []*Decl { return commaList(p, func() *Decl { return p.name(BoundVar) }) }
	for more := true; more; more = p.accept(",") {
		tuple := p.accept("<<")
		group := names()
		if tuple {
			p.expect(">>")
		}
		var set *Expr
		if needSets || p.peek().is(`\in`) || len(bounds) > 0 {
			p.expect(`\in`)
			set = p.expr()
		}
		if tuple {
			bounds = append(bounds, &Bound{group, true, set})
			continue
		}
		for _, name := range group {
			bounds = append(bounds, &Bound{[]*Decl{name}, false, set})
		}
	}
	return bounds
}

func (p *parser) binder(t Token, kind Kind) *Expr {
	p.take()
	bounds := p.bounds(false)
	if p.expect(":"); kind == Choose && len(bounds) > 1 {
		t.Fail("CHOOSE binds one name, or one tuple")
	}
	body := p.expr()
	e := p.node(t.Span, kind, t.Text, body)
	e.Bounds = bounds
	return e
}

// keyword reads the expressions that a keyword or a bracket starts.
func (p *parser) keyword(t Token) *Expr {
	if kind, ok := binders[t.Text]; ok {
		return p.binder(t, kind)
	}
	switch {
	case p.accept("("):
		inner := *p.expr()
		p.expect(")")
		inner.Infix = nil
		return &inner
	case p.accept("@"):
		return p.node(t.Span, At, "@")
	case p.accept("IF"):
		condition := p.expr()
		p.expect("THEN")
		then := p.expr()
		p.expect("ELSE")
		otherwise := p.expr()
		return p.node(t.Span, If, "", condition, then, otherwise)
	case p.accept("CASE"):
		return p.cases(t)
	case p.accept("LET"):
		defs := p.letUnit()
		for !p.accept("IN") {
			defs = append(defs, p.letUnit()...)
		}
		body := p.expr()
		e := p.node(t.Span, Let, "", body)
		e.Defs = defs
		return e
	case p.accept("WF_", "SF_"):
		subscript := p.subscript(false)
		p.expect("(")
		action := p.expr()
		p.expect(")")
		return p.node(t.Span, Fairness, t.Text, action, subscript)
	case p.accept("<<"):
		return p.tuple(t)
	case p.accept("{"):
		return p.set(t)
	case t.is("["):
		return p.bracket(t)
	}
	return nil
}

var binders = map[string]Kind{`\A`: Forall, `\E`: Exists, `\AA`: Hide, `\EE`: Hide, "CHOOSE": Choose, "LAMBDA": Lambda}

func (p *parser) subscript(lastHasArgs bool) *Expr {
	if p.peek().Kind == Word {
		return p.reference(lastHasArgs)
	}
	p.nest()
	defer func() { p.depth-- }()
	return p.primary(nil)
}

func (p *parser) cases(t Token) *Expr {
	var arms []*Expr
	for more := true; more; more = len(arms)%2 == 0 && p.accept("[]") {
		if len(arms) == 0 || !p.accept("OTHER") {
			arms = append(arms, p.expr())
		}
		p.expect("->")
		arms = append(arms, p.expr())
	}
	return p.node(t.Span, Case, "", arms...)
}

func (p *parser) tuple(t Token) *Expr {
	var elems []*Expr
	if !p.peek().is(">>") {
		elems = commaList(p, p.expr)
	}
	if len(elems) == 1 && p.accept(">>_") {
		subscript := p.subscript(true)
		return p.node(t.Span, Angle, "", elems[0], subscript)
	}
	p.expect(">>")
	return p.node(t.Span, Tuple, "", elems...)
}

// atBound reports whether "x \in" or "<<x, y>> \in" stands at n. With several,
// "x, y \in" counts too.
func (p *parser) atBound(n int, several bool) bool {
	tuple := p.look(n).is("<<")
	if tuple {
		n++
	}
	for p.look(n).Kind == Word && p.look(n+1).is(",") && (tuple || several) {
		n += 2
	}
	if p.look(n).Kind != Word || tuple && !p.look(n+1).is(">>") {
		return false
	}
	if tuple {
		n++
	}
	return p.look(n + 1).is(`\in`)
}

func (p *parser) set(t Token) *Expr {
	if p.accept("}") {
		return p.node(t.Span, Set, "")
	}
	mayFilter := p.atBound(0, false)
	e := &Expr{Span: t.Span, Kind: Set, Args: commaList(p, p.expr)}
	if first := e.Args[0]; len(e.Args) == 1 && p.accept(":") {
		if mayFilter && first.Name == `\in` {
			bound, names := &Bound{Set: first.Args[1], Tuple: first.Args[0].Kind == Tuple}, first.Args[:1]
			if bound.Tuple {
				names = first.Args[0].Args
			}
			for _, name := range names {
				bound.Names = append(bound.Names, &Decl{Span: name.Span, Kind: BoundVar, Name: name.Name})
			}
			e.Kind, e.Bounds, e.Args = Filter, []*Bound{bound}, []*Expr{p.expr()}
		} else {
			e.Kind, e.Bounds = Map, p.bounds(true)
		}
	}
	p.expect("}")
	e.End = p.end
	return e
}

func (p *parser) bracket(t Token) *Expr {
	isFunction := false
	if p.atBound(1, true) {
		_, isFunction = p.closing(0, "|->")
	}
	p.take()
	e := &Expr{Span: t.Span}
	switch separator := p.look(1); {
	case separator.is("|->", ":"):
		e.Kind = map[string]Kind{"|->": Record, ":": RecordSet}[separator.Text]
		commaList(p, func() bool {
			name := p.field()
			p.expect(separator.Text)
			e.Args = append(e.Args, name, p.expr())
			return true
		})
	case isFunction:
		e.Kind, e.Bounds = Function, p.bounds(true)
		p.expect("|->")
		e.Args = []*Expr{p.expr()}
	default:
		switch e.Args = []*Expr{p.expr()}; {
		case p.accept("]_"):
			subscript := p.subscript(true)
			return p.node(t.Span, Box, "", e.Args[0], subscript)
		case p.accept("->"):
			e.Kind, e.Args = FunctionSet, append(e.Args, p.expr())
		case p.accept("EXCEPT"):
			e.Kind, e.Args = Except, append(e.Args, commaList(p, p.clause)...)
		default:
			p.unexpected("->, EXCEPT or ]_")
		}
	}
	p.expect("]")
	e.End = p.end
	return e
}

func (p *parser) clause() *Expr {
	start := p.peek().Span
	p.expect("!")
	parts := []*Expr{p.key()}
	for !p.accept("=") {
		if !p.peek().is("[", ".") {
			p.unexpected("=")
		}
		parts = append(parts, p.key())
	}
	parts = append(parts, p.expr())
	return p.node(start, Clause, "", parts...)
}
