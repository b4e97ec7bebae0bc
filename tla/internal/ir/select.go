package ir

import (
	"slices"
	"strconv"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// selectPart lowers a part of a definition, such as Init!2, Inv!(x) or Op!label.
func (l *Lowerer) selectPart(ref *syntax.Ref, args []argument, home, caller *Env) *Node {
	d, let := ref.Decl, &Node{Op: Let}
	env := &Env{Instance: home.Instance}
	if m := home.Find(d); m != nil {
		env = m.Env
	}
	if d.Body == nil || len(args) != len(d.Params) {
		return invalid(d.Name + " has no parts to select")
	}
	e, env := d.Body, l.pass(d.Params, args, env, let)
	for _, selector := range ref.Selectors {
		if e, env = l.selectOnce(e, env, selector.Name, arguments(selector.Args[1:], caller), let); e == nil {
			return invalid("this kind of subexpression name cannot be evaluated")
		}
	}
	let.Kids, let.Args = []*Node{l.expr(e, env)}, nil
	return let
}

func (l *Lowerer) selectOnce(e *syntax.Expr, env *Env, name string, args []argument, let *Node) (*syntax.Expr, *Env) {
	position, err := strconv.Atoi(name)
	if name == "<<" || name == ">>" {
		position, err = 1+slices.Index([]string{"<<", ">>"}, name), nil
	}
	for e.Kind == syntax.Label && e.Name != name {
		e = e.Args[0]
	}
	var bound []*syntax.Decl
	parts := e.Args
	for i, b := range e.Bounds {
		if bound = append(bound, b.Names...); i == 0 {
			parts = nil
		}
		parts = append(parts, b.Set)
	}
	if e.Kind == syntax.Let {
		env = l.define(e.Defs, env, let)
	}
	switch inner := slices.IndexFunc(e.Defs, func(d *syntax.Decl) bool { return d.Name == name }); {
	case name == ":":
		return e, env
	case name == "" && len(args) == len(bound):
		return e.Args[0], l.pass(bound, args, env, let)
	case err == nil && position >= 1 && position <= len(parts) && e.Kind != syntax.Select:
		return parts[position-1], env
	case inner >= 0 && len(args) == e.Defs[inner].Arity:
		return e.Defs[inner].Body, l.pass(e.Defs[inner].Params, args, env, let)
	case len(args) > 0:
		return nil, nil
	}
	return l.labelled(e, env, name, let)
}

// labelled finds a label that lies under no bound name.
func (l *Lowerer) labelled(e *syntax.Expr, env *Env, name string, let *Node) (*syntax.Expr, *Env) {
	if e.Kind == syntax.Label && e.Name == name {
		return e.Args[0], env
	}
	if e.Kind == syntax.Let {
		env = l.define(e.Defs, env, let)
	}
	for _, part := range e.Args {
		if e.Bounds == nil && e.Kind != syntax.Except {
			if found, foundEnv := l.labelled(part, env, name, let); found != nil {
				return found, foundEnv
			}
		}
	}
	return nil, nil
}
