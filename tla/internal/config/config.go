// Package config reads TLC's .cfg files.
package config

import (
	"maps"
	"math/big"
	"slices"
	"strings"
	"unicode"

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

// Assignment is "Name = Value" or "Name <- By". Lines such as "F(1, 2) = 3" make
// one, whose Value maps each tuple of Arity arguments to its result.
type Assignment struct {
	Name
	Module string // the module in [brackets], if one is given
	Value  value.Value
	By     Name
	Arity  int
}

// Config is a TLC configuration.
type Config struct {
	Constants                                  []Assignment
	Specification, Init, Next                  Name
	View, Symmetry, Alias                      Name
	Invariants, Properties                     []Name
	Constraints, ActionConstraints, Conclusion []Name
	// Possible names what some state or step must make true.
	Possible []Name
	// Periodic is what TLC evaluates now and then, and Reward what guides its simulator.
	Periodic, Reward Name
	NoDeadlock       bool

	// Models lists the model values in the order in which they first appear.
	Models []value.Value

	listed []listedName
}

// listedName is a name in a list, where a misspelt keyword would also end up.
type listedName struct {
	Name
	resembles string
}

// CheckKeywords returns an error for a misspelt keyword that was read as one more
// name of the list before it. That list may never be looked at.
func (c *Config) CheckKeywords(isDefined func(name string) bool) error {
	for _, n := range c.listed {
		if !isDefined(n.Text) {
			return n.misspelt()
		}
	}
	return nil
}

func (n listedName) misspelt() *diag.Error {
	return n.Pos.Errorf("unknown keyword %q; did you mean %s?", n.Text, n.resembles)
}

type parser struct {
	tokens  []syntax.Token
	config  *Config
	isModel map[string]bool
	single  map[string]*Name
	lists   map[string]*[]Name

	saidDeadlock bool
}

// Parse reads a configuration.
func Parse(file *syntax.File) (_ *Config, err error) {
	defer diag.Catch(&err)
	c := &Config{}
	p := &parser{tokens: syntax.Tokens(file), config: c, isModel: map[string]bool{}}
	p.single = map[string]*Name{
		"SPECIFICATION": &c.Specification, "INIT": &c.Init, "NEXT": &c.Next, "VIEW": &c.View,
		"SYMMETRY": &c.Symmetry, "ALIAS": &c.Alias, "_PERIODIC": &c.Periodic, "_RL_REWARD": &c.Reward,
	}
	p.lists = map[string]*[]Name{
		"INVARIANT": &c.Invariants, "INVARIANTS": &c.Invariants,
		"PROPERTY": &c.Properties, "PROPERTIES": &c.Properties,
		"CONSTRAINT": &c.Constraints, "CONSTRAINTS": &c.Constraints,
		"POSTCONDITION": &c.Conclusion, "POSTCONDITIONS": &c.Conclusion,
		"ACTION_CONSTRAINT": &c.ActionConstraints, "ACTION_CONSTRAINTS": &c.ActionConstraints,
		"_POSSIBLE": &c.Possible,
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
	others := []string{"CONSTANT", "CONSTANTS", "CHECK_DEADLOCK"}
	return slices.Concat(slices.Collect(maps.Keys(p.single)), slices.Collect(maps.Keys(p.lists)), others)
}

// resembled returns the keyword that a word is a slip or two away from, if any.
func (p *parser) resembled(word string) string {
	near := diag.Nearest(word, p.keywords())
	slips := 1
	if len(near) > 7 || word == strings.ToUpper(word) {
		slips = max(len(near)/3, 2)
	}
	if near == "" || diag.Distance(word, near) > slips || len(word) < 3 || strings.ContainsAny(word, "0123456789") {
		return ""
	}
	return near
}

func (p *parser) list(names *[]Name) {
	first := len(p.config.listed)
	for ; p.atName(); p.accept(",") {
		name := p.name()
		*names = append(*names, name)
		// A keyword is in capitals, or at least has something after it.
		if near := p.resembled(name.Text); near != "" && (p.atName() || name.Text == strings.ToUpper(name.Text)) {
			p.config.listed = append(p.config.listed, listedName{name, near})
		}
	}
	if t, last := p.tokens[0], len(p.config.listed)-1; last >= first && (t.Text == "=" || t.Text == "<-") {
		panic(p.config.listed[last].misspelt()) // it was to be CONSTANT
	}
}

// operator reads a name, or a symbol such as \o.
func (p *parser) operator() Name {
	if !p.atSymbol() {
		return p.name()
	}
	t := p.take()
	return Name{t.Text, t.Pos()}
}

func (p *parser) atSymbol() bool {
	t := p.tokens[0]
	return t.Kind == syntax.Symbol && (syntax.IsInfix(t.Text) || syntax.IsPostfix(t.Text) || t.Text == "-.")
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
		for p.atName() || p.atSymbol() {
			p.assignment()
		}
	case t.Text == "CHECK_DEADLOCK":
		if p.saidDeadlock {
			t.Fail("%s is given twice", t.Text)
		}
		answer := p.take()
		p.saidDeadlock = true
		if p.config.NoDeadlock = answer.Text == "FALSE"; answer.Text != "TRUE" && answer.Text != "FALSE" {
			answer.Fail("CHECK_DEADLOCK takes TRUE or FALSE")
		}
	case p.single[t.Text] != nil:
		if p.single[t.Text].Text != "" {
			t.Fail("%s is given twice", t.Text)
		}
		*p.single[t.Text] = p.name()
	case p.lists[t.Text] != nil:
		p.list(p.lists[t.Text])
	case t.Kind == syntax.Symbol && (t.Text == "====" || t.Text == "----"):
	default:
		t.Fail("unknown keyword %q%s", t.Text, diag.Suggest(t.Text, p.keywords()))
	}
}

func (p *parser) assignment() {
	a := Assignment{Name: p.operator()}
	var args []value.Value
	if p.accept("(") {
		args = p.values(")", 0)
	}
	replaced := args == nil && p.accept("<-")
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
		a.By = p.operator()
	} else {
		a.Value = p.value(0)
	}
	p.accept(",")
	if a.Arity = len(args); a.Arity > 0 {
		p.addRow(a, value.Tuple(args...))
	} else {
		p.config.Constants = append(p.config.Constants, a)
	}
}

