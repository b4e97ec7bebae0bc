package action

import (
	"context"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Worker lists steps on one goroutine.
type Worker struct {
	*expr.Worker
	program *Program
	Step    machine.Step // as far as it is known
	Watcher Watcher      // nil unless the enumeration is being explained

	buffer machine.State
	shown  shownCall
	claims []claim // for each of the query's bindings

	remaining [][]value.Value // for \A
	returns   []*expr.Frame   // for actions that are arguments
	views     []expr.View     // for \cdot

	emit      func() bool
	emitsStep func() bool // emitStep, bound once
	yield     func(*machine.Step) bool
}

// NewWorker returns a worker whose long evaluations stop once ctx is done.
func (p *Program) NewWorker(ctx context.Context) *Worker {
	w := &Worker{Worker: p.Exprs.NewWorker(ctx), program: p, buffer: make(machine.State, len(p.Exprs.Vars))}
	w.emitsStep = w.emitStep
	return w
}

// begin readies the worker for an enumeration, whatever an error may have left behind.
func (w *Worker) begin(from machine.State, q *machine.Query) {
	clear(w.buffer)
	w.Begin(from, w.buffer)
	w.remaining, w.returns, w.views = w.remaining[:0], w.returns[:0], w.views[:0]
	w.Asked, w.Query, w.Target = q, q, w.buffer
	w.claims, w.shown, w.Watcher = w.claims[:0], shownCall{}, nil
	for range q.Bind {
		w.claims = append(w.claims, claim{rank: sites.Never})
	}
	if w.logsCanSteer(from, q) {
		w.ReadLogs(q)
	}
	w.Step.Action, w.Step.Branches, w.Step.Bind, w.Step.Next = 0, 0, w.Step.Bind[:0], w.buffer
}

// logsCanSteer reports whether q leaves a search, and logs changes to the state from.
func (w *Worker) logsCanSteer(from machine.State, q *machine.Query) bool {
	if q.Logs == nil || from == nil || q.Lenient || q.Base == nil || &q.Base[0] != &from[0] {
		return false
	}
	return w.Program.Usual == expr.Fast &&
		(q.Action == machine.AnyAction || len(q.Args) < len(w.program.Sites.Actions[q.Action].Params))
}

// Initials yields the initial states that fit q.
func (w *Worker) Initials(q *machine.Query, yield func(machine.State) bool) {
	if w.program.init == nil {
		return
	}
	w.begin(w.buffer, q)
	w.Initing, w.emit = true, func() bool { return yield(w.Target) }
	w.program.initial.Get()(w, nil)
}

// complete gives the variables that the spec left free their logged values, and
// runs emit.
func (w *Worker) complete() bool {
	i := slices.Index(w.Target, value.Value{})
	if i < 0 {
		return w.emit()
	}
	if w.Footprint != nil {
		w.Footprint.Write(i)
	}
	if w.Target[i] = w.Reading(i); !w.Target[i].IsValid() {
		if w.Asked.Logs != nil && len(w.Asked.Logs[i].Updates) > 0 && !match.OnlyObserves(w.Asked.Logs[i].Updates) {
			return true // its updates cannot be applied
		}
		if w.Initing {
			w.program.init[0].Node.Fail("the initial predicate gives %s no value", w.Program.Vars[i])
		}
		taken := w.program.Sites.Actions[w.Step.Action]
		panic(taken.Pos.Errorf("%s gives %s' no value", taken.Name, w.Program.Vars[i]))
	}
	more := w.complete()
	w.Target[i] = value.Value{}
	return more
}

func finish(w *Worker, _ *expr.Frame) bool { return w.complete() }

// search runs the programs for q. An event with arguments and no name is any
// action that takes them.
func (w *Worker) search(programs []*expr.Delayed[actFn], q *machine.Query) {
	if w.program.next == nil {
		return
	}
	home, actions := w.Home(w.program.next), w.program.Sites.Actions
	if len(q.Args) == 0 || q.Action != machine.AnyAction {
		if len(q.Args) == 0 || len(q.Args) <= len(actions[q.Action].Params) {
			programs[q.Action+1].Get()(w, home)
		}
		return
	}
	for i, a := range actions {
		if !a.Group && len(q.Args) <= len(a.Params) && !programs[i+1].Get()(w, home) {
			return
		}
	}
}

func (w *Worker) emitStep() bool {
	if w.unmet() >= 0 {
		return true
	}
	if w.Asked.WantArgs {
		w.Step.Args = w.Step.Args[:0]
		if w.shown.site != nil && w.shown.site.Action == w.Step.Action {
			w.Step.Args = w.shown.values(w.Step.Args)
		}
	}
	return w.yield(&w.Step)
}

// Steps yields the steps from s that fit q.
func (w *Worker) Steps(s machine.State, q *machine.Query, yield func(*machine.Step) bool) {
	w.begin(s, q)
	w.emit, w.yield = w.emitsStep, yield
	w.search(w.program.stepping, q)
}

// Touch adds to f all that Steps reads and writes.
func (w *Worker) Touch(s machine.State, q *machine.Query, f *machine.Footprint) {
	defer func() { w.Footprint = nil }()
	w.begin(s, q)
	w.Changed, w.Known = 0, w.Known[:0] // a footprint must not depend on what was logged elsewhere
	w.Footprint, w.Quiet, w.emit = f, true, func() bool { return true }
	w.search(w.program.touching, q)
}
