package specmap

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// State is what an action or invariant reads and writes. It is valid only
// during the call that receives it.
type State struct {
	c         *compiled
	action    *action // nil in an invariant
	query     *machine.Query
	now, next machine.State
	args      []value.Value
	bind      []value.Value
	bound     uint64 // which of the query's bindings were used
	branches  uint64
	varsRead  uint64
	failed    bool

	// An action is run again for each combination of choices. This is the
	// combination at hand, and how much of it the run has used.
	choices []choice
	chosen  int

	story     *story // set only while explaining
	footprint *machine.Footprint
}

type choice struct {
	options []value.Value
	only    value.Value // in place of options, when there is just one
	at      int
}

// Require states a guard, and returns whether it and all before it hold. Once
// one has failed the step is dropped, whatever else the action does; return
// early where the rest depends on the guard, or is costly.
func (s *State) Require(name string, holds bool) bool {
	if s.failed {
		return false
	}
	if !holds && s.action != nil && s.c.setup.SkipGuard.Guard == name && s.c.setup.SkipGuard.Action == s.action.name {
		return true
	}
	if s.story != nil {
		s.story.guard(s, name, holds)
	}
	s.failed = !holds
	return holds
}

// Holds reports whether every guard so far has held.
func (s *State) Holds() bool { return !s.failed }

// Note shows a value beside the next guard, if that guard fails.
func (s *State) Note(label string, v value.Value) {
	if s.story != nil && !s.failed {
		s.story.reads = append(s.story.reads, machine.Read{Text: label, Value: v})
	}
}

// Branch returns taken, and counts both outcomes under name in coverage.
func (s *State) Branch(name string, taken bool) bool {
	a := s.action
	if a == nil {
		return taken
	}
	a.mu.Lock()
	i := slices.Index(a.branches, name)
	if i < 0 {
		i, a.branches = len(a.branches), append(a.branches, name)
	}
	a.mu.Unlock()
	if taken {
		s.branches |= 1 << (2 * i)
	} else {
		s.branches |= 2 << (2 * i)
	}
	return taken
}

// Pick is TLA+'s \E: the rest of the action is tried for each member of set,
// or for the one that the event binds to name. If there is none it returns
// false, and the step is dropped.
func (s *State) Pick(name string, set value.Value) (value.Value, bool) {
	v, _, ok := s.pick(name, set, nil)
	return v, ok
}

func (s *State) pick(name string, set value.Value, tests []value.Test) (v, logged value.Value, ok bool) {
	if s.action == nil {
		panic(&value.Error{Message: "only an action can pick a value"})
	}
	if i := s.query.BindIndex(name); i >= 0 && s.bound&(1<<i) == 0 {
		logged, s.bound = s.query.Bind[i].Value, s.bound|1<<i
	}
	if v, ok = s.choose(name, set, logged, tests); ok {
		if s.query.WantArgs {
			s.bind = append(s.bind, value.String(name), v)
		}
		if s.story != nil {
			s.story.picks = append(s.story.picks, machine.Read{Text: name, Value: v})
		}
	}
	return v, logged, ok
}

func (s *State) choose(name string, set, logged value.Value, tests []value.Test) (value.Value, bool) {
	if s.failed {
		return value.Value{}, false
	}
	if s.chosen == len(s.choices) {
		var c choice
		switch {
		case len(tests) == 0 && logged.IsValid() && s.query.Matcher.IsSingle(logged) && set.Has(logged):
			c.only = logged
		case len(tests) > 0 && !logged.IsValid():
			c.options = passing(set.Narrow(tests...), tests)
		default:
			c.options = passing(s.query.Choices(name, set, logged), tests)
		}
		if !c.only.IsValid() && len(c.options) == 0 {
			if s.story != nil {
				s.story.noChoice(s, name, set, logged, tests)
			}
			s.failed = true
			return value.Value{}, false
		}
		s.choices = append(s.choices, c)
	}
	c := &s.choices[s.chosen]
	s.chosen++
	if c.only.IsValid() {
		return c.only, true
	}
	return c.options[c.at], true
}

// nextChoices moves to the next combination, and reports whether there is one.
func (s *State) nextChoices() bool {
	for n := len(s.choices); n > 0; n-- {
		if c := &s.choices[n-1]; c.at+1 < len(c.options) {
			c.at++
			s.choices = s.choices[:n]
			return true
		}
	}
	s.choices = s.choices[:0]
	return false
}

func (s *State) peek(variable int, path []value.Value) value.Value {
	s.varsRead |= 1 << min(variable, 63)
	return s.now[variable].At(path...)
}

func (s *State) read(variable int, path []value.Value) value.Value {
	v := s.peek(variable, path)
	s.touch(variable, path, value.Value{})
	if s.story != nil && !s.failed {
		s.story.read(s, variable, slices.Clone(path), v)
	}
	return v
}

// touch records a read of a place, or of one member of the set there.
func (s *State) touch(variable int, path []value.Value, member value.Value) {
	if s.footprint != nil {
		s.footprint.Read(variable, withMember(path, member)...)
	}
}

func withMember(path []value.Value, member value.Value) []value.Value {
	path = slices.Clone(path)
	if member.IsValid() {
		return append(path, member)
	}
	return path
}

func (s *State) writing() bool {
	if s.action == nil {
		panic(&value.Error{Message: "only an action can change a variable"})
	}
	return !s.failed
}

func (s *State) write(variable int, path []value.Value, member, to value.Value) {
	if !s.writing() {
		return
	}
	if s.footprint != nil {
		s.footprint.Write(variable, withMember(path, member)...)
	}
	s.next[variable] = putAt(s.next[variable], path, to)
}

func putAt(whole value.Value, path []value.Value, part value.Value) value.Value {
	if len(path) == 0 {
		return part
	}
	return whole.Put(path[0], putAt(whole.At(path[0]), path[1:], part))
}
