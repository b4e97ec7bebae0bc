package tlcgen

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

func byName(a, b *syntax.Decl) int { return cmp.Compare(a.Name, b.Name) }

// constants gives each constant a definition in the module, since a .cfg file
// can spell few values.
func (g *generator) constants(v *view) {
	overrides, program := g.Machine.Overrides(), g.source.Program
	for _, d := range slices.SortedFunc(maps.Keys(overrides), byName) {
		name, o := d.Name, overrides[d]
		scope := ""
		if _, visible := program.Path(d, nil); !visible {
			scope = "[" + d.Owner.Name + "]"
		}
		switch {
		case o.By != nil:
			v.Settings = append(v.Settings, definition{name, "<- " + scope + o.By.Text()})
		case o.IsTable:
			defined, params := g.fresh("Trace"+name), make([]string, d.Arity)
			for i := range params {
				params[i] = g.name(fmt.Sprint("argument", i+1))
			}
			lookup := "(" + g.literal(o.Value, d.Pos()) + ")[<<" + strings.Join(params, ", ") + ">>]"
			v.Constants = append(v.Constants, definition{call(defined, params), lookup})
			v.Settings = append(v.Settings, definition{name, "<- " + scope + defined})
		case o.Value.Kind() == value.KindModel && syntax.IsIdentifier(o.Value.Text()):
			v.Settings = append(v.Settings, definition{name, "= " + scope + o.Value.Text()})
		default:
			defined := g.fresh("Trace" + name)
			v.Constants = append(v.Constants, definition{defined, g.literal(o.Value, d.Pos())})
			v.Settings = append(v.Settings, definition{name, "<- " + scope + defined})
		}
	}
	// TLC cannot evaluate CHOOSE x : x \notin S, which we take for a model value.
	for _, m := range program.Modules {
		for _, d := range m.Units {
			_, replaced := overrides[d]
			isModel := d.Kind == syntax.Definition && g.info.Matcher.Models[d.Name].IsValid()
			if !replaced && isModel && d.Body.Kind == syntax.Choose {
				scope := ""
				if _, visible := program.Path(d, nil); !visible {
					scope = "[" + m.Name + "]"
				}
				v.Settings = append(v.Settings, definition{d.Name, "= " + scope + d.Name})
			}
		}
	}
	v.Nulls = joined("<<", ">>", g.info.Matcher.Nulls, func(null value.Value) string {
		return g.literal(null, diag.Pos{})
	})
}

// model returns a name in the module for a model value.
func (g *generator) model(text string, at diag.Pos) string {
	if !syntax.IsIdentifier(text) {
		panic(at.Errorf("TLC cannot have a model value named %q", text))
	}
	program := g.source.Program
	if program.Root.Defines(text) {
		e, _ := program.Operator(program.Root, text, at)
		d := e.Ref.Decl
		if g.Machine.Overrides()[d].Value.Equal(value.Model(text)) || d.Body != nil && d.Body.Kind == syntax.Choose {
			return text
		}
	}
	i := slices.IndexFunc(g.models, func(d definition) bool { return d.Text == text })
	if i < 0 {
		i, g.models = len(g.models), append(g.models, definition{g.fresh(text), text})
	}
	return g.models[i].Name
}

// literal writes a value in TLA+, whatever its strings hold.
func (g *generator) literal(v value.Value, at diag.Pos) string {
	each := func(open, end string, values []value.Value) string {
		return joined(open, end, values, func(e value.Value) string { return g.literal(e, at) })
	}
	plain := func(operator string, args ...string) string { return call(g.name("Plain")+"!"+operator, args) }
	switch v.Kind() {
	case value.KindInt:
		if v = g.integer(v, at); v.Int() < 0 {
			return plain("Negative", value.Int(-v.Int()).String())
		}
	case value.KindModel:
		return g.model(v.Text(), at)
	case value.KindString:
		if strings.ContainsFunc(v.Text(), func(r rune) bool { return r < ' ' || r > '~' }) {
			g.texts = append(g.texts, `{"text":`+quote(v.Text())+"}")
			return fmt.Sprintf("%s[%d].text", g.name("Texts"), len(g.texts))
		}
	case value.KindSet:
		return each("{", "}", v.Sorted())
	case value.KindFunction:
		if v.IsSequence() {
			return each("<<", ">>", v.Elems())
		}
		return plain("MakeFunction", each("<<", ">>", v.Keys()), each("<<", ">>", v.Elems()))
	case value.KindRule:
		panic(at.Errorf("TLC needs a finite set in place of %s", v.Brief(80)))
	}
	return v.String()
}
