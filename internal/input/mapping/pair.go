package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Pairer makes one record of the two lines of each call, before the rules see it. The nil Pairer, of a
// mapping without calls, changes nothing.
type Pairer struct {
	mapper *Mapper
	warn   func(error)
	open   map[caller]*call
	lines  int    // read so far, which is the time if the mapping gives none
	file   string // of the first line

	warned   bool
	prepared bool // some line was paired already, and has times of its own
}

type caller struct{ file, name string }

type call struct {
	records.Record
	line  line
	start int
}

// NewPairer returns the Pairer for one run.
func (m *Mapper) NewPairer(warn func(error)) *Pairer {
	if m == nil || m.Calls == nil {
		return nil
	}
	return &Pairer{mapper: m, warn: warn, open: map[caller]*call{}}
}

// Take returns the record that the rules are to see for this one. With none, the line has begun a call.
func (p *Pairer) Take(r records.Record) (_ records.Record, some bool, err error) {
	if p == nil || r.IsHeader() {
		return r, true, nil
	}
	l, err := p.mapper.splitLine(r.Text)
	// The mapper names any fault, and a shrunk log is paired already.
	if err != nil || l.json == "" || l.get(opPath).Exists() {
		p.prepared = p.prepared || l.get(opPath).Exists()
		return r, true, nil
	}
	defer func() { err = r.Fault(err) }()
	defer diag.Catch(&err)
	if p.lines++; p.mapper.OrdersByLine() && cmp.Or(p.file, r.File) != r.File {
		return r, false, errors.New(
			"the order of the lines is the time, so a history must be one file; give the mapping start and end")
	}
	p.file = r.File
	if err := checkKeys(gjson.Parse(l.json)); err != nil {
		return r, false, err
	}
	return p.pair(r, l)
}

func (p *Pairer) pair(r records.Record, l line) (_ records.Record, some bool, err error) {
	m := p.mapper
	by := caller{r.File, m.optional(m.caller(), l)}
	earlier, begins, outcome := p.open[by], fits(m.Calls.Begin, l), m.outcomeOf(l)
	switch {
	case !begins && outcome == "" && earlier != nil:
		outcome = amid
	case !begins && outcome == "":
		outcome = done
	case !m.hasCaller(l) || !begins && earlier == nil:
		outcome = stray
	case begins:
		if p.open[by] = (&call{r, l, p.lines}); earlier == nil {
			return r, false, nil
		}
		if !p.warned {
			p.warned = true
			p.warn(diag.Pos{File: r.File, Line: r.Line}.Errorf(
				"%s begins a call while the one at line %d is open, whose outcome was taken as unknown",
				by.name, earlier.Line))
		}
		return earlier.unfinished(), true, nil
	default:
		if err := p.checkSame(earlier, l); err != nil {
			return r, false, err
		}
		delete(p.open, by)
		return paired(r, l, &earlier.line, outcome, earlier.start, p.lines), true, nil
	}
	return paired(r, l, nil, outcome, p.lines, p.lines), true, nil
}

// checkSame refuses a line that seems to end another call than the one that is open.
func (p *Pairer) checkSame(c *call, end line) error {
	for _, path := range p.mapper.Calls.Same {
		if was, is := c.line.get(path), end.get(path); !was.Exists() {
			return fmt.Errorf("the call at line %d has no field %s", c.Line, path)
		} else if is.Exists() && !sameJSON(was, is) {
			return fmt.Errorf("%s is %.40s here, and %.40s in the call at line %d; are lines missing?",
				path, is.Raw, was.Raw, c.Line)
		}
	}
	return nil
}

// Finish returns the records of the calls that never ended: those of a file, or of all if it is "". They
// still count as open, since the caller may have yet to pass them on.
func (p *Pairer) Finish(file string) (left []records.Record) {
	if p == nil {
		return nil
	}
	for _, c := range slices.SortedFunc(maps.Values(p.open), func(a, b *call) int { return a.start - b.start }) {
		if cmp.Or(file, c.File) == c.File {
			left = append(left, c.unfinished())
		}
	}
	return left
}

// Open gives an event with only a place and a start for each call that has not ended.
func (p *Pairer) Open(yield func(*tracefmt.Event) bool) {
	if p == nil {
		return
	}
	for _, c := range p.open {
		e := &tracefmt.Event{File: c.File, Line: c.Line, Timed: true, Begin: int64(c.start), Outcome: tracefmt.Unknown}
		if start := cmp.Or(p.mapper.Start, p.mapper.End); start != nil {
			found := c.line.get(start.From)
			e.Written = &merge.Interval{}
			var err error
			if e.Begin, e.End, err = e.Written.Read(cmp.Or(found.Str, found.Raw), ""); err != nil {
				continue // a rule drops the call, or the mapper names the fault
			}
		}
		if !yield(e) {
			return
		}
	}
}

// NextStart returns the time of the next line if the order of the lines is the time, and otherwise 0.
func (p *Pairer) NextStart() int64 {
	if p == nil || p.prepared || !p.mapper.OrdersByLine() {
		return 0
	}
	return int64(p.lines) + 1
}

func (c *call) unfinished() records.Record {
	return paired(c.Record, c.line, &c.line, unknown, c.start, c.start)
}

// paired returns r with the fields of its line, those of the call's first line that it lacks, and ours.
func paired(r records.Record, l line, first *line, outcome string, start, end int) records.Record {
	text := make([]byte, 0, 3*len(l.json)+64)
	if l.prefix != "" {
		text = append(text, l.prefix+" | "...)
	}
	text = append(text, '{')
	has := map[string]bool{}
	add := func(json string) {
		for key, v := range gjson.Parse(json).ForEach {
			if !has[key.Str] {
				has[key.Str], text = true, append(text, key.Raw+":"+v.Raw+","...)
			}
		}
	}
	if add(l.json); first != nil {
		add(first.json)
		text = append(text, `"`+callPath+`":`+first.json+","...)
	}
	r.Text = string(fmt.Appendf(text, `"`+opPath+`":{"outcome":"%s","start":%d,"end":%d}}`, outcome, start, end))
	return r
}

func fits(match map[string][]string, l line) bool {
	return match != nil && matches(&specmap.Rule{Match: match}, l)
}

// outcomeOf returns how a line would end a call, or "" if it would not.
func (m *Mapper) outcomeOf(l line) string {
	switch c := m.Calls; {
	case fits(c.Unknown, l):
		return unknown
	case fits(c.Failed, l):
		return failed
	case fits(c.Done, l):
		return done
	}
	return ""
}

func (m *Mapper) caller() *specmap.Source { return cmp.Or(m.Calls.By, m.Logger) }

func (m *Mapper) hasCaller(l line) bool {
	return m.caller().From == "" || l.get(m.caller().From).Exists()
}
