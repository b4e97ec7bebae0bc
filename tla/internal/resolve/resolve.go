package resolve

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

type scope struct {
	outer      *scope
	names      map[string]symbol
	submodules map[string]*Module
}

func (s *scope) find(name string) symbol {
	for ; s != nil; s = s.outer {
		if found, ok := s.names[name]; ok {
			return found
		}
	}
	return symbol{}
}

func (s *scope) set(found symbol) {
	if s.names == nil {
		s.names = map[string]symbol{}
	}
	s.names[found.decl.Name] = found
}

type resolver struct {
	*Program
	module   *Module
	scope    *scope
	inExcept int
	// lenient lets a bound name hide another. Only a user's module is held to SANY's rule.
	lenient bool
}

// Language gives the arity of the operators that need no module; -1 is any.
var Language = map[string]int{
	"TRUE": 0, "FALSE": 0, "BOOLEAN": 0, "STRING": 0,
	"~": 1, "'": 1, "[]": 1, "<>": 1, "ENABLED": 1, "UNCHANGED": 1, "SUBSET": 1, "UNION": 1, "DOMAIN": 1,
	"=": 2, "#": 2, "=>": 2, "<=>": 2, `\in`: 2, `\notin`: 2, `\cup`: 2, `\cap`: 2, `\`: 2, `\subseteq`: 2,
	"~>": 2, "-+->": 2, `\cdot`: 2,
	`/\`: -1, `\/`: -1, `\X`: -1,
}

const anyArity = -1

// isOurs reports whether d is from our library. Its modules have gained names
// over the years, so a user's own definition may shadow one.
func (r *resolver) isOurs(d *syntax.Decl) bool {
	return d.Kind == syntax.Native || d.Owner != nil && r.byAST[d.Owner].Ours
}

// mayHide reports whether the module that is being read may give old's name another meaning.
func (r *resolver) mayHide(old *syntax.Decl) bool {
	isCore := old.Kind == syntax.Native && slices.Contains(coreModules, old.Of)
	return r.isOurs(old) && (!isCore || r.lenient) || old.Kind == syntax.Theorem
}

// coreModules have had the same names in every version of TLA+.
var coreModules = []string{"Naturals", "Integers", "Sequences", "FiniteSets"}

func redefined(at syntax.Span, old *syntax.Decl) {
	if old.Kind == syntax.Native {
		at.Fail("%s is already defined, in module %s", old.Name, old.Of)
	}
	at.Fail("%s is already defined, at %s", old.Name, old.Pos())
}

// export adds a name to the module.
func (r *resolver) export(at syntax.Span, s symbol, local bool) {
	name := s.decl.Name
	switch old := r.scope.names[name].decl; {
	case old == s.decl:
		s = r.scope.names[name]
	case old == nil || r.mayHide(old) || r.isOurs(old) && s.decl.Owner != r.module.Module:
	case r.isOurs(s.decl) || s.decl.Kind == syntax.Theorem:
		return
	case s.decl.Owner != r.module.Module && old.Kind == s.decl.Kind && old.Kind != syntax.Variable:
		return // SANY too only warns when two imports bring the same name
	default:
		redefined(at, old)
	}
	if r.scope.set(s); !local {
		r.module.exports[name] = s
	}
}

func (r *resolver) declare(d *syntax.Decl) {
	if _, builtIn := Language[d.Name]; builtIn {
		d.Fail("%s is part of the language, and cannot be defined", d.Name)
	}
	if d.Owner != nil {
		r.export(d.Span, symbol{decl: d}, d.Local)
	} else {
		r.bind(d)
	}
}

// bind adds a name to the innermost scope. TLA+ lets it hide no other.
func (r *resolver) bind(d *syntax.Decl) {
	old := r.scope.find(d.Name).decl
	if r.scope.names[d.Name].decl != nil || old != nil && !r.lenient && !r.mayHide(old) {
		redefined(d.Span, old)
	}
	r.scope.set(symbol{decl: d})
}

func (r *resolver) announced(name string) *syntax.Decl {
	if d := r.scope.names[name].decl; d != nil && d.Kind == syntax.Recursive {
		return d
	}
	return nil
}

func (r *resolver) checkRecursive() {
	for _, name := range slices.Sorted(maps.Keys(r.scope.names)) {
		if d := r.announced(name); d != nil {
			d.Fail("%s is declared RECURSIVE and never defined", name)
		}
	}
}

func (r *resolver) unit(d *syntax.Decl) {
	switch d.Kind {
	case syntax.Constant, syntax.Variable:
		r.declare(d)
		r.module.Parameters = append(r.module.Parameters, d)
	case syntax.Recursive:
		r.declare(d)
	case syntax.FunctionDef:
		if !r.fulfil(d) {
			r.declare(d)
		}
		r.expr(d.Body)
	case syntax.Definition:
		r.definition(d)
	case syntax.Instance:
		r.instance(d)
	case syntax.Submodule:
		inner := &Module{Module: d.Module, Ours: r.module.Ours}
		r.resolve(inner, r.scope)
		r.scope.submodules[d.Name] = inner
	case syntax.Assumption:
		r.expr(d.Body)
		if r.module.Assumptions = append(r.module.Assumptions, d); d.Name != "" {
			r.declare(d)
		}
	case syntax.Theorem:
		// Theorems are not checked, and may use what only a prover's library has.
		if d.Name != "" && d.Body != nil && r.Expr(r.module, d.Body) == nil {
			r.declare(d)
		}
	}
}

// fulfil reports whether RECURSIVE has announced d. Uses so far point at the
// announcement, so that becomes the definition.
func (r *resolver) fulfil(d *syntax.Decl) bool {
	announcement := r.announced(d.Name)
	if announcement == nil {
		return false
	}
	if announcement.Arity != d.Arity {
		d.Fail("%s has %s, but RECURSIVE gives it %d", d.Name, diag.Count(d.Arity, "parameter"), announcement.Arity)
	}
	if slices.ContainsFunc(d.Params, func(p *syntax.Decl) bool { return p.Arity > 0 }) {
		d.Fail("a RECURSIVE operator cannot take an operator")
	}
	d.IsRecursive = true
	*announcement = *d
	return true
}

func (r *resolver) definition(d *syntax.Decl) {
	isDeclared := r.fulfil(d)
	if r.within(d.Params, func() { r.expr(d.Body) }); !isDeclared {
		r.declare(d)
	}
}

func (r *resolver) within(names []*syntax.Decl, resolve func()) {
	r.scope = &scope{outer: r.scope}
	for _, d := range names {
		r.bind(d)
	}
	resolve()
	r.scope = r.scope.outer
}

func (r *resolver) instance(d *syntax.Decl) {
	m := r.load(d.Of, d.Span, r.scope)
	d.Module = m.Module
	var names []string
	for _, param := range m.Parameters {
		names = append(names, param.Name)
		if !slices.ContainsFunc(d.With, func(s syntax.Substitution) bool { return s.Name == param.Name }) {
			isOwn := slices.ContainsFunc(d.Params, func(p *syntax.Decl) bool { return p.Name == param.Name })
			if r.scope.find(param.Name).decl == nil && !isOwn {
				d.Fail("the instance of %s needs WITH %s <- ...", m.Name, param.Name)
			}
			same := &syntax.Expr{Span: param.Span, Name: param.Name}
			d.With = append(d.With, syntax.Substitution{Span: d.Span, Name: param.Name, Expr: same})
		}
	}
	r.within(d.Params, func() {
		for i := range d.With {
			s := &d.With[i]
			if !slices.Contains(names, s.Name) {
				s.Fail("%s has no constant or variable %s%s", m.Name, s.Name, diag.Suggest(s.Name, names))
			}
			if slices.ContainsFunc(d.With[:i], func(other syntax.Substitution) bool { return other.Name == s.Name }) {
				s.Fail("%s is replaced twice", s.Name)
			}
			s.Target = m.Parameters[slices.Index(names, s.Name)]
			r.argument(s.Expr, s.Target.Arity)
		}
	})
	if d.Name != "" {
		r.declare(d)
		return
	}
	for _, s := range m.sortedExports() {
		if s.decl.Kind != syntax.Constant && s.decl.Kind != syntax.Variable {
			if !r.isOurs(s.decl) {
				s.via = slices.Concat([]syntax.Through{{Instance: d}}, s.via)
			}
			r.export(d.Span, s, d.Local)
		}
	}
}

func (r *resolver) expr(e *syntax.Expr) {
	switch e.Kind {
	case syntax.Apply, syntax.Select:
		r.reference(e, 0)
	case syntax.Lambda:
		e.Fail("LAMBDA can only be an argument of an operator that takes an operator")
	case syntax.At:
		if r.inExcept == 0 {
			e.Fail("@ has a meaning only inside EXCEPT")
		}
	case syntax.Clause:
		r.exprs(e.Args[:len(e.Args)-1])
		r.inExcept++
		r.expr(e.Args[len(e.Args)-1])
		r.inExcept--
	case syntax.Let:
		r.within(nil, func() {
			for _, d := range e.Defs {
				r.unit(d)
			}
			r.checkRecursive()
			r.expr(e.Args[0])
		})
	default:
		r.binder(e)
	}
}

func (r *resolver) exprs(list []*syntax.Expr) {
	for _, e := range list {
		r.expr(e)
	}
}

func (r *resolver) binder(e *syntax.Expr) {
	var names []*syntax.Decl
	for i, b := range e.Bounds {
		if names = append(names, b.Names...); b.Set != nil && (i == 0 || b.Set != e.Bounds[i-1].Set) {
			r.expr(b.Set)
		}
	}
	if names == nil {
		r.exprs(e.Args)
		return
	}
	r.within(names, func() { r.exprs(e.Args) })
}

// argument resolves what is passed for a parameter of the given arity.
func (r *resolver) argument(e *syntax.Expr, arity int) {
	switch {
	case arity == 0:
		r.expr(e)
	case e.Kind == syntax.Lambda && len(e.Bounds) == arity:
		r.binder(e)
	case e.Kind == syntax.Apply && len(e.Args) == 0, e.Kind == syntax.Select && len(e.Args) == 1:
		if e.Name == "-" && arity == 1 {
			e.Name = "-."
		}
		r.reference(e, arity)
	default:
		e.Fail("expected an operator of %s", diag.Count(arity, "argument"))
	}
}

// reference resolves a name, with missing of its arguments left out.
func (r *resolver) reference(e *syntax.Expr, missing int) {
	var chain []*syntax.Expr
	for part := e; ; part = part.Args[0] {
		if chain = append(chain, part); part.Kind == syntax.Apply {
			break
		}
	}
	slices.Reverse(chain)
	head := chain[0]
	if arity, builtIn := Language[head.Name]; builtIn && len(chain) == 1 {
		if arity >= 0 && missing >= 0 && len(e.Args)+missing != arity || arity < 0 && len(e.Args)+missing == 0 {
			e.Fail("%s takes %s", e.Name, diag.Count(max(arity, 2), "argument"))
		}
		r.exprs(e.Args)
		return
	}
	s, ref := r.scope.find(head.Name), &syntax.Ref{Args: head.Args}
	if s.decl == nil {
		head.Fail("unknown name %s%s", head.Name, r.suggest(head.Name))
	}
	for chain = chain[1:]; s.decl.Kind == syntax.Instance; chain = chain[1:] {
		if len(chain) == 0 {
			e.Fail("%s is an instance; name one of its definitions, as in %[1]s!Next", s.decl.Name)
		}
		r.arguments(e, s.decl, ref.Args, 0)
		ref.Via = append(slices.Concat(ref.Via, s.via), syntax.Through{Instance: s.decl, Args: ref.Args})
		inner, name := r.byAST[s.decl.Module], chain[0].Name
		if s, ref.Args = inner.exports[name], chain[0].Args[1:]; s.decl == nil {
			names := slices.Sorted(maps.Keys(inner.exports))
			e.Fail("module %s has no definition %s%s", inner.Name, name, diag.Suggest(name, names))
		}
	}
	ref.Decl, ref.Via, e.Ref = s.decl, slices.Concat(ref.Via, s.via), ref
	if len(chain) > 0 {
		ref.Part = partOf(s.decl, chain)
	}
	for _, selector := range chain {
		ref.Args = slices.Concat(ref.Args, selector.Args[1:])
	}
	r.arguments(e, cmp.Or(ref.Part, s.decl), ref.Args, missing)
}

func (r *resolver) arguments(at *syntax.Expr, d *syntax.Decl, args []*syntax.Expr, missing int) {
	if missing != anyArity && len(args)+missing != d.Arity {
		at.Fail("%s takes %s, not %s", d.Name, diag.Count(d.Arity, "argument"), strconv.Itoa(len(args)+missing))
	}
	for i, arg := range args {
		arity := 0
		if i < len(d.Params) {
			arity = d.Params[i].Arity
		}
		r.argument(arg, arity)
	}
}

// suggest names the standard module that has name, or else the nearest name.
func (r *resolver) suggest(name string) string {
	for _, module := range []string{"Naturals", "Integers", "Sequences", "FiniteSets", "TLC"} {
		if slices.ContainsFunc(r.finder.Natives(module), func(d *syntax.Decl) bool { return d.Name == name }) {
			return "; it is defined in " + module + ", which this module does not extend"
		}
	}
	var names []string
	for s := r.scope; s != nil; s = s.outer {
		names = slices.AppendSeq(names, maps.Keys(s.names))
	}
	if nearest := diag.Nearest(name, names); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}
