package tlcgen

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/snippet"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// quote writes a JSON string in ASCII, since TLC reads it in the platform's encoding.
func quote(s string) string {
	var b strings.Builder
	for _, unit := range utf16.Encode([]rune(s)) {
		if unit < ' ' || unit > '~' || unit == '"' || unit == '\\' {
			fmt.Fprintf(&b, `\u%04x`, unit)
		} else {
			b.WriteByte(byte(unit))
		}
	}
	return `"` + b.String() + `"`
}

func joined[T any](open, end string, items []T, write func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = write(item)
	}
	return open + strings.Join(parts, ", ") + end
}

func fitsTLC(v value.Value, at diag.Pos) {
	if n, ok := v.SmallInt(); !ok || n > math.MaxInt32 || n <= math.MinInt32 {
		panic(at.Errorf("%s does not fit TLC's 32-bit integers", v.Brief(40)))
	}
}

// patterns writes logged values in the form that TraceMatch.tla reads.
type patterns struct{ at diag.Pos }

func (p patterns) list(values []value.Value) string { return joined("[", "]", values, p.one) }

func (p patterns) one(v value.Value) string {
	is := func(form, rest string) string { return `{"is":"` + form + `"` + rest + "}" }
	switch v.Kind() {
	case value.KindNull:
		return is("null", "")
	case value.KindBool:
		return is("bool", fmt.Sprintf(`,"value":%t`, v.Bool()))
	case value.KindInt:
		fitsTLC(v, p.at)
		return is("int", `,"value":`+v.String())
	case value.KindString:
		return is("string", `,"value":`+quote(v.Text()))
	case value.KindModel:
		return is("model", `,"value":`+quote(v.Text()))
	case value.KindArray:
		return is("array", `,"items":`+p.list(v.Elems()))
	case value.KindSet:
		return is("set", `,"items":`+p.list(v.Elems()))
	case value.KindFunction:
		return is("function", fmt.Sprintf(`,"named":%t,"keys":%s,"items":%s`, !v.IsSequence(), p.list(v.Keys()), p.list(v.Elems())))
	}
	return is("any", "")
}

func (p patterns) updates(updates []tracefmt.Update) string {
	return joined("[", "]", updates, func(u tracefmt.Update) string {
		return fmt.Sprintf(`{"op":%s,"path":%s,"args":%s}`, quote(u.Op), p.list(u.Path), p.list(u.Args))
	})
}

// data writes one line for each event. A trace of one file keeps its line numbers.
func (g *generator) data() string {
	var b strings.Builder
	oneFile := !slices.ContainsFunc(g.Events, func(e *event.Event) bool { return e.File != g.Events[0].File })
	runs, written := map[string]int{}, 0
	for _, e := range g.Events {
		for ; oneFile && written < e.Line-1; written++ {
			b.WriteString("{}\n")
		}
		if runs[e.Instance] == 0 {
			runs[e.Instance] = len(runs) + 1
		}
		b.WriteString(g.line(e, runs[e.Instance]))
		written++
	}
	return b.String()
}

func (g *generator) line(e *event.Event, run int) string {
	p := patterns{e.Pos()}
	switch {
	case e.Event.Ways != nil || e.Evaluates():
		panic(p.at.Errorf("gen tlc cannot express a mapping's sequence, one_of, when, after, until, pick or tla"))
	case len(g.Machine.Source().Program.Mapping.(*snippet.Scope).Shared) > 0:
		panic(p.at.Errorf("gen tlc cannot express a mapping's define"))
	case e.VClock != nil && !e.HasClock || e.Timed:
		panic(p.at.Errorf("gen tlc needs events in one order; it cannot express vector clocks or times"))
	case e.Starts == tracefmt.MidRun:
		panic(p.at.Errorf("gen tlc cannot express a run that starts midway"))
	}
	name, hidden := e.Name, g.Hidden
	if e.Starts == tracefmt.Initial {
		name, hidden = tracefmt.Stuttering, 0
	}
	var updates, observed []string
	for i, log := range e.Logs {
		changes, observations := match.Split(log.Updates)
		if key := quote(g.info.Vars[i]) + ":"; log.Known && !match.OnlyObserves(log.Updates) {
			updates = append(updates, key+p.updates(changes))
		}
		if observations != nil {
			observed = append(observed, quote(g.info.Vars[i])+":"+p.updates(observations))
		}
	}
	line := fmt.Sprintf(`{"number":%d,"run":%d,"hidden":%d,"shown":%s,"name":%s,"args":%s,"bind":%s,"updates":{%s},"observed":{%s}`,
		e.Number, run, hidden, quote(diag.Printable(e.Pos().String()+" "+e.Name)), quote(name), p.list(e.Args),
		joined("{", "}", e.Bind, func(b tracefmt.Binding) string { return quote(b.Name) + ":" + p.one(b.Value) }),
		strings.Join(updates, ","), strings.Join(observed, ","))
	if g.needsMentions {
		var mentions []value.Value
		(&machine.Query{Args: e.Args, Bind: e.Bind, Logs: e.Logs}).Mentions(func(v value.Value) { mentions = append(mentions, v) })
		line += `,"mentions":` + p.list(mentions)
	}
	return line + "}\n"
}
