// Package resolve loads a module with all that it extends or instantiates, and
// binds each name to its declaration.
//
// A definition that comes in through INSTANCE is not copied. A reference to it
// records the instances on the way, and package ir applies their substitutions.
package resolve

import (
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// Finder supplies modules.
type Finder interface {
	// Find returns a module's file, or nil; and whether it is one of ours.
	Find(name string) (file *syntax.File, ours bool, err error)
	// Natives returns the operators of a module that are written in Go.
	Natives(module string) []*syntax.Decl
	// Names lists the modules that can be found, for suggestions.
	Names() []string
}

// Program is a module and all that it needs.
type Program struct {
	Root    *Module
	Modules []*Module // in the order in which they were read
	// Mapping parses the expressions of a mapping.
	Mapping Mapping

	finder   Finder
	byName   map[string]*Module
	byAST    map[*syntax.Module]*Module
	standIns []standIn
}

// Module is a resolved module.
type Module struct {
	*syntax.Module
	Ours bool
	// Parameters and Assumptions include those of the modules that it extends.
	Parameters, Assumptions []*syntax.Decl

	scope   *scope
	exports map[string]symbol
	loading bool
}

type symbol struct {
	decl *syntax.Decl
	via  []syntax.Through
}

// Load resolves the module in file.
func Load(file *syntax.File, finder Finder) (p *Program, err error) {
	defer func() {
		if untranslated := CheckTranslation(file); err != nil && untranslated != nil {
			err = untranslated
		}
	}()
	defer diag.Catch(&err)
	p = &Program{finder: finder, byName: map[string]*Module{}, byAST: map[*syntax.Module]*Module{}}
	p.Root = p.read(file, false, "")
	return p, nil
}

var (
	algorithm   = lazy.Regexp(`--(fair\s+)?algorithm\b`)
	translation = lazy.Regexp(`(?s)BEGIN TRANSLATION.*==.*END TRANSLATION`)
)

// CheckTranslation returns an error if file holds PlusCal that is not translated.
func CheckTranslation(file *syntax.File) error {
	if !strings.Contains(file.Text, "algorithm") {
		return nil
	}
	at := algorithm().FindStringIndex(file.Text)
	if at == nil || translation().MatchString(file.Text) {
		return nil
	}
	return diag.Pos{File: file.Name, Line: 1 + strings.Count(file.Text[:at[0]], "\n")}.Errorf(
		"this PlusCal algorithm has no TLA+ translation; run the translator (pcal.trans) on the file first")
}

func (p *Program) read(file *syntax.File, ours bool, name string) *Module {
	parsed, err := syntax.Parse(file)
	if err != nil {
		panic(diag.Pos{}.Wrap(err))
	}
	if name != "" && parsed.Name != name {
		parsed.Fail("the file of module %s holds module %s", name, parsed.Name)
	}
	return p.add(parsed, ours)
}

func (p *Program) add(parsed *syntax.Module, ours bool) *Module {
	m := &Module{Module: parsed, Ours: ours}
	p.byName[m.Name], p.Modules = m, append(p.Modules, m)
	p.resolve(m, nil)
	return m
}

func (p *Program) load(name string, from syntax.Span, in *scope) *Module {
	for s := in; s != nil; s = s.outer {
		if m := s.submodules[name]; m != nil {
			return m
		}
	}
	if m := p.byName[name]; m != nil {
		if m.loading {
			from.Fail("module %s depends on itself", name)
		}
		return m
	}
	if parsed, err := syntax.ParseAfter(p.Modules[0].Module, name); err != nil {
		panic(diag.Pos{}.Wrap(err))
	} else if parsed != nil {
		return p.add(parsed, false)
	}
	file, ours, err := p.finder.Find(name)
	if err != nil {
		panic(from.Pos().Wrap(err))
	}
	if file == nil {
		from.Fail("cannot find module %s beside the spec, by --lib or TLA_PATH, or among the built-in ones%s",
			name, diag.Suggest(name, p.finder.Names()))
	}
	return p.read(file, ours, name)
}

func (p *Program) resolve(m *Module, outer *scope) {
	p.byAST[m.Module] = m
	m.loading, m.exports, m.scope = true, map[string]symbol{}, &scope{outer: outer, submodules: map[string]*Module{}}
	r := &resolver{Program: p, module: m, scope: m.scope, lenient: m.Ours}
	for _, name := range m.Extends {
		base := p.load(name.Name, name.Span, m.scope)
		for _, s := range base.sortedExports() {
			r.export(name.Span, s, false)
		}
		maps.Copy(m.scope.submodules, base.scope.submodules)
		m.Parameters = appendNew(m.Parameters, base.Parameters)
		m.Assumptions = appendNew(m.Assumptions, base.Assumptions)
	}
	natives := map[string]*syntax.Decl{}
	for _, native := range p.finder.Natives(m.Name) {
		if native.Owner, natives[native.Name] = m.Module, native; m.Ours {
			r.export(m.Span, symbol{decl: native}, false)
		}
	}
	for _, d := range m.Units {
		// As in TLC, a user's copy of a library module gets the fast operators.
		native := natives[d.Name]
		if native != nil && d.Kind == syntax.Definition && d.Arity == native.Arity && r.announced(d.Name) == nil {
			r.export(d.Span, symbol{decl: native}, d.Local)
			continue
		}
		d.Owner = m.Module
		r.unit(d)
	}
	r.checkRecursive()
	m.loading = false
}

func (m *Module) sortedExports() (symbols []symbol) {
	for _, name := range slices.Sorted(maps.Keys(m.exports)) {
		symbols = append(symbols, m.exports[name])
	}
	return symbols
}

func appendNew(list, more []*syntax.Decl) []*syntax.Decl {
	for _, d := range more {
		if !slices.Contains(list, d) {
			list = append(list, d)
		}
	}
	return list
}

// Expr resolves an expression as if it stood at the end of a module, with the
// given names bound.
func (p *Program) Expr(m *Module, e *syntax.Expr, bound ...*syntax.Decl) (err error) {
	defer diag.Catch(&err)
	r := &resolver{Program: p, module: m, scope: m.scope, lenient: true}
	r.within(bound, func() { r.expr(e) })
	return nil
}

// Operator resolves a name, such as Send or Inner!Spec, without its arguments.
func (p *Program) Operator(m *Module, name string, at diag.Pos) (e *syntax.Expr, err error) {
	defer diag.Catch(&err)
	file := &syntax.File{Name: at.File, Text: name}
	span := syntax.Span{File: file, Line: int32(at.Line), Col: int32(at.Col), End: int32(len(name))}
	parts := strings.Split(name, "!")
	if syntax.IsInfix(name) { // such as !!
		parts = []string{name}
	}
	for _, part := range parts {
		if e == nil {
			e = &syntax.Expr{Span: span, Name: part}
		} else {
			e = &syntax.Expr{Span: span, Kind: syntax.Select, Name: part, Args: []*syntax.Expr{e}}
		}
	}
	if (&resolver{Program: p, module: m, scope: m.scope}).reference(e, anyArity); e.Ref == nil {
		span.Fail("%s is part of the language", name)
	}
	return e, nil
}

// Module returns the module of a name, if the program has it.
func (p *Program) Module(name string) *Module { return p.byName[name] }

// Defines reports whether the module can use name.
func (m *Module) Defines(name string) bool { return m.scope.names[name].decl != nil }

// Names lists the module's own parameters and definitions, and those that it
// has from modules that are not ours.
func (p *Program) Names(m *Module) (names []string) {
	for name, s := range m.scope.names {
		if !p.byAST[s.decl.Owner].Ours {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Path returns how the root module names a definition that it reaches through
// some instances, or false if it cannot.
func (p *Program) Path(d *syntax.Decl, instances []*syntax.Decl) (parts []*syntax.Decl, ok bool) {
	if slices.ContainsFunc(p.standIns, func(s standIn) bool { return s.decl == d }) {
		return []*syntax.Decl{d}, true
	}
	names := p.Root.scope.names
	for _, part := range append(slices.Clone(instances), d) {
		if part.Name == "" {
			continue
		}
		if names[part.Name].decl != part {
			return nil, false
		}
		if parts = append(parts, part); part.Kind == syntax.Instance {
			names = p.byAST[part.Module].exports
		}
	}
	return parts, true
}
