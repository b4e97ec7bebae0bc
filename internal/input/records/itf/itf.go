// Package itf reads the Informal Trace Format, as Apalache's ADR-015 defines it and as Apalache and Quint
// write it.
package itf

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records/split"
	"github.com/tlatrace/tlatrace/internal/input/records/states"
)

// Starts reports whether a file's first record is an ITF trace.
func Starts(r split.Record) bool {
	return r.HasList("states") && gjson.Get(r.Text, "vars.0").Type == gjson.String
}

// What Quint adds to each state under --mbt, and Apalache when it checks a temporal property.
const (
	quintPrefix = "mbt::"
	actionTaken = "mbt::actionTaken"
	nondetPicks = "mbt::nondetPicks"
	inLoop      = "__InLoop"
)

type reader struct {
	states.Behaviour
	file         string
	warn         func(error)
	vars, params []string
	constants    map[string]string // by the names in params
	warned       map[string]bool
}

// Read turns a trace into the lines of ours. With raw, the records are the states themselves.
func Read(file string, doc split.Record, raw bool, warn func(error)) ([]split.Record, error) {
	r := &reader{file: file, warn: warn, constants: map[string]string{}, warned: map[string]bool{}}
	r.Dump, r.vars, r.params = "itf", names(doc, "vars"), names(doc, "params")
	r.checkKeys(doc)
	var own []split.Record
	lines, list := states.Lines{Record: doc}, gjson.Get(doc.Text, "states")
	lines.Of(doc.Text[:list.Index])
	for _, state := range list.Array() {
		at := diag.Pos{File: file, Line: lines.Of(state.Raw)}
		if !state.IsObject() {
			return nil, at.Errorf("the ITF state is not an object")
		}
		if raw {
			own = append(own, split.Record{Text: strings.ReplaceAll(state.Raw, "\n", " "), Line: at.Line})
		} else if err := r.state(at, state); err != nil {
			return nil, err
		}
	}
	loop := gjson.Get(doc.Text, "loop")
	at := diag.Pos{File: file, Line: doc.LineAt(loop.Index)}
	switch back := int(loop.Int()); {
	case loop.Type == gjson.Null:
		r.findLoop(list.Array())
	case raw:
		warn(at.Errorf("a mapping sees only the states, so the loop was not checked"))
	case loop.Type != gjson.Number || float64(back) != loop.Num || back < 0 || back >= len(r.States):
		return nil, at.Errorf("loop must be the index of one of the %s, not %.40s",
			diag.Count(len(r.States), "state"), loop.Raw)
	default:
		r.Close(back, states.State{Line: at.Line})
	}
	return append(own, r.Records()...), nil
}

func (r *reader) checkKeys(doc split.Record) {
	for key := range gjson.Parse(doc.Text).ForEach {
		for _, known := range []string{"loop", "params", "vars", "states"} {
			if diag.IsSlip(key.Str, known) {
				at := diag.Pos{File: r.file, Line: doc.LineAt(key.Index)}
				r.warn(at.Errorf("the key %q is ignored; did you mean %s?", key.Str, known))
			}
		}
	}
}

func names(doc split.Record, key string) (all []string) {
	for _, name := range gjson.Get(doc.Text, key).Array() {
		all = append(all, name.Str)
	}
	return all
}

func (r *reader) state(at diag.Pos, state gjson.Result) error {
	s, given := states.State{Line: at.Line}, map[string]bool{}
	for key, v := range state.ForEach {
		name := key.Str
		if given[name] {
			return at.Errorf("duplicate key %q", name)
		}
		given[name] = true
		switch json, whole := exact(v); {
		case name == actionTaken && v.Type != gjson.String:
			return at.Errorf("%s must be a string, not %.40s", name, v.Raw)
		case name == actionTaken:
			s.Action = v.Str
		case name == nondetPicks:
			s.Bind = r.picks(at, v)
		case name == "#meta" || strings.HasPrefix(name, quintPrefix):
		case !whole:
			r.leftOpen(at, name, "is #unserializable")
		case !slices.Contains(r.params, name):
			s.Vars = append(s.Vars, states.Field{Name: name, JSON: json})
		case r.constants[name] == "":
			r.constants[name] = json
			r.Constants = append(r.Constants, states.Field{Name: unqualified(name), JSON: json})
		case r.constants[name] != json:
			return at.Errorf("the parameter %s has another value than before", name)
		}
	}
	for _, name := range r.vars {
		if !given[name] && !strings.HasPrefix(name, quintPrefix) {
			r.leftOpen(at, name, "is missing from this state")
		}
	}
	r.States = append(r.States, s)
	return nil
}

func (r *reader) leftOpen(at diag.Pos, name, why string) {
	if !r.warned[name] {
		r.warned[name] = true
		r.warn(at.Errorf("%s %s, so its value was not checked", name, why))
	}
}

func unqualified(name string) string { return name[strings.LastIndex(name, ":")+1:] }

// picks returns the values that Quint chose. Each is an option, which is None if the step made no such choice.
// Whatever else stands there is the value itself.
func (r *reader) picks(at diag.Pos, picks gjson.Result) (bind []states.Field) {
	for name, pick := range picks.ForEach {
		switch tag := pick.Get("tag").Str; {
		case tag == "None" || !picks.IsObject() || name.Str == "#tup": // the empty record may be written as a tuple
			continue
		case tag == "Some" && pick.Get("value").Exists():
			pick = pick.Get("value")
		}
		if json, whole := exact(pick); whole {
			bind = append(bind, states.Field{Name: name.Str, JSON: json})
		} else {
			r.leftOpen(at, name.Str, "is #unserializable")
		}
	}
	return bind
}

// findLoop finds the loop of an Apalache counterexample, which has no key for it: the last state is in the
// loop, and equals the one that was saved as the loop began.
func (r *reader) findLoop(all []gjson.Result) {
	first := slices.IndexFunc(all, func(state gjson.Result) bool { return state.Get(inLoop).Bool() })
	if first < 1 || len(r.States) < len(all) {
		return
	}
	own := func(s states.State) []states.Field {
		return slices.DeleteFunc(
			slices.Clone(s.Vars),
			func(v states.Field) bool { return strings.HasPrefix(v.Name, "__") },
		)
	}
	if slices.Equal(own(r.States[first-1]), own(r.States[len(all)-1])) {
		r.Loop = first
	}
}
