// Package explore walks a spec's states by itself, as TLC does.
package explore

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
)

// The kinds of failure that only a check has.
const (
	Deadlock      = "deadlock"
	Assumption    = "assumption"
	Postcondition = "postcondition"
)

// Options adjust a check.
type Options struct {
	DepthFirst, NoDeadlock bool
	Workers, MaxStates     int
	Run                    *machine.Run // the one that the machine was opened with
	Progress               func(states, waiting int)
	// Edge, if set, is given each step between two states that are kept, by their numbers, and returns false
	// to stop. An initial state comes from -1. SYMMETRY, VIEW, liveness and postconditions then do not apply.
	Edge func(from, to int, step *machine.Step) bool
}

// Outcome is what a check found. It is valid, as far as it goes, after an error.
type Outcome struct {
	States, Depth int
	Broken        *machine.Broken // nil if all is well
	Reason        *machine.Reason // for an assumption or a postcondition
	// Path is a counterexample; under a postcondition, a deepest behaviour. After an
	// error it leads to the state whose evaluation failed, or else to the newest.
	Path  []machine.State
	First machine.State // an initial state
	// Loop is the index in Path to which a liveness counterexample returns.
	Loop int
	// Stuck, for a spec that reads a trace, holds the deepest of the states from which no new one was reached.
	Stuck []Reached
	// Undecided adds to the machine's own list.
	Undecided []string
	Why       string // they are undecided
	Exited    bool   // the spec itself ended the search
	NoInit    bool   // the spec has no initial state
}

// Reached is a state and its level.
type Reached struct {
	State machine.State
	Level int
}

type explorer struct {
	Options
	ctx     context.Context
	info    *machine.Info
	workers []*hand
	out     *Outcome

	keys    machine.StateSet
	states  []machine.State
	parents []int32
	levels  []int32
	inHand  int    // the state that is being evaluated, or -1
	graph   *graph // nil without temporal properties
}

// hand is one thread's view of the spec.
type hand struct {
	machine.Worker
	modeler machine.Modeler // nil for a Go encoding
	query   machine.Query
	buffer  []machine.State
	scratch machine.State
	whole   bool           // states are not reduced, and steps are kept
	steps   []machine.Step // those that lead to the states in buffer
}

// Check explores every reachable state.
func Check(ctx context.Context, m machine.Machine, options Options) (out *Outcome, err error) {
	x := &explorer{Options: options, ctx: ctx, info: m.Info(), out: &Outcome{}, inHand: -1}
	x.NoDeadlock = x.NoDeadlock || x.info.NoDeadlock
	x.Run.Deadlock = !x.NoDeadlock
	if x.Workers <= 0 {
		x.Workers = runtime.GOMAXPROCS(0)
	}
	if x.inOrder() {
		x.Workers = 1
	}
	for range x.Workers {
		h := &hand{Worker: m.NewWorker(ctx), whole: x.Edge != nil}
		h.modeler, _ = h.Worker.(machine.Modeler)
		x.workers = append(x.workers, h)
	}
	if len(x.info.Temporal) > 0 && x.Edge == nil {
		x.graph = newGraph(x.info)
	}
	defer func() { out = x.outcome(err) }()
	defer machine.Catch(&err)
	x.run()
	return x.out, nil
}

func (x *explorer) outcome(err error) *Outcome {
	if x.out.States = len(x.states); len(x.states) == 0 {
		return x.out
	}
	x.out.First = x.states[0]
	if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted {
		x.out.Path = x.pathTo(len(x.states) - 1)
	} else if err != nil {
		x.out.Path = x.pathTo(x.inHand)
	}
	return x.out
}

// inOrder reports whether states must be taken one at a time, exactly as TLC
// takes them.
func (x *explorer) inOrder() bool { return x.info.Stateful || x.DepthFirst || x.Edge != nil }

func (x *explorer) run() {
	h := x.workers[0]
	if h.modeler != nil {
		if reason := h.modeler.Assume(); reason != nil {
			x.out.Broken, x.out.Reason = &machine.Broken{Kind: Assumption, Name: reason.Name}, reason
			return
		}
	}
	x.start()
	if x.inOrder() {
		x.oneAtATime()
	} else {
		x.inBatches()
	}
	x.out.Exited, x.inHand = x.Run.Exit, -1
	if x.out.Broken == nil && x.graph != nil {
		x.checkTemporal()
	}
	if x.out.Broken == nil && h.modeler != nil && x.Edge == nil {
		if reason := h.modeler.Conclude(); reason != nil {
			x.out.Broken, x.out.Reason = &machine.Broken{Kind: Postcondition, Name: reason.Name}, reason
		}
	}
	if reader, ok := h.Worker.(machine.TraceReader); ok && reader.LinesRead() {
		x.findStuck()
	}
}

func (x *explorer) findStuck() {
	const most = 2000
	isParent := make([]bool, len(x.states))
	for _, parent := range x.parents {
		isParent[max(parent, 0)] = isParent[max(parent, 0)] || parent >= 0
	}
	for i, s := range x.states {
		if !isParent[i] {
			x.out.Stuck = append(x.out.Stuck, Reached{s, int(x.levels[i])})
		}
	}
	slices.SortStableFunc(x.out.Stuck, func(a, b Reached) int { return b.Level - a.Level })
	x.out.Stuck = x.out.Stuck[:min(len(x.out.Stuck), most)]
}

func (h *hand) key(s machine.State) machine.State {
	if h.modeler == nil || h.whole {
		return s
	}
	return h.modeler.Key(s)
}

func (h *hand) allows(s, t machine.State) bool { return h.modeler == nil || h.modeler.Allows(s, t) }

