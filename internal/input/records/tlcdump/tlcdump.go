// Package tlcdump reads the counterexample that TLC writes under -dumpTrace json.
//
// It is a graph: a set of states, each a pair of its number and its variables, and a set of edges, each a
// state, an action and a state. An edge that does not lead onwards closes a loop.
package tlcdump

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records/split"
	"github.com/tlatrace/tlatrace/internal/input/records/states"
)

// graphOf returns the counterexample. Earlier versions of TLC write it with nothing around it.
func graphOf(r split.Record) gjson.Result {
	if graph := gjson.Get(r.Text, "counterexample"); graph.IsObject() {
		return graph
	}
	return gjson.Parse(r.Text)
}

// Starts reports whether a file's first record is such a counterexample.
func Starts(r split.Record) bool {
	if !strings.HasPrefix(r.Text, "{") || !strings.Contains(r.Text, `"state"`) {
		return false
	}
	graph := graphOf(r)
	return graph.Get("action").IsArray() && isState(graph.Get("state.0"))
}

func isState(pair gjson.Result) bool {
	return pair.IsArray() && pair.Get("0").Type == gjson.Number && pair.Get("1").IsObject()
}

type numbered struct {
	number int64
	line   int
	vars   gjson.Result
}

// Read turns a counterexample into the lines of a trace. With raw, the records are the states themselves.
func Read(file string, doc split.Record, raw bool, warn func(error)) (records []split.Record, err error) {
	at := diag.Pos{File: file, Line: doc.Line}
	all, err := statesOf(at, doc)
	if err != nil {
		return nil, err
	}
	b := states.Behaviour{Dump: "tlc"}
	for _, s := range all {
		b.States = append(b.States, states.State{Line: s.line, Vars: fields(s.vars)})
		records = append(records, split.Record{Text: strings.ReplaceAll(s.vars.Raw, "\n", " "), Line: s.line})
	}
	for _, edge := range graphOf(doc).Get("action").Array() {
		from, to := indexOf(all, edge.Get("0")), indexOf(all, edge.Get("2"))
		switch action := edge.Get("1"); {
		case from >= 0 && to == from+1:
			name(&b.States[to], action)
		case to >= 0 && from == len(all)-1 && b.Loop == 0:
			closing := states.State{Line: all[from].line}
			if to != from { // or else it may be a step that changes nothing
				name(&closing, action)
			}
			b.Close(to, closing)
		default:
			return nil, at.Errorf("the action from state %s to state %s is not a step of the listed behaviour",
				cmp.Or(edge.Get("0.0").Raw, "?"), cmp.Or(edge.Get("2.0").Raw, "?"))
		}
	}
	if !raw {
		return b.Records(), nil
	}
	if b.Loop > 0 {
		warn(at.Errorf("a mapping sees only the states, so the loop was not checked"))
	}
	return records, nil
}

// statesOf returns the states in order. They are a set, so the file may have any.
func statesOf(at diag.Pos, doc split.Record) (all []numbered, err error) {
	lines, list := states.Lines{Record: doc}, graphOf(doc).Get("state")
	lines.Of(doc.Text[:min(list.Index, len(doc.Text))]) // the edges repeat the states
	for _, pair := range list.Array() {
		if at.Line = lines.Of(pair.Raw); !isState(pair) {
			return nil, at.Errorf("a state of TLC is a pair of a number and an object, not %.40s", pair.Raw)
		}
		all = append(all, numbered{pair.Get("0").Int(), at.Line, pair.Get("1")})
	}
	slices.SortStableFunc(all, func(a, b numbered) int { return cmp.Compare(a.number, b.number) })
	for i, s := range all {
		if at.Line = s.line; s.number != int64(i+1) {
			return nil, at.Errorf("state %d stands where state %d should: one is lost or repeated", s.number, i+1)
		}
	}
	return all, nil
}

// indexOf returns the index of the state at one end of an edge, or -1 if it is not listed so.
func indexOf(all []numbered, pair gjson.Result) int {
	i := pair.Get("0").Int() - 1
	if i < 0 || i >= int64(len(all)) || pair.Get("1.@ugly").Raw != all[i].vars.Get("@ugly").Raw {
		return -1
	}
	return int(i)
}

func name(s *states.State, action gjson.Result) {
	if name := action.Get("name").Str; name != "Unknown" && name != "UnnamedAction" {
		s.Action, s.Bind = name, fields(action.Get("context"))
	}
}

func fields(object gjson.Result) (all []states.Field) {
	for key, v := range object.ForEach {
		all = append(all, states.Field{Name: key.Str, JSON: v.Raw})
	}
	return all
}
