package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/pluscal"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(diag.Pos{}.Wrap(err))
	}
	return v
}

func (m *Machine) operator(in *resolve.Module, name config.Name) *syntax.Expr {
	return must(m.source.Program.Operator(in, name.Text, name.Pos))
}

// definition resolves a name of the root module that takes no arguments.
func (m *Machine) definition(name config.Name) *syntax.Expr {
	e := m.operator(m.source.Program.Root, name)
	if e.Ref.Decl.Arity > 0 {
		e.Fail("%s takes arguments, so it cannot be named here", name.Text)
	}
	return e
}

// declare finds the variables, and gives the constants their values.
func (m *Machine) declare(given *match.Constants) {
	root := m.source.Program.Root
	m.lowerer = &ir.Lowerer{Overrides: map[*syntax.Decl]ir.Override{}, Describe: expr.Describe}
	m.lowerer.StandIn = m.source.Program.StandIn
	m.lowerer.Named = func(name *syntax.Expr) *syntax.Expr {
		return m.definition(config.Name{Text: name.Name, Pos: name.Pos()})
	}
	for _, d := range root.Parameters {
		if d.Kind == syntax.Variable {
			m.lowerer.Vars, m.info.Vars = append(m.lowerer.Vars, d), append(m.info.Vars, d.Name)
		} else {
			m.info.Constants = append(m.info.Constants, d.Name)
		}
	}
	for _, a := range m.source.Config.Constants {
		if _, beaten := m.setup.Constants[a.Text]; !beaten || a.Module != "" {
			m.configure(a)
		} else if !m.setup.SampleConfig {
			m.info.Matcher.Learn(a.Value) // its model values remain
		}
	}
	given.Models = m.info.Matcher.Models
	known := slices.Clone(m.info.Constants)
	for _, name := range slices.Sorted(maps.Keys(m.setup.Constants)) {
		if root.Defines(name) && m.give(name, m.setup.Constants[name], given) {
			known = append(known, name)
		}
	}
	if err := m.setup.CheckConstants(m.info.Name, known); err != nil {
		panic(diag.Pos{}.Wrap(err))
	}
	for _, d := range root.Parameters {
		if _, given := m.lowerer.Overrides[d]; given || d.Kind == syntax.Variable ||
			m.setup.Purpose == machine.Describing {
			continue
		}
		if !m.isNullName(d.Name) && d.Name != pluscal.Unset {
			d.Fail("the constant %s has no value; "+
				"give it in a .cfg file, in the trace's header, or with --const %[1]s=JSON", d.Name)
		}
		m.lowerer.Overrides[d] = ir.Override{Value: value.Model(d.Name)}
	}
	m.guardDefinitions()
}

func (m *Machine) isNullName(name string) bool {
	return slices.Contains(match.NullNames, name) || name == m.setup.Null
}

func (m *Machine) configure(a config.Assignment) {
	program := m.source.Program
	in := program.Root
	if a.Module != "" {
		if in = program.Module(a.Module); in == nil {
			panic(a.Pos.Errorf("the spec has no module %s", a.Module))
		}
	}
	if m.info.Matcher.Learn(a.Value); a.Value.IsValid() && !in.Defines(a.Text) && !strings.Contains(a.Text, "!") {
		if !a.Value.Equal(value.Model(a.Text)) { // which only declares a model value
			m.setup.WarnAt(a.Pos, "%s has no constant %s, so this value is not used", in.Name, a.Text)
		}
		return
	}
	e := m.operator(in, a.Name)
	d := e.Ref.Decl
	if a.Module == "" {
		d = program.Replaceable(e)
	}
	override := ir.Override{Value: a.Value, IsTable: a.Arity > 0}
	switch {
	case d.Kind == syntax.Variable:
		panic(a.Pos.Errorf("%s is a variable, not a constant", a.Text))
	case a.Arity > 0 && a.Arity != d.Arity:
		panic(a.Pos.Errorf("%s takes %s, not %d", a.Text, diag.Count(d.Arity, "argument"), a.Arity))
	case a.By.Text == "" && m.lowerer.Overrides[d].By != nil:
		return // as in TLC, a replacement beats a value
	case a.By.Text != "":
		if override.By = m.operator(program.Root, a.By); override.By.Ref.Decl.Arity != d.Arity {
			panic(a.Pos.Errorf("%s takes %s, and %s takes %d", a.Text, diag.Count(d.Arity, "argument"), a.By.Text,
				override.By.Ref.Decl.Arity))
		}
	}
	m.lowerer.Overrides[d] = override
}

// checkReplacements refuses a constant that the configuration makes depend on the state.
func (o *configurer) checkReplacements() {
	for _, d := range o.source.Program.Root.Parameters {
		if by := o.lowerer.Overrides[d].By; by != nil && d.Arity == 0 && o.lowerer.Root(by).Vars != 0 {
			by.Fail("%s reads a variable, so it cannot stand for the constant %s", by.Text(), d.Name)
		}
	}
}

// give lets a value from the user stand for a constant, or for a definition of one.
func (m *Machine) give(name string, c machine.Constant, given *match.Constants) bool {
	d := m.operator(m.source.Program.Root, config.Name{Text: name}).Ref.Decl
	if d.Kind == syntax.Variable || d.Arity > 0 || d.Kind != syntax.Constant && (c.Spare || m.isLibrary(d)) {
		return false
	}
	v := given.Read(name, c.Value)
	if c.Value.Kind() == value.KindNull && m.isNullName(name) {
		v = value.Model(name)
	}
	if m.lowerer.Overrides[d] = (ir.Override{Value: v, Given: name}); c.Value.Kind() != value.KindRule {
		m.info.Given[name] = c.Value
	}
	return true
}

// values finds the spec's model values, and what JSON null stands for.
func (o *configurer) values() {
	matcher, root := &o.info.Matcher, o.source.Program.Root
	names := match.NullNames
	if null := o.setup.Null; null != "" {
		names = []string{null}
	}
	o.eachLiteral(matcher.Learn)
	for _, name := range names {
		null := matcher.Models[name]
		if root.Defines(name) && o.operator(root, config.Name{Text: name}).Ref.Decl.Arity == 0 {
			if p := o.lower(config.Name{Text: name}); p.Node.IsConstant() {
				null = p.Value(p.Node)
			}
		}
		if null.IsValid() {
			matcher.Learn(null)
			matcher.Nulls = append(matcher.Nulls, null)
		} else if o.setup.Null != "" && o.setup.Purpose != machine.Describing {
			panic(diag.Pos{}.Errorf("--null: %s has no constant, definition or model value %s%s", o.info.Name, name,
				diag.Suggest(name, o.source.Program.Names(root))))
		}
	}
}

// eachLiteral visits the values that the spec's text and constants give.
func (m *Machine) eachLiteral(visit func(value.Value)) {
	for _, fn := range m.lowerer.Funcs {
		for _, root := range []*ir.Node{fn.Body, fn.Domain} {
			var walk func(n *ir.Node)
			walk = func(n *ir.Node) {
				if n == nil {
					return
				}
				if n.Value.IsValid() {
					visit(n.Value)
				}
				for _, slot := range n.Slots {
					walk(slot.Def)
				}
				for _, kid := range n.Kids {
					walk(kid)
				}
			}
			walk(root)
		}
	}
}
