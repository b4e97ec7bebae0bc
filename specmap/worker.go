package specmap

import (
	"context"
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// compiled is an encoding with its constants fixed.
type compiled struct {
	encoding    *Encoding
	setup       machine.Setup
	info        machine.Info
	initial     machine.State
	init        *action
	actions     []*action
	invariants  []invariant
	refinements []*refinement
	atoms       []func(*State) bool
	alike       []value.Value
	domains     []value.Value // of the parameters of all actions, in order

	loadModules sync.Once
	modules     []citedModule
}

// learn notes the model values in v, and which of them mean "no value".
func (c *compiled) learn(v value.Value) {
	m := &c.info.Matcher
	m.Learn(v)
	for _, name := range match.NullNames {
		if null, ok := m.Models[name]; ok && !slices.ContainsFunc(m.Nulls, null.Equal) {
			m.Nulls = append(m.Nulls, null)
		}
	}
}

func (c *compiled) Info() *machine.Info { return &c.info }

func (c *compiled) Branches(action int) (names []string) {
	a := c.actions[action]
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, name := range a.branches[:min(len(a.branches), 32)] {
		names = append(names, name, "not: "+name)
	}
	return names
}

func (c *compiled) NewWorker(ctx context.Context) machine.Worker { return c.newWorker(ctx) }

func (c *compiled) newWorker(ctx context.Context) *worker {
	w := &worker{
		ctx:  ctx,
		s:    State{c: c, next: make(machine.State, len(c.initial))},
		held: make([]held, len(c.invariants)),
	}
	for _, r := range c.refinements {
		w.abstract = append(w.abstract, r.abstract.newWorker(ctx))
	}
	return w
}

type worker struct {
	ctx      context.Context
	s        State
	step     machine.Step
	runs     int
	held     []held
	abstract []*worker
}

// held is the last state in which an invariant held, and what it read there.
type held struct {
	state    machine.State
	varsRead uint64
}

// try runs an action for each combination of choices, until each returns false.
func (w *worker) try(a *action, from machine.State, q *machine.Query, each func() bool) bool {
	defer blameEncoding()
	s := &w.s
	s.action, s.query, s.now, s.choices = a, q, from, s.choices[:0]
	for more := true; more; more = s.nextChoices() {
		if w.runs++; w.runs%4096 == 0 && w.ctx.Err() != nil {
			panic(&machine.Interrupted{Cause: context.Cause(w.ctx)})
		}
		s.args, s.bind, s.bound, s.branches, s.chosen, s.failed = s.args[:0], s.bind[:0], 0, 0, 0, false
		copy(s.next, from)
		if s.story != nil {
			*s.story = story{owner: a.name}
		}
		a.run(s)
		for i, b := range q.Bind {
			if s.bound&(1<<i) == 0 {
				s.Require("the action picks a value named "+b.Name, false)
			}
		}
		if !each() {
			return false
		}
	}
	return true
}

func (w *worker) tryAll(from machine.State, q *machine.Query, each func(action int) bool) {
	for i, a := range w.s.c.actions {
		if q.Action != i && q.Action != machine.AnyAction || len(q.Args) > len(w.s.c.info.Actions[i].Params) {
			continue
		}
		if !w.try(a, from, q, func() bool { return each(i) }) {
			return
		}
	}
}

func (w *worker) fits(q *machine.Query) bool {
	for i := 0; i < len(w.s.next) && !w.s.failed; i++ {
		w.s.failed = !q.Fits(i, w.s.next[i])
	}
	return !w.s.failed
}

func (w *worker) Init(q *machine.Query, yield func(machine.State) bool) {
	init := w.s.c.init
	if init == nil {
		init = &action{run: func(*State) {}}
	}
	w.try(init, w.s.c.initial, q, func() bool { return !w.fits(q) || yield(w.s.next) })
}

func (w *worker) Next(from machine.State, q *machine.Query, yield func(*machine.Step) bool) {
	w.tryAll(from, q, func(action int) bool {
		if !w.fits(q) {
			return true
		}
		w.step = machine.Step{Action: action, Args: w.s.args, Bind: w.s.bind, Branches: w.s.branches, Next: w.s.next}
		return yield(&w.step)
	})
}

func (w *worker) Touch(from machine.State, q *machine.Query, f *machine.Footprint) {
	w.s.footprint = f
	defer func() { w.s.footprint = nil }()
	w.tryAll(from, q, func(int) bool { return true })
}

func (w *worker) Explain(from machine.State, q *machine.Query, yield func(*machine.Attempt) bool) {
	s := &w.s
	s.story = &story{}
	defer func() { s.story = nil }()
	w.tryAll(from, q, func(action int) bool {
		guards := s.story.guards
		attempt := machine.Attempt{Action: action, Held: len(guards), Next: s.next, Reason: func() machine.Reason {
			a := s.c.info.Actions[action]
			return machine.Reason{Name: a.Name, Args: slices.Clone(s.args), Pos: a.Pos, Guards: guards}
		}}
		if s.failed {
			attempt.Held, attempt.Failed, attempt.Next = len(guards)-1, guards[len(guards)-1].Text, nil
		}
		return yield(&attempt)
	})
}

// inspect runs a function that only reads a state.
func (w *worker) inspect(now machine.State, run func(*State)) {
	defer blameEncoding()
	s := &w.s
	s.action, s.now, s.failed, s.varsRead = nil, now, false, 0
	copy(s.next, now)
	run(s)
}

func (w *worker) Check(from, to machine.State, scope machine.Scope) *machine.Broken {
	if scope&machine.States != 0 {
		for i, inv := range w.s.c.invariants {
			if h := &w.held[i]; !h.covers(to) {
				if w.inspect(to, inv.run); w.s.failed {
					return &machine.Broken{Kind: machine.Invariant, Name: inv.name, ID: i}
				}
				h.state, h.varsRead = append(h.state[:0], to...), w.s.varsRead
			}
		}
	}
	if scope&machine.Steps != 0 {
		for i, r := range w.s.c.refinements {
			if !w.refines(i, from, to) {
				return &machine.Broken{Kind: machine.Refinement, Name: r.Name, ID: i}
			}
		}
	}
	return nil
}

func (h *held) covers(s machine.State) bool {
	for i, v := range h.state {
		if h.varsRead&(1<<min(i, 63)) != 0 && v != s[i] {
			return false
		}
	}
	return h.state != nil
}

func (w *worker) ExplainBroken(b *machine.Broken, from, to machine.State) []machine.Reason {
	if b.Kind == machine.Refinement {
		return w.explainRefinement(b.ID, from, to)
	}
	inv := w.s.c.invariants[b.ID]
	w.s.story = &story{owner: inv.name}
	defer func() { w.s.story = nil }()
	w.inspect(to, inv.run)
	guards := w.s.story.guards // a loop may have stated one guard many times
	return []machine.Reason{{Name: inv.name, Pos: inv.pos, Guards: guards[len(guards)-1:]}}
}

func (w *worker) Atom(atom int, now, _ machine.State) (holds bool) {
	w.inspect(now, func(s *State) { holds = s.c.atoms[atom](s) })
	return holds
}
