package expr

import (
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// To TLC, f[k] needs only the value at k, even if f has none at another key or is
// still being built. Building f once is mostly much faster, so that is tried
// first, and the one value is evaluated by itself only if it fails.

// pointFn evaluates a function at a key, the result at the next, and so on.
type pointFn func(f *Frame, keys []value.Value) value.Value

// isBuilt reports whether n may be a function that the spec writes as [x \in S |-> e],
// or as a record or a tuple with a set that may be too large to list.
func isBuilt(n *ir.Node, depth int) bool {
	switch {
	case n == nil || depth == 8:
		return false
	case n.Func != nil:
		return isBuilt(n.Func.Body, depth+1)
	case n.Op == ir.Let || n.Op == ir.Lazy:
		return isBuilt(n.Inner(), depth+1)
	case n.Op == ir.Index:
		return isBuilt(n.Kids[0], depth)
	case n.Op == ir.Record || n.Op == ir.Tuple:
		return slices.ContainsFunc(n.Kids, mayBeVast)
	case n.Op == ir.If || n.Op == ir.Case:
		return slices.ContainsFunc(n.Kids, func(kid *ir.Node) bool { return isBuilt(kid, depth+1) })
	}
	return n.Op == ir.Function
}

func (u Unit) index(n *ir.Node) EvalFn {
	if !isBuilt(n, 0) {
		return u.lookUp(n, u.Eval(n.Kids[0]))
	}
	// Each failure of a retry doubles the work of the retries around it.
	const mostFailedRetries = 64
	whole, root := u.lookUpAll(n)
	alone := Later(u.Program, func() pointFn { return u.pointwise(n, n) })
	var hasFailed atomic.Bool
	return func(f *Frame) (v value.Value) {
		w := f.w
		var err *diag.Error
		if !hasFailed.Load() {
			if err = w.try(func() { v = whole(f) }); err == nil {
				return v
			}
			hasFailed.Store(root.Op != ir.Apply) // a recursive function fails only while that row is built
		}
		if err == nil || w.failedRetries < mostFailedRetries {
			if err = w.try(func() { v = alone.Get()(f, nil) }); err == nil {
				return v
			}
			w.failedRetries++
		}
		panic(err)
	}
}

// try is Attempt for one who needs the fault.
func (w *Worker) try(evaluate func()) (fault *diag.Error) {
	w.unwinding(evaluate, func(e *diag.Error) bool {
		_, interrupted := e.Cause.(*machine.Interrupted)
		fault = e
		return !interrupted
	})
	return fault
}

// lookUpAll compiles root[a][b]... with root built whole.
func (u Unit) lookUpAll(n *ir.Node) (fn EvalFn, root *ir.Node) {
	if n.Op != ir.Index {
		return u.Eval(n), n
	}
	fn, root = u.lookUpAll(n.Kids[0])
	return u.lookUp(n, fn), root
}

// pointwise compiles n to be applied without being built. Errors name the Index at.
func (u Unit) pointwise(n, at *ir.Node) pointFn {
	switch n.Op {
	case ir.Index:
		function, key := u.pointwise(n.Kids[0], n), u.Solid(n.Kids[1])
		return func(f *Frame, keys []value.Value) value.Value {
			return function(f, append([]value.Value{key(f)}, keys...))
		}
	case ir.Function:
		domain, element, deeper := u.Eval(n.Kids[0]), u.Eval(n.Kids[1]), u.pointwise(n.Kids[1], at)
		return func(f *Frame, keys []value.Value) value.Value {
			set := domain(f)
			if f.w.At = at; !set.Has(keys[0]) {
				notInDomain(at, keys[0], set)
			}
			if f.Cells[n.Slots[0].Cell] = keys[0]; len(keys) > 1 {
				return deeper(f, keys[1:])
			}
			return element(f)
		}
	case ir.Record, ir.Tuple:
		return u.pointwiseLiteral(n, at)
	case ir.If, ir.Case:
		pick, arms := u.Arms(n), ByArm(n, func(i int) pointFn { return u.pointwise(n.Kids[i], at) })
		return func(f *Frame, keys []value.Value) value.Value { return arms[pick(f)](f, keys) }
	case ir.Let:
		body := u.pointwise(n.Kids[0], at)
		return func(f *Frame, keys []value.Value) value.Value {
			f.Reset(n)
			return body(f, keys)
		}
	case ir.Lazy:
		hops, def := u.Func.Hops(n.Slot.Func), u.pointwiseIn(n.Slot.Func, n.Slot.Def, at)
		return func(f *Frame, keys []value.Value) value.Value { return def.Get()(f.Up(hops), keys) }
	case ir.Call, ir.Apply:
		open, body := u.Entrance(n), u.pointwiseIn(n.Func, n.Func.Body, at)
		return func(f *Frame, keys []value.Value) value.Value {
			v := body.Get()(open(f), keys)
			f.w.Leave()
			return v
		}
	}
	function := u.Eval(n)
	return func(f *Frame, keys []value.Value) value.Value {
		v := function(f)
		for _, key := range keys {
			g := v
			if v = g.Get(key); !v.IsValid() {
				v = f.w.outside(at, g, key)
			}
		}
		return v
	}
}

func (u Unit) pointwiseLiteral(n, at *ir.Node) pointFn {
	names := value.Range(1, len(n.Kids)).Elems()
	if n.Op == ir.Record {
		names = n.Value.Elems()
	}
	parts, deeper := u.each(n.Kids, u.Eval), make([]pointFn, len(n.Kids))
	for i, kid := range n.Kids {
		deeper[i] = u.pointwise(kid, at)
	}
	return func(f *Frame, keys []value.Value) value.Value {
		i := slices.IndexFunc(names, keys[0].Equal)
		if i < 0 {
			notInDomain(at, keys[0], value.Set(names...))
		}
		if len(keys) > 1 {
			return deeper[i](f, keys[1:])
		}
		return parts[i](f)
	}
}

func (u Unit) pointwiseIn(fn *ir.Func, n, at *ir.Node) *Delayed[pointFn] {
	if fn != u.Func {
		u = Unit{compiler: u.compiler, Func: fn}
	}
	return Later(u.Program, func() pointFn { return u.pointwise(n, at) })
}

// isUnderWay reports whether a call around inner is of the same function at the same key.
func (w *Worker) isUnderWay(inner *Frame, key value.Value) bool {
	const mostLooked = 64 // a longer cycle ends at the limit of recursion
	cell := inner.fn.Params[0].Cell
	return slices.ContainsFunc(w.frames[max(w.depth-mostLooked, 0):w.depth-1], func(f *Frame) bool {
		return f.fn == inner.fn && f.outer == inner.outer && f.Cells[cell].Equal(key)
	})
}
