package tlcgen

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// scribe writes a piece of the spec so that it means the same in a module that
// extends the root: parameters and substitutions are filled in, and definitions
// get the names that the root has for them.
type scribe struct {
	*generator
	slots map[*ir.Slot]string
	names map[*syntax.Decl]string // bound in the text that is being written
	taken map[string]bool
}

func (g *generator) newScribe() *scribe {
	return &scribe{
		generator: g,
		slots:     map[*ir.Slot]string{},
		names:     map[*syntax.Decl]string{},
		taken:     map[string]bool{},
	}
}

// local returns a name that nothing else in the operator has.
func (s *scribe) local(wanted string) string {
	if !syntax.IsIdentifier(wanted) {
		wanted = "x"
	}
	name := s.unused(wanted, s.taken)
	s.taken[name], s.locals[name] = true, true
	return name
}

func (s *scribe) node(n *ir.Node) string { return s.expr(n.Src, n.Env) }

// operand parenthesizes what could otherwise take in the text around it.
func (s *scribe) operand(e *syntax.Expr, env *ir.Env) string {
	text := s.expr(e, env)
	isSymbol := e.Kind == syntax.Apply && len(e.Args) > 0 && !syntax.IsIdentifier(e.Name) && e.Name != "'"
	if isSymbol || e.Kind >= syntax.If && e.Kind <= syntax.Choose || e.Kind == syntax.Label {
		return "(" + text + ")"
	}
	return text
}

func (s *scribe) exprs(open, end string, list []*syntax.Expr, env *ir.Env) string {
	return joined(open, end, list, func(e *syntax.Expr) string { return s.expr(e, env) })
}

func (s *scribe) declare(d *syntax.Decl) string {
	s.names[d] = s.local(d.Name)
	return s.names[d]
}

func (s *scribe) bounds(bounds []*syntax.Bound, env *ir.Env) string {
	return joined("", "", bounds, func(b *syntax.Bound) string {
		names := joined("", "", b.Names, s.declare)
		if b.Tuple {
			names = "<<" + names + ">>"
		}
		if b.Set == nil {
			return names
		}
		return names + ` \in ` + s.operand(b.Set, env)
	})
}

func (s *scribe) expr(e *syntax.Expr, env *ir.Env) string {
	arg := func(i int) string { return s.expr(e.Args[i], env) }
	switch e.Kind {
	case syntax.Apply, syntax.Select:
		return s.use(e, env, nil)
	case syntax.Number:
		return e.Name
	case syntax.String:
		return s.literal(value.String(e.Name), e.Pos())
	case syntax.If:
		return "IF " + arg(0) + " THEN " + arg(1) + " ELSE " + arg(2)
	case syntax.Case:
		var arms []string
		for pair := range slices.Chunk(e.Args, 2) {
			guard := "OTHER"
			if len(pair) == 2 {
				guard = s.operand(pair[0], env)
			}
			arms = append(arms, guard+" -> "+s.operand(pair[len(pair)-1], env))
		}
		return "CASE " + strings.Join(arms, " [] ")
	case syntax.Let:
		return s.let(e.Defs, env) + arg(0)
	case syntax.Forall, syntax.Exists, syntax.Choose, syntax.Lambda:
		return e.Name + " " + s.bounds(e.Bounds, env) + " : " + arg(0)
	case syntax.Filter:
		return "{" + s.bounds(e.Bounds, env) + " : " + arg(0) + "}"
	case syntax.Map:
		bounds := s.bounds(e.Bounds, env)
		return "{" + s.operand(e.Args[0], env) + " : " + bounds + "}"
	case syntax.Function:
		return "[" + s.bounds(e.Bounds, env) + " |-> " + arg(0) + "]"
	case syntax.Set:
		return s.exprs("{", "}", e.Args, env)
	case syntax.Tuple:
		return s.exprs("<<", ">>", e.Args, env)
	case syntax.FunctionSet:
		return "[" + s.operand(e.Args[0], env) + " -> " + arg(1) + "]"
	case syntax.Record, syntax.RecordSet:
		separator := map[syntax.Kind]string{syntax.Record: " |-> ", syntax.RecordSet: " : "}[e.Kind]
		return joined("[", "]", slices.Collect(slices.Chunk(e.Args, 2)), func(pair []*syntax.Expr) string {
			return pair[0].Name + separator + s.expr(pair[1], env)
		})
	case syntax.Index:
		return s.operand(e.Args[0], env) + s.key(e.Args[1], env)
	case syntax.Except:
		return "[" + arg(0) + " EXCEPT " + s.exprs("", "]", e.Args[1:], env)
	case syntax.Clause:
		text, last := "!", len(e.Args)-1
		for _, key := range e.Args[:last] {
			text += s.key(key, env)
		}
		return text + " = " + arg(last)
	case syntax.At:
		return "@"
	case syntax.Box:
		return "[" + arg(0) + "]_" + s.operand(e.Args[1], env)
	case syntax.Angle:
		return "<<" + arg(0) + ">>_" + s.operand(e.Args[1], env)
	case syntax.Label:
		return arg(0)
	}
	e.Fail("gen tlc cannot write this expression")
	return ""
}

func (s *scribe) key(key *syntax.Expr, env *ir.Env) string {
	if key.Kind == syntax.String && syntax.IsIdentifier(key.Name) {
		return "." + key.Name
	}
	return "[" + s.expr(key, env) + "]"
}

