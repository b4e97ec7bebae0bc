package expr

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Worker evaluates expressions on one goroutine.
type Worker struct {
	View
	Program *Program
	At      *ir.Node // what an error from package value is blamed on
	Spent   int      // roughly, the work done so far
	Quiet   bool     // the spec's own printing is not repeated

	// The event, while steps that fit it are enumerated.
	Asked   *machine.Query
	Target  machine.State // the state being assigned
	Known   machine.State // next values that the event gives exactly, if it leaves a search
	Initing bool          // Target is an initial state

	// OnAssert, if set, is told of a failing Assert while its frame still stands.
	OnAssert func(n *ir.Node, in Scope, message value.Value)

	Footprint *machine.Footprint // filled in by Tracking code
	// OnLine is told by Locating code of each line of a trace file that it looks up.
	// It returns false to end the attempt in hand, the rest of which can be long.
	OnLine func(machine.Line) bool

	derivation *derivation // for Deriving code

	ctx       context.Context
	credit    int
	stamps    int
	frames    []*Frame
	depth     int
	callStack []*nativeCall
	calls     int
	homes     []*Frame // of each formula
	caches    []*cache
	ordered   [64]orderedSet
	inputs    []value.Value
	scratch   []value.Value

	failedRetries int  // see index
	expectsError  bool // inside AssertError
}

// NewWorker returns a worker whose long evaluations stop once ctx is done.
func (p *Program) NewWorker(ctx context.Context) *Worker {
	const stampBits = 40 // frames are copied between workers, so no two share a stamp
	return &Worker{Program: p, ctx: ctx, stamps: int(p.workers.Add(1)) << stampBits}
}

// Begin readies the worker, whatever an error may have left behind. In a nil state
// no variable has a value.
func (w *Worker) Begin(now, next machine.State) {
	w.OnAssert = nil
	w.depth, w.calls, w.failedRetries, w.At, w.Quiet = 0, 0, 0, nil, false
	w.Asked, w.Target, w.Known, w.Initing = nil, nil, w.Known[:0], false
	if now == nil {
		now = w.Program.blank
	}
	if next == nil {
		next = w.Program.blank
	}
	w.Look(now, next, nil)
}

// Spend counts work, and now and then looks whether it should stop.
func (w *Worker) Spend(work int) {
	if w.credit -= work; w.credit < 0 {
		w.checkContext()
	}
}

const creditStep = 1 << 12

func (w *Worker) checkContext() {
	w.Spent += creditStep - w.credit
	if w.credit = creditStep; w.ctx.Err() != nil {
		panic(w.placed(&machine.Interrupted{Cause: context.Cause(w.ctx)}))
	}
}

// View is the pair of states that variables are read from. A cached value is
// good while the stamp that it was made under lasts.
type View struct {
	Now, Next machine.State
	nowStamp  int // changes with Now
	stamp     int // changes with either
	Primes    int
	// Query steers the assignments to next; nil if next is not the real next state.
	Query *machine.Query
	// Changed has a bit for each variable known to differ between now and next.
	Changed uint64
}

func (w *Worker) newStamp() int {
	w.stamps++
	return w.stamps
}

// Look turns to another pair of states.
func (w *Worker) Look(now, next machine.State, q *machine.Query) {
	stamp := w.newStamp()
	w.View = View{Now: now, Next: next, nowStamp: stamp, stamp: stamp, Query: q}
}

// LookAhead turns to another next state.
func (w *Worker) LookAhead(next machine.State) { w.Next, w.stamp = next, w.newStamp() }

// Restore goes back to a view whose next state may have changed meanwhile.
func (w *Worker) Restore(v View) {
	w.View = v
	w.stamp = w.newStamp()
}

// Restamp tells the worker that a variable has been assigned.
func (w *Worker) Restamp() {
	if w.stamp = w.newStamp(); w.Initing {
		w.nowStamp = w.stamp
	}
}

// LookAtStep is Begin for two states that are both known.
func (w *Worker) LookAtStep(s, t machine.State) {
	w.Begin(s, t)
	for i := range min(len(t), 63) {
		if !s[i].Equal(t[i]) {
			w.Changed |= ir.Bit(i)
		}
	}
}

// ReadLogs works out the logged next values, so that they can steer a search.
func (w *Worker) ReadLogs(q *machine.Query) {
	for i := range q.Logs {
		next := q.Certain(i)
		if w.Known = append(w.Known, next); next.IsValid() && i < 63 && !q.Fits(i, w.Now[i]) {
			w.Changed |= ir.Bit(i)
		}
	}
}
