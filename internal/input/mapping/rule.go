package mapping

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// usualMax bounds an action that is repeated with no max.
const usualMax = 100

// rule is a rule with its sequences and alternatives multiplied out.
type rule struct {
	*specmap.Rule
	ways  [][]step
	terms *terms.Rule
	exprs []*terms.Expr
	// computed has the expressions in the updates, and computes the variables that they are about.
	computed map[*specmap.Source]*terms.Expr
	computes map[string]bool
}

// step is one action of a way, with the terms of the calls that begin or end there.
type step struct {
	*specmap.Call
	terms terms.Step
}

// expr returns the expression that the part at a line holds.
func (m *Mapper) expr(line int, text string, adjust func(*terms.Expr)) *terms.Expr {
	x, found := m.Written[terms.Key{Line: line, Text: text}]
	if !found {
		x = terms.Expr{Text: text, Pos: m.Pos(line)}
	}
	if x.Pos.File = m.Pos(0).File; adjust != nil {
		adjust(&x)
	}
	m.exprs = append(m.exprs, &x)
	return &x
}

func withPrimes(x *terms.Expr) { x.Primes = true }

func (m *Mapper) compile() {
	if m.Define != "" {
		m.definitions, m.exprs = m.expr(m.Line, m.Define, nil), nil
	}
	for i := range m.Rules {
		m.rules = append(m.rules, m.compileRule(&m.Rules[i]))
	}
	remembers := strings.Contains(m.Define, terms.Previous) ||
		slices.ContainsFunc(m.exprs, func(x *terms.Expr) bool { return strings.Contains(x.Text, terms.Previous) })
	for _, r := range m.rules {
		r.terms.Remembers = remembers
	}
}

func (m *Mapper) compileRule(written *specmap.Rule) *rule {
	known := len(m.exprs)
	r := &rule{
		Rule: written, ways: m.waysOf(&written.Call), terms: &terms.Rule{Line: written.Line},
		computed: map[*specmap.Source]*terms.Expr{}, computes: map[string]bool{},
	}
	for i := range r.Updates {
		u := &r.Updates[i]
		for _, s := range slices.Concat(pointers(u.At), argsOf(u)) {
			if s.TLA != "" {
				r.computed[s] = m.expr(s.Line, s.TLA, func(x *terms.Expr) { x.Stateless = r.Starts != "" })
				r.computes[u.Var] = true
			}
		}
	}
	r.exprs, r.terms.Evaluates = m.exprs[known:], len(m.exprs) > known
	for _, way := range r.ways {
		steps := make([]*terms.Step, len(way))
		for i := range way {
			if t := &way[i].terms; t.When != nil || t.Args != nil || t.Until != nil || t.After != nil {
				steps[i] = t
			}
		}
		r.terms.Ways = append(r.terms.Ways, steps)
	}
	return r
}

// waysOf returns the sequences of actions that c allows. They share no steps.
func (m *Mapper) waysOf(c *specmap.Call) (ways [][]step) {
	for i := range c.OneOf {
		ways = append(ways, m.waysOf(&c.OneOf[i])...)
	}
	for i := range c.Sequence {
		if i == 0 {
			ways = [][]step{nil}
		}
		var longer [][]step
		for _, rest := range m.waysOf(&c.Sequence[i]) {
			for _, way := range ways {
				longer = append(longer, slices.Concat(way, rest))
			}
		}
		ways = longer
	}
	if ways == nil {
		ways = [][]step{{{c, m.termsOf(c)}}}
	}
	if c.When != "" {
		when := m.expr(c.Line, c.When, nil)
		for _, way := range ways {
			way[0].terms.When = slices.Concat([]*terms.Expr{when}, way[0].terms.When)
		}
	}
	if c.After != "" {
		after := m.expr(c.Line, c.After, withPrimes)
		for _, way := range ways {
			last := &way[len(way)-1].terms
			last.After = append(slices.Clip(last.After), terms.After{Expr: after, Earlier: len(way) - 1})
		}
	}
	return ways
}

