// Package eval compiles a spec's nodes to closures, and runs them as a
// machine.Machine.
//
// An expression becomes a function of a frame. An action becomes a function
// that assigns the next state and calls its continuation once for each way in
// which it can; the continuation is compiled in, so running it allocates
// nothing. Explanations and footprints come from other compilations of the same
// nodes, so the plain one pays nothing for them.
package eval

import (
	"context"
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

type (
	evalFn func(*frame) value.Value
	testFn func(*frame) bool
	// actFn returns false to stop the whole enumeration.
	actFn func(*frame) bool
)

// frame holds the cells of one ir.Func.
type frame struct {
	w      *worker
	cells  []value.Value
	outer  *frame   // holds the free names
	caller *frame   // in which args are evaluated
	args   []evalFn // for the Params
	stack  int      // the heights of the bodies that are under way
}

func (f *frame) up(hops int) *frame {
	for ; hops > 0; hops-- {
		f = f.outer
	}
	return f
}

// clone copies f, and the frames that it needs, for a worker.
func (f *frame) clone(w *worker) *frame {
	copies := map[*frame]*frame{nil: nil}
	var copyOf func(*frame) *frame
	copyOf = func(f *frame) *frame {
		if _, done := copies[f]; !done {
			c := &frame{w: w, cells: slices.Clone(f.cells), args: f.args}
			copies[f] = c
			if c.outer = copyOf(f.outer); len(f.args) > 0 {
				c.caller = copyOf(f.caller)
			}
		}
		return copies[f]
	}
	return copyOf(f)
}

// enter returns a frame for a call of fn. The caller then calls leave.
func (w *worker) enter(at *ir.Node, fn *ir.Func, outer *frame) *frame {
	if w.depth == len(w.frames) {
		if w.depth >= limits.Recursion {
			at.Fail("the recursion is deeper than the limit of %d", limits.Recursion)
		}
		w.frames = append(w.frames, &frame{w: w})
	}
	w.spend(4)
	f := w.frames[w.depth]
	if f.stack = fn.Height; w.depth > 0 {
		f.stack += w.frames[w.depth-1].stack
	}
	if f.stack > limits.Stack {
		at.Fail("the recursion nests more than the limit of %d expressions", limits.Stack)
	}
	w.depth++
	if cap(f.cells) < fn.Cells {
		f.cells = make([]value.Value, fn.Cells)
	}
	f.cells, f.outer, f.args = f.cells[:fn.Cells], outer, nil
	return f
}

func (w *worker) leave() { w.depth-- }

// spend counts work, and now and then looks whether it should stop.
func (w *worker) spend(work int) {
	if w.credit -= work; w.credit < 0 {
		w.checkContext()
	}
}

const creditStep = 1 << 12

func (w *worker) checkContext() {
	w.spent += creditStep - w.credit
	if w.credit = creditStep; w.ctx.Err() != nil {
		panic(&machine.Interrupted{Cause: context.Cause(w.ctx)})
	}
}

// view is the pair of states that variables are read from. A cached value is
// good while the stamp that it was made under lasts.
type view struct {
	now, next machine.State
	nowStamp  int // changes with now
	stamp     int // changes with either
	primes    int
	// query steers the assignments to next; nil if next is not the real next state.
	query *machine.Query
	// changed has a bit for each variable known to differ between now and next.
	changed uint64
}

func (w *worker) newStamp() int {
	w.stamps++
	return w.stamps
}

func (w *worker) look(now, next machine.State, q *machine.Query) {
	stamp := w.newStamp()
	w.view = view{now: now, next: next, nowStamp: stamp, stamp: stamp, query: q}
}

// restore goes back to a view whose next state may have changed meanwhile.
func (w *worker) restore(v view) {
	w.view = v
	w.stamp = w.newStamp()
}

// placeErrors, when deferred, gives an error from package value its position.
func (w *worker) placeErrors() {
	switch r := recover().(type) {
	case nil:
	case *value.Error:
		if w.at == nil {
			panic(&diag.Error{Message: r.Message})
		}
		w.at.Fail("%s", r.Message)
	default:
		panic(r)
	}
}

// attempt runs f, and reports whether it could be evaluated.
func (w *worker) attempt(f func()) (ok bool) {
	saved, depth, calls := w.view, w.depth, w.calls
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *diag.Error, *value.Error:
			w.view, w.depth, w.calls = saved, depth, calls
		default:
			panic(r)
		}
	}()
	f()
	return true
}

// detach returns a function that evaluates body, with a value in slot, at any
// later time and on any goroutine, as it would be evaluated in f now.
func detach(f *frame, slot *ir.Slot, body evalFn) func(value.Value) value.Value {
	w := f.w.m.newWorker(f.w.ctx)
	w.look(slices.Clone(f.w.now), slices.Clone(f.w.next), nil)
	kept := f.clone(w)
	var mu sync.Mutex
	return func(v value.Value) value.Value {
		mu.Lock()
		defer mu.Unlock()
		defer w.placeErrors()
		w.depth, w.calls, kept.cells[slot.Cell] = 0, 0, v
		return body(kept)
	}
}
