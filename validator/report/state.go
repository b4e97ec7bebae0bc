package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

func describeStep(s validator.Step) string {
	text := "initially"
	if s.Event != nil {
		text = fmt.Sprintf("event %d  %s  %s", s.Number, place(s.Event.File, s.Event.Line), s.Call)
	}
	if s.Hidden {
		text = "hidden, before " + text
	}
	if s.Instance != "" {
		text += "  (instance " + s.Instance + ")"
	}
	return text
}

// State writes the spec's state after an event, and what is enabled there. The
// result must have been recorded. Event 0 is the initial state, and a negative
// number is the last event that is explained.
func State(ctx context.Context, w io.Writer, r *validator.Result, event int) error {
	const most = 50
	a, err := r.Inspect(ctx, validator.Question{At: event, State: true, Enabled: most})
	if err != nil {
		return err
	}
	return Answer(w, a)
}

// Answer writes for people what [validator.Result.Inspect] found.
func Answer(w io.Writer, a *validator.Answer) error {
	var p page
	step := validator.Step{Number: a.Event, Call: a.Call, Instance: a.Instance}
	if a.Event > 0 {
		step.Event = &tracefmt.Event{File: a.File, Line: a.Line}
	}
	p.line("State of %s, %s", a.Spec, describeStep(step))
	for _, e := range slices.Concat(a.State, a.Eval) {
		p.value(e.Expr, e.Value)
		p.guards(e.Why)
	}
	if a.Enabled != nil {
		p.line("Enabled")
		for _, call := range a.Enabled {
			p.line("  %s", call.Text)
		}
		if a.Partial != "" {
			p.line("  ... %s", a.Partial)
		} else if len(a.Enabled) == 0 {
			p.line("  nothing")
		}
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// AnswerJSON writes an answer as one line of JSON.
func AnswerJSON(w io.Writer, a *validator.Answer) error { return jsonLines(w, a) }

// value writes a long set or function with a line for each member.
func (p *page) value(name string, v value.Value) {
	const width = 100
	switch {
	case len(v.Brief(width)) < width || v.Kind() != value.KindSet && v.Kind() != value.KindFunction:
		p.line("  %s = %s", name, v.String())
	case v.Kind() == value.KindFunction:
		for _, key := range v.Domain().Sorted() {
			p.value(name+"["+key.String()+"]", v.Get(key))
		}
	default:
		p.line("  %s = {", name)
		for _, e := range v.Sorted() {
			p.line("    %s", e.String())
		}
		p.line("  }")
	}
}

var pathPart = lazy.Regexp(`^(?:\.([^.\[]+)|\["((?:[^"\\]|\\.)*)"\]|\[([^\]]+)\])`)

// History writes each value that a part of the state takes, up to an event, or
// to the end if that is negative. The path is a variable with any subscripts,
// such as state["p1"].maxBal.
func History(w io.Writer, r *validator.Result, path string, upTo int) error {
	name, rest := path, ""
	if i := strings.IndexAny(path, ".["); i >= 0 {
		name, rest = path[:i], path[i:]
	}
	variable := slices.Index(r.Vars, name)
	if variable < 0 {
		return fmt.Errorf("%s has no variable %s%s", r.Spec, name, diag.Suggest(name, r.Vars))
	}
	var keys []string
	for rest != "" {
		part := pathPart().FindStringSubmatch(rest)
		if part == nil {
			return fmt.Errorf("cannot read %q: expected .field or [key]", rest)
		}
		keys, rest = append(keys, part[1]+part[2]+part[3]), rest[len(part[0]):]
	}
	var p page
	last := map[string]value.Value{}
	for _, s := range r.Steps {
		if s.State == nil || upTo >= 0 && s.Number > upTo {
			continue
		}
		now, before := lookUp(s.State[variable], keys), last[s.Instance]
		if last[s.Instance] = now; now.Equal(before) {
			continue
		}
		switch p.line("%s", describeStep(s)); {
		case !now.IsValid():
			p.line("       %s is gone", path)
		case !before.IsValid():
			p.line("       %s = %s", path, now.String())
		default:
			p.changes(path, before, now)
		}
	}
	if p.Len() == 0 {
		return fmt.Errorf("no state of the run has %s", path)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// lookUp follows keys that are given as they print, with or without quotes.
func lookUp(v value.Value, keys []string) value.Value {
	for _, text := range keys {
		if v.Kind() != value.KindFunction {
			return value.Value{}
		}
		i := slices.IndexFunc(v.Keys(), func(key value.Value) bool { return strings.Trim(key.String(), `"`) == text })
		if i < 0 {
			return value.Value{}
		}
		v = v.Elems()[i]
	}
	return v
}
