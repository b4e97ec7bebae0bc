package tracefmt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tla/value"
)

// parser turns a record into an event or a header.
type parser struct {
	jsonval.Scanner
	timed  bool // read the keys start and end
	keys   []string
	times  [2]string // the event's start and end
	doubts []string  // of the record, which the Decoder turns into warnings
	heads  jsonval.Memo[updateHead]

	// An event's small slices are cut from these, to save allocations.
	values  []value.Value
	updates []Update
	vars    []Var
}

func (p *parser) parse(r records.Record) (e *Event, h *Header, err error) {
	e = &Event{File: r.File, Line: r.Line, Text: r.Text}
	err = p.Run(r.Text, func() {
		if p.Peek() != '{' {
			p.Fail("expected a JSON object, found %.40q; a log with other text needs --map", r.Text)
		}
		if strings.Contains(r.Text, `#trace"`) {
			if h = p.header(); h != nil {
				e, h.File, h.Line = nil, r.File, r.Line
				return
			}
			p.Seek(0)
		}
		p.event(e)
	})
	return e, h, err
}

// key reads a key, which must not be in seen.
func (p *parser) key(seen *[]string) string {
	key := p.Key()
	if slices.Contains(*seen, key) {
		p.Fail("duplicate key %q", key)
	}
	if *seen = append(*seen, key); len(*seen) > 10_000 {
		p.Fail("an object has more keys than the limit of 10000")
	}
	return key
}

func (p *parser) header() *Header {
	starts, seen := map[string]int{}, []string{}
	for more := p.Open('{'); more; more = p.More('{') {
		key := p.key(&seen)
		starts[key] = p.Offset()
		p.Skip()
	}
	if !slices.Contains(seen, "#trace") {
		return nil
	}
	h, end := &Header{}, p.Offset()
	for _, key := range seen {
		switch p.Seek(starts[key]); key {
		case "#trace":
			if version := p.count(key); version != Version {
				p.Fail("the trace has format version %d, and this program reads version %d", version, Version)
			}
		case "spec":
			h.Spec = p.text(key)
		case "constants":
			h.Constants = map[string]value.Value{}
			for _, b := range p.bindings(key) {
				h.Constants[b.Name] = b.Value
			}
		case "complete":
			for more := p.opens('[', key, "a list of variables"); more; more = p.More('[') {
				h.Complete = append(h.Complete, p.text(key))
			}
		case "event", "event_args":
			p.Fail("a header cannot also be an event")
		default:
			near := diag.Nearest(key, []string{"constants", "complete"})
			if near != "" && len(key) > 6 && key[:4] == near[:4] {
				p.Fail("unknown header key %q; did you mean %s?", key, near)
			}
			for _, known := range []string{"spec", "constants", "complete"} {
				if diag.IsSlip(key, known) {
					p.doubts = append(p.doubts, fmt.Sprintf("the key %q is ignored; did you mean %s?", key, known))
				}
			}
			if p.Peek() == '[' && !strings.HasPrefix(p.Rest(), "[]") && p.atUpdates() {
				p.doubts = append(p.doubts,
					fmt.Sprintf("a header is no event, so the updates of %s were not checked", key))
			}
		}
	}
	p.Seek(end)
	return h
}

// opens enters an array or object; null counts as an empty one.
func (p *parser) opens(bracket byte, key, what string) bool {
	switch p.Peek() {
	case bracket, 0:
		return p.Open(bracket)
	case 'n':
		p.Skip()
	default:
		p.Fail("%q must be %s, not %.40s", key, what, p.Skip())
	}
	return false
}

func (p *parser) text(key string) string {
	if p.Peek() == '"' {
		return p.String()
	}
	if raw := p.Skip(); raw != "null" {
		p.Fail("%q must be a string, not %.40s", key, raw)
	}
	return ""
}

// label reads a name that may be written as any JSON value.
func (p *parser) label() string {
	if p.Peek() == '"' {
		return p.String()
	}
	if raw := p.Skip(); raw != "null" {
		return raw
	}
	return ""
}

func (p *parser) count(key string) int {
	if p.Peek() == '[' {
		p.Fail("%q must be an integer; a variable of that name goes under \"#vars\"", key)
	}
	v := p.Value()
	n, ok := v.SmallInt()
	if !ok {
		p.Fail("%q must be an integer, not %s", key, v.Brief(40))
	}
	return n
}

