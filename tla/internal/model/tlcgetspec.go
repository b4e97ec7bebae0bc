package model

import (
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// describe returns TLCGet("spec"): the name and the place of each part of the spec.
func (m *Machine) describe() value.Value {
	parts := map[string][]value.Value{}
	add := func(kind string, formulas ...*expr.Formula) {
		for _, x := range formulas {
			parts[kind] = append(parts[kind], named(x.Name, bodyOf(x.Node)))
		}
	}
	add("inits", m.init...)
	add("constraints", m.constraints...)
	add("actionconstraints", m.stepConstraints...)
	kindOf := map[moment]string{always: "invariants", atFirst: "impliedinits", eachStep: "impliedactions"}
	for _, p := range m.properties {
		add(kindOf[p.when], p.Formula)
	}
	for _, d := range m.lowerer.Vars {
		parts["variables"] = append(parts["variables"], named(d.Name, d.Span))
	}
	for i, a := range m.info.Actions {
		if !a.Group {
			parts["actions"] = append(parts["actions"], named(a.Name, bodyOf(m.actions.Sites.Uses(i)[0].Node)))
		}
	}
	kinds := strings.Fields(`inits actions variables invariants impliedinits impliedactions constraints
		actionconstraints`)
	values := make([]value.Value, len(kinds))
	for i, kind := range kinds {
		values[i] = value.Set(parts[kind]...)
	}
	return value.Fields(kinds...).New(values...)
}

func bodyOf(n *ir.Node) syntax.Span {
	if n.Def != nil && n.Def.Body != nil {
		return n.Def.Body.Span
	}
	return n.Span()
}

var (
	namedShape    = value.Fields("name", "location")
	locationShape = value.Fields("beginLine", "beginColumn", "endLine", "endColumn", "module")
)

func named(name string, at syntax.Span) value.Value {
	before := at.File.Text[:at.End]
	lastLine := before[strings.LastIndexByte(before, '\n')+1:]
	return namedShape.New(value.String(name), locationShape.New(value.Int(int(at.Line)), value.Int(int(at.Col)),
		value.Int(1+strings.Count(before, "\n")), value.Int(utf8.RuneCountInString(lastLine)),
		value.String(strings.TrimSuffix(filepath.Base(at.File.Name), ".tla"))))
}
