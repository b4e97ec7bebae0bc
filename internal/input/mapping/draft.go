package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// Draft gathers the kinds of line in a log, to guess at a mapping.
type Draft struct{ kinds []*lineKind }

type lineKind struct {
	path, name string
	fields     []string
	count      int
}

// envelopeFields are the usual names of fields that are no action's argument.
var envelopeFields = []string{"time", "ts", "timestamp", "level", "caller", "source", "logger", "clock", "vclock", "instance", "trace_id", "span_id"}

// Add notes one line.
func (d *Draft) Add(text string) error {
	l, err := splitLine(text)
	path, name := l.kind("")
	if err != nil || path == "" {
		return err
	}
	i := slices.IndexFunc(d.kinds, func(k *lineKind) bool { return k.path == path && k.name == name.Str })
	if i < 0 && len(d.kinds) < 200 {
		i, d.kinds = len(d.kinds), append(d.kinds, &lineKind{path: path, name: name.Str, fields: leaves(gjson.Parse(l.json), "", path)})
	}
	if i >= 0 {
		d.kinds[i].count++
	}
	return nil
}

func leaves(object gjson.Result, prefix, except string) (paths []string) {
	object.ForEach(func(key, v gjson.Result) bool {
		if path := prefix + gjson.Escape(key.Str); v.IsObject() && prefix == "" && !slices.Contains(envelopeFields, path) {
			paths = append(paths, leaves(v, path+".", except)...)
		} else if path != except {
			paths = append(paths, path)
		}
		return true
	})
	return paths
}

func letters(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// likeliest returns the index of the name that text most likely stands for, or -1.
func likeliest(text string, names []string) int {
	best, bestScore := -1, 0
	for i, name := range names {
		a, b, score := letters(text), letters(name), 0
		switch {
		case a == b:
			score = 1000
		case min(len(a), len(b)) >= 3 && (strings.Contains(a, strings.TrimSuffix(b, "e")) || strings.Contains(b, a)):
			score = 100 + min(len(a), len(b))
		case len(a) < 100 && diag.Distance(a, b) <= len(b)/3:
			score = 50
		}
		if score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// YAML returns the draft. Comments mark what it could not match.
func (d *Draft) YAML(spec *machine.Info) (string, error) {
	if len(d.kinds) == 0 {
		return "", fmt.Errorf("no line of the log has one of the fields %s", strings.Join(kindPaths, ", "))
	}
	var b strings.Builder
	fmt.Fprintf(&b, "# A draft for %s. Check each rule, and settle each comment that says UNMATCHED.\nversion: 1\n", diag.Printable(spec.Name))
	for _, key := range []string{"logger", "clock", "vclock", "instance"} {
		if !slices.ContainsFunc(d.kinds, func(k *lineKind) bool { return !slices.Contains(k.fields, key) }) {
			fmt.Fprintf(&b, "%s: %s\n", key, key)
		}
	}
	var rules, unmatched strings.Builder
	used := map[int]bool{}
	for _, k := range d.kinds {
		match := fmt.Sprintf("- match: {%s: %s}", strconv.Quote(k.path), strconv.Quote(k.name))
		i := likeliest(k.name, spec.ActionNames())
		if i < 0 {
			fmt.Fprintf(&unmatched, "  # UNMATCHED: no action for %s; name one, or add drop: true\n  # %s\n", diag.Count(k.count, "line"), match)
			continue
		}
		used[i] = true
		fmt.Fprintf(&rules, "  %s\n    action: %s\n", match, strconv.Quote(spec.Actions[i].Name))
		k.writeArgs(&rules, spec.Actions[i].Params)
	}
	b.WriteString("rules:\n" + cmp.Or(rules.String(), "  []\n") + unmatched.String())
	for i, a := range spec.Actions {
		if !used[i] && !a.Group {
			fmt.Fprintf(&b, "# UNMATCHED: no line for the action %s; log it, or list it under hidden\n", a.Name)
		}
	}
	return b.String(), nil
}

func (k *lineKind) writeArgs(b *strings.Builder, params []string) {
	fields := slices.DeleteFunc(slices.Clone(k.fields), func(f string) bool { return slices.Contains(envelopeFields, f) })
	if len(params) > 0 {
		b.WriteString("    args:\n")
	}
	for _, param := range params {
		last := make([]string, len(fields))
		for i, f := range fields {
			last[i] = f[strings.LastIndexByte(f, '.')+1:]
		}
		i := likeliest(param, last)
		if i < 0 { // specs name a node n, and a ballot b
			i = slices.IndexFunc(last, func(f string) bool { return strings.HasPrefix(letters(f), letters(param)) })
		}
		if i < 0 && len(params) == 1 && len(fields) == 1 {
			i = 0
		}
		if i < 0 {
			fmt.Fprintf(b, "      - {any: true} # UNMATCHED: %s; the line has %s\n", param, cmp.Or(diag.Printable(strings.Join(fields, ", ")), "no other field"))
			continue
		}
		fmt.Fprintf(b, "      - %s # %s\n", strconv.Quote(fields[i]), param)
		fields = slices.Delete(fields, i, i+1)
	}
}
