package input

import (
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// mostKeys bounds the ignored keys that are remembered.
const mostKeys = 1000

// audit looks, in the events of a session, for what was logged and is not checked.
type audit struct {
	warn func(error)
	vars []string

	keys       map[string]bool // the ignored ones that were looked at
	foreignKey string          // the first of them
	steps      bool            // some event is no first state
	unsure     bool            // some event may not have taken place
	named      bool            // some event has a name or an outcome, if only that of no step
	stamped    bool            // some event has a logger, a clock or a time
	says       bool            // some event rules out a behaviour

	said   map[string]bool // the kinds of warning that were given
	orders map[string]order
	clocks map[string]*counted // by logger
}

// order is what an instance's first event says of its order.
type order struct{ vclock, timed bool }

// counted compares a logger's lines with what the vector clocks say of it.
type counted struct {
	lines, own int
	most       int // in any event's clock
	at         diag.Pos
}

func newAudit(vars []string, warn func(error)) *audit {
	return &audit{
		warn: warn, vars: vars, keys: map[string]bool{}, said: map[string]bool{},
		orders: map[string]order{}, clocks: map[string]*counted{},
	}
}

// once gives the first warning of each kind.
func (a *audit) once(e *event.Event, format string, args ...any) {
	if !a.said[format] {
		a.said[format] = true
		a.warn(e.Pos().Errorf(format, args...))
	}
}

func (a *audit) see(e *event.Event) error {
	a.steps = a.steps || e.Starts == ""
	a.says = a.says || !e.Optional && a.saysSomething(e)
	a.unsure = a.unsure || e.Optional || e.Outcome == tracefmt.Failed
	a.named = a.named || e.Name != "" || e.Outcome != tracefmt.Done
	a.stamped = a.stamped || e.Logger != "" || e.HasClock || e.VClock != nil || e.Timed
	if e.Starts != "" && (e.Name != "" || e.Event.Ways != nil) {
		a.once(e, "a first state is no step, so its action %s was not checked", e.Ways[0][0].Name)
	} else if e.Starts != "" && len(e.Args)+len(e.Bind) > 0 {
		a.once(e, "a first state is no step, so its arguments and bind were not checked")
	}
	if e.Name == tracefmt.Stuttering && len(e.Args) > 0 {
		a.once(e, "Stuttering has no parameters, so its arguments were not checked")
	}
	a.seeOrder(e)
	for _, key := range e.Ignored {
		if !a.keys[key] {
			if err := a.seeKey(e, key); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *audit) saysSomething(e *event.Event) bool {
	if e.Outcome == tracefmt.Failed {
		return false
	}
	isVariable := func(v tracefmt.Var) bool { return slices.Contains(a.vars, v.Name) }
	if slices.ContainsFunc(e.Vars, isVariable) || e.Computed != nil {
		return true
	}
	names := e.Name != "" && e.Name != tracefmt.Stuttering
	return e.Starts == "" && (names || e.Event.Ways != nil || len(e.Args)+len(e.Bind) > 0 || e.Evaluates())
}

// formatKeys are the keys of the trace format that an event's key may be a slip for.
var formatKeys = []string{
	"event", "event_args", "bind", "clock", "vclock", "logger", "seq", "instance", "start", "end",
	"desc", "source", "trace_id", "span_id", "#vars", "#start", "#outcome", "#loop", "#trace",
}

func (a *audit) seeKey(e *event.Event, key string) error {
	if len(a.keys) < mostKeys {
		a.keys[strings.Clone(key)] = true
	}
	if a.foreignKey == "" {
		a.foreignKey = strings.Clone(key)
	}
	has := func(key string) bool { return gjson.Get(e.Text, gjson.Escape(key)).Exists() }
	switch text := gjson.Get(e.Text, gjson.Escape(key)).Str; {
	case key == "resourceSpans" || key == "resourceLogs":
		return e.Pos().Errorf("this line is OTLP, and the file does not start so; give it a file of its own")
	case key == "start" && (text == string(tracefmt.Initial) || text == string(tracefmt.MidRun)):
		a.warn(e.Pos().Errorf(`the key "start" is ignored; did you mean #start?`))
	case key == "start" || key == "end":
		a.once(e, "the events' times were not used; give --skew to order them by start and end")
	case (key == "constants" || key == "complete") && gjson.Get(e.Text, key).Type == gjson.JSON &&
		!a.saysSomething(e) && !hasSlip(e.Ignored, "#trace"):
		a.warn(e.Pos().Errorf(`the key %q is ignored, since only a line with "#trace" is a header`, key))
	case key == "trace" && !has("constants") && !has("spec") && !has("complete"): // a stack trace, or an id
	default:
		for _, known := range slices.Concat(formatKeys, a.vars) {
			if diag.IsSlip(key, known) && !has(known) {
				a.warn(e.Pos().Errorf("the key %q is ignored; did you mean %s?", key, known))
				break
			}
		}
	}
	return nil
}

func hasSlip(keys []string, known string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return diag.IsSlip(key, known) })
}

func (a *audit) seeOrder(e *event.Event) {
	first, known := a.orders[e.Instance]
	if !known {
		if first = (order{e.VClock != nil, e.Timed}); len(a.orders) < mostKeys {
			a.orders[strings.Clone(e.Instance)] = first
		}
	}
	switch {
	case e.VClock != nil && !first.vclock:
		a.once(e, "vclock was not used, since the first event has none")
	case e.Timed && first.vclock:
		a.once(e, "the events' times were not used, since vector clocks win over them")
	}
	for logger, count := range e.VClock {
		c := a.clocks[logger]
		if c == nil {
			c = &counted{}
			a.clocks[strings.Clone(logger)] = c
		}
		if count > c.most {
			c.most, c.at = count, e.Pos()
		}
		if logger == e.Logger {
			c.lines, c.own = c.lines+1, max(c.own, count)
		}
	}
}

// MissingCause returns a logger and the number of an event of it that e's vector clock counts,
// and that has not been read. A mapped log has none, since its clocks may count other lines.
func (s *Session) MissingCause(e *event.Event) (logger string, number int, missing bool) {
	for _, logger := range slices.Sorted(maps.Keys(e.VClock)) {
		if c := s.audit.clocks[logger]; s.Mapper == nil && c != nil && e.VClock[logger] > c.own && c.lines == c.own {
			return logger, c.own + 1, true
		}
	}
	return "", 0, false
}

// finish returns an error if the trace gave nothing to check. With mapped, the clocks may count lines
// that are no events.
func (a *audit) finish(at diag.Pos, mapped bool) error {
	for _, logger := range slices.Sorted(maps.Keys(a.clocks)) {
		switch c := a.clocks[logger]; {
		case c.most > 0 && c.lines == 0:
			a.warn(c.at.Errorf("the vclock counts %s of %s, which has no line in the run; is its file missing?",
				diag.Count(c.most, "event"), logger))
		case c.most > c.own && c.lines == c.own && !mapped:
			a.warn(c.at.Errorf("the vclock counts %s of %s, whose lines end at %d; are its last lines missing?",
				diag.Count(c.most, "event"), logger, c.own))
		}
	}
	const nothing = "no line names an action or updates a variable"
	switch {
	case a.says:
	case a.unsure:
		a.warn(at.Errorf("no step is known to have taken place, so any spec would accept the trace"))
	case a.foreignKey != "":
		return at.Errorf(nothing+", so there is nothing to check; a log with keys such as %q needs --map", a.foreignKey)
	case a.stamped && !a.named:
		return at.Errorf(nothing + ", so there is nothing to check; the lines say only who wrote them, or when")
	case !a.steps:
		return at.Errorf("the trace has no step, and its first state gives no value, so there is nothing to check")
	default:
		a.warn(at.Errorf(nothing + ", so any spec would accept the trace"))
	}
	return nil
}
