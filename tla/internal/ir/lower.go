package ir

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Override replaces a constant or a definition, by a value or by an operator.
type Override struct {
	Value value.Value
	By    *syntax.Expr
	// IsTable marks a Value that maps the tuple of an operator's arguments to its result.
	IsTable bool
	// Given names a Value that was read from JSON. It becomes the Name of its Const.
	Given string
}

// Lowerer makes the nodes of one spec. Its methods panic with a *diag.Error.
type Lowerer struct {
	Vars      []*syntax.Decl
	Overrides map[*syntax.Decl]Override
	// Describe returns what Analyze cannot see of a Go operator.
	Describe func(call *Node) Facts
	// StandIn returns the key in Overrides for a use through instances, if it has one of its own.
	StandIn func(ref *syntax.Ref) *syntax.Decl
	// Named resolves a definition of the root module, for TLCEvalDefinition.
	Named func(name *syntax.Expr) *syntax.Expr
	Funcs []*Func

	root       *Instance
	fn         *Func
	overriding []*syntax.Decl
	serial     int
	nodes      int
	depth      int
	round      int
	analyzed   int

	hiding      *hiding
	hiddenCells int
}

// Fresh returns a lowerer of the same spec that has made nothing yet, with its own copy of the overrides.
func (l *Lowerer) Fresh() *Lowerer {
	return &Lowerer{
		Vars: l.Vars, Overrides: maps.Clone(l.Overrides), Describe: l.Describe, StandIn: l.StandIn, Named: l.Named,
	}
}

// Root lowers and analyzes an expression of the root module. The values of
// bound go in the first cells of its frame.
func (l *Lowerer) Root(e *syntax.Expr, bound ...*syntax.Decl) *Func {
	if l.root == nil {
		l.root = newInstance(nil, nil)
	}
	l.fn, l.depth, l.overriding, l.hiding = nil, 0, nil, nil
	f := l.newFunc(nil)
	l.inside(f, func() {
		env := &Env{Instance: l.root}
		for _, d := range bound {
			env = env.with(d, &Meaning{Node: &Node{Op: Bound, Slot: l.slot(d.Name, 1)}})
		}
		f.Body = l.expr(e, env)
	})
	l.analyze()
	return f
}

func (l *Lowerer) newFunc(outer *Func) *Func {
	l.serial++
	f := &Func{ID: len(l.Funcs), Outer: outer, serial: l.serial, Facts: Facts{Outermost: Closed}}
	l.Funcs = append(l.Funcs, f)
	return f
}

func (l *Lowerer) inside(f *Func, lower func()) {
	outer := l.fn
	l.fn = f
	lower()
	l.fn = outer
}

func (l *Lowerer) slot(name string, cells int) *Slot {
	l.serial++
	l.fn.Cells += cells
	return &Slot{Name: name, Func: l.fn, Cell: l.fn.Cells - cells, Serial: l.serial}
}

func (l *Lowerer) expr(e *syntax.Expr, env *Env) *Node {
	if l.nodes++; l.nodes > limits.Nodes {
		e.Fail("with its operators expanded, the spec is larger than the limit of %d terms", limits.Nodes)
	}
	if l.depth++; l.depth > 10*limits.Nesting {
		e.Fail("with its operators expanded, the spec is nested deeper than the limit of %d", 10*limits.Nesting)
	}
	first := l.fn.Cells
	n := l.form(e, env)
	l.depth--
	if n.Src == nil || e.Kind == syntax.Apply && len(e.Args) == 0 && len(n.Kids) == 0 {
		place(n, e, env)
	}
	n.First, n.Last = first, l.fn.Cells
	return n
}

// place gives n, and the nodes that were made up for it, their text.
func place(n *Node, e *syntax.Expr, env *Env) {
	n.Src, n.Env = e, env
	for _, kid := range n.Kids {
		if kid.Src == nil {
			place(kid, e, env)
		}
	}
}

func (l *Lowerer) exprs(list []*syntax.Expr, env *Env) []*Node {
	nodes := make([]*Node, len(list))
	for i, e := range list {
		nodes[i] = l.expr(e, env)
	}
	return nodes
}

func node(op Op, kids ...*Node) *Node { return &Node{Op: op, Kids: kids} }

func constant(v value.Value) *Node { return &Node{Op: Const, Value: v} }

func invalid(why string) *Node { return &Node{Op: Invalid, Name: why} }

