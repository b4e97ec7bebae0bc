package tlcgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// data writes one line for each event. A trace of one file keeps its line numbers.
func (g *generator) data(events []*ranked) string {
	var b strings.Builder
	oneFile := !slices.ContainsFunc(events, func(e *ranked) bool { return e.File != events[0].File })
	written := 0
	for _, e := range events {
		for ; oneFile && written < e.Line-1; written++ {
			b.WriteString("{}\n")
		}
		b.WriteString(eventWriter{patterns{g, e.Pos()}, e}.event() + "\n")
		written++
	}
	return b.String()
}

// eventWriter writes an event in the form that TraceMatch.tla describes.
type eventWriter struct {
	patterns
	e *ranked
}

func (w eventWriter) event() string {
	e, hidden := w.e, w.Hidden
	ways := e.Ways
	if e.Starts != "" {
		ways, hidden = [][]event.Part{{{Step: &tracefmt.Step{Name: tracefmt.Stuttering}}}}, 0
	}
	text := fmt.Sprintf(`{"number":%d,"shown":%s,"run":%d,"rank":%d,"causes":%s,"horizon":%d,`+
		`"optional":%t,"starts":%s,"hidden":%d,"ways":%s,%s`,
		e.Number, quote(diag.Printable(e.Pos().String()+" "+e.Name)), e.run, e.rank, numbers(e.causes), e.horizon,
		e.Optional, quote(string(e.Starts)), hidden, joined("[", "]", ways, w.way), w.logs())
	if e.Evaluates() {
		scene := e.Scene(nil, nil)
		text += `,"line":` + wrap(w.line(w.readable(scene.Line)))
		text += `,"previous":` + wrap(w.line(w.readable(scene.Previous)))
	}
	return text + "}"
}

// way writes the moves that take the steps of a way, and judge them.
func (w eventWriter) way(parts []event.Part) string {
	isWhole := len(parts) == 1 && (parts[0].Terms == nil || parts[0].Terms.Until == nil && parts[0].Terms.After == nil)
	var moves []string
	recall := func(step int, then string) {
		moves = append(moves, fmt.Sprintf(`{"do":"recall","step":%d}`, step+1), then)
	}
	judge := func(step int, condition *terms.Expr, most int) {
		recall(step, fmt.Sprintf(`{"do":"judge","condition":%d,"most":%d}`, w.term(&w.conditions, condition), most))
	}
	for i, part := range parts {
		moves = append(moves, w.step(part, i == len(parts)-1, isWhole))
		if t := part.Terms; t != nil {
			if t.Until != nil {
				judge(i, t.Until, t.Max)
			}
			for _, after := range t.After {
				judge(i-after.Earlier, after.Expr, 0)
			}
		}
	}
	if !isWhole {
		w.hasLongWays = true
		recall(0, `{"do":"return"}`)
	}
	return joined("[", "]", moves, asIs)
}

func (w eventWriter) step(part event.Part, isLast, isWhole bool) string {
	var t terms.Step
	if part.Terms != nil {
		t = *part.Terms
	}
	var when []int
	for _, condition := range t.When {
		when = append(when, w.term(&w.values, condition))
	}
	var args, computed []string
	for i, logged := range part.Args {
		switch {
		case i < len(t.Args) && t.Args[i].Value != nil:
			computed = append(computed, w.operand(terms.Operand{Expr: t.Args[i].Value}))
		case i < len(t.Args) && t.Args[i].Set != nil:
			computed = append(computed, form("pick", fmt.Sprintf(`,"term":%d`, w.term(&w.values, t.Args[i].Set))))
		default:
			args = append(args, w.one(logged))
			continue
		}
		args = append(args, computed[len(computed)-1])
	}
	bind := joined("{", "}", part.Bind, func(b tracefmt.Binding) string { return quote(b.Name) + ":" + w.one(b.Value) })
	return fmt.Sprintf(`{"do":"step","name":%s,"args":%s,"bind":%s,"when":%s,"repeats":%t,%s}`,
		quote(part.Name), joined("[", "]", args, asIs), bind, numbers(when), t.Until != nil,
		w.offers(part, computed, isLast, isWhole))
}

func (w eventWriter) operand(o terms.Operand) string {
	if o.Expr == nil {
		return w.one(o.Value)
	}
	return form("term", fmt.Sprintf(`,"term":%d`, w.term(&w.values, o.Expr)))
}

// logs writes what the event says of each variable. A mid-run state is in the module instead.
func (w eventWriter) logs() string {
	var updates, observed []string
	for i, log := range w.e.Logs {
		name := w.info.Vars[i]
		all := w.withComputed(name, log.Updates)
		if w.e.Starts == tracefmt.MidRun || !log.Known && all == nil {
			continue
		}
		entry := func(some []tracefmt.Update) string {
			return quote(name) + ":" + joined("[", "]", some, func(u tracefmt.Update) string {
				w.checkOp(u.Op, i, w.at)
				return fmt.Sprintf(`{"op":%s,"path":%s,"args":%s}`,
					quote(u.Op), w.list(u.Path), w.list(u.Args))
			})
		}
		changes, observations := match.Split(all)
		if !match.OnlyObserves(all) {
			updates = append(updates, entry(changes))
		}
		if observations != nil {
			observed = append(observed, entry(observations))
		}
	}
	return fmt.Sprintf(`"updates":{%s},"observed":{%s}`, strings.Join(updates, ","), strings.Join(observed, ","))
}

// withComputed appends a variable's computed updates, with placeholders for the expressions.
func (w eventWriter) withComputed(name string, updates []tracefmt.Update) []tracefmt.Update {
	values := func(operands []terms.Operand) (all []value.Value) {
		for _, operand := range operands {
			if operand.Expr != nil {
				operand.Value = value.ByRule(placeholder(w.operand(operand)))
			}
			all = append(all, operand.Value)
		}
		return all
	}
	for _, u := range w.e.Computed {
		if u.Var == name {
			updates = append(slices.Clip(updates),
				tracefmt.Update{Op: u.Op, Path: values(u.Path), Args: values(u.Args)})
		}
	}
	w.checkObservations(name, updates)
	return updates
}

// checkObservations refuses an Observe of which only the state can tell whether another update touches it.
func (w eventWriter) checkObservations(name string, updates []tracefmt.Update) {
	isComputed := func(v value.Value) bool { return v.Kind() == value.KindRule }
	hasComputedPath := func(u tracefmt.Update) bool { return slices.ContainsFunc(u.Path, isComputed) }
	if _, observations := match.Split(updates); observations != nil && !match.OnlyObserves(updates) &&
		slices.ContainsFunc(updates, hasComputedPath) {
		panic(w.at.Errorf("gen tlc cannot express Observe beside other updates of %s, where a path is computed by tla",
			name))
	}
}

// placeholder is the pattern of an expression, as a value.
type placeholder string

func (placeholder) Has(value.Value) bool      { return false }
func (placeholder) List() (value.Value, bool) { return value.Value{}, false }
func (p placeholder) String() string          { return string(p) }
