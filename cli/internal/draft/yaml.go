package draft

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Draft is a guess at a mapping.
type Draft struct {
	// YAML is its text. Comments mark what could not be matched.
	YAML string
	// Paired counts the arguments that have a source, among the Arguments of all its rules.
	Paired, Arguments int
}

// Settings are top-level keys that the user has settled, with their values.
type Settings [][2]string

// writer writes the rules, and learns from them what the constants must hold.
type writer struct {
	*pairing
	Draft
	rules, unmatched strings.Builder
	used             map[int]bool
	members          map[string][]string // of each constant set, as the log has them
	refuted          map[string]bool     // the sets that lack some of those
}

// Draft guesses at a mapping of the log onto its spec. It repeats the constants that the user has given.
func (l *Log) Draft(ctx context.Context, settings Settings, given map[string]machine.Constant) (Draft, error) {
	if l.settle(); len(l.kinds) == 0 {
		return Draft{}, fmt.Errorf("no field of the log names an action, and no line has one of the fields %s",
			strings.Join(mapping.KindPaths, ", "))
	}
	if l.history.found {
		l.preferCalls()
	}
	w := &writer{
		pairing: newPairing(ctx, l),
		used:    map[int]bool{}, members: map[string][]string{}, refuted: map[string]bool{},
	}
	w.rules.WriteString(l.history.rules())
	for _, k := range l.kinds {
		w.rule(k)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "# A draft for %s. Check each rule, and settle each comment that says UNMATCHED.\nversion: 1\n",
		diag.Printable(w.info.Name))
	for _, setting := range slices.Concat(settings, Settings{{"kind", l.kindPath}}) {
		if setting[1] != "" {
			fmt.Fprintf(&b, "%s: %s\n", setting[0], strconv.Quote(setting[1]))
		}
	}
	for _, key := range []string{"logger", "clock", "vclock", "instance"} {
		if l.everywhere(key) && !l.history.found {
			fmt.Fprintf(&b, "%s: %s\n", key, key)
		}
	}
	b.WriteString(l.history.head())
	w.constants(&b, given)
	if strings.Contains(w.rules.String(), "AsText(") {
		b.WriteString(asText)
	}
	b.WriteString("rules:\n" + cmp.Or(w.rules.String(), "  []\n") + w.unmatched.String())
	for i, a := range w.info.Actions {
		if !w.used[i] && !a.Group {
			fmt.Fprintf(&b, "# UNMATCHED: no line for the action %s; log it, or list it under hidden\n", a.Name)
		}
	}
	w.YAML = b.String()
	return w.Draft, nil
}

func (w *writer) rule(k *kind) {
	match := fmt.Sprintf("- match: {%s: %s}", strconv.Quote(k.path), strconv.Quote(k.name))
	action := likeliest(k.name, w.info.Actions)
	if action < 0 {
		fmt.Fprintf(&w.unmatched, "  # UNMATCHED: no action for %s; name one, or add drop: true\n  # %s\n",
			diag.Count(k.count, "line"), match)
		return
	}
	w.used[action] = true
	name, args := strconv.Quote(w.info.Actions[action].Name), w.arguments(k, action)
	w.rules.WriteString(w.history.lostResult(k, name, args))
	fmt.Fprintf(&w.rules, "  %s\n    action: %s\n", match, name)
	for i, arg := range args {
		if i == 0 {
			w.rules.WriteString("    args:\n")
		}
		w.Arguments++
		param, set := w.info.Actions[action].Params[i], w.domains[action][i]
		if arg == (argument{}) {
			fmt.Fprintf(&w.rules, "      - {any: true} # UNMATCHED: %s; the line has %s\n", param, fieldList(k))
			continue
		}
		w.Paired++
		fmt.Fprintf(&w.rules, "      - %s # %s\n", arg.source(), param)
		if arg.field != nil && slices.Contains(w.info.Constants, set.Text) {
			for _, raw := range arg.field.values {
				w.members[set.Text] = appendNew(w.members[set.Text], arg.apply(raw))
			}
			if arg.stranger && w.outgrown != nil && set.Set.Kind() == value.KindSet {
				for _, member := range set.Set.Elems() { // other constants may name it
					w.members[set.Text] = appendNew(w.members[set.Text], asJSON(member))
				}
			}
			w.refuted[set.Text] = w.refuted[set.Text] || arg.stranger || !set.Set.IsValid()
		}
	}
}

// asJSON writes a model value by its name, as a log would.
func asJSON(v value.Value) string {
	if v.Kind() == value.KindModel {
		v = value.String(v.Text())
	}
	return string(jsonval.Append(nil, v))
}

func fieldList(k *kind) string {
	var paths []string
	for _, f := range k.usable() {
		paths = append(paths, f.path)
	}
	return cmp.Or(diag.Printable(strings.Join(paths, ", ")), "no other field")
}

func (arg argument) source() string {
	switch {
	case arg.pick != "":
		return "{pick: '" + strings.ReplaceAll(diag.Printable(arg.pick), "'", "''") + "'}"
	case arg.prefix != "":
		return fmt.Sprintf("{from: %s, prefix: %s}", strconv.Quote(arg.field.path), strconv.Quote(arg.prefix))
	case arg.asInt:
		return fmt.Sprintf("{from: %s, int: true}", strconv.Quote(arg.field.path))
	}
	return strconv.Quote(arg.field.path)
}

// constants writes those that the user gave, and for a set that lacks what the log has, the log's values.
func (w *writer) constants(b *strings.Builder, given map[string]machine.Constant) {
	lines := map[string]string{}
	for name, c := range given {
		if _, used := w.info.Given[name]; used {
			lines[name] = diag.Printable(string(jsonval.Append(nil, c.Value)))
		}
	}
	for name, members := range w.members {
		if lines[name] == "" && (w.refuted[name] || w.info.Given[name].IsValid()) { // or a default stands in for it
			slices.SortFunc(members, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
			lines[name] = diag.Printable("["+strings.Join(members, ", ")+"]") + " # the values in the log"
		}
	}
	for i, name := range slices.Sorted(maps.Keys(lines)) {
		if i == 0 {
			b.WriteString("constants:\n")
		}
		fmt.Fprintf(b, "  %s: %s\n", name, lines[name])
	}
}
