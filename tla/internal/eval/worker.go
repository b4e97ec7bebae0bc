package eval

import (
	"context"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// worker evaluates a spec on one goroutine.
type worker struct {
	view
	m      *Machine
	ctx    context.Context
	credit int
	spent  int // roughly, the work done so far
	stamps int
	at     *ir.Node // what an error from package value is blamed on

	frames    []*frame
	depth     int
	callStack []*nativeCall
	calls     int
	homes     []*frame // of each formula
	caches    []*cache
	ordered   [64]orderedSet
	hashRows  []hashRow
	inputs    []value.Value
	scratch   []value.Value

	// The enumeration in progress.
	asked     *machine.Query
	target    machine.State // the state being assigned
	buffer    machine.State
	known     machine.State // next values that the event gives exactly, if it leaves a search
	initing   bool
	step      machine.Step
	shown     shownCall
	bound     uint64 // which of the query's bindings are used
	remaining [][]value.Value
	returns   []*frame
	views     []view
	emit      func() bool
	emitsStep func() bool // emitStep, bound once
	yield     func(*machine.Step) bool

	footprint *machine.Footprint
	story
}

// NewWorker implements machine.Machine.
func (m *Machine) NewWorker(ctx context.Context) machine.Worker { return m.newWorker(ctx) }

func (m *Machine) newWorker(ctx context.Context) *worker {
	// Frames are copied between workers, so no two share a stamp.
	return &worker{m: m, ctx: ctx, stamps: int(m.workers.Add(1)) << stampBits, buffer: make(machine.State, len(m.info.Vars))}
}

const stampBits = 40

// begin readies the worker, whatever an error may have left behind.
func (w *worker) begin(now, next machine.State) {
	w.known, w.deadline = w.known[:0], w.spent+inquiryBudget
	w.depth, w.calls, w.asked, w.target, w.initing, w.at, w.quiet = 0, 0, nil, nil, false, nil, false
	w.remaining, w.returns, w.views = w.remaining[:0], w.returns[:0], w.views[:0]
	if now == nil {
		now = w.m.blank
	}
	if next == nil {
		next = w.m.blank
	}
	w.look(now, next, nil)
}

func (w *worker) beginSearch(from machine.State, q *machine.Query) {
	clear(w.buffer)
	w.begin(from, w.buffer)
	w.asked, w.query, w.target, w.bound, w.shown = q, q, w.buffer, 0, shownCall{}
	if q.Logs != nil && from != nil && !q.Lenient && q.Base != nil && &q.Base[0] == &from[0] && w.m.usual == fast && (q.Action == machine.AnyAction || len(q.Args) < len(w.m.info.Actions[q.Action].Params)) {
		w.readLogs(q)
	}
	w.step.Action, w.step.Branches, w.step.Bind, w.step.Next = 0, 0, w.step.Bind[:0], w.buffer
}

// home returns this worker's frame for a formula.
func (w *worker) home(x *formula) *frame {
	if x.id >= len(w.homes) {
		w.homes = append(w.homes, make([]*frame, x.id+1-len(w.homes))...)
	}
	if w.homes[x.id] == nil {
		w.homes[x.id] = x.frame.clone(w)
	}
	return w.homes[x.id]
}

// complete gives the variables that the spec left free their logged values, and
// runs emit.
func (w *worker) complete(*frame) bool {
	i := slices.Index(w.target, value.Value{})
	if i < 0 {
		return w.emit()
	}
	if w.footprint != nil {
		w.footprint.Write(i)
	}
	if w.target[i] = w.logged(i); !w.target[i].IsValid() {
		if w.asked.Logs != nil && len(w.asked.Logs[i].Updates) > 0 && !match.OnlyObserves(w.asked.Logs[i].Updates) {
			return true // its updates cannot be applied
		}
		if w.initing {
			w.m.init[0].node.Fail("the initial predicate gives %s no value", w.m.info.Vars[i])
		}
		action := w.m.info.Actions[w.step.Action]
		panic(action.Pos.Errorf("%s gives %s' no value", action.Name, w.m.info.Vars[i]))
	}
	more := w.complete(nil)
	w.target[i] = value.Value{}
	return more
}

// readLogs works out the logged next values, so that they can steer a search.
func (w *worker) readLogs(q *machine.Query) {
	for i, log := range q.Logs {
		var next value.Value
		if !slices.ContainsFunc(log.Updates, func(u tracefmt.Update) bool {
			return u.Op == "ResetKey" || slices.ContainsFunc(u.Args, func(v value.Value) bool { return v.IsPlain() || v.Kind() > value.KindModel })
		}) {
			next = q.Logged(i)
		}
		if w.known = append(w.known, next); next.IsValid() && i < 63 && !q.Fits(i, w.now[i]) {
			w.changed |= ir.Bit(i)
		}
	}
}

func (w *worker) Init(q *machine.Query, yield func(machine.State) bool) {
	defer w.placeErrors()
	if w.m.init == nil {
		return
	}
	w.beginSearch(w.buffer, q)
	w.initing, w.emit = true, func() bool { return yield(w.target) }
	w.m.initial.get()(w.home(w.m.init[0]))
}

func (m *Machine) compileInit() actFn {
	k := finish
	for i, x := range slices.Backward(m.init) {
		a := unit{compiler: m.compilers[m.usual], fn: x.fn}.actor()
		a.initial = true
		run := a.act(x.node, nil, k)
		k = func(f *frame) bool { return run(f.w.home(m.init[i])) }
	}
	return k
}

func finish(f *frame) bool { return f.w.complete(f) }

// program returns the compiled action that a query asks for.
func (m *Machine) program(p purpose, explaining bool, action int) *delayed[actFn] {
	return later(m, func() actFn {
		a := unit{compiler: m.compilers[p], fn: m.next.fn}.actor()
		a.explaining, a.steered = explaining, true
		if action == machine.AnyAction {
			return a.act(m.next.node, m.sites, finish)
		}
		var uses []actFn
		for _, site := range m.uses[action] {
			uses = append(uses, a.aiming(site).act(m.next.node, m.sites, finish))
		}
		return func(f *frame) bool {
			return !slices.ContainsFunc(uses, func(use actFn) bool { return !use(f) })
		}
	})
}

// search runs the programs for q. An event with arguments and no name is any
// action that takes them.
func (w *worker) search(programs []*delayed[actFn], q *machine.Query) {
	if w.m.next == nil {
		return
	}
	home, actions := w.home(w.m.next), w.m.info.Actions
	if len(q.Args) == 0 || q.Action != machine.AnyAction {
		if len(q.Args) == 0 || len(q.Args) <= len(actions[q.Action].Params) {
			programs[q.Action+1].get()(home)
		}
		return
	}
	for i, a := range actions {
		if !a.Group && len(q.Args) <= len(a.Params) && !programs[i+1].get()(home) {
			return
		}
	}
}

func (w *worker) allBound() bool { return w.bound == 1<<len(w.asked.Bind)-1 }

func (w *worker) emitStep() bool {
	if !w.allBound() {
		return true
	}
	if w.asked.WantArgs {
		w.step.Args = w.step.Args[:0]
		if w.shown.site != nil && w.shown.site.action == w.step.Action {
			w.step.Args = w.shown.values(w.step.Args)
		}
	}
	return w.yield(&w.step)
}

func (w *worker) Next(s machine.State, q *machine.Query, yield func(*machine.Step) bool) {
	defer w.placeErrors()
	w.beginSearch(s, q)
	if w.emitsStep == nil {
		w.emitsStep = w.emitStep
	}
	w.emit, w.yield = w.emitsStep, yield
	w.search(w.m.stepping, q)
}

func (w *worker) Touch(s machine.State, q *machine.Query, f *machine.Footprint) {
	defer w.placeErrors()
	defer func() { w.footprint = nil }()
	w.beginSearch(s, q)
	w.changed, w.known = 0, w.known[:0] // a footprint must not depend on what was logged elsewhere
	w.footprint, w.quiet, w.emit = f, true, func() bool { return true }
	w.search(w.m.touching, q)
}

func (w *worker) holds(x *formula) bool { return x.test.get()(w.home(x)) }

func (w *worker) Check(s, t machine.State, scope machine.Scope) *machine.Broken {
	m := w.m
	if len(m.properties) == 0 || scope == machine.Steps && !m.checksSteps {
		return nil
	}
	defer w.placeErrors()
	w.begin(t, nil)
	stepping := false
	for i, p := range m.properties {
		switch {
		case p.when == always && scope&machine.States == 0, p.when != always && scope&machine.Steps == 0:
			continue
		case p.when == atFirst && s != nil, p.when == eachStep && s == nil:
			continue
		case p.when == eachStep && !stepping:
			w.lookAtStep(s, t)
			stepping = true
		}
		if !w.holds(p.formula) {
			if p.when == always {
				return &machine.Broken{Kind: machine.Invariant, Name: p.name, ID: i}
			}
			return &machine.Broken{Kind: machine.Refinement, Name: p.name, ID: i}
		}
	}
	return nil
}

func (w *worker) lookAtStep(s, t machine.State) {
	w.begin(s, t)
	for i := range min(len(t), 63) {
		if !s[i].Equal(t[i]) {
			w.changed |= ir.Bit(i)
		}
	}
}

func (w *worker) Atom(atom int, s, t machine.State) bool {
	defer w.placeErrors()
	w.lookAtStep(s, t)
	return w.holds(w.m.atoms[atom])
}

func (w *worker) Eval(expr string, s machine.State, line value.Value) value.Value {
	defer w.placeErrors()
	x, err := w.m.expression(expr)
	if err != nil {
		panic(diag.Pos{}.Wrap(err))
	}
	w.begin(s, nil)
	home := w.home(x)
	home.cells[0] = line
	return x.eval.get()(home)
}