func (s *scribe) let(defs []*syntax.Decl, env *ir.Env) string {
	text := "LET "
	signature := func(d *syntax.Decl, name string, param func(*syntax.Decl) string) string {
		if d.Arity == 0 {
			return name
		}
		return joined(name+"(", ")", append(d.Params, make([]*syntax.Decl, d.Arity-len(d.Params))...), param)
	}
	blank := func(*syntax.Decl) string { return "_" }
	// An announcement has become its definition, which then stands twice.
	for i, d := range defs {
		if d.Kind == syntax.Instance {
			d.Fail("gen tlc cannot write an INSTANCE inside a LET")
		}
		if !slices.ContainsFunc(defs[:i], func(earlier *syntax.Decl) bool { return earlier.Name == d.Name }) {
			if s.declare(d); d.IsRecursive {
				text += "RECURSIVE " + signature(d, s.names[d], blank) + " "
			}
		}
	}
	for _, d := range defs {
		switch name := s.names[d]; {
		case name == "":
		case d.Kind == syntax.FunctionDef:
			text += name + "[" + s.bounds(d.Body.Bounds, env) + "] == " + s.operand(d.Body.Args[0], env) + " "
		default:
			param := func(p *syntax.Decl) string { return signature(p, s.declare(p), blank) }
			text += signature(d, name, param) + " == " + s.operand(d.Body, env) + " "
		}
	}
	return text + "IN "
}

// call writes an operator with arguments that are written already.
func call(name string, args []string) string {
	switch {
	case len(args) == 0:
		return name
	case syntax.IsInfix(name):
		return strings.Join(args, " "+name+" ")
	case syntax.IsPostfix(name):
		return args[0] + name
	case name == "-.":
		return "-" + args[0]
	case !syntax.IsIdentifier(name) && !strings.Contains(name, "!"):
		return name + " " + args[0]
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

func (s *scribe) use(e *syntax.Expr, env *ir.Env, more []string) string {
	ref, list := e.Ref, e.Args
	if ref != nil {
		list = ref.Args
	}
	var args []string
	for _, arg := range list {
		if syntax.IsIdentifier(e.Name) {
			args = append(args, s.expr(arg, env))
		} else {
			args = append(args, s.operand(arg, env))
		}
	}
	if args = append(args, more...); ref == nil {
		return call(e.Name, args)
	}
	d := ref.Decl
	if ref.Part != nil {
		e.Fail("gen tlc cannot write a subexpression name")
	}
	if name := s.names[d]; name != "" {
		return call(name, args)
	}
	switch m := env.Find(d); {
	case m == nil || len(ref.Via) > 0:
		return s.global(e, env, args)
	case m.Expr != nil && m.Expr.Kind == syntax.Lambda && len(args) > 0:
		lambda := &syntax.Decl{Name: "Op", Kind: syntax.Definition, Arity: len(args), Body: m.Expr.Args[0]}
		for _, b := range m.Expr.Bounds {
			lambda.Params = append(lambda.Params, b.Names...)
		}
		return s.inline(lambda, m.Env, args)
	case m.Expr != nil && len(args) > 0:
		return "(" + s.use(m.Expr, m.Env, args) + ")"
	case m.Expr != nil:
		return s.operand(m.Expr, m.Env)
	case d.Kind == syntax.BoundVar:
		return s.bound(m.Node)
	case d.Kind == syntax.Definition && d.Arity == 0 && !d.IsRecursive:
		return s.operand(d.Body, m.Env)
	default:
		return s.inline(d, m.Env, args)
	}
}

func (s *scribe) bound(n *ir.Node) string {
	if n.Op == ir.Index {
		return s.bound(n.Kids[0]) + "[" + n.Kids[1].Value.String() + "]"
	}
	return s.slots[n.Slot]
}

// inline repeats a definition that the root cannot name.
func (s *scribe) inline(d *syntax.Decl, env *ir.Env, args []string) string {
	text := "(" + s.let([]*syntax.Decl{d}, env)
	text += call(s.names[d], args) + ")"
	delete(s.names, d)
	return text
}

func (s *scribe) global(e *syntax.Expr, env *ir.Env, args []string) string {
	d, program := e.Ref.Decl, s.source.Program
	if module := program.Module(d.Owner.Name); d.Kind == syntax.Native || module != nil && module.Ours && !d.Local {
		if _, visible := program.Path(d, nil); !visible && !slices.Contains(s.extends, d.Owner.Name) {
			s.extends = append(s.extends, d.Owner.Name)
		}
		return call(d.Name, args)
	}
	var instances []*syntax.Decl
	given := map[*syntax.Decl]string{}
	for in := env.Instance; in.Decl != nil; in = in.Outer {
		if instances = slices.Insert(instances, 0, in.Decl); in.Args != nil {
			given[in.Decl] = s.exprs("(", ")", in.Args, in.ArgsEnv)
		}
	}
	for _, through := range e.Ref.Via {
		if instances = append(instances, through.Instance); through.Args != nil {
			given[through.Instance] = s.exprs("(", ")", through.Args, env)
		}
	}
	parts, visible := program.Path(d, instances)
	if !visible {
		if len(e.Ref.Via) > 0 || d.Body == nil {
			e.Fail("gen tlc cannot reach %s from outside its module, because it lies in a LOCAL instance", d.Name)
		}
		return s.inline(d, env, args)
	}
	var name []string
	for _, part := range parts {
		name = append(name, part.Name+given[part])
	}
	return call(strings.Join(name, "!"), args)
}
