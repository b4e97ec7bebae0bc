package expr

import (
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Frame holds the cells of one ir.Func.
type Frame struct {
	w      *Worker
	fn     *ir.Func // nil for a formula's own frame
	Cells  []value.Value
	outer  *Frame   // holds the free names
	Caller *Frame   // in which args are evaluated
	args   []EvalFn // for the Params
	stack  int      // the heights of the bodies that are under way
}

// Up returns the frame that lies so many definitions further out.
func (f *Frame) Up(hops int) *Frame {
	for ; hops > 0; hops-- {
		f = f.outer
	}
	return f
}

// clone copies f, and the frames that it needs, for a worker.
func (f *Frame) clone(w *Worker) *Frame {
	copies := map[*Frame]*Frame{nil: nil}
	var copyOf func(*Frame) *Frame
	copyOf = func(f *Frame) *Frame {
		if _, done := copies[f]; !done {
			c := &Frame{w: w, Cells: slices.Clone(f.Cells), args: f.args}
			copies[f] = c
			if c.outer = copyOf(f.outer); len(f.args) > 0 {
				c.Caller = copyOf(f.Caller)
			}
		}
		return copies[f]
	}
	return copyOf(f)
}

// enter returns a frame for a call of fn. The caller then calls leave.
func (w *Worker) enter(at *ir.Node, fn *ir.Func, outer *Frame) *Frame {
	if w.depth == len(w.frames) {
		if w.depth >= limits.Recursion {
			at.Fail("the recursion is deeper than the limit of %d", limits.Recursion)
		}
		w.frames = append(w.frames, &Frame{w: w})
	}
	w.Spend(4)
	f := w.frames[w.depth]
	if f.stack = fn.Height; w.depth > 0 {
		f.stack += w.frames[w.depth-1].stack
	}
	if f.stack > limits.Stack {
		at.Fail("the recursion nests more than the limit of %d expressions", limits.Stack)
	}
	w.depth++
	if cap(f.Cells) < fn.Cells {
		f.Cells = make([]value.Value, fn.Cells)
	}
	f.fn, f.Cells, f.outer, f.args = fn, f.Cells[:fn.Cells], outer, nil
	return f
}

// Leave ends the innermost call.
func (w *Worker) Leave() { w.depth-- }

// detach returns a function that evaluates body, with a value in slot, at any
// later time and on any goroutine, as it would be evaluated in f now.
func detach(f *Frame, slot *ir.Slot, body EvalFn) func(value.Value) value.Value {
	w := f.w.Program.NewWorker(f.w.ctx)
	w.Look(slices.Clone(f.w.Now), slices.Clone(f.w.Next), nil)
	kept := f.clone(w)
	var mu sync.Mutex
	return func(v value.Value) value.Value {
		mu.Lock()
		defer mu.Unlock()
		defer w.PlaceErrors()
		w.depth, w.calls, kept.Cells[slot.Cell] = 0, 0, v
		return body(kept)
	}
}

// Reset forgets the lazy values of a Let that is about to run.
func (f *Frame) Reset(let *ir.Node) {
	for _, slot := range let.Slots {
		if f.Cells[slot.Cell+1] = (value.Value{}); slot.Def == nil {
			f.Cells[slot.Cell] = value.Int(f.w.newStamp())
		}
	}
}

// Worker returns the worker that the frame belongs to.
func (f *Frame) Worker() *Worker { return f.w }
