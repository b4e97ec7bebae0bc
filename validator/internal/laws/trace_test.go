package laws

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tla/value"
)

// line is an event. What is zero is left out.
type line struct {
	step
	more string // further keys, each with a comma after it
}

// drawRun draws a behaviour of the model, and logs each step in one of several ways.
func (w *world) drawRun(t *rapid.T) (run []line) {
	now := w.first
	styles := rapid.SampledFrom([][]string{{"ops"}, {"none"}, {"ops", "whole", "none"}}).Draw(t, "styles")
	for range rapid.IntRange(2, 6).Draw(t, "length") {
		steps := w.steps(now)
		if len(steps) == 0 {
			break
		}
		name := rapid.SampledFrom(w.actions).Draw(t, "action").name
		named := slices.DeleteFunc(slices.Clone(steps), func(s step) bool { return s.action != name })
		if len(named) > 0 {
			steps = named
		}
		taken := steps[rapid.IntRange(0, len(steps)-1).Draw(t, "step")]
		natural := taken.updates
		taken.updates = map[int][]update{}
		for i := range variables {
			switch style := rapid.SampledFrom(styles).Draw(t, "style"); {
			case style == "ops" && natural[i] != nil:
				taken.updates[i] = natural[i]
			case style == "whole":
				taken.updates[i] = []update{op("Update", taken.next[i])}
			}
		}
		run, now = append(run, line{step: taken}), taken.next
	}
	if run == nil {
		t.Skip("the spec can take no step")
	}
	return run
}

// mapValues returns the run with each logged value changed, in a fixed order.
func mapValues(run []line, change func(value.Value) value.Value) []line {
	each := func(all []value.Value) (changed []value.Value) {
		for _, v := range all {
			changed = append(changed, change(v))
		}
		return changed
	}
	run = slices.Clone(run)
	for i := range run {
		l, logged := &run[i], run[i].updates
		if l.args, l.updates = each(l.args), map[int][]update{}; l.picked.IsValid() {
			l.picked = change(l.picked)
		}
		for _, variable := range slices.Sorted(maps.Keys(logged)) {
			for _, u := range logged[variable] {
				l.updates[variable] = append(l.updates[variable], update{u.op, each(u.path), each(u.args)})
			}
		}
	}
	return run
}

// drawFault may lose a line or change a few values, which often makes the run a bad one.
func (w *world) drawFault(t *rapid.T, run []line) []line {
	switch fault := rapid.IntRange(0, 2).Draw(t, "fault"); {
	case fault == 1 && len(run) > 1:
		i := rapid.IntRange(0, len(run)-2).Draw(t, "lost")
		return slices.Delete(slices.Clone(run), i, i+1)
	case fault == 2:
		return mapValues(run, func(v value.Value) value.Value {
			if rapid.IntRange(0, 3).Draw(t, "wrong") == 3 {
				return rapid.SampledFrom(w.pool.Sorted()).Draw(t, "instead")
			}
			return v
		})
	}
	return run
}

// untagged returns the run with most of its tags removed.
func untagged(t *rapid.T, run []line) []line {
	return mapValues(run, func(v value.Value) value.Value { return untag(t, v) })
}

func untag(t *rapid.T, v value.Value) value.Value {
	how := rapid.IntRange(0, 4).Draw(t, "untag") // 4 keeps the tag
	switch kind := v.Kind(); {
	case how == 3 && (v.Equal(value.Model("None")) || kind > value.KindModel && v.Len() == 0):
		return value.Null()
	case kind == value.KindModel && how < 4:
		return value.String(v.Text())
	case kind <= value.KindModel:
		return v
	}
	var parts, keys []value.Value
	for _, part := range v.Elems() {
		parts = append(parts, untag(t, part))
	}
	switch {
	case v.Kind() == value.KindSet && how < 4:
		return value.Array(rapid.Permutation(parts).Draw(t, "order")...)
	case v.Kind() == value.KindSet && value.Set(parts...).Len() == len(parts):
		return value.Set(parts...)
	case v.Kind() == value.KindSet:
		return v
	case v.IsSequence() && how < 2:
		return value.Array(parts...)
	case v.IsSequence() && how == 4:
		return value.Tuple(parts...)
	}
	for _, key := range v.Keys() {
		if key.Kind() != value.KindString && how < 4 {
			key = value.String(key.String())
		}
		keys = append(keys, key)
	}
	if value.Set(keys...).Len() < len(keys) {
		keys = v.Keys()
	}
	return value.ShapeOf(keys...).New(parts...)
}

func list(values []value.Value) string {
	var parts []string
	for _, v := range values {
		parts = append(parts, string(jsonval.Append(nil, v)))
	}
	return "[" + strings.Join(parts, ",") + "]"
}

func (l line) String() string {
	var keys []string
	if l.action != "" {
		keys = append(keys, fmt.Sprintf(`"event":%q`, l.action))
	}
	if len(l.args) > 0 {
		keys = append(keys, `"event_args":`+list(l.args))
	}
	if l.picked.IsValid() {
		keys = append(keys, fmt.Sprintf(`"bind":{"m":%s}`, jsonval.Append(nil, l.picked)))
	}
	for _, variable := range slices.Sorted(maps.Keys(l.updates)) {
		var updates []string
		for _, u := range l.updates[variable] {
			updates = append(updates, fmt.Sprintf(`{"op":%q,"path":%s,"args":%s}`, u.op, list(u.path), list(u.args)))
		}
		keys = append(keys, fmt.Sprintf(`%q:[%s]`, variables[variable], strings.Join(updates, ",")))
	}
	return "{" + strings.TrimSuffix(l.more+strings.Join(keys, ","), ",") + "}"
}

func ndjson(run []line) (text string) {
	for _, l := range run {
		text += l.String() + "\n"
	}
	return text
}

// itf writes the states of a run, each with the name of the action that led to it.
func itf(states []line) string {
	var objects []string
	for _, l := range states {
		fields := []string{fmt.Sprintf(`"mbt::actionTaken":%q`, l.action)}
		for i, name := range variables {
			fields = append(fields, fmt.Sprintf("%q:%s", name, jsonval.Append(nil, l.updates[i][0].args[0])))
		}
		objects = append(objects, "{"+strings.Join(fields, ",")+"}")
	}
	return `{"#meta":{"format":"ITF"},"vars":["r","s","q","f","mbt::actionTaken"],"states":[` +
		strings.Join(objects, ",\n") + "]}\n"
}

// otlp writes each line as an event of one of two spans, which come in no order.
func otlp(t *rapid.T, run []line) string {
	var events [2][]string
	for i, l := range run {
		l.more += fmt.Sprintf(`"clock":%d,`, i+1)
		span := rapid.IntRange(0, 1).Draw(t, "span")
		events[span] = append(events[span], fmt.Sprintf(
			`{"timeUnixNano":"1","name":"e","attributes":[{"key":"tlatrace.line","value":{"stringValue":%q}}]}`, l))
	}
	var spans []string
	for i, some := range events {
		spans = append(spans, fmt.Sprintf(`{"traceId":"%032x","spanId":"%016x","name":"s","events":[%s]}`,
			1, i+1, strings.Join(some, ",")))
	}
	return `{"resourceSpans":[{"scopeSpans":[{"spans":[` + strings.Join(spans, ",") + "]}]}]}\n"
}
