// Package states writes the states of a behaviour as the lines of a trace. The formats of model checkers
// share it.
package states

import (
	"strings"

	"github.com/tlatrace/tlatrace/internal/input/records/split"
	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// Field is a name with a value in JSON.
type Field struct{ Name, JSON string }

// State is a state, and the step that led to it.
type State struct {
	Line   int
	Vars   []Field
	Action string
	Bind   []Field
}

// Behaviour is a list of states, which may end in a loop.
type Behaviour struct {
	Dump      string // the value of the key #dump
	Constants []Field
	States    []State
	// Loop, if not 0, is the index of the first of the states whose steps repeat for ever. The last state is
	// then the one before it again.
	Loop int
}

// Close adds the step from the last state back to an earlier one, which makes a loop.
func (b *Behaviour) Close(back int, step State) {
	step.Vars = b.States[back].Vars
	b.States, b.Loop = append(b.States, step), back+1
}

// Records returns the header, if there are constants, and a line for each state.
func (b *Behaviour) Records() (records []split.Record) {
	add := func(line int, fields ...Field) {
		records = append(records, split.Record{Text: strings.ReplaceAll(object(fields), "\n", " "), Line: line})
	}
	for i, s := range b.States {
		if i == 0 && b.Constants != nil {
			add(s.Line, Field{"#trace", "1"}, Field{"constants", object(b.Constants)})
		}
		fields := []Field{{"#dump", quote(b.Dump)}}
		if i == 0 {
			fields = append(fields, Field{"#start", `"initial"`})
		} else {
			fields = append(fields, s.step(i == b.Loop)...)
		}
		var updates []Field
		for _, v := range s.Vars {
			updates = append(updates, Field{v.Name, `[{"op":"Update","args":[` + v.JSON + `]}]`})
		}
		add(s.Line, append(fields, Field{"#vars", object(updates)})...)
	}
	return records
}

func (s *State) step(loops bool) (fields []Field) {
	if loops {
		fields = append(fields, Field{"#loop", "true"})
	}
	if s.Action != "" {
		fields = append(fields, Field{"event", quote(s.Action)})
	}
	if s.Bind != nil {
		fields = append(fields, Field{"bind", object(s.Bind)})
	}
	return fields
}

func quote(s string) string { return string(jsonval.AppendString(nil, s)) }

func object(fields []Field) string {
	pairs := make([]string, len(fields))
	for i, f := range fields {
		pairs[i] = quote(f.Name) + ":" + f.JSON
	}
	return "{" + strings.Join(pairs, ",") + "}"
}

// Lines finds the lines of the parts of a record, which are asked for from first to last.
type Lines struct {
	split.Record
	offset int
}

// Of returns the line on which the next part with this text begins.
func (l *Lines) Of(part string) int {
	skipped := max(strings.Index(l.Text[l.offset:], part), 0)
	line := l.Line + strings.Count(l.Text[l.offset:l.offset+skipped], "\n")
	l.Line, l.offset = line+strings.Count(part, "\n"), min(l.offset+skipped+len(part), len(l.Text))
	return line
}
