package mapping

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// audit notes what of a mapping a log never used, and what of the log the mapping passed over.
type audit struct {
	taken  []bool          // by rule
	unseen []string        // the paths that no line has had yet
	keys   map[string]bool // of the first lines, to suggest a spelling
	lines  int

	holding  map[writer]*holding
	warnings []error
	warned   map[int]bool // by the rule that holds

	saidAmid, saidUnchecked bool
}

// holding is a held line that waits for its event.
type holding struct {
	at, passed diag.Pos // its place, and that of a line of the same writer that was then passed over
	rule       int
	related    bool // no field of its own sets the other line apart, as a level would
}

// optionalSources are those that a line may lack, by their keys.
func (m *Mapper) optionalSources() map[string]*specmap.Source {
	all := map[string]*specmap.Source{
		"logger":   m.Logger,
		"source":   m.Source,
		"trace_id": m.TraceID,
		"span_id":  m.SpanID,
	}
	all["kind"] = &specmap.Source{From: m.Kind, Line: m.Line}
	maps.DeleteFunc(all, func(_ string, s *specmap.Source) bool { return s == nil || s.From == "" })
	return all
}

// pathsOf returns the paths by which a rule chooses its lines.
func pathsOf(r *specmap.Rule) []string {
	return slices.Concat(slices.Sorted(maps.Keys(r.Match)), r.Has, r.Same)
}

func (m *Mapper) newAudit() audit {
	a := audit{taken: make([]bool, len(m.Rules)), keys: map[string]bool{}}
	a.holding, a.warned = map[writer]*holding{}, map[int]bool{}
	for i := range m.Rules {
		a.unseen = append(a.unseen, pathsOf(&m.Rules[i])...)
	}
	for _, s := range m.optionalSources() {
		a.unseen = append(a.unseen, s.From)
	}
	slices.Sort(a.unseen)
	a.unseen = slices.Compact(a.unseen)
	return a
}

// see notes a line, and the rule that took it or -1.
func (a *audit) see(l line, rule int) {
	if rule >= 0 {
		a.taken[rule] = true
	}
	a.unseen = slices.DeleteFunc(a.unseen, func(path string) bool { return l.get(path).Exists() })
	if a.lines++; a.lines <= 100 && len(a.unseen) > 0 {
		for key := range gjson.Parse(l.json).ForEach {
			a.keys[key.Str] = true
		}
	}
}

// passOver notes a line that makes no event. If a line of its writer is held, this may have been its call.
func (m *Mapper) passOver(at diag.Pos, l line, rule int) {
	if len(m.audit.holding) == 0 || l.json == "" {
		return
	}
	var of writer
	err := func() (err error) {
		defer diag.Catch(&err)
		of = writer{m.optional(m.Logger, l), m.optional(m.Instance, l)}
		return nil
	}()
	if h := m.audit.holding[of]; err == nil && h != nil && h.passed.Line == 0 {
		var paths []string
		if rule >= 0 {
			paths = pathsOf(&m.Rules[rule])
		}
		h.passed, h.related = at, len(paths) == 0 || slices.ContainsFunc(paths, func(path string) bool {
			return slices.Contains(pathsOf(&m.Rules[h.rule]), path)
		})
	}
}

// follow notes the event of a line, which joins any that is held.
func (m *Mapper) follow(e *tracefmt.Event, rule int) {
	a, of := &m.audit, writer{e.Logger, e.Instance}
	if h := a.holding[of]; h != nil && h.passed.Line > 0 && !a.warned[h.rule] {
		const text = "the line is held past %s, which makes no event, and joins %s; " +
			"if that was its call, map it to Stuttering"
		switch {
		case h.rule == rule && (h.related || e.Timed), h.related && e.Timed: // a second call, or a wrong start
			a.warned[h.rule], a.warnings = true, append(a.warnings, h.at.Errorf(text, h.passed, placeOf(e)))
		case h.related:
			a.warned[h.rule], a.warnings = true, append(a.warnings, h.at.Notef(text, h.passed, placeOf(e)))
		}
	}
	if m.Rules[rule].Hold {
		a.holding[of] = &holding{at: placeOf(e), rule: rule}
	} else {
		delete(a.holding, of)
	}
}

// Warnings says, once the log is read, what the mapping asked for in vain.
func (m *Mapper) Warnings() []error {
	a := &m.audit
	warnings := slices.Concat(m.blankWarnings(), a.warnings)
	lacks := func(path string) string {
		text := "no line has the field " + path
		if near := diag.Nearest(path, slices.Collect(maps.Keys(a.keys))); near != "" {
			text += "; did you mean " + near + "?"
		}
		return text
	}
	isUnseen := func(path string) bool { return slices.Contains(a.unseen, path) }
	sources := m.optionalSources()
	for _, key := range slices.Sorted(maps.Keys(sources)) {
		if s := sources[key]; isUnseen(s.From) {
			warnings = append(warnings, m.Pos(s.Line).Errorf("%s: %s", key, lacks(s.From)))
		}
	}
	for i := range m.Rules {
		r := &m.Rules[i]
		paths, at := pathsOf(r), m.Pos(r.Line)
		name := "this rule"
		if r.Action != "" {
			name = "the rule for " + r.Action
		}
		text := name + " took no line"
		if i := slices.IndexFunc(paths, isUnseen); i >= 0 {
			text += ": " + lacks(paths[i])
		}
		if dropsTheRest := r.Drop && len(paths) == 0; !a.taken[i] && !r.Optional && !dropsTheRest {
			warnings = append(warnings, at.Errorf("%s", text))
		}
	}
	return warnings
}

// blankMeanings says how an empty or zero value is read, for the keys at which that may surprise.
var blankMeanings = map[string]string{
	"match": "it rules out no line", "has": "it rules out no line", "action": "any action will do",
	"when": "it always holds", "after": "it always holds", "until": "the action is not repeated",
	"updates": "no variable is checked", "op": "it is Update", "table": "nothing is looked up",
	"starts": "the line is a step", "max": "the default holds", "within": "paths start at the line",
}

func (m *Mapper) blankWarnings() (warnings []error) {
	for _, blank := range m.Blanks {
		switch at, meaning := m.Pos(blank.Line), blankMeanings[blank.Key]; {
		case blank.InHidden && blank.Key == "actions":
			warnings = append(warnings, at.Notef("actions is empty, so no step may be hidden"))
		case meaning != "" && !blank.InHidden:
			warnings = append(warnings, at.Errorf("%s is empty or zero, which is read as not given: %s",
				blank.Key, meaning))
		}
	}
	return warnings
}

// HiddenBound returns how many unlogged steps may come before an event, given the caller's bound or 0.
func (m *Mapper) HiddenBound(given int) int {
	bound := cmp.Or(m.Hidden.Max, min(len(m.Hidden.Actions), 1))
	for _, blank := range m.Blanks {
		switch {
		case !blank.InHidden:
		case blank.Key == "actions":
			return 0
		case m.Hidden.Max == 0:
			bound = 0
		}
	}
	return cmp.Or(given, bound)
}
