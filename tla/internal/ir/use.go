package ir

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// argument is text to be passed to an operator, or a node that is made already.
type argument struct {
	expr *syntax.Expr
	env  *Env
	node *Node
}

func arguments(exprs []*syntax.Expr, env *Env) (args []argument) {
	for _, e := range exprs {
		args = append(args, argument{expr: e, env: env})
	}
	return args
}

func (l *Lowerer) lower(arg argument) *Node {
	if arg.node != nil {
		return arg.node
	}
	return l.expr(arg.expr, arg.env)
}

func (l *Lowerer) lowerAll(args []argument) (nodes []*Node) {
	for _, arg := range args {
		nodes = append(nodes, l.lower(arg))
	}
	return nodes
}

// use returns a copy of the node that a name stands for, to be given the text of
// this use.
func use(n *Node) *Node {
	copied := &Node{Op: n.Op, Value: n.Value, Index: n.Index, Slot: n.Slot, Func: n.Func, Def: n.Def, Name: n.Name}
	for _, kid := range n.Kids {
		copied.Kids = append(copied.Kids, use(kid))
	}
	return copied
}

// lazily returns a node that stands for n wherever a name does, and evaluates it
// at most once for each time that let is entered.
func (l *Lowerer) lazily(name string, n, let *Node) *Node {
	if n.Op <= Param || n.Op == Call && len(n.Kids) == 0 {
		return n
	}
	slot := l.slot(name, 2)
	slot.Def, let.Slots = n, append(let.Slots, slot)
	return &Node{Op: Lazy, Slot: slot, Src: n.Src, Env: n.Env}
}

// pass binds parameters to arguments, on top of env.
func (l *Lowerer) pass(params []*syntax.Decl, args []argument, env *Env, let *Node) *Env {
	let.Args = nil
	for i, param := range params {
		m := &Meaning{Expr: args[i].expr, Env: args[i].env, hiding: l.hiding}
		if param.Arity == 0 {
			m.Node = l.lazily(param.Name, l.lower(args[i]), let)
		}
		env, let.Args = env.with(param, m), append(let.Args, m.Node)
	}
	return env
}

// define adds the definitions of a LET to env.
func (l *Lowerer) define(defs []*syntax.Decl, env *Env, let *Node) *Env {
	// A RECURSIVE announcement has become its definition, so all of them can see
	// one another. The definition's own unit is then spare.
	var meanings []*Meaning
	for _, d := range defs {
		meanings = append(meanings, &Meaning{owner: l.fn, hiding: l.hiding})
		env = env.with(d, meanings[len(meanings)-1])
	}
	for i, d := range defs {
		if meanings[i].Env = env; d.Kind == syntax.FunctionDef {
			meanings[i].marker = l.slot(d.Name, 2)
			let.Slots = append(let.Slots, meanings[i].marker)
		}
	}
	for i, d := range defs {
		if d.Kind == syntax.Definition && d.Arity == 0 && !d.IsRecursive && meanings[i].Node == nil {
			l.defineValue(d, meanings[i], let)
		}
	}
	return env
}

func (l *Lowerer) defineValue(d *syntax.Decl, m *Meaning, let *Node) {
	m.Node = l.lazily(d.Name, l.expr(d.Body, m.Env), let)
}

// applyOperator applies an operator that was passed as an argument.
func (l *Lowerer) applyOperator(operator argument, args []argument) *Node {
	e := operator.expr
	if e.Kind != syntax.Lambda {
		return l.use(e, operator.env, args)
	}
	var params []*syntax.Decl
	for _, b := range e.Bounds {
		params = append(params, b.Names...)
	}
	let := &Node{Op: Let}
	let.Kids = []*Node{l.expr(e.Args[0], l.pass(params, args, operator.env, let))}
	return let
}

// use lowers a name with its arguments, and then more.
func (l *Lowerer) use(e *syntax.Expr, env *Env, more []argument) *Node {
	ref := e.Ref
	if ref == nil {
		args := append(arguments(e.Args, env), more...)
		if e.Name == "ENABLED" {
			return l.enabled(env, func() *Node { return l.lower(args[0]) })
		}
		return language(e.Name, l.lowerAll(args))
	}
	let, args := &Node{Op: Let}, append(arguments(ref.Args, env), more...)
	if d := l.replaced(ref, env); d != nil {
		n := l.override(d, l.Overrides[d], args, &Env{Instance: l.root})
		if n.Def == d {
			n.Def, n.Name = ref.Decl, d.Name
		}
		return n
	}
	home, name := l.reach(ref, env, let)
	n := l.useDecl(ref, args, home)
	if n.Def == ref.Decl && n.Op != Native {
		n.Name = name + ref.Decl.Name
	}
	if len(let.Slots) == 0 {
		return n
	}
	let.Kids, let.Args = []*Node{n}, nil
	return let
}

// replaced returns the key in Overrides of a name that the root module has through an instance, or nil.
func (l *Lowerer) replaced(ref *syntax.Ref, env *Env) *syntax.Decl {
	if d := l.StandIn(ref); env.Instance == l.root && !slices.Contains(l.overriding, d) {
		return d
	}
	return nil
}