// termsOf returns the terms that only a single action can have.
func (m *Mapper) termsOf(c *specmap.Call) (t terms.Step) {
	if c.Until != "" {
		t.Until, t.Max = m.expr(c.Line, c.Until, withPrimes), cmp.Or(c.Max, usualMax)
	}
	if slices.ContainsFunc(c.Args, isComputed) {
		t.Args = make([]terms.Arg, len(c.Args))
	}
	for i, arg := range c.Args {
		if arg.TLA != "" {
			t.Args[i].Value = m.expr(arg.Line, arg.TLA, nil)
		} else if arg.Pick != "" {
			t.Args[i].Exists = m.expr(arg.Line, arg.Pick, func(x *terms.Expr) { x.Prefix = `\E ` })
			t.Args[i].Set = m.expr(arg.Line, arg.Pick, func(x *terms.Expr) { x.Prefix, x.Suffix = "{", "}" })
		}
	}
	return t
}

func isComputed(s specmap.Source) bool { return s.TLA != "" || s.Pick != "" }

func pointers(sources []specmap.Source) (all []*specmap.Source) {
	for i := range sources {
		all = append(all, &sources[i])
	}
	return all
}

func opOf(u *specmap.Update) string { return cmp.Or(u.Op, "Update") }

func argsOf(u *specmap.Update) []*specmap.Source {
	if u.Value != nil {
		return append([]*specmap.Source{u.Value}, pointers(u.Args)...)
	}
	return pointers(u.Args)
}

// apply gives e the steps and updates that r makes of a line.
func (m *Mapper) apply(r *rule, l line, e *tracefmt.Event) {
	e.Terms = &terms.Event{Rule: r.terms, Line: l.json}
	if len(r.ways) == 1 && len(r.ways[0]) == 1 {
		e.Step = m.step(r.ways[0][0].Call, l)
	} else {
		for _, way := range r.ways {
			steps := make([]tracefmt.Step, len(way))
			for i := range way {
				steps[i] = m.step(way[i].Call, l)
			}
			e.Ways = append(e.Ways, steps)
		}
	}
	for i := range r.Updates {
		if u := &r.Updates[i]; r.computes[u.Var] { // all of a variable's updates go one way, to keep their order
			path, args := m.operands(r, pointers(u.At), l), m.operands(r, argsOf(u), l)
			e.Terms.Updates = append(e.Terms.Updates, terms.Update{Var: u.Var, Op: opOf(u), Path: path, Args: args})
		} else {
			update := tracefmt.Update{Op: opOf(u), Path: m.values(pointers(u.At), l), Args: m.values(argsOf(u), l)}
			e.Vars = addUpdates(e.Vars, u.Var, update)
		}
	}
}

func (m *Mapper) operands(r *rule, sources []*specmap.Source, l line) (all []terms.Operand) {
	for _, s := range sources {
		all = append(all, terms.Operand{Value: m.value(s, l), Expr: r.computed[s]})
	}
	return all
}

func (m *Mapper) step(c *specmap.Call, l line) tracefmt.Step {
	step := tracefmt.Step{Name: c.Action, Args: m.values(pointers(c.Args), l), When: c.When}
	if c.ActionFrom != nil {
		if step.Name = textOf(m.value(c.ActionFrom, l)); step.Name == "" {
			m.failLine(c.ActionFrom, "the action's name is empty")
		}
	}
	if slices.ContainsFunc(c.Args, isComputed) {
		for _, arg := range c.Args {
			if arg.Pick != "" {
				arg.TLA = "CHOOSE " + arg.Pick
			}
			step.ArgExprs = append(step.ArgExprs, arg.TLA)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.Bind)) {
		step.Bind = append(step.Bind, tracefmt.Binding{Name: name, Value: m.value(new(c.Bind[name]), l)})
	}
	return step
}

func addUpdates(vars []tracefmt.Var, name string, updates ...tracefmt.Update) []tracefmt.Var {
	i := slices.IndexFunc(vars, func(v tracefmt.Var) bool { return v.Name == name })
	if i < 0 {
		return append(vars, tracefmt.Var{Name: name, Updates: updates})
	}
	vars[i].Updates = append(vars[i].Updates, updates...)
	return vars
}
