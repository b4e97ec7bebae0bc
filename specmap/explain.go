package specmap

import (
	"fmt"
	"io/fs"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// story records one run of an action or invariant, for an explanation.
type story struct {
	owner   string
	guards  []machine.Guard
	picks   []machine.Read
	reads   []machine.Read // since the last guard
	earlier []machine.Read
}

func (t *story) guard(s *State, name string, holds bool) {
	g := machine.Guard{Text: name, Holds: holds, Pos: s.c.cite(t.owner, name)}
	if !holds {
		// A guard that reads nothing itself was computed from earlier reads.
		if !slices.ContainsFunc(t.reads, func(r machine.Read) bool { return r.Place != nil }) {
			t.reads = append(t.reads, t.earlier...)
		}
		g.Reads = slices.Concat(t.picks, t.reads)
	}
	t.guards, t.earlier, t.reads = append(t.guards, g), append(t.earlier, t.reads...), nil
}

func (t *story) noChoice(s *State, name string, set, logged value.Value, tests []value.Test) {
	text := "there is some " + name
	if logged.IsValid() {
		text = name + " is one that the spec offers"
		t.reads = append(t.reads, machine.Read{Text: "logged " + name, Value: logged})
	}
	t.earlier = nil
	t.reads = append(t.reads, machine.Read{Text: "offered", Value: set})
	t.guard(s, text+describeTests(" with ", tests), false)
}

func describeTests(lead string, tests []value.Test) string {
	var parts []string
	for _, test := range tests {
		parts = append(parts, match.Subscripts(test.Path)+" = "+test.Equals.Brief(80))
	}
	if parts == nil {
		return ""
	}
	return lead + strings.Join(parts, " and ")
}

func (t *story) read(s *State, variable int, keys []value.Value, v value.Value) {
	text := s.c.info.Vars[variable] + match.Subscripts(keys)
	if !slices.ContainsFunc(t.reads, func(r machine.Read) bool { return r.Text == text }) {
		t.reads = append(t.reads, machine.Read{Text: text, Value: v, Place: &machine.Place{Var: variable, Path: keys}})
	}
}

func (s *State) noteMember(variable int, keys []value.Value, e value.Value, has bool) {
	s.touch(variable, keys, e)
	if s.story != nil && !s.failed {
		text := e.Brief(200) + ` \in ` + s.c.info.Vars[variable] + match.Subscripts(keys)
		place := &machine.Place{Var: variable, Path: withMember(keys, e)}
		s.story.reads = append(s.story.reads, machine.Read{Text: text, Value: value.Bool(has), Place: place})
	}
}

func (s *State) noteMembers(variable int, keys []value.Value, tests []value.Test, found []value.Value) {
	s.touch(variable, keys, value.Value{})
	if s.story == nil || s.failed {
		return
	}
	name := s.c.info.Vars[variable] + match.Subscripts(keys)
	if len(found) == 0 {
		text := name + describeTests(" where ", slices.Clone(tests))
		place := &machine.Place{Var: variable, Path: withMember(keys, value.Null())}
		s.story.reads = append(s.story.reads, machine.Read{Text: text, Value: value.Set(), Place: place})
	}
	for _, e := range found[:min(len(found), 8)] {
		place := &machine.Place{Var: variable, Path: withMember(keys, e)}
		s.story.reads = append(s.story.reads, machine.Read{Text: "a member of " + name, Value: e, Place: place})
	}
}

// cite finds a definition in the encoding's modules, or a guard's comment at or
// after it. Failing that it returns the line of Go that called this package.
func (c *compiled) cite(definition, guard string) diag.Pos {
	c.loadModules.Do(func() {
		for _, name := range c.encoding.Modules {
			if text, err := fs.ReadFile(c.encoding.FS, name); err == nil {
				c.modules = append(c.modules, citedModule{path.Base(name), strings.Split(string(text), "\n")})
			}
		}
	})
	var elsewhere diag.Pos
	for _, module := range c.modules {
		inside := false
		for i, line := range module.lines {
			at := diag.Pos{File: module.name, Line: i + 1}
			if rest, ok := strings.CutPrefix(line, definition); ok &&
				(strings.HasPrefix(rest, "(") || strings.HasPrefix(rest, " ==")) {
				if inside = true; guard == "" {
					return at
				}
			}
			if guard != "" && strings.HasSuffix(line, `\* `+guard) {
				if inside {
					return at
				}
				elsewhere = at
			}
		}
		if inside && strings.HasPrefix(guard, "there is some ") ||
			inside && strings.Contains(guard, " that the spec offers") {
			return c.cite(definition, "")
		}
	}
	if elsewhere.Line > 0 {
		return elsewhere
	}
	return callerOutside()
}

type citedModule struct {
	name  string
	lines []string
}

const thisModule = "github.com/tlatrace/tlatrace/"

// callerOutside returns the innermost line on the stack that is the user's.
func callerOutside() diag.Pos {
	var pcs [32]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		ours := []string{thisModule + "specmap.", thisModule + "tla/value.", thisModule + "internal/", "runtime."}
		if !slices.ContainsFunc(ours, func(prefix string) bool { return strings.HasPrefix(frame.Function, prefix) }) {
			return diag.Pos{File: frame.File, Line: frame.Line}
		}
	}
	return diag.Pos{}
}

// blameEncoding, when deferred, gives any panic in a user's function its line.
func blameEncoding() {
	switch r := recover().(type) {
	case nil:
	case *diag.Error, *machine.Interrupted:
		panic(r)
	default:
		panic(callerOutside().Errorf("%s", fmt.Sprint(r)))
	}
}