// reach returns the environment in which a reference's declaration stands, and
// the names of the instances on the way.
func (l *Lowerer) reach(ref *syntax.Ref, env *Env, let *Node) (home *Env, prefix string) {
	home = env
	for _, through := range ref.Via {
		d, outer := through.Instance, home.Instance
		in := outer.inner[d]
		if in == nil {
			outside := &Env{Instance: outer}
			if in = newInstance(outer, d); d.Owner == nil {
				outside = home.Find(d).Env
			}
			if d.Owner == nil || len(d.Params) > 0 {
				in.owner, in.Args, in.ArgsEnv = l.fn, through.Args, env
			} else {
				in.owner, outer.inner[d] = outer.owner, in
			}
			outside = l.pass(d.Params, arguments(through.Args, env), outside, let)
			for _, s := range d.With {
				in.substitutes[s.Target] = &Meaning{Expr: s.Expr, Env: outside}
			}
		}
		if home = (&Env{Instance: in}); d.Name != "" {
			prefix += d.Name + "!"
		}
	}
	return home, prefix
}

func (l *Lowerer) useDecl(ref *syntax.Ref, args []argument, home *Env) *Node {
	d := ref.Decl
	m := home.Find(d)
	if override, ok := l.Overrides[d]; ok && (m == nil || m.Expr == nil) && !slices.Contains(l.overriding, d) {
		return l.override(d, override, args, home)
	}
	switch {
	case ref.Part != nil:
		return l.expand(ref.Part, m, args, home)
	case m != nil && m.Node != nil:
		if text := l.stale(d, m); text != nil {
			return l.expr(text, m.Env)
		}
		return use(m.Node)
	case m != nil && m.Expr != nil && len(args) > 0:
		return l.applyOperator(argument{expr: m.Expr, env: m.Env}, args)
	case m != nil && m.Expr != nil:
		return l.substituted(d, m)
	case d.Kind == syntax.Variable && slices.Contains(l.Vars, d):
		return &Node{Op: Var, Index: slices.Index(l.Vars, d)}
	case d.Kind == syntax.Constant || d.Kind == syntax.Variable:
		return invalid("the constant " + d.Name + " has no value")
	case d.Kind == syntax.Native:
		return l.native(d, args)
	case d.Kind == syntax.FunctionDef:
		return l.wholeFunction(d, m, home)
	}
	return l.useDefinition(d, m, args, home)
}

func (l *Lowerer) override(d *syntax.Decl, o Override, args []argument, home *Env) *Node {
	if o.IsTable {
		return node(Index, constant(o.Value), node(Tuple, l.lowerAll(args)...))
	}
	if o.By == nil {
		return &Node{Op: Const, Value: o.Value, Name: o.Given}
	}
	// The arguments are the caller's text, in which d is still replaced. Inside
	// the replacement, d means what it did before.
	let := &Node{Op: Let}
	for i := range args {
		if i >= len(d.Params) || d.Params[i].Arity == 0 {
			args[i].node = l.lazily("", l.lower(args[i]), let)
		}
	}
	in := home.Instance
	if d.Kind == syntax.Constant || d.Kind == syntax.Native {
		in = l.root
	}
	outer := l.overriding
	l.overriding = append(slices.Clip(outer), d)
	n := l.use(o.By, &Env{Instance: in}, args)
	if l.overriding = outer; n.Def != nil && n.Op != Native && d.Kind == syntax.Definition {
		n.Def = d // a trace names the action that the spec does
	}
	if len(let.Slots) == 0 {
		return n
	}
	let.Kids = []*Node{n}
	return let
}

// substitute lowers what an instance puts for a constant or variable.
func (l *Lowerer) substitute(m *Meaning) *Node {
	if m.Env.decl != nil || m.Env.Instance.owner != nil || m.Expr.Kind == syntax.Apply && len(m.Expr.Args) == 0 {
		return l.expr(m.Expr, m.Env)
	}
	f, made := l.sharedBy(m, "")
	if !made {
		l.inside(f, func() { f.Body = l.expr(m.Expr, m.Env) })
	}
	return &Node{Op: Call, Func: f}
}

// sharedBy returns the Func of a local definition or a substitution: a new one,
// unless made is true.
func (l *Lowerer) sharedBy(m *Meaning, byName string) (f *Func, made bool) {
	key := variant{l.hiding, byName}
	if f, made = m.shared[key]; !made {
		if m.shared == nil {
			m.shared = map[variant]*Func{}
		}
		f = l.newFunc(m.owner)
		f.Marker, m.shared[key] = m.marker, f
	}
	return f, made
}

func (l *Lowerer) native(d *syntax.Decl, args []argument) *Node {
	if d.Name == "TLCEvalDefinition" && args[0].expr != nil && args[0].expr.Kind == syntax.String {
		return l.expr(l.Named(args[0].expr), &Env{Instance: l.root})
	}
	n := &Node{Op: Native, Def: d, Name: d.Name}
	for i, arg := range args {
		if d.Params[i].Arity == 0 {
			n.Kids = append(n.Kids, l.lower(arg))
			continue
		}
		lambda := &Node{Op: Lambda}
		var params []argument
		for range d.Params[i].Arity {
			lambda.Slots = append(lambda.Slots, l.slot("", 1))
			params = append(params, argument{node: &Node{Op: Bound, Slot: lambda.Slots[len(params)]}})
		}
		lambda.Kids = []*Node{l.applyOperator(arg, params)}
		n.Kids = append(n.Kids, lambda)
	}
	return n
}
