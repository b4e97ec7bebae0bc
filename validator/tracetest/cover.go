package tracetest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
	"github.com/tlatrace/tlatrace/validator/internal/cover"
	"github.com/tlatrace/tlatrace/validator/internal/explore"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// covering leads systems along a tour of the model, and counts what they were seen to take.
type covering struct {
	*driver
	g      *cover.Graph
	tour   *cover.Tour
	states machine.StateSet // those of g, but for the root
	// The edges after the first stepEdges are no steps, but guarded calls that have no edge at their state.
	stepEdges int32
	seen      []bool
	latest    []int32 // the edges that the call in hand took
	unsure    bool
}

func (d *driver) cover() error {
	g, err := d.explore()
	if err != nil {
		return err
	}
	c := &covering{driver: d, g: g, stepEdges: int32(len(g.Edges)), seen: make([]bool, len(g.Edges))}
	for _, s := range g.States[1:] {
		c.states.Add(s)
	}
	c.addRefusals()
	c.tour, d.Transitions = cover.NewTour(g, func(int32) bool { return true }), g.Transitions
	// A system that chooses at random may yet take what it has missed, so rounds go on until they stay fruitless.
	for rounds, steps := 0, 0; rounds < 16 && steps < 2000; c.tour.Forgive() {
		before := d.Driven
		for edge, ok := c.tour.Next(cover.Root); ok && d.failed == nil; edge, ok = c.tour.Next(cover.Root) {
			d.walk(g.States[g.Edges[edge].To], func(w *walk) { c.lead(w, edge) })
		}
		if rounds, steps = rounds+1, steps+d.Steps-before.Steps; d.Taken > before.Taken {
			rounds, steps = 0, 0
		}
		if d.failed != nil || d.Taken == d.Transitions {
			return nil
		}
	}
	c.noteMisses()
	return nil
}

// noteMisses counts, for each action, the transitions that no system was seen to take.
func (c *covering) noteMisses() {
	missed := map[string]int{}
	for i, e := range c.g.Edges[:c.stepEdges] {
		if e.IsTransition() && !c.seen[i] {
			missed[c.g.Labels[e.Label].Name]++
		}
	}
	for _, name := range slices.Sorted(maps.Keys(missed)) {
		c.missed = append(c.missed, fmt.Sprintf("%d of %s", missed[name], name))
	}
	why := "the system skipped those, or chose other outcomes"
	if c.unsure {
		why += ", or showed too little to tell which it took"
	}
	c.notes = append(c.notes, why)
}

func (d *driver) explore() (*cover.Graph, error) {
	o := &d.options
	ctx, cancel := budget.Watch(context.Background(), o.Timeout, o.MaxMemory)
	defer cancel()
	options := explore.Options{MaxStates: cmp.Or(o.MaxStates, 1_000_000), Run: d.model.run}
	g, out, err := cover.Explore(ctx, d.model, options, false)
	if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted {
		return nil, fmt.Errorf("the model is too large to cover (%w); use smaller constants, or Simulate", err)
	} else if err == nil && out.Broken != nil {
		err = fmt.Errorf(`the model itself breaks the %s %s; "tlatrace check --save" gives a behaviour for Replay`,
			out.Broken.Kind, out.Broken.Name)
	}
	return g, err
}

// addRefusals adds to each state the guarded calls that only other states have.
func (c *covering) addRefusals() {
	var keys machine.StateSet
	var calls []tracefmt.Step
	callOf := make([]int, len(c.g.Labels))
	for i, label := range c.g.Labels {
		if callOf[i] = -1; label.Name == "" || !c.actions[label.Name].guarded {
			continue
		}
		call := c.callOf(label)
		if callOf[i], _ = keys.Add(cover.Key(call)); callOf[i] == len(calls) {
			calls = append(calls, call)
		}
	}
	for state := 1; state < len(c.g.States) && calls != nil; state++ {
		has := map[int]bool{}
		for _, edge := range c.g.Out[state] {
			has[callOf[c.g.Edges[edge].Label]] = true
		}
		for i, call := range calls {
			if !has[i] {
				c.g.Add(state, state, call)
			}
		}
	}
}

// lead takes a new system along the tour, for as long as it stays within the model.
func (c *covering) lead(w *walk, first int32) {
	w.onStep = c.credit
	for at := c.arrive(w, first, true); at != cover.Root; {
		edge, ok := c.tour.Next(at)
		if !ok {
			return
		}
		e, wasSure := c.g.Edges[edge], len(w.states) == 1
		call, done := c.callOf(c.g.Labels[e.Label]), true
		switch c.latest = c.latest[:0]; {
		case edge >= c.stepEdges:
			if w.standingOf(call) == forbidden { // and not just beyond the model's constraints
				w.perform(call, false)
			}
		case wasSure:
			done = w.perform(call, true)
		default:
			done = w.ask(call)
		}
		if w.isOver() {
			return
		}
		isSure := wasSure && len(w.states) == 1
		c.unsure = c.unsure || !isSure
		at = c.arrive(w, edge, !e.IsTransition() || done && !isSure || slices.Contains(c.latest, edge))
	}
}

// arrive tells the tour what came of an edge. It returns a state that the system may be in, or else the root.
func (c *covering) arrive(w *walk, edge int32, mayHaveTaken bool) (at int32) {
	e := c.g.Edges[edge]
	for _, n := range w.states {
		if i := int32(c.states.Index(n.State) + 1); i == e.To || at == cover.Root {
			at = i
		}
	}
	arrived := mayHaveTaken && at == e.To
	if arrived || e.From == e.To {
		c.tour.Took(edge)
	}
	if !arrived {
		c.tour.Missed(edge)
	}
	return at
}

// credit counts the edges that a step of the system stands for.
func (c *covering) credit(n *search.Node) {
	from, to := c.states.Index(n.Parent.State)+1, c.states.Index(n.State)+1
	if from == cover.Root || from == to || n.Action < 0 {
		return
	}
	for _, edge := range c.g.Out[from] {
		e := c.g.Edges[edge]
		label := c.g.Labels[e.Label]
		if int(e.To) != to || label.Name != c.info.Actions[n.Action].Name || !c.agrees(n.Event.Step, label) {
			continue
		}
		if !c.seen[edge] {
			c.Taken++
		}
		c.seen[edge], c.latest = true, append(c.latest, edge)
		c.tour.Took(edge)
	}
}
