package specmap

import (
	"context"
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Arg is an action's parameter, and the set that Next draws it from.
type Arg[T Type] struct {
	Name string
	In   value.Value
}

type action struct {
	name string
	run  func(s *State)

	mu       sync.Mutex
	branches []string // found as the action runs; two bits each
}

func (m *Model) action(name string, params []string, run func(*State)) {
	if slices.Contains(m.c.info.ActionNames(), name) {
		m.Failf("the action %s is declared twice", name)
	}
	m.c.actions = append(m.c.actions, &action{name: name, run: run})
	m.c.info.Actions = append(m.c.info.Actions, machine.Action{Name: name, Params: params, Pos: m.c.cite(name, "")})
}

// declare returns a's name, and notes the model values that a log may name for it.
func (a Arg[T]) declare(m *Model) string {
	m.c.info.Matcher.Learn(a.In)
	m.c.domains = append(m.c.domains, a.In)
	return a.Name
}

// Domain implements machine.Describer.
func (c *compiled) Domain(_ context.Context, action, param int) machine.Domain {
	for _, earlier := range c.info.Actions[:action] {
		param += len(earlier.Params)
	}
	d := machine.Domain{Set: c.domains[param]}
	if d.Set.Kind() == value.KindSet && d.Set.Len() == 0 { // a constant that was not given
		d.Set = value.Value{}
	}
	return d
}

func (a Arg[T]) draw(s *State) (x T) {
	logged := s.query.Arg(len(s.args))
	v, ok := s.choose(a.Name, a.In, logged, nil)
	if !ok {
		s.args = append(s.args, logged)
		return x
	}
	s.args = append(s.args, v)
	return unwrap[T](v)
}

// Action0 declares an action without parameters.
func Action0(m *Model, name string, do func(s *State)) { m.action(name, nil, do) }

// Action1 declares an action with one parameter.
func Action1[A Type](m *Model, name string, a Arg[A], do func(*State, A)) {
	m.action(name, []string{a.declare(m)}, func(s *State) {
		if a := a.draw(s); !s.failed {
			do(s, a)
		}
	})
}

// Action2 declares an action with two parameters.
func Action2[A, B Type](m *Model, name string, a Arg[A], b Arg[B], do func(*State, A, B)) {
	m.action(name, []string{a.declare(m), b.declare(m)}, func(s *State) {
		if a, b := a.draw(s), b.draw(s); !s.failed {
			do(s, a, b)
		}
	})
}

// Action3 declares an action with three parameters.
func Action3[A, B, C Type](m *Model, name string, a Arg[A], b Arg[B], c Arg[C], do func(*State, A, B, C)) {
	m.action(name, []string{a.declare(m), b.declare(m), c.declare(m)}, func(s *State) {
		if a, b, c := a.draw(s), b.draw(s), c.draw(s); !s.failed {
			do(s, a, b, c)
		}
	})
}

// Action4 declares an action with four parameters.
func Action4[A, B, C, D Type](
	m *Model, name string, a Arg[A], b Arg[B], c Arg[C], d Arg[D], do func(*State, A, B, C, D),
) {
	m.action(name, []string{a.declare(m), b.declare(m), c.declare(m), d.declare(m)}, func(s *State) {
		if a, b, c, d := a.draw(s), b.draw(s), c.draw(s), d.draw(s); !s.failed {
			do(s, a, b, c, d)
		}
	})
}

// Init gives the spec several initial states. It runs like an action, from the
// values that the variables were declared with.
func (m *Model) Init(do func(s *State)) { m.c.init = &action{name: "Init", run: do} }

type invariant struct {
	name string
	pos  diag.Pos
	run  func(*State)
}

// Invariant declares a property of every state, as guards that must all hold.
// It is evaluated again only when a variable that it read has changed.
func (m *Model) Invariant(name string, require func(s *State)) {
	if m.c.setup.NoInvariants {
		m.c.info.Optional = append(m.c.info.Optional, name)
		return
	}
	m.c.invariants = append(m.c.invariants, invariant{name, m.c.cite(name, ""), require})
	m.c.info.Invariants = append(m.c.info.Invariants, name)
}

func (m *Model) requested(name string) bool {
	return slices.Contains(m.c.setup.Invariants, name) || slices.Contains(m.c.setup.Properties, name)
}

// OptionalInvariant declares an invariant that is checked only on request.
func (m *Model) OptionalInvariant(name string, require func(s *State)) {
	if m.requested(name) {
		m.Invariant(name, require)
	} else {
		m.c.info.Optional = append(m.c.info.Optional, name)
	}
}

// Eventually declares a property, judged only on request, that some state of a
// finished run must have.
func (m *Model) Eventually(name string, holds func(s *State) bool) {
	m.c.info.Optional = append(m.c.info.Optional, name)
	if m.requested(name) {
		atom := &machine.Formula{Op: machine.StateAtom, Atom: len(m.c.atoms)}
		m.c.atoms = append(m.c.atoms, holds)
		m.c.info.Temporal = append(m.c.info.Temporal,
			machine.Property{Name: name, Formula: machine.Compose(machine.Eventually, atom)})
	}
}