func (p *parser) bindings(key string) (all []Binding) {
	var seen []string
	for more := p.opens('{', key, "an object"); more; more = p.More('{') {
		all = append(all, Binding{p.key(&seen), p.Value()})
	}
	return all
}

// cut returns what fill appends to a slab, as a slice of its own.
func cut[T any](slab *[]T, fill func([]T) []T) []T {
	if cap(*slab) < 8 {
		*slab = make([]T, 0, 128)
	}
	all := fill(*slab)
	*slab = all[len(all):]
	return slices.Clip(all)
}

func (p *parser) list(key string) []value.Value {
	return cut(&p.values, func(into []value.Value) []value.Value {
		for more := p.opens('[', key, "a list"); more; more = p.More('[') {
			into = append(into, p.Value())
		}
		return into
	})
}

func (p *parser) event(e *Event) {
	p.keys, p.times = p.keys[:0], [2]string{}
	e.Vars = cut(&p.vars, func(into []Var) []Var {
		e.Vars = into
		for more := p.Open('{'); more; more = p.More('{') {
			p.field(e, p.key(&p.keys))
		}
		return e.Vars
	})
	if e.Name == "__exception" {
		p.Fail("the tracer failed here, so the trace is not whole: %s", e.Desc)
	}
	if e.Starts != "" && e.Outcome != Done {
		p.Fail("a first state is no operation, so it cannot have an \"#outcome\"")
	}
	if e.Outcome == Pending && e.Call == 0 {
		p.Fail("a pending operation needs a \"#call\", by which a later line can end it")
	}
	if e.Starts != "" && e.Loops {
		p.Fail("a first state is no step, so it cannot have a \"#loop\"")
	}
	if p.times != [2]string{} {
		var err error
		e.Timed, e.Written = true, &merge.Interval{}
		if e.Begin, e.End, err = e.Written.Read(p.times[0], p.times[1]); err != nil {
			p.Fail("%v", err)
		}
	}
}

func (p *parser) field(e *Event, key string) {
	switch key {
	case "event":
		if e.Name = p.text(key); e.Name == "" {
			p.doubts = append(p.doubts, `"event" is empty, which is read as not given: any action will do`)
		}
	case "event_args":
		e.Args = p.list(key)
	case "bind":
		e.Bind = p.bindings(key)
	case "clock":
		e.Clock, e.HasClock = p.count(key), true
	case "seq":
		if e.Seq = p.count(key); e.Seq == 0 {
			p.doubts = append(p.doubts, `"seq" is 0, which is read as not given: it counts from 1`)
		}
	case "vclock":
		e.VClock = map[string]int{}
		var seen []string
		for more := p.opens('{', key, "an object"); more; more = p.More('{') {
			e.VClock[p.key(&seen)] = p.count(key)
		}
	case "logger":
		e.Logger = p.shown(key)
	case "instance":
		e.Instance = p.shown(key)
	case "desc":
		e.Desc = p.shown(key)
	case "source":
		e.Source = p.shown(key)
	case "trace_id":
		e.TraceID = p.shown(key)
	case "span_id":
		e.SpanID = p.shown(key)
	case "#start":
		if e.Starts = Start(p.text(key)); e.Starts != Initial && e.Starts != MidRun {
			p.Fail("\"#start\" must be %q or %q", Initial, MidRun)
		}
	case "#loop":
		raw := p.Skip()
		if e.Loops = raw == "true"; !e.Loops && raw != "false" {
			p.Fail("%q must be true or false, not %.40s", key, raw)
		}
	case "#dump":
		if e.Dump = records.Dump(p.text(key)); e.Dump != records.ITF && e.Dump != records.TLC {
			p.Fail("%q must be %q or %q", key, records.ITF, records.TLC)
		}
	case "#outcome":
		e.Outcome = p.outcome(key)
	case "#call":
		if e.Call = p.count(key); e.Call == 0 {
			p.Fail("%q counts from 1", key)
		}
	case "#vars":
		for more := p.opens('{', key, "an object"); more; more = p.More('{') {
			p.variable(e, p.Key())
		}
	default:
		p.other(e, key)
	}
}

