package expr

import (
	"sync"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// The operators of TLCExt that need more than the values of their arguments.

// keptValues holds what is evaluated only once for each key, by all workers.
type keptValues struct {
	sync.Mutex
	tables map[keptAt]value.Value
}

// keptAt is a place in the text. An operator has one, however often it is expanded.
type keptAt struct {
	src      *syntax.Expr
	instance *ir.Instance
}

// once returns what compute first gave for a key at n.
func (k *keptValues) once(n *ir.Node, key value.Value, compute func() value.Value) value.Value {
	at := keptAt{n.Src, n.Env.Instance}
	k.Lock()
	known := k.tables[at].Get(key)
	if k.Unlock(); known.IsValid() {
		return known
	}
	v := compute()
	k.Lock()
	defer k.Unlock()
	if !k.tables[at].IsValid() {
		k.tables[at] = value.Tuple()
	}
	if !k.tables[at].Get(key).IsValid() {
		k.tables[at] = k.tables[at].Put(key, v)
	}
	return k.tables[at].Get(key)
}

// cached compiles TLCCache(e, key). Only a constant e is kept from state to state.
func (u Unit) cached(n *ir.Node) EvalFn {
	e := n.Kids[0]
	compute, key := u.Eval(e), u.Solid(n.Kids[1])
	if e.Vars != 0 || e.Effects&(ir.UsesParam|ir.UsesHidden) != 0 {
		return compute
	}
	return func(f *Frame) value.Value {
		return u.Program.kept.once(n, key(f), func() value.Value { return compute(f) })
	}
}

// assertError compiles AssertError(message, e). Our messages are not TLC's, so any error will do.
func (u Unit) assertError(n *ir.Node) EvalFn {
	e := u.Solid(n.Kids[1])
	return func(f *Frame) value.Value {
		defer func(before bool) { f.w.expectsError = before }(f.w.expectsError)
		f.w.expectsError = true
		return value.Bool(!f.w.Attempt(func() { e(f) }))
	}
}

// areTypedApart reports whether TLC refuses to compare two values because one is a
// model value with a type, as T_one is. Outside AssertError they are just unequal.
func areTypedApart(a, b value.Value) bool {
	typeOf := func(v value.Value) string {
		if v.Kind() == value.KindModel && len(v.Text()) > 2 && v.Text()[1] == '_' {
			return v.Text()[:1]
		}
		return ""
	}
	if a.Kind() == value.KindModel && b.Kind() == value.KindModel && (typeOf(a) == "" || typeOf(b) == "") {
		return false
	}
	return typeOf(a) != typeOf(b)
}

// trace compiles Trace: the states up to the current one, as records.
func (u Unit) trace(n *ir.Node) EvalFn {
	vars := u.Program.Vars
	shape := value.Fields(vars...)
	return func(f *Frame) value.Value {
		w, run := f.w, u.Program.World.Run
		if run == nil {
			n.Fail(`Trace has a meaning only under "tlatrace check"`)
		}
		var before []machine.State
		if run.Path != nil {
			before = run.Path()
		}
		var states []value.Value
		for _, s := range before[:min(max(w.Level()-1, 0), len(before))] {
			states = append(states, shape.New(s...))
		}
		for i, v := range w.Now[:len(vars)] {
			if !v.IsValid() {
				n.Fail("Trace is read before %s has a value", vars[i])
			}
		}
		return value.Tuple(append(states, shape.New(w.Now[:len(vars)]...))...)
	}
}