var plainForms = map[syntax.Kind]Op{
	syntax.If: If, syntax.Case: Case, syntax.Set: Set, syntax.Tuple: Tuple, syntax.FunctionSet: FunctionSet,
}

func (l *Lowerer) form(e *syntax.Expr, env *Env) *Node {
	switch e.Kind {
	case syntax.Apply, syntax.Select:
		return l.use(e, env, nil)
	case syntax.Number:
		return number(e.Name)
	case syntax.String:
		return constant(value.String(e.Name))
	case syntax.At:
		return use(env.At().Node)
	case syntax.Label:
		return l.expr(e.Args[0], env)
	case syntax.Index:
		return l.index(e, env)
	case syntax.Let:
		let := &Node{Op: Let}
		let.Kids = []*Node{l.expr(e.Args[0], l.define(e.Defs, env, let))}
		return let
	case syntax.Record, syntax.RecordSet:
		return l.record(e, env)
	case syntax.Except:
		return l.except(e, env)
	case syntax.Box:
		kids := l.exprs(e.Args, env)
		return &Node{Op: Or, IsBox: true, Kids: []*Node{kids[0], node(Unchanged, kids[1])}}
	case syntax.Angle:
		return l.changing(e, env)
	case syntax.Fairness:
		enabled := l.enabled(env, func() *Node { return l.changing(e, env) })
		return &Node{Op: Fair, Name: e.Name, Kids: []*Node{enabled, l.changing(e, env)}}
	case syntax.Hide:
		return &Node{Op: Invalid, Name: e.Name + " cannot be evaluated", Index: int(TemporalLevel)}
	case syntax.Forall, syntax.Exists, syntax.Choose, syntax.Filter, syntax.Map, syntax.Function:
		return l.binder(e, env)
	}
	return node(plainForms[e.Kind], l.exprs(e.Args, env)...)
}

func (l *Lowerer) changing(e *syntax.Expr, env *Env) *Node {
	return node(And, l.expr(e.Args[0], env), node(Not, node(Unchanged, l.expr(e.Args[1], env))))
}

func number(text string) *Node {
	base := 10
	if text[0] == '\\' {
		base, text = []int{2, 8, 16}[strings.IndexByte("boh", text[1]|0x20)], text[2:]
	}
	if len(text) > limits.IntBits/4 {
		return invalid("the number is too long")
	}
	if n, ok := new(big.Int).SetString(text, base); ok {
		return constant(value.BigInt(n))
	}
	return invalid("real numbers cannot be evaluated")
}

func (l *Lowerer) record(e *syntax.Expr, env *Env) *Node {
	n := &Node{Op: Record, Value: value.Tuple()}
	if e.Kind == syntax.RecordSet {
		n.Op = RecordSet
	}
	for pair := range slices.Chunk(e.Args, 2) {
		name := value.String(pair[0].Name)
		if slices.ContainsFunc(n.Value.Elems(), name.Equal) {
			pair[0].Fail("the field %s is given twice", pair[0].Name)
		}
		n.Value, n.Kids = n.Value.Append(name), append(n.Kids, l.expr(pair[1], env))
	}
	return n
}

func (l *Lowerer) except(e *syntax.Expr, env *Env) *Node {
	n := l.expr(e.Args[0], env)
	for _, clause := range e.Args[1:] {
		last := len(clause.Args) - 1
		n = node(Except, append([]*Node{n}, l.exprs(clause.Args[:last], env)...)...)
		n.Slots = []*Slot{l.slot("@", 1)}
		old := &Meaning{Node: &Node{Op: Bound, Slot: n.Slots[0]}}
		n.Kids = append(n.Kids, l.expr(clause.Args[last], env.with(atName, old)))
	}
	return n
}

// bind gives the names of b their meaning, when element is what b ranges over.
func bind(b *syntax.Bound, element *Node, env *Env) *Env {
	if !b.Tuple {
		return env.with(b.Names[0], &Meaning{Node: element})
	}
	for i, name := range b.Names {
		env = env.with(name, &Meaning{Node: component(element, i, len(b.Names))})
	}
	return env
}

// component returns a part of a tuple. Unless length is 0, the tuple must be so long.
func component(tuple *Node, i, length int) *Node {
	return &Node{Op: Index, Index: length, Kids: []*Node{tuple, constant(value.Int(i + 1))}}
}

