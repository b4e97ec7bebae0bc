// Package config reads TLC's .cfg files.
package config

import (
	"maps"
	"math/big"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Name is a definition that the configuration names, and where it does.
type Name struct {
	Text string
	Pos  diag.Pos
}

// Assignment is "Name = Value" or "Name <- By".
type Assignment struct {
	Name
	Module string // the module in [brackets], if one is given
	Value  value.Value
	By     Name
}

// Config is a TLC configuration.
type Config struct {
	Constants                                  []Assignment
	Specification, Init, Next                  Name
	View, Symmetry, Alias                      Name
	Invariants, Properties                     []Name
	Constraints, ActionConstraints, Conclusion []Name
	NoDeadlock                                 bool
}

type parser struct {
	tokens []syntax.Token
	config *Config
	single map[string]*Name
	lists  map[string]*[]Name
}

// Parse reads a configuration.
func Parse(file *syntax.File) (_ *Config, err error) {
	defer diag.Catch(&err)
	c := &Config{}
	p := &parser{tokens: syntax.Tokens(file), config: c}
	p.single = map[string]*Name{
		"SPECIFICATION": &c.Specification, "INIT": &c.Init, "NEXT": &c.Next, "VIEW": &c.View, "SYMMETRY": &c.Symmetry, "ALIAS": &c.Alias,
	}
	p.lists = map[string]*[]Name{
		"INVARIANT": &c.Invariants, "INVARIANTS": &c.Invariants, "PROPERTY": &c.Properties, "PROPERTIES": &c.Properties,
		"CONSTRAINT": &c.Constraints, "CONSTRAINTS": &c.Constraints, "POSTCONDITION": &c.Conclusion, "POSTCONDITIONS": &c.Conclusion,
		"ACTION_CONSTRAINT": &c.ActionConstraints, "ACTION_CONSTRAINTS": &c.ActionConstraints,
	}
	for p.tokens[0].Kind != syntax.EOF {
		p.section()
	}
	if c.Specification.Text != "" && c.Init.Text+c.Next.Text != "" {
		return nil, c.Specification.Pos.Errorf("give SPECIFICATION, or INIT and NEXT, but not both")
	}
	return c, nil
}

func (p *parser) keywords() []string {
	return slices.Concat(slices.Collect(maps.Keys(p.single)), slices.Collect(maps.Keys(p.lists)), []string{"CONSTANT", "CONSTANTS", "CHECK_DEADLOCK"})
}

func (p *parser) take() syntax.Token {
	t := p.tokens[0]
	if t.Kind == syntax.EOF {
		t.Fail("the configuration ends too soon")
	}
	p.tokens = p.tokens[1:]
	return t
}

func (p *parser) accept(symbol string) bool {
	if t := p.tokens[0]; t.Kind != syntax.Symbol || t.Text != symbol {
		return false
	}
	p.take()
	return true
}

func (p *parser) atName() bool {
	t := p.tokens[0]
	isKeyword := p.single[t.Text] != nil || p.lists[t.Text] != nil || t.Text == "CHECK_DEADLOCK"
	return t.Kind == syntax.Word && !isKeyword
}

func (p *parser) name() Name {
	if !p.atName() {
		p.tokens[0].Fail("expected a name, found %q", p.tokens[0].Text)
	}
	t := p.take()
	name := Name{t.Text, t.Pos()}
	for p.accept("!") {
		name.Text += "!" + p.take().Text
	}
	return name
}

func (p *parser) section() {
	switch t := p.take(); {
	case t.Text == "CONSTANT" || t.Text == "CONSTANTS":
		for p.atName() || p.tokens[0].Kind == syntax.Symbol && syntax.IsInfix(p.tokens[0].Text) {
			p.assignment()
		}
	case t.Text == "CHECK_DEADLOCK":
		answer := p.take()
		if p.config.NoDeadlock = answer.Text == "FALSE"; answer.Text != "TRUE" && answer.Text != "FALSE" {
			answer.Fail("CHECK_DEADLOCK takes TRUE or FALSE")
		}
	case p.single[t.Text] != nil:
		if p.single[t.Text].Text != "" {
			t.Fail("%s is given twice", t.Text)
		}
		*p.single[t.Text] = p.name()
	case p.lists[t.Text] != nil:
		for ; p.atName(); p.accept(",") {
			*p.lists[t.Text] = append(*p.lists[t.Text], p.name())
		}
	case t.Kind == syntax.Symbol && (t.Text == "====" || t.Text == "----"):
	default:
		t.Fail("unknown keyword %q%s", t.Text, diag.Suggest(t.Text, p.keywords()))
	}
}

func (p *parser) assignment() {
	var a Assignment
	if p.atName() {
		a.Name = p.name()
	} else {
		t := p.take()
		a.Name = Name{t.Text, t.Pos()}
	}
	replaced := p.accept("<-")
	if !replaced && !p.accept("=") {
		if near := diag.Nearest(a.Text, p.keywords()); near != "" && len(a.Text) > 3 {
			panic(a.Pos.Errorf("unknown keyword %q; did you mean %s?", a.Text, near))
		}
		panic(a.Pos.Errorf("expected = or <- after %s", a.Text))
	}
	if p.accept("[") {
		if a.Module = p.name().Text; !p.accept("]") {
			p.tokens[0].Fail("expected ]; a record needs a definition in a module, and <-")
		}
	}
	if replaced {
		a.By = p.name()
	} else {
		a.Value = p.value(0)
	}
	p.accept(",")
	p.config.Constants = append(p.config.Constants, a)
}

func (p *parser) value(depth int) value.Value {
	negative := p.accept("-")
	t := p.take()
	if n, ok := new(big.Int).SetString(t.Text, 10); ok && t.Kind == syntax.Numeral {
		if negative {
			n.Neg(n)
		}
		return value.BigInt(n)
	}
	switch {
	case negative:
	case t.Kind == syntax.Quoted:
		return value.String(t.Text)
	case t.Kind == syntax.Word && (t.Text == "TRUE" || t.Text == "FALSE"):
		return value.Bool(t.Text == "TRUE")
	case t.Kind == syntax.Word:
		return value.Model(t.Text)
	case t.Text == "{" && depth > limits.Nesting:
		t.Fail("sets are nested deeper than the limit of %d", limits.Nesting)
	case t.Text == "{":
		var elems []value.Value
		for !p.accept("}") {
			if len(elems) > 0 && !p.accept(",") {
				p.tokens[0].Fail("expected , or } in a set")
			}
			elems = append(elems, p.value(depth+1))
		}
		return value.Set(elems...)
	}
	t.Fail("expected a number, a string, a model value or a set, found %q; other values need a definition in a module, and <-", t.Text)
	return value.Value{}
}
