package ir

import (
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// function returns the Func of a function definition, which takes the key.
func (l *Lowerer) function(d *syntax.Decl, m *Meaning, home *Env) *Func {
	env, f, made := l.site(d, m, home, "[]")
	if !made {
		l.inside(f, func() {
			f.Params = []*Slot{l.slot(d.Name, 1)}
			f.Domain = product(l.sets(d.Body.Bounds, env))
			place(f.Domain, d.Body, env)
			f.Body = l.expr(d.Body.Args[0], bindAll(d.Body.Bounds, &Node{Op: Bound, Slot: f.Params[0]}, env))
		})
	}
	return f
}

func (l *Lowerer) wholeFunction(d *syntax.Decl, m *Meaning, home *Env) *Node {
	f, domain := l.function(d, m, home), product(l.sets(d.Body.Bounds, around(m, home)))
	key := l.slot(d.Name, 1)
	at := &Node{Op: Apply, Func: f, Kids: []*Node{{Op: Bound, Slot: key}}}
	return &Node{Op: Function, Slots: []*Slot{key}, Kids: []*Node{domain, at}}
}

// project is function[key]. A name that is packed into a tuple or a record only
// to be taken out again is used directly.
func project(kids []*Node) *Node {
	packed, key := kids[0], kids[1].Value
	for packed.Op == Lazy {
		packed = packed.Slot.Def
	}
	for i, part := range packed.Kids {
		isKey := packed.Op == Tuple && key == value.Int(i+1) ||
			packed.Op == Record && key.Equal(packed.Value.Elems()[i])
		if isKey && kids[0].Op == Lazy && kids[1].Op == Const && part.Op <= Param {
			return use(part)
		}
	}
	return node(Index, kids...)
}

// index applies a defined function without building it.
func (l *Lowerer) index(e *syntax.Expr, env *Env) *Node {
	ref := e.Args[0].Ref
	if ref == nil || ref.Part != nil || l.Overrides[ref.Decl] != (Override{}) || l.replaced(ref, env) != nil {
		return project(l.exprs(e.Args, env))
	}
	if d := ref.Decl; d.Kind != syntax.FunctionDef {
		// F == [k \in S |-> A] is taken as F[k \in S] == A if A is an action, which cannot be built.
		kids := l.exprs(e.Args, env)
		isPlain := d.Kind == syntax.Definition && d.Arity == 0 && d.Body.Kind == syntax.Function
		if !isPlain || !isPrimed(kids[0].Core()) {
			return project(kids)
		}
	}
	let := &Node{Op: Let}
	home, _ := l.reach(ref, env, let)
	n := &Node{Op: Apply, Func: l.function(ref.Decl, home.Find(ref.Decl), home), Kids: l.exprs(e.Args[1:], env)}
	if len(let.Slots) == 0 {
		return n
	}
	let.Kids = []*Node{n}
	return let
}
