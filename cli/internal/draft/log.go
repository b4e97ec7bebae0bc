// Package draft guesses at a mapping from a log and a spec. It pairs kinds of line with actions by
// their names, and fields with parameters by their names and their values.
package draft

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// Bounds on what is remembered of a log.
const (
	mostKinds  = 200
	mostFields = 200 // of a kind
	mostValues = 64  // of a field
	mostRows   = 200 // of a kind
	deepest    = 8
)

// Log gathers the kinds of line in a log, with their fields and some of their values.
type Log struct {
	spec  machine.Machine
	kinds []*kind

	// The first lines wait in sample until kindPath is settled. If it is empty, the usual fields give the kind.
	sample   []mapping.Description
	settled  bool
	kindPath string

	history *history // nil until the first line
}

// NewLog returns a Log that is to be mapped onto a spec.
func NewLog(spec machine.Machine) *Log { return &Log{spec: spec} }

type kind struct {
	path, name string
	count      int
	pairs      bool // a list of two, as of a cas, is noted both whole and in parts
	fields     []*field
	rows       []map[*field]string // the first lines, to see which fields always agree
}

type field struct {
	path   string   // for gjson
	keys   []string // the same, taken apart
	count  int
	values []string // distinct, as JSON
	many   bool     // there were more
	asked  *field   // of a history: the same in the line that begins a call, unless that says nothing
}

// Add notes one line.
func (l *Log) Add(text string) error {
	if l.history == nil {
		l.history = newHistory()
	}
	text, err := l.history.take(text)
	if err != nil {
		return err
	}
	if l.history.found {
		l.settled, l.kindPath = true, "f"
	}
	d, err := mapping.Glance(text)
	switch {
	case err != nil || d.JSON == "":
	case l.settled:
		l.note(d)
	default:
		if l.sample = append(l.sample, d); len(l.sample) == sampleSize {
			l.settle()
		}
	}
	return err
}

func (l *Log) settle() {
	if !l.settled {
		l.settled, l.kindPath = true, kindField(l.sample, l.spec.Info().Actions)
	}
	for _, d := range l.sample {
		l.note(d)
	}
	l.sample = nil
}

func (l *Log) note(d mapping.Description) {
	if named := gjson.Get(d.JSON, l.kindPath); l.kindPath != "" && named.Type == gjson.String {
		d.Kind, d.KindPath = named.Str, l.kindPath
	}
	if d.KindPath == "" {
		return
	}
	i := slices.IndexFunc(l.kinds, func(k *kind) bool { return k.path == d.KindPath && k.name == d.Kind })
	if i < 0 && len(l.kinds) == mostKinds {
		return
	}
	if i < 0 {
		i, l.kinds = len(l.kinds), append(l.kinds, &kind{path: d.KindPath, name: strings.Clone(d.Kind)})
		l.kinds[i].pairs = l.history.found
	}
	k, row := l.kinds[i], map[*field]string{}
	k.count++
	if k.note(gjson.Parse(d.JSON), nil, row); len(k.rows) < mostRows {
		k.rows = append(k.rows, row)
	}
}

// note goes into objects, and into a list of just one. Any other list is a value.
func (k *kind) note(v gjson.Result, keys []string, row map[*field]string) {
	opens := v.IsObject() || v.IsArray() && v.Get("#").Int() == 1 && v.Get("0").IsObject()
	if opens && len(keys) < deepest && (len(keys) == 0 || !mapping.IsEnvelope(keys[0])) {
		for key, inner := range v.ForEach {
			if v.IsArray() {
				key.Str = "0"
			}
			k.note(inner, append(slices.Clip(keys), key.Str), row)
		}
		return
	}
	if k.pairs && v.IsArray() && v.Get("#").Int() == 2 && len(keys) < deepest {
		for i, part := range v.Array() {
			k.note(part, append(slices.Clip(keys), strconv.Itoa(i)), row)
		}
	}
	escaped := make([]string, len(keys))
	for i, key := range keys {
		escaped[i] = gjson.Escape(key)
	}
	path := strings.Join(escaped, ".")
	f := k.field(path)
	if f == nil {
		if path == k.path || len(k.fields) == mostFields {
			return
		}
		f = &field{path: path, keys: keys}
		k.fields = append(k.fields, f)
	}
	f.count++
	if row[f] = v.Raw; !slices.Contains(f.values, v.Raw) {
		if f.many = len(f.values) == mostValues; !f.many {
			f.values = append(f.values, strings.Clone(v.Raw))
		}
	}
}

func (k *kind) field(path string) *field {
	if i := slices.IndexFunc(k.fields, func(f *field) bool { return f.path == path }); i >= 0 {
		return k.fields[i]
	}
	return nil
}

// usable lists the fields that every line of the kind has, and that loggers do not add by themselves.
func (k *kind) usable() []*field {
	return slices.DeleteFunc(slices.Clone(k.fields), func(f *field) bool {
		return f.count < k.count || mapping.IsEnvelope(f.keys[0])
	})
}

// agreement is the share of lines in which two fields have one value.
func (k *kind) agreement(f, g *field) float64 {
	return share(k.rows, func(row map[*field]string) bool { return row[f] == row[g] })
}

// everywhere reports whether every line of the log has a field.
func (l *Log) everywhere(path string) bool {
	return !slices.ContainsFunc(l.kinds, func(k *kind) bool {
		f := k.field(path)
		return f == nil || f.count < k.count
	})
}

// valuesAt returns the values of a field in all kinds of line.
func (l *Log) valuesAt(path string) (values []string) {
	for _, k := range l.kinds {
		if f := k.field(path); f != nil {
			values = appendNew(values, f.values...)
		}
	}
	return values
}

// name is the field's own key, but an id goes by the name of its object.
func (f *field) name() string {
	last := len(f.keys) - 1
	if last > 0 && slices.Contains([]string{"id", "name"}, strings.ToLower(f.keys[last])) {
		last--
	}
	return f.keys[last]
}

// inTLA writes the field as a part of line.
func (f *field) inTLA() string {
	text := "line"
	for _, key := range f.keys {
		if key == "0" {
			text += "[1]"
		} else if identifier().MatchString(key) {
			text += "." + key
		} else {
			text += "[" + strconv.Quote(key) + "]"
		}
	}
	return text
}

func appendNew(list []string, more ...string) []string {
	for _, s := range more {
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}

func share[T any](list []T, holds func(T) bool) float64 {
	n := 0
	for _, x := range list {
		if holds(x) {
			n++
		}
	}
	return float64(n) / float64(max(len(list), 1))
}
