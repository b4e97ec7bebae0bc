package mapping

import (
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/specmap"
)

// Description is a log line as a mapping sees it.
type Description struct {
	// JSON has the line's fields, or is empty if it has none. Prefix and JSON make a line that is read alike.
	Prefix, JSON string
	// Kind is what the line is about, and KindPath the field that says so.
	Kind, KindPath string
	// Rule takes or drops the line. It is nil if none does.
	Rule *specmap.Rule
}

// envelopeFields are the usual names of the fields that loggers add to every line.
var envelopeFields = []string{
	"time", "ts", "timestamp", "@timestamp", "level", "caller", "source", "logger", "clock", "vclock", "seq",
	"instance", "trace_id", "span_id",
}

// IsEnvelope reports whether a key at the top of a line usually says nothing of a step.
func IsEnvelope(key string) bool { return slices.Contains(envelopeFields, key) }

// Glance describes a line before there is any mapping.
func Glance(text string) (Description, error) {
	l, err := splitLine(text)
	path, kind := l.kind("")
	return Description{JSON: l.json, Kind: kind.Str, KindPath: path}, err
}

// Describe says what the mapping makes of a line, and counts nothing.
func (m *Mapper) Describe(text string) (d Description) {
	whole, err := m.splitLine(text)
	if err != nil {
		return d
	}
	if d.JSON = whole.json; whole.prefix != "" {
		d.Prefix = whole.prefix + " | "
	}
	l, _ := whole.within(m.Within)
	if path, kind := l.kind(m.Kind); kind.Exists() {
		d.Kind, d.KindPath = kind.String(), m.fromTop(path)
	}
	if i := slices.IndexFunc(m.rules, func(r *rule) bool { return matches(r.Rule, l) }); i >= 0 {
		d.Rule = m.rules[i].Rule
		if paths := slices.Sorted(maps.Keys(d.Rule.Match)); d.KindPath == "" && len(paths) > 0 && l.json != "" {
			d.Kind, d.KindPath = l.get(paths[0]).String(), m.fromTop(paths[0])
		}
	}
	return d
}

func (m *Mapper) fromTop(path string) string {
	if m.Within == "" {
		return path
	}
	return m.Within + "." + path
}

// Places reports whether the field at a path only places an event, in the order or in the program,
// or lies outside the part of the line that the mapping is about.
func (m *Mapper) Places(path string) bool {
	return m.pairsBy(path) || m.Within != "" && !overlap(m.Within, path) ||
		m.anyReads(path, m.Clock, m.VClock, m.Start, m.End, m.Source, m.TraceID, m.SpanID)
}

// pairsBy reports whether a field serves to pair a call's lines, or is in the first only to be read from there.
func (m *Mapper) pairsBy(path string) bool {
	c := m.Calls
	if c == nil {
		return false
	}
	if strings.HasPrefix(path, callPath+".") {
		return !slices.ContainsFunc(m.rules, func(r *rule) bool { return m.Reads(r.Rule, path) })
	}
	return overlap(opPath, path) || m.anyReads(path, m.caller()) ||
		slices.ContainsFunc([]map[string][]string{c.Begin, c.Done, c.Failed, c.Unknown},
			func(match map[string][]string) bool { return match[path] != nil })
}

// Reads reports whether a rule may read the field at a path, in which # is any index. An expression
// is taken to read the field if it holds the field's name, or hands on a whole line.
func (m *Mapper) Reads(r *specmap.Rule, path string) bool {
	sources := []*specmap.Source{m.Logger, m.Instance}
	for _, matched := range slices.Concat(slices.Collect(maps.Keys(r.Match)), r.Has, r.Same) {
		sources = append(sources, &specmap.Source{From: matched})
	}
	compiled := m.rules[slices.IndexFunc(m.rules, func(c *rule) bool { return c.Rule == r })]
	for _, s := range slices.Concat(compiled.ways...) {
		sources = append(append(sources, s.ActionFrom), pointers(s.Args)...)
		sources = append(sources, pointers(slices.Collect(maps.Values(s.Bind)))...)
	}
	for i := range r.Updates {
		sources = slices.Concat(sources, pointers(r.Updates[i].At), argsOf(&r.Updates[i]))
	}
	if m.anyReads(path, sources...) {
		return true
	}
	texts := compiled.exprs
	if compiled.terms.Remembers {
		texts = m.exprs
	}
	if len(texts) > 0 && m.definitions != nil {
		texts = append(slices.Clip(texts), m.definitions)
	}
	return slices.ContainsFunc(texts, func(x *terms.Expr) bool { return mentions(x.Text, path) })
}

func (m *Mapper) anyReads(path string, sources ...*specmap.Source) bool {
	return slices.ContainsFunc(sources, func(s *specmap.Source) bool {
		return s != nil && s.From != "" && overlap(m.fromTop(s.From), path)
	})
}

// overlap reports whether a gjson path may lead to a field, to a part of it, or to what holds it.
func overlap(wanted, field string) bool {
	if strings.ContainsAny(wanted, "*?@|([{") {
		return true
	}
	a, b := strings.Split(strings.ReplaceAll(wanted, `\`, ""), "."), strings.Split(field, ".")
	return slices.EqualFunc(a[:min(len(a), len(b))], b[:min(len(a), len(b))], func(x, y string) bool {
		return x == y || x == "#" || y == "#" && gjson.Valid(x)
	})
}

var dottedName = lazy.Regexp(`[\w.]+`)

func mentions(text, path string) bool {
	keys := strings.Split(strings.ReplaceAll(path, ".#", ""), ".")
	return slices.ContainsFunc(dottedName().FindAllString(text, -1), func(name string) bool {
		dot := strings.LastIndexByte(name, '.')
		// A name such as line.state hands on all that lies below it.
		return name == terms.Line || name[dot+1:] == keys[len(keys)-1] || dot >= 0 && slices.Contains(keys,
			name[dot+1:])
	})
}
