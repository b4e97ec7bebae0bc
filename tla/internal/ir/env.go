package ir

import "github.com/tlatrace/tlatrace/tla/internal/syntax"

// Env says what the names in some text stand for. It is a list, innermost first.
type Env struct {
	outer *Env
	decl  *syntax.Decl
	*Meaning
	Instance *Instance
}

// Meaning is what one name stands for: a node, or else text to expand.
type Meaning struct {
	Node *Node
	// Expr in Env is an argument or a substitution, as the user wrote it.
	Expr *syntax.Expr
	Env  *Env

	owner  *Func // whose frame is current where the name is defined
	shared map[variant]*Func
	marker *Slot
	hiding *hiding // under which Node was lowered
}

func (e *Env) with(d *syntax.Decl, m *Meaning) *Env { return &Env{e, d, m, e.Instance} }

// Find returns the meaning of a local name, or of a constant or variable that an
// instance replaces; otherwise nil.
func (e *Env) Find(d *syntax.Decl) *Meaning {
	if d.Owner == nil {
		for at := e; at != nil; at = at.outer {
			if at.decl == d {
				return at.Meaning
			}
		}
	}
	for in := e.Instance; in != nil; in = in.Outer {
		if m := in.substitutes[d]; m != nil {
			return m
		}
	}
	return nil
}

// Instance is a module under the substitutions of an INSTANCE.
type Instance struct {
	Outer *Instance    // nil for the root module
	Decl  *syntax.Decl // likewise
	// Args, in ArgsEnv, are the instance's own arguments.
	Args    []*syntax.Expr
	ArgsEnv *Env

	substitutes map[*syntax.Decl]*Meaning
	owner       *Func // whose frame the substitutions need; nil for none
	inner       map[*syntax.Decl]*Instance
	shared      map[sharing]*Func
	hidings     map[*hiding]*hiding // by the one outside
}

// variant says which uses of a definition have one Func.
type variant struct {
	hiding *hiding
	byName string // the arguments that stand in the body itself; see passedByName
}

type sharing struct {
	decl *syntax.Decl
	variant
}

func newInstance(outer *Instance, d *syntax.Decl) *Instance {
	return &Instance{
		Outer: outer, Decl: d,
		substitutes: map[*syntax.Decl]*Meaning{}, inner: map[*syntax.Decl]*Instance{},
		shared: map[sharing]*Func{}, hidings: map[*hiding]*hiding{},
	}
}

// atName is the declaration under which @ is bound.
var atName = &syntax.Decl{Name: "@"}

// At returns the meaning of @.
func (e *Env) At() *Meaning { return e.Find(atName) }