// addRow adds "F(args) = value" to the table of F. As in TLC, the first row for some arguments counts.
func (p *parser) addRow(a Assignment, args value.Value) {
	all := p.config.Constants
	i := slices.IndexFunc(all, func(b Assignment) bool { return b.Text == a.Text && b.Module == a.Module })
	switch {
	case i < 0:
		a.Value = value.Function(value.Set(args), a.Value)
		p.config.Constants = append(all, a)
	case all[i].Arity != a.Arity:
		panic(a.Pos.Errorf("%s has %s on line %d", a.Text, diag.Count(all[i].Arity, "argument"), all[i].Pos.Line))
	case !all[i].Value.Get(args).IsValid():
		all[i].Value = all[i].Value.Put(args, a.Value)
	}
}

// values reads a list up to its closing bracket.
func (p *parser) values(closing string, depth int) (elems []value.Value) {
	for !p.accept(closing) {
		if len(elems) > 0 && !p.accept(",") {
			p.tokens[0].Fail("expected , or %s", closing)
		}
		elems = append(elems, p.value(depth))
	}
	return elems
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
	case t.Kind == syntax.Word, t.Kind == syntax.Symbol && unicode.IsLetter(rune(t.Text[0])): // such as NEW
		if !p.isModel[t.Text] {
			p.isModel[t.Text], p.config.Models = true, append(p.config.Models, value.Model(t.Text))
		}
		return value.Model(t.Text)
	case t.Text == "{" && depth > limits.Nesting:
		t.Fail("sets are nested deeper than the limit of %d", limits.Nesting)
	case t.Text == "{":
		return value.Set(p.values("}", depth+1)...)
	}
	t.Fail("expected a number, a string, a model value or a set, found %q; "+
		"other values need a definition in a module, and <-", t.Text)
	return value.Value{}
}
