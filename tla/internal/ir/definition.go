package ir

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// site returns the environment of a definition's body, and the Func that holds
// it: a new one, unless made is true.
func (l *Lowerer) site(d *syntax.Decl, m *Meaning, home *Env, byName string) (env *Env, f *Func, made bool) {
	if m != nil {
		f, made = l.sharedBy(m, byName)
		return m.Env, f, made
	}
	in, key := home.Instance, sharing{d, variant{l.hidingFor(d), byName}}
	if made = in.shared[key] != nil; !made {
		in.shared[key] = l.newFunc(in.owner)
	}
	return &Env{Instance: in}, in.shared[key], made
}

func (l *Lowerer) useDefinition(d *syntax.Decl, m *Meaning, args []argument, home *Env) *Node {
	if d.Arity == 0 && d.Owner != nil && isFresh(d.Body) {
		return constant(value.Model(d.Name))
	}
	if d.IsRecursive || d.Arity == 0 {
		kids := l.lowerAll(args)
		named, key := passedByName(kids)
		env, f, made := l.site(d, m, home, key)
		if !made {
			l.inside(f, func() {
				for i, param := range d.Params {
					f.Params = append(f.Params, l.slot(param.Name, 2))
					passed := cmp.Or(named[i], &Node{Op: Param, Slot: f.Params[i], Index: i})
					env = env.with(param, &Meaning{Node: passed})
				}
				f.Body = l.expr(d.Body, env)
			})
		}
		return &Node{Op: Call, Func: f, Kids: kids, Def: d, Args: kids}
	}
	let := l.expand(d, m, args, home)
	let.Def = d
	return let
}

// passedByName returns those arguments of a recursive operator that are a variable
// or a primed one, and a key for them. The body is lowered for each such key, so
// that it can assign them.
func passedByName(args []*Node) (named []*Node, key string) {
	named = make([]*Node, len(args))
	for i, arg := range args {
		if variable, is := arg.Assigned(true); is {
			named[i], key = &Node{Op: Var, Index: variable}, fmt.Sprintf("%s %d:%d", key, i, variable)
		} else if variable, is := arg.Assigned(false); is {
			named[i], key = node(Prime, &Node{Op: Var, Index: variable}), fmt.Sprintf("%s %d:%d'", key, i, variable)
		} else if arg.Op == Call && len(arg.Kids) == 0 && arg.Func.Outer == nil && isPrimed(arg.Func.Body) {
			named[i], key = arg, fmt.Sprintf("%s %d:f%d", key, i, arg.Func.ID)
		}
	}
	return named, key
}

// isPrimed reports whether n is seen to be an action, before levels are known.
func isPrimed(n *Node) (is bool) {
	if n != nil {
		n.Walk(func(part *Node) bool {
			is = is || part.Op == Prime || part.Op == Unchanged
			return !is
		})
	}
	return is
}

// expand lowers the body of d for one use.
func (l *Lowerer) expand(d *syntax.Decl, m *Meaning, args []argument, home *Env) *Node {
	let := &Node{Op: Let}
	let.Kids = []*Node{l.expr(d.Body, l.pass(d.Params, args, around(m, home), let))}
	return let
}

// around returns the environment of a definition, whose meaning is m if it is local.
func around(m *Meaning, home *Env) *Env {
	if m != nil {
		return m.Env
	}
	return &Env{Instance: home.Instance}
}

// isFresh reports whether e is CHOOSE x : x \notin S, or a conjunction of such.
func isFresh(e *syntax.Expr) bool {
	if e.Kind != syntax.Choose || e.Bounds[0].Set != nil {
		return false
	}
	isChosen := func(x *syntax.Expr) bool { return x.Ref != nil && x.Ref.Decl == e.Bounds[0].Names[0] }
	var excludes func(c *syntax.Expr) bool
	excludes = func(c *syntax.Expr) bool {
		switch {
		case c.Kind != syntax.Apply:
			return false
		case c.Name == "~":
			return c.Args[0].Name == `\in` && c.Args[0].Kind == syntax.Apply && isChosen(c.Args[0].Args[0])
		case c.Name == `/\`:
			return !slices.ContainsFunc(c.Args, func(c *syntax.Expr) bool { return !excludes(c) })
		}
		return (c.Name == `\notin` || c.Name == "#") && isChosen(c.Args[0])
	}
	return excludes(e.Args[0])
}
