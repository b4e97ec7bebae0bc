package specmap

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Var is a variable of the spec, or with [Var.At] a part of one. T is the type
// of what is read and set there.
type Var[T Type] struct {
	index, depth int
	keys         [4]value.Value
}

// NewVar declares a variable and its initial value.
func NewVar[T Type](m *Model, name string, initial value.Value) Var[T] {
	if slices.Contains(m.c.info.Vars, name) {
		m.Failf("the variable %s is declared twice", name)
	}
	m.c.learn(initial)
	m.c.info.Vars, m.c.initial = append(m.c.info.Vars, name), append(m.c.initial, initial)
	return Var[T]{index: len(m.c.initial) - 1}
}

// At returns the part v[keys[0]][keys[1]]..., up to four keys deep. Reports
// show the parts that a guard read, so read no more than is needed.
func (v Var[T]) At(keys ...value.Value) Var[T] {
	if v.depth+len(keys) > len(v.keys) {
		panic(&value.Error{Message: "Var.At goes at most four keys deep"})
	}
	v.depth += copy(v.keys[v.depth:], keys)
	return v
}

// Get returns the current value.
func (v Var[T]) Get(s *State) T { return unwrap[T](s.read(v.index, v.keys[:v.depth])) }

// Next returns the value as the action has set it so far.
func (v Var[T]) Next(s *State) T {
	s.read(v.index, v.keys[:v.depth])
	return unwrap[T](s.next[v.index].At(v.keys[:v.depth]...))
}

// Set gives the next value.
func (v Var[T]) Set(s *State, to T) {
	s.write(v.index, v.keys[:v.depth], value.Value{}, wrap(to))
}

// Add adds e to a set.
func (v Var[T]) Add(s *State, e value.Value) {
	path := v.keys[:v.depth]
	if s.writing() {
		s.write(v.index, path, e, s.next[v.index].At(path...).With(e))
	}
}

// Remove takes e out of a set.
func (v Var[T]) Remove(s *State, e value.Value) {
	path := v.keys[:v.depth]
	if s.writing() {
		s.write(v.index, path, e, s.next[v.index].At(path...).Without(e))
	}
}

// Has reports whether e is now in a set.
func (v Var[T]) Has(s *State, e value.Value) bool {
	path := v.keys[:v.depth]
	has := s.peek(v.index, path).Has(e)
	s.noteMember(v.index, path, e, has)
	return has
}

// Where returns the members of a set that pass all the tests. It uses an index,
// so it stays fast while the set grows.
func (v Var[T]) Where(s *State, tests ...value.Test) []value.Value {
	path := v.keys[:v.depth]
	found := passing(s.peek(v.index, path).Narrow(tests...), tests)
	s.noteMembers(v.index, path, tests, found)
	return found
}

// Pick is [State.Pick] from the members of a set that pass all the tests.
func (v Var[T]) Pick(s *State, name string, tests ...value.Test) (value.Value, bool) {
	path := v.keys[:v.depth]
	e, logged, ok := s.pick(name, s.peek(v.index, path), tests)
	if !logged.IsValid() {
		s.touch(v.index, path, value.Value{})
	} else if s.footprint != nil { // only the members that it stands for matter
		s.footprint.ReadLogged(v.index, withMember(path, logged)...)
	}
	return e, ok
}

// Is returns the test that a record's field has a value.
func Is[T Type](field string, v T) value.Test {
	return value.Test{Path: []value.Value{value.String(field)}, Equals: wrap(v)}
}

// Field returns a field of a record.
func Field[T Type](record value.Value, field string) T {
	return unwrap[T](record.At(value.String(field)))
}

func passing(candidates []value.Value, tests []value.Test) (found []value.Value) {
	if len(tests) == 0 {
		return candidates
	}
candidates:
	for _, e := range candidates {
		for _, test := range tests {
			part := e
			for _, key := range test.Path {
				part = part.Get(key)
			}
			if !part.Equal(test.Equals) {
				continue candidates
			}
		}
		found = append(found, e)
	}
	return found
}
