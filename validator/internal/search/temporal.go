package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// monitor judges temporal properties along a run. A property's residual is what
// it still asks of the rest: a set of alternatives, each a set of subformulas.
// Being a value, it can be part of the key of a state.
type monitor struct {
	properties []machine.Property
	formulas   []*machine.Formula
	ids        map[*machine.Formula]int
}

var met, failed = value.Set(value.Set()), value.Set()

func newMonitor(properties []machine.Property) monitor {
	return monitor{properties: properties, ids: map[*machine.Formula]int{}}
}

func (m *monitor) owe(f *machine.Formula) value.Value {
	id, known := m.ids[f]
	if !known {
		id, m.ids[f], m.formulas = len(m.formulas), len(m.formulas), append(m.formulas, f)
	}
	return value.Set(value.Set(value.Int(id)))
}

func (m *monitor) start() value.Value {
	if len(m.properties) == 0 {
		return value.Value{}
	}
	residuals := value.Tuple()
	for _, p := range m.properties {
		residuals = residuals.Append(m.owe(p.Formula))
	}
	return residuals
}

func either(a, b value.Value) value.Value {
	all := a.Union(b)
	return all.Filter(func(x value.Value) bool {
		return !slices.ContainsFunc(all.Elems(), func(y value.Value) bool { return y.Len() < x.Len() && y.SubsetOf(x) })
	})
}

func both(a, b value.Value) value.Value {
	var all []value.Value
	for _, x := range a.Elems() {
		for _, y := range b.Elems() {
			all = append(all, x.Union(y))
		}
	}
	return either(value.Set(all...), failed)
}

// after returns what f asks of the run once it has stepped from s to t. With
// forever, that step is repeated without end.
func (m *monitor) after(w machine.Worker, f *machine.Formula, s, t machine.State, forever bool) value.Value {
	switch f.Op {
	case machine.StateAtom, machine.StepAtom:
		if w.Atom(f.Atom, s, t) != f.Negated {
			return met
		}
		return failed
	case machine.And, machine.Or:
		rest, join := met, both
		if f.Op == machine.Or {
			rest, join = failed, either
		}
		for _, kid := range f.Kids {
			rest = join(rest, m.after(w, kid, s, t, forever))
		}
		return rest
	}
	now := m.after(w, f.Kids[0], s, t, forever)
	switch {
	case forever:
		return now
	case f.Op == machine.Always:
		return both(now, m.owe(f))
	}
	return either(now, m.owe(f))
}

func (m *monitor) advance(w machine.Worker, residual value.Value, s, t machine.State, forever bool) value.Value {
	next := failed
	for _, alternative := range residual.Elems() {
		rest := met
		for _, id := range alternative.Elems() {
			rest = both(rest, m.after(w, m.formulas[id.Int()], s, t, forever))
		}
		next = either(next, rest)
	}
	return next
}

func (m *monitor) step(w machine.Worker, residuals value.Value, s, t machine.State) value.Value {
	for i := range m.properties {
		residuals = residuals.Put(value.Int(i+1), m.advance(w, residuals.Elems()[i], s, t, false))
	}
	return residuals
}

// unmet names a property that fails if the run stays in s for ever.
func (m *monitor) unmet(w machine.Worker, residuals value.Value, s machine.State) string {
	for i, p := range m.properties {
		if m.advance(w, residuals.Elems()[i], s, s, true).Len() == 0 {
			return p.Name
		}
	}
	return ""
}
