package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A trace may end in a loop, whose steps repeat for ever. Its states then follow the residuals, as one more
// element, so that two explanations with different loops are told apart.

// loopOf returns the states of the loop so far, or the zero Value before it has begun.
func (m *monitor) loopOf(residuals value.Value) value.Value {
	if !residuals.IsValid() || residuals.Len() == len(m.properties) {
		return value.Value{}
	}
	return residuals.Get(value.Int(len(m.properties) + 1))
}

// trail notes a step of e from s to t, if it lies on the loop.
func (m *monitor) trail(residuals value.Value, e *event.Event, s, t machine.State) value.Value {
	switch loop := m.loopOf(residuals); {
	case loop.IsValid():
		return residuals.Put(value.Int(len(m.properties)+1), loop.Append(value.Tuple(t...)))
	case residuals.IsValid() && e.Loops:
		return residuals.Append(value.Tuple(value.Tuple(s...), value.Tuple(t...)))
	}
	return residuals
}

// unmetAtEnd names a property that fails if the run ends at n: by going round its loop for ever, or with
// none by staying there.
func (c *Context) unmetAtEnd(n *Node) string {
	states := c.monitor.loopOf(n.residuals)
	if !states.IsValid() {
		return c.monitor.unmet(c.Worker, n.residuals, n.State)
	}
	l := loop{worker: c.Worker, known: map[*machine.Formula]bool{}}
	for _, s := range states.Elems() {
		l.states = append(l.states, s.Elems())
	}
	for i, v := range l.states[0] {
		if !v.Equal(n.State[i]) {
			panic(n.Event.Pos().Errorf("the loop begins with %s = %s and ends with %s, so it cannot repeat",
				c.Info.Vars[i], v.Brief(60), n.State[i].Brief(60)))
		}
	}
	fails := func(id value.Value) bool { return !l.holds(c.monitor.formulas[id.Int()], 0) }
	isMet := func(alternative value.Value) bool { return !slices.ContainsFunc(alternative.Elems(), fails) }
	for i, p := range c.monitor.properties {
		if !slices.ContainsFunc(n.residuals.Elems()[i].Elems(), isMet) {
			return p.Name
		}
	}
	return ""
}

// loop judges formulas on states that repeat for ever. The last state is the first again.
type loop struct {
	worker machine.Worker
	states []machine.State
	known  map[*machine.Formula]bool // of [] and <>, which are the same all round
}

func (l *loop) holds(f *machine.Formula, at int) bool {
	switch f.Op {
	case machine.StateAtom, machine.StepAtom:
		return l.worker.Atom(f.Atom, l.states[at], l.states[at+1]) != f.Negated
	case machine.And, machine.Or:
		decisive := f.Op == machine.Or
		decides := func(kid *machine.Formula) bool { return l.holds(kid, at) == decisive }
		return slices.ContainsFunc(f.Kids, decides) == decisive
	}
	holds, known := l.known[f]
	if !known {
		always := f.Op == machine.Always
		holds = always
		for i := 0; i < len(l.states)-1 && holds == always; i++ {
			holds = l.holds(f.Kids[0], i)
		}
		l.known[f] = holds
	}
	return holds
}
