// Package mapping applies a specmap.Mapping to the lines of a foreign log.
package mapping

import (
	"cmp"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Mapper converts the lines of one run.
type Mapper struct {
	*specmap.Mapping
	// Unmatched counts the lines that no rule took, by kind.
	Unmatched map[string]int
	// Dropped counts the lines that a rule dropped.
	Dropped int

	scanner jsonval.Scanner
	matched map[string]bool // the paths by which rules choose their lines, and the starts of those
	audit   audit

	rules       []*rule
	patterns    []*regexp.Regexp
	definitions *terms.Expr
	exprs       []*terms.Expr // of all the rules
}

// New returns a Mapper, or the first fault in the mapping's own terms.
func New(mapping *specmap.Mapping) (*Mapper, error) {
	m := &Mapper{Mapping: mapping, Unmatched: map[string]int{}}
	m.matched = map[string]bool{}
	for i := range m.Rules {
		for _, path := range pathsOf(&m.Rules[i]) {
			path = strings.ReplaceAll(path, `\`, "")
			for ; path != ""; path = path[:max(strings.LastIndexByte(path, '.'), 0)] {
				m.matched[path] = true
			}
		}
	}
	if err := m.Check(nil); err != nil {
		return nil, err
	}
	m.compile()
	m.audit = m.newAudit()
	return m, nil
}

// Pos returns a place in the mapping.
func (m *Mapper) Pos(line int) diag.Pos { return diag.Pos{File: cmp.Or(m.File, "mapping"), Line: line} }

func (m *Mapper) fail(line int, format string, args ...any) {
	panic(m.Pos(line).Errorf(format, args...))
}

// failLine stops at a log line that lacks what the mapping wants of it.
func (m *Mapper) failLine(s *specmap.Source, format string, args ...any) {
	panic(diag.Pos{}.Errorf(format+" (wanted by %s)", append(args, m.Pos(s.Line))...))
}

// Map returns the event of a record, or nil if it has none, and the part that it plays for a Joiner.
func (m *Mapper) Map(record records.Record) (e *tracefmt.Event, role Role, err error) {
	whole, err := m.splitLine(record.Text)
	if err != nil {
		return nil, role, err
	}
	l, err := whole.within(m.Within)
	if err != nil {
		return nil, role, err
	}
	i := slices.IndexFunc(m.rules, func(r *rule) bool { return matches(r.Rule, l) })
	if m.audit.see(l, i); i < 0 || m.Rules[i].Drop {
		// The key's other value may be the one that was meant.
		if err := checkPaths(gjson.Parse(l.json), "", m.matched); err != nil {
			return nil, role, err
		}
		m.passOver(diag.Pos{File: record.File, Line: record.Line}, l, i)
	}
	if i < 0 {
		m.countUnmatched(l, whole)
		m.noteUncheckedCall(record, l)
		return nil, role, nil
	}
	r := m.rules[i]
	if r.Drop {
		m.Dropped++
		return nil, role, nil
	}
	if err := checkKeys(gjson.Parse(l.json)); err != nil {
		return nil, role, err
	}
	defer diag.Catch(&err)
	e = &tracefmt.Event{File: record.File, Line: record.Line, Text: cmp.Or(whole.json, "{}")}
	e.Starts = tracefmt.Start(r.Starts)
	m.envelope(e, l)
	m.place(e, r.Rule, l)
	m.apply(r, l, e)
	if m.follow(e, i); r.Hold {
		role = Held
	}
	return e, role, nil
}

func (m *Mapper) countUnmatched(l, whole line) {
	const mostKinds = 50
	kind := "(not JSON)"
	if m.patterns != nil {
		kind = "(no pattern)"
	}
	if l.json != "" {
		_, found := l.kind(m.Kind)
		_, outer := whole.kind(m.Kind)
		kind = cmp.Or(found.String(), outer.String(), "(no kind)")
	}
	if m.Unmatched[kind] == 0 && len(m.Unmatched) >= mostKinds {
		kind = "(other kinds)"
	}
	m.Unmatched[kind]++
}

func matches(r *specmap.Rule, l line) bool {
	if l.json == "" && r.Match[textPath] == nil && !slices.Contains(r.Has, textPath) {
		return false
	}
	for path, allowed := range r.Match {
		found := l.get(path)
		asText := found.Type != gjson.Null && slices.Contains(allowed, found.String())
		if !found.Exists() || !asText && !slices.Contains(allowed, found.Raw) {
			return false
		}
	}
	for _, path := range r.Same {
		if found := l.get(path); !found.Exists() || !sameJSON(found, l.get(r.Same[0])) {
			return false
		}
	}
	return !slices.ContainsFunc(r.Has, func(path string) bool { return !l.get(path).Exists() })
}

// sameJSON compares scalars by their text, as match does, and the others by their values.
func sameJSON(a, b gjson.Result) bool {
	if a.Type != gjson.JSON || b.Type != gjson.JSON {
		return a.String() == b.String() && (a.Type == gjson.Null) == (b.Type == gjson.Null)
	}
	x, _ := jsonval.Parse(a.Raw)
	y, err := jsonval.Parse(b.Raw)
	return a.Raw == b.Raw || err == nil && x.Equal(y)
}

func textOf(v value.Value) string {
	if v.Kind() == value.KindString || v.Kind() == value.KindModel {
		return v.Text()
	}
	return string(jsonval.Append(nil, v))
}

// optional returns the text of a source that a line may lack.
func (m *Mapper) optional(s *specmap.Source, l line) string {
	if s == nil || s.From != "" && !l.get(s.From).Exists() {
		return ""
	}
	return textOf(m.value(s, l))
}

func (m *Mapper) envelope(e *tracefmt.Event, l line) {
	e.Logger, e.TraceID, e.SpanID = m.optional(m.Logger, l), m.optional(m.TraceID, l), m.optional(m.SpanID, l)
	if e.Source = m.optional(m.Source, l); gjson.Get(e.Source, "line").Exists() { // as slog writes it
		e.Source = gjson.Get(e.Source, "file").Str + ":" + gjson.Get(e.Source, "line").Raw
	}
	// An event that lost its instance or its place in the order would be
	// checked against the wrong state, so these are required.
	if m.Instance != nil {
		e.Instance = textOf(m.value(m.Instance, l))
	}
	if m.Clock != nil {
		e.Clock, e.HasClock = m.count(m.Clock, m.value(m.Clock, l)), true
	}
	if m.VClock != nil {
		m.vclock(e, l)
	}
}

func (m *Mapper) count(s *specmap.Source, v value.Value) int {
	n, ok := v.SmallInt()
	if !ok {
		m.failLine(s, "a clock must be an integer, not %s", v.Brief(40))
	}
	return n
}

// vclock names the loggers in a vector clock as the logger itself is named.
func (m *Mapper) vclock(e *tracefmt.Event, l line) {
	clock := m.value(m.VClock, l)
	if clock.Kind() != value.KindFunction {
		m.failLine(m.VClock, "a vector clock must be an object, not %s", clock.Brief(40))
	}
	e.VClock = map[string]int{}
	for _, logger := range clock.Keys() {
		name := logger
		if m.Logger != nil {
			name = m.translate(m.Logger, logger)
		}
		e.VClock[textOf(name)] = m.count(m.VClock, clock.Get(logger))
	}
}

func (m *Mapper) time(s *specmap.Source, l line) string {
	found := m.field(s, l)
	return cmp.Or(found.Str, found.Raw)
}

func (m *Mapper) values(sources []*specmap.Source, l line) (all []value.Value) {
	for _, s := range sources {
		all = append(all, m.value(s, l))
	}
	return all
}

func (m *Mapper) field(s *specmap.Source, l line) gjson.Result {
	found := l.get(s.From)
	if !found.Exists() {
		var keys []string
		for _, key := range gjson.Get(l.json, "@keys").Array() {
			keys = append(keys, key.Str)
		}
		m.failLine(s, "the line has no field %s%s", s.From, diag.Suggest(s.From, keys))
	}
	return found
}

func (m *Mapper) value(s *specmap.Source, l line) value.Value {
	v := s.Const
	if s.From != "" {
		if err := m.scanner.Run(m.field(s, l).Raw, func() { v = m.scanner.Value() }); err != nil {
			m.failLine(s, "%s: %v", s.From, err)
		}
	}
	if !v.IsValid() {
		return v
	}
	return m.translate(s, v)
}

func (m *Mapper) translate(s *specmap.Source, v value.Value) value.Value {
	if v.Kind() == value.KindArray {
		elems := make([]value.Value, v.Len())
		for i, e := range v.Elems() {
			elems[i] = m.translate(s, e)
		}
		return value.Array(elems...)
	}
	if s.Table != "" {
		if translated, ok := m.Tables[s.Table][textOf(v)]; ok {
			return translated
		}
	}
	if (s.Int || s.Add != 0) && v.Kind() != value.KindNull {
		n, ok := new(big.Int).SetString(textOf(v), 10)
		if !ok {
			m.failLine(s, "%s is not an integer", v.Brief(40))
		}
		v = value.BigInt(n.Add(n, big.NewInt(int64(s.Add))))
	}
	if s.Prefix != "" && v.Kind() != value.KindNull {
		v = value.String(s.Prefix + textOf(v))
	}
	return v
}