func (p *parser) time(key string) {
	switch text := p.label(); {
	case text == "":
		p.Fail("%q is empty; leave it out, or say \"#outcome\":\"unknown\" of a call that never returned", key)
	case key == "start":
		p.times[0] = text
	default:
		p.times[1] = text
	}
}

func (p *parser) outcome(key string) Outcome {
	outcome := Outcome(p.text(key))
	switch outcome {
	case "done":
		return Done
	case Done:
		p.doubts = append(p.doubts, `"#outcome" is empty, which is read as "done"`)
	case Failed, Unknown, Pending:
	default:
		p.Fail("%q must be \"done\", %q, %q or %q, not %.40q", key, Failed, Unknown, Pending, outcome)
	}
	return outcome
}

func (p *parser) shown(key string) string {
	if p.Peek() == '[' && p.atUpdates() {
		p.Fail("%q is a key of the format; a variable of that name goes under \"#vars\"", key)
	}
	return p.label()
}

func (p *parser) other(e *Event, key string) {
	switch {
	case p.Peek() == '[' && p.atUpdates():
		p.variable(e, key)
	case (key == "start" || key == "end") && (p.timed || isCall(e.Text)):
		p.time(key)
	default:
		p.Skip()
		e.Ignored = append(e.Ignored, key)
	}
}

// isCall reports whether a line is of an operation, whose times are always read.
func isCall(line string) bool {
	return strings.Contains(line, `"#call"`) && gjson.Get(line, `\#call`).Exists()
}

// atUpdates reports whether the list ahead is empty or starts with an update.
func (p *parser) atUpdates() bool {
	if strings.HasPrefix(p.Rest(), `[{"op":`) {
		return true
	}
	start := p.Offset()
	defer p.Seek(start)
	p.Seek(start + 1)
	if c := p.Peek(); c != '{' {
		return c == ']'
	}
	for p.Seek(p.Offset() + 1); p.Peek() == '"'; p.Seek(p.Offset() + 1) {
		if p.Key() == "op" {
			return true
		}
		if p.Skip(); p.Peek() != ',' {
			break
		}
	}
	return false
}

func (p *parser) variable(e *Event, name string) {
	if slices.ContainsFunc(e.Vars, func(v Var) bool { return v.Name == name }) {
		p.Fail("duplicate key %q", name)
	}
	e.Vars = append(e.Vars, Var{name, cut(&p.updates, func(into []Update) []Update {
		for more := p.opens('[', name, "a list of updates"); more; more = p.More('[') {
			into = append(into, p.update(name))
		}
		return into
	})})
}

// updateHead is the start of an update, up to the end of its path. Most lines repeat one.
type updateHead struct {
	op    string
	path  []value.Value
	arity int
}

// likelyHead returns the text up to the first closing bracket, if that is near.
func likelyHead(text string) string {
	return text[:strings.IndexByte(text[:min(len(text), 128)], ']')+1]
}

func (p *parser) update(name string) (u Update) {
	var seen [3]bool
	start, head := p.Offset(), likelyHead(p.Rest())
	slot, known := p.heads.Find(head)
	more, want := p.opens('{', name, "a list of updates"), -1
	if known {
		u.Op, want, seen = slot.Value.op, slot.Value.arity, [3]bool{true, true, false}
		u.Path = cut(&p.values, func(into []value.Value) []value.Value { return append(into, slot.Value.path...) })
		p.Seek(start + len(head))
		more = p.More('{')
	}
	for ; more; more = p.More('{') {
		key, which := p.Key(), 0
		switch key {
		case "op":
			u.Op = p.text(key)
		case "path":
			u.Path, which = p.list(key), 1
		case "args":
			u.Args, which = p.list(key), 2
		default:
			p.Fail("unknown key %q in an update of %s%s", key, name, diag.Suggest(key, []string{"op", "path", "args"}))
		}
		if seen[which] {
			p.Fail("duplicate key %q", key)
		}
		if seen[which] = true; seen == [3]bool{true, true, false} && p.Offset() == start+len(head) {
			if count, isOp := arity[u.Op]; isOp {
				slot.Keep(head, updateHead{strings.Clone(u.Op), slices.Clone(u.Path), count})
			}
		}
	}
	if len(u.Args) == want {
		return u
	}
	if err := u.Check(); err != nil {
		p.Fail("%s: %v", name, err)
	}
	return u
}
