package eval

import (
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// delayed is compiled when it is first run. That ends the unfolding of recursive
// definitions, and spares a short run most of a large spec.
type delayed[F any] struct {
	m       *Machine
	compile func() F
	done    atomic.Pointer[F]
}

func later[F any](m *Machine, compile func() F) *delayed[F] {
	return &delayed[F]{m: m, compile: compile}
}

func (d *delayed[F]) get() F {
	if fn := d.done.Load(); fn != nil {
		return *fn
	}
	d.m.mu.Lock()
	defer d.m.mu.Unlock()
	if d.done.Load() == nil {
		d.done.Store(new(d.compile()))
	}
	return *d.done.Load()
}

// body is a Func, compiled.
type body struct {
	eval   *delayed[evalFn]
	domain *delayed[evalFn]
	cache  int
}

func (c *compiler) body(fn *ir.Func) *body {
	if c.bodies[fn] == nil {
		u := unit{compiler: c, fn: fn}
		c.bodies[fn] = &body{
			eval:   later(c.m, func() evalFn { return u.eval(fn.Body) }),
			domain: later(c.m, func() evalFn { return u.eval(fn.Domain) }),
			cache:  c.m.newCache(),
		}
	}
	return c.bodies[fn]
}

// entering resets the lazy values of a Let before it runs.
func entering[R any, F ~func(*frame) R](let *ir.Node, inner F) F {
	if len(let.Slots) == 0 {
		return inner
	}
	if len(let.Slots) == 1 && let.Slots[0].Def != nil {
		stamp := let.Slots[0].Cell + 1
		return func(f *frame) R {
			f.cells[stamp] = value.Value{}
			return inner(f)
		}
	}
	return func(f *frame) R {
		f.reset(let)
		return inner(f)
	}
}

func (f *frame) reset(let *ir.Node) {
	for _, slot := range let.Slots {
		if f.cells[slot.Cell+1] = (value.Value{}); slot.Def == nil {
			f.cells[slot.Cell] = value.Int(f.w.newStamp())
		}
	}
}

func (u unit) lazy(n *ir.Node) evalFn {
	slot := n.Slot
	cell, hops := slot.Cell, u.fn.Hops(slot.Func)
	var compute evalFn
	if n.Op == ir.Param {
		compute = func(f *frame) value.Value { return f.args[n.Index](f.caller) }
	} else if u.early > 0 && slot.Serial >= u.early && hops == 0 {
		return u.eval(slot.Def)
	} else if compute = u.lazies[slot]; compute == nil {
		compute = unit{compiler: u.compiler, fn: slot.Func}.eval(slot.Def)
		u.lazies[slot] = compute
	}
	if u.purpose == locating || u.purpose == tracking && n.Op == ir.Lazy && !n.Loops {
		return func(f *frame) value.Value { return compute(f.up(hops)) }
	}
	readsNext := n.Level >= ir.ActionLevel || n.Effects&ir.UsesParam != 0
	return func(f *frame) value.Value {
		stamp := f.w.nowStamp
		if readsNext {
			stamp = f.w.stamp
		}
		if f = f.up(hops); f.cells[cell+1] != value.Int(stamp) {
			v := compute(f)
			f.cells[cell], f.cells[cell+1] = v, value.Int(stamp)
		}
		return f.cells[cell]
	}
}

// opener compiles the making of a frame for a Call or an Apply.
func (u unit) opener(n *ir.Node) func(*frame) *frame {
	fn, hops := n.Func, -1
	if fn.Outer != nil {
		hops = u.fn.Hops(fn.Outer)
	}
	var args []evalFn
	if n.Op == ir.Call {
		args = u.each(n.Kids, u.eval)
	}
	return func(f *frame) *frame {
		var outer *frame
		if hops >= 0 {
			outer = f.up(hops)
		}
		inner := f.w.enter(n, fn, outer)
		inner.caller, inner.args = f, args
		for i := range args {
			inner.cells[fn.Params[i].Cell+1] = value.Value{}
		}
		return inner
	}
}

func (u unit) call(n *ir.Node) evalFn {
	open, b := u.opener(n), u.body(n.Func)
	run := func(f *frame) value.Value {
		v := b.eval.get()(open(f))
		f.w.leave()
		return v
	}
	if u.purpose != fast || len(n.Kids) > 0 || n.Outermost != ir.Closed || n.Level != ir.StateLevel || n.Effects != 0 {
		return run
	}
	// A definition over the state keeps its value until a variable of it changes.
	vars := u.m.variablesIn(n.Vars)
	return func(f *frame) value.Value {
		w := f.w
		c := w.cache(b.cache)
		if c.stamp == w.nowStamp {
			return c.result
		}
		if c.stamp == 0 || slices.ContainsFunc(vars, func(i int) bool { return c.inputs[i] != w.now[i] }) {
			result := run(f)
			c.result, c.inputs = result, append(c.inputs[:0], w.now...)
		}
		c.stamp = w.nowStamp
		return c.result
	}
}

func (m *Machine) variablesIn(mask uint64) (vars []int) {
	for i := range m.info.Vars {
		if mask&ir.Bit(i) != 0 {
			vars = append(vars, i)
		}
	}
	return vars
}

// apply evaluates a defined function at one key. It remembers the results for as
// long as the definition means the same, or recursion could take exponential time.
func (u unit) apply(n *ir.Node) evalFn {
	const mostRemembered = 1 << 16
	fn, key, open, b := n.Func, u.solid(n.Kids[0]), u.opener(n), u.body(n.Func)
	remembers := fn.Effects&ir.Stateful == 0 && (fn.Outer == nil || fn.Marker != nil)
	return func(f *frame) value.Value {
		w, k := f.w, key(f)
		inner := open(f)
		var meaning [2]int
		if fn.Level > ir.ConstantLevel || fn.Effects != 0 {
			meaning[0] = w.stamp
		}
		if fn.Marker != nil {
			meaning[1] = inner.outer.cells[fn.Marker.Cell].Int()
		}
		c := w.cache(b.cache)
		if c.meaning == meaning && remembers {
			if known := c.table[k.Hash()]; known[0].Equal(k) {
				w.leave()
				return known[1]
			}
		}
		domain := b.domain.get()(inner)
		if w.at = n; !domain.Has(k) {
			n.Fail("%s is not in the domain of %s", k.Brief(120), fn.Params[0].Name)
		}
		inner.cells[fn.Params[0].Cell] = k
		v := b.eval.get()(inner)
		if w.leave(); c.meaning != meaning || len(c.table) >= mostRemembered || c.table == nil {
			c.meaning, c.table = meaning, map[uint64][2]value.Value{}
		}
		c.table[k.Hash()] = [2]value.Value{k, v}
		return v
	}
}