// bindAll is bind for several bounds, whose element is a tuple.
func bindAll(bounds []*syntax.Bound, element *Node, env *Env) *Env {
	if len(bounds) == 1 {
		return bind(bounds[0], element, env)
	}
	for i, b := range bounds {
		env = bind(b, component(element, i, 0), env)
	}
	return env
}

func (l *Lowerer) sets(bounds []*syntax.Bound, env *Env) (sets []*Node) {
	for _, b := range bounds {
		if b.Set == nil {
			sets = append(sets, &Node{Op: Const, Value: everything})
		} else {
			sets = append(sets, l.expr(b.Set, env))
		}
	}
	return sets
}

// everything is what a name with no set ranges over.
var everything = value.ByRule(allValues{})

type allValues struct{}

func (allValues) Has(v value.Value) bool    { return !v.IsPlain() }
func (allValues) List() (value.Value, bool) { return value.Value{}, false }
func (allValues) String() string            { return "(all values)" }

func (allValues) Read(m *match.Matcher, logged value.Value) []value.Value {
	return []value.Value{m.Opaque(logged)}
}

func product(sets []*Node) *Node {
	if len(sets) == 1 {
		return sets[0]
	}
	return node(Product, sets...)
}

var binderOps = map[syntax.Kind]Op{
	syntax.Forall: Forall, syntax.Exists: Exists, syntax.Choose: Choose,
	syntax.Filter: Filter, syntax.Map: Map, syntax.Function: Function,
}

func (l *Lowerer) binder(e *syntax.Expr, env *Env) *Node {
	op, sets := binderOps[e.Kind], l.sets(e.Bounds, env)
	if op == Function {
		slot := l.slot(e.Bounds[0].Names[0].Name, 1)
		body := l.expr(e.Args[0], bindAll(e.Bounds, &Node{Op: Bound, Slot: slot}, env))
		return &Node{Op: op, Slots: []*Slot{slot}, Kids: []*Node{product(sets), body}}
	}
	var slots []*Slot
	for _, b := range e.Bounds {
		slot := l.slot(b.Names[0].Name, 1)
		if b.Tuple {
			slot.Name = "<<" + slot.Name + ", ...>>"
			for _, part := range b.Names {
				slot.Parts = append(slot.Parts, part.Name)
			}
		}
		slots, env = append(slots, slot), bind(b, &Node{Op: Bound, Slot: slot}, env)
	}
	n := l.expr(e.Args[0], env)
	if op == Map {
		return &Node{Op: op, Slots: slots, Kids: append(sets, n)}
	}
	for i, slot := range slices.Backward(slots) {
		n = &Node{Op: op, Slots: []*Slot{slot}, Kids: []*Node{sets[i], n}, Index: i}
		n.First, n.Last = slot.Cell, l.fn.Cells
	}
	return n
}

var languageOps = map[string]Op{
	`/\`: And, `\/`: Or, "~": Not, "=>": Implies, "<=>": Equiv, "=": Equal, `\in`: In, `\subseteq`: Subset,
	`\cup`: Union, `\cap`: Intersect, `\`: Minus, `\X`: Product,
	"SUBSET": Powerset, "UNION": BigUnion, "DOMAIN": Domain,
	"'": Prime, "UNCHANGED": Unchanged, `\cdot`: Compose, "[]": Always, "<>": Eventually,
}

// Strings is the set STRING.
var Strings = value.ByRule(allStrings{})

type allStrings struct{}

func (allStrings) Has(v value.Value) bool    { return v.Kind() == value.KindString }
func (allStrings) List() (value.Value, bool) { return value.Value{}, false }
func (allStrings) String() string            { return "STRING" }

func language(name string, kids []*Node) *Node {
	switch name {
	case "TRUE", "FALSE":
		return constant(value.Bool(name == "TRUE"))
	case "BOOLEAN":
		return constant(value.Set(value.Bool(false), value.Bool(true)))
	case "STRING":
		return constant(Strings)
	case "#":
		return node(Not, node(Equal, kids...))
	case `\notin`:
		return node(Not, node(In, kids...))
	case "~>":
		return node(Always, node(Implies, kids[0], node(Eventually, kids[1])))
	case "-+->":
		return &Node{Op: Invalid, Name: "-+-> cannot be evaluated", Index: int(TemporalLevel)}
	}
	return node(languageOps[name], kids...)
}