func (x *explorer) start() {
	h := x.workers[0]
	h.query = machine.Query{Matcher: &x.info.Matcher, WantArgs: h.whole}
	var initial machine.StateSet
	h.Init(&h.query, func(s machine.State) bool {
		initial.Add(slices.Clone(s))
		x.spend(initial.Len())
		return true
	})
	h.mustHaveListed()
	if initial.Len() == 0 && len(x.info.Actions) > 0 {
		x.out.NoInit = true
	}
	for i := range initial.Len() {
		s := initial.At(i)
		x.Run.Level = 1
		x.Run.Generated++
		id, isNew := -1, false
		if h.allows(nil, s) {
			if id, isNew = x.add(s, h.key(s), -1); isNew && x.graph != nil {
				x.Run.Queue = len(x.states)
				x.graph.addStart(h, id, s)
			}
		}
		if broken := h.Check(nil, s, machine.All); broken != nil {
			x.fail(broken, -1, s)
			return
		}
		if isNew && h.whole {
			x.Edge(-1, id, &machine.Step{Next: s})
		}
	}
}

func (h *hand) mustHaveListed() {
	if name := h.query.Unlisted; name != "" {
		panic(errUnlisted(name))
	}
}

func (x *explorer) spend(states int) {
	if x.MaxStates > 0 && states > x.MaxStates {
		panic(&machine.Interrupted{Cause: fmt.Errorf("the search passed --max-states %d", x.MaxStates)})
	}
	if states%64 == 0 && x.ctx.Err() != nil {
		panic(&machine.Interrupted{Cause: context.Cause(x.ctx)})
	}
}

func (x *explorer) add(s, key machine.State, parent int) (id int, isNew bool) {
	if id, isNew = x.keys.Add(key); !isNew {
		return id, false
	}
	level := 1
	if parent >= 0 {
		level = int(x.levels[parent]) + 1
	}
	x.states, x.parents = append(x.states, s), append(x.parents, int32(parent))
	x.levels = append(x.levels, int32(level))
	if level > x.out.Depth {
		x.out.Depth, x.Run.Diameter = level, level
	}
	x.Run.Distinct = len(x.states)
	x.spend(len(x.states))
	return id, true
}

func (x *explorer) pathTo(id int) (path []machine.State) {
	for ; id >= 0; id = int(x.parents[id]) {
		path = append(path, x.states[id])
	}
	slices.Reverse(path)
	return path
}

// fail records a counterexample that goes to the state from and then, unless it
// is nil, to last.
func (x *explorer) fail(broken *machine.Broken, from int, last machine.State) {
	if x.out.Broken, x.out.Path = broken, x.pathTo(from); last != nil {
		x.out.Path = append(x.out.Path, slices.Clone(last))
	}
}

// successors returns the next states of s. They are good until the next call.
func (h *hand) successors(s machine.State) []machine.State {
	h.query.Action, h.buffer, h.scratch = machine.AnyAction, h.buffer[:0], h.scratch[:0]
	h.steps = h.steps[:0]
	h.Next(s, &h.query, func(step *machine.Step) bool {
		h.scratch = append(h.scratch, step.Next...)
		h.buffer = append(h.buffer, h.scratch[len(h.scratch)-len(s):len(h.scratch):len(h.scratch)])
		if h.whole {
			h.steps = append(h.steps, machine.Step{
				Action: step.Action, Args: slices.Clone(step.Args), Bind: slices.Clone(step.Bind),
				Branches: step.Branches,
			})
		}
		return true
	})
	h.mustHaveListed()
	return h.buffer
}

// oneAtATime keeps to TLC's order of evaluation, which a spec can observe
// through TLCGet and TLCSet.
func (x *explorer) oneAtATime() {
	h := x.workers[0]
	queue := make([]int, len(x.states))
	for i := range queue {
		queue[i] = i
	}
	for len(queue) > 0 && x.out.Broken == nil && !x.Run.Exit {
		var id int
		if x.DepthFirst {
			id, queue = queue[len(queue)-1], queue[:len(queue)-1]
		} else {
			id, queue = queue[0], queue[1:]
		}
		s, level := x.states[id], int(x.levels[id])
		x.Run.Level, x.Run.Queue, x.inHand = level, len(queue), id
		x.Run.Path = func() []machine.State { return x.pathTo(id) }
		next := h.successors(s)
		if len(next) == 0 && !x.NoDeadlock {
			x.fail(&machine.Broken{Kind: Deadlock}, id, nil)
		}
		var targets []int
		for i, t := range next {
			x.Run.Generated++
			target, isNew := -1, true
			if x.Run.Level = level; h.allows(s, t) {
				x.Run.Level = level + 1
				t = slices.Clone(t)
				target, isNew = x.add(t, h.key(t), id)
				targets = append(targets, target)
			}
			if broken := x.checkInOrder(h, s, t, level, isNew); broken != nil {
				x.fail(broken, id, t)
				return
			}
			if h.whole && target >= 0 {
				if h.steps[i].Next = t; !x.Edge(id, target, &h.steps[i]) {
					return
				}
			}
			if isNew && target >= 0 {
				queue = append(queue, target)
				x.Run.Queue = len(queue)
			}
		}
		if x.graph != nil {
			x.graph.setEdges(id, x.graph.edges(h, x, id, targets))
		}
		if x.Progress != nil && id%256 == 0 {
			x.Progress(len(x.states), len(queue))
		}
	}
}

func (x *explorer) checkInOrder(h *hand, s, t machine.State, level int, isNew bool) *machine.Broken {
	if x.Run.Level = level + 1; isNew {
		if broken := h.Check(s, t, machine.States); broken != nil {
			return broken
		}
	}
	x.Run.Level = level
	return h.Check(s, t, machine.Steps)
}
