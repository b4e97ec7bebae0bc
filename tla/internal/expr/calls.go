package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// body is a Func, compiled.
type body struct {
	eval   *Delayed[EvalFn]
	domain *Delayed[EvalFn]
	cache  int
}

func (c *compiler) body(fn *ir.Func) *body {
	if c.bodies[fn] == nil {
		u := Unit{compiler: c, Func: fn}
		c.bodies[fn] = &body{
			eval:   Later(c.Program, func() EvalFn { return u.Eval(fn.Body) }),
			domain: Later(c.Program, func() EvalFn { return u.Eval(fn.Domain) }),
			cache:  c.Program.newCache(),
		}
	}
	return c.bodies[fn]
}

// entering resets the lazy values of a Let before it runs.
func entering[R any, F ~func(*Frame) R](let *ir.Node, inner F) F {
	if len(let.Slots) == 0 {
		return inner
	}
	if len(let.Slots) == 1 && let.Slots[0].Def != nil {
		stamp := let.Slots[0].Cell + 1
		return func(f *Frame) R {
			f.Cells[stamp] = value.Value{}
			return inner(f)
		}
	}
	return func(f *Frame) R {
		f.Reset(let)
		return inner(f)
	}
}

func (u Unit) lazy(n *ir.Node) EvalFn {
	slot := n.Slot
	cell, hops := slot.Cell, u.Func.Hops(slot.Func)
	var compute EvalFn
	if n.Op == ir.Param {
		compute = func(f *Frame) value.Value { return f.args[n.Index](f.Caller) }
	} else if u.early > 0 && slot.Serial >= u.early && hops == 0 {
		return u.Eval(slot.Def)
	} else if compute = u.lazies[slot]; compute == nil {
		compute = Unit{compiler: u.compiler, Func: slot.Func}.Eval(slot.Def)
		u.lazies[slot] = compute
	}
	if u.Purpose == Locating || u.Purpose == Tracking && n.Op == ir.Lazy && !n.Loops {
		return func(f *Frame) value.Value { return compute(f.Up(hops)) }
	}
	readsNext := n.Level >= ir.ActionLevel || n.Effects&ir.UsesParam != 0
	return func(f *Frame) value.Value {
		stamp := f.w.nowStamp
		if readsNext {
			stamp = f.w.stamp
		}
		if f = f.Up(hops); f.Cells[cell+1] != value.Int(stamp) {
			v := compute(f)
			f.Cells[cell], f.Cells[cell+1] = v, value.Int(stamp)
		}
		return f.Cells[cell]
	}
}

// Opener compiles the making of a frame for a Call or an Apply.
func (u Unit) Opener(n *ir.Node) func(*Frame) *Frame {
	fn, hops := n.Func, -1
	if fn.Outer != nil {
		hops = u.Func.Hops(fn.Outer)
	}
	var args []EvalFn
	if n.Op == ir.Call {
		args = u.each(n.Kids, u.Eval)
	}
	return func(f *Frame) *Frame {
		var outer *Frame
		if hops >= 0 {
			outer = f.Up(hops)
		}
		inner := f.w.enter(n, fn, outer)
		inner.Caller, inner.args = f, args
		for i := range args {
			inner.Cells[fn.Params[i].Cell+1] = value.Value{}
		}
		return inner
	}
}

// Entrance is Opener, and for an Apply also puts the key in the frame.
func (u Unit) Entrance(n *ir.Node) func(*Frame) *Frame {
	open := u.Opener(n)
	if n.Op == ir.Call {
		return open
	}
	key, b := u.Solid(n.Kids[0]), u.body(n.Func)
	return func(f *Frame) *Frame {
		k := key(f)
		inner := open(f)
		b.takeKey(n, inner, k)
		return inner
	}
}

// takeKey puts a key in the frame of the Apply n, if it is in the domain.
func (b *body) takeKey(n *ir.Node, inner *Frame, key value.Value) {
	param := n.Func.Params[0]
	inner.Cells[param.Cell] = value.Value{}
	domain := b.domain.Get()(inner)
	if inner.w.At = n; !domain.Has(key) {
		n.Fail("%s is not in the domain of %s", key.Brief(120), param.Name)
	}
	inner.Cells[param.Cell] = key
}

func (u Unit) call(n *ir.Node) EvalFn {
	open, b := u.Opener(n), u.body(n.Func)
	run := func(f *Frame) value.Value {
		v := b.eval.Get()(open(f))
		f.w.Leave()
		return v
	}
	if u.Purpose != Fast || len(n.Kids) > 0 || n.Outermost != ir.Closed || n.Level != ir.StateLevel || n.Effects != 0 {
		return run
	}
	// A definition over the state keeps its value until a variable of it changes.
	vars := u.Program.VariablesIn(n.Vars)
	return func(f *Frame) value.Value {
		w := f.w
		c := w.cache(b.cache)
		if c.stamp == w.nowStamp {
			return c.result
		}
		if c.stamp == 0 || slices.ContainsFunc(vars, func(i int) bool { return c.inputs[i] != w.Now[i] }) {
			result := run(f)
			c.result, c.inputs = result, append(c.inputs[:0], w.Now...)
		}
		c.stamp = w.nowStamp
		return c.result
	}
}

// apply evaluates a defined function at one key. It remembers the results for as
// long as the definition means the same, or recursion could take exponential time.
func (u Unit) apply(n *ir.Node) EvalFn {
	const mostRemembered = 1 << 16
	fn, key, open, b := n.Func, u.Solid(n.Kids[0]), u.Opener(n), u.body(n.Func)
	remembers := fn.Effects&ir.Stateful == 0 && (fn.Outer == nil || fn.Marker != nil)
	hasRows := isBuilt(fn.Body, 0)
	return func(f *Frame) value.Value {
		w, k := f.w, key(f)
		inner := open(f)
		var meaning [2]int
		if fn.Level > ir.ConstantLevel || fn.Effects != 0 {
			meaning[0] = w.stamp
		}
		if fn.Marker != nil {
			meaning[1] = inner.outer.Cells[fn.Marker.Cell].Int()
		}
		c := w.cache(b.cache)
		if c.meaning == meaning && remembers {
			if known := c.table[k.Hash()]; known[0].Equal(k) {
				w.Leave()
				return known[1]
			}
		}
		if b.takeKey(n, inner, k); hasRows && w.isUnderWay(inner, k) {
			n.Fail("%s[%s] is defined by itself", fn.Params[0].Name, k.Brief(120))
		}
		var v value.Value
		if fn.Drawn {
			v = u.Program.kept.once(fn.Body, k, func() value.Value { return b.eval.Get()(inner) })
		} else {
			v = b.eval.Get()(inner)
		}
		if w.Leave(); c.meaning != meaning || len(c.table) >= mostRemembered || c.table == nil {
			c.meaning, c.table = meaning, map[uint64][2]value.Value{}
		}
		c.table[k.Hash()] = [2]value.Value{k, v}
		return v
	}
}
