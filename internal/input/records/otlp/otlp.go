// Package otlp reads the spans and log records of OTLP/JSON, as opentelemetry-proto defines it.
package otlp

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records/split"
	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// lineAttribute holds a whole trace line, as the OpenTelemetry bridge emits it.
const lineAttribute = "tlatrace.line"

// Starts reports whether a file's first record is OTLP, of any signal.
func Starts(r split.Record) bool {
	return slices.ContainsFunc([]string{"resourceSpans", "resourceLogs", "resourceMetrics", "resourceProfiles"},
		r.HasList)
}

// isExport also knows an empty export, and one of a signal that is yet to be defined.
func isExport(r split.Record) bool {
	export := gjson.Parse(r.Text)
	keys := export.Get("@keys").Array()
	isSignal := func(key gjson.Result) bool { return strings.HasPrefix(key.Str, "resource") && key.Str != "resource" }
	return export.IsObject() && (len(keys) == 0 || slices.ContainsFunc(keys, isSignal))
}

// file gathers the records of one file. Spans are exported when they end, so the file is read whole and
// then put in order.
type file struct {
	*Run
	at       diag.Pos
	found    []split.Record
	timeless diag.Pos // of the first item with no time
	timed    bool     // some item has one
	misspelt bool     // some key was, and has been warned of
	err      error

	resource, scope gjson.Result // of the items being read
}

// Read returns the records of one of the run's files, in order.
func (run *Run) Read(first split.Record, rest *split.Splitter) ([]split.Record, error) {
	run.begin(rest.Name())
	f := &file{Run: run}
	for r, err := first, error(nil); !errors.Is(err, io.EOF); r, err = rest.Next() {
		if err == nil {
			err = f.export(rest.Name(), r)
		}
		if err != nil {
			return nil, err
		}
	}
	return f.finish()
}

// ReadOne returns the records of one export of a run that is still going on. It keeps the run's memory bounded.
func (run *Run) ReadOne(name string, export split.Record) ([]split.Record, error) {
	run.begin(name)
	run.forget()
	f := &file{Run: run}
	if err := f.export(name, export); err != nil {
		return nil, err
	}
	if run.Foreign && run.dropping != nil { // no seq will show what was lost
		return nil, run.dropping.Errorf(holes+"%s", run.dropping.Message)
	}
	return f.finish()
}

func (f *file) export(name string, r split.Record) error {
	if err := r.Check(name); err != nil {
		return err
	}
	if f.at = (diag.Pos{File: name, Line: r.Line}); !isExport(r) {
		return f.at.Errorf("the file starts as OTLP, and this line is not; give it a file of its own")
	}
	f.exports++
	f.eachScope(r.Text, "Spans", "spans", f.spans)
	f.eachScope(r.Text, "Logs", "logRecords", f.logs)
	return nil
}

func (f *file) finish() ([]split.Record, error) {
	if f.timed && f.timeless.Line > 0 {
		f.Warn(f.timeless.Errorf("a span or log record has no time, and is placed after the one before it"))
	}
	f.hasLines = f.hasLines || len(f.found) > 0
	slices.SortStableFunc(f.found, func(a, b split.Record) int { return cmp.Compare(a.Rank, b.Rank) })
	return f.found, f.err
}

// list returns a repeated field. A key that is given twice would hide half of it.
func (f *file) list(message gjson.Result, key string) (items []gjson.Result) {
	seen := false
	for name, v := range message.ForEach {
		if name.Str != key {
			f.notePassedOver(name.Str, key)
			continue
		}
		if seen {
			f.fail(f.at.Errorf("duplicate key %q", key))
		}
		seen, items = true, v.Array()
	}
	return items
}

// notePassedOver warns of a field that may be the list known, spelt as OTLP/JSON does not allow.
func (f *file) notePassedOver(name, known string) {
	if !f.misspelt && diag.IsSlip(name, known) {
		f.misspelt = true
		f.Warn(f.at.Errorf("the key %q is ignored; did you mean %s?", name, known))
	}
}

func (f *file) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

func (f *file) eachScope(export, signal, items string, read func(items []gjson.Result)) {
	for _, resource := range f.list(gjson.Parse(export), "resource"+signal) {
		f.resource = resource.Get("resource")
		// Before version 0.15 a scope was called an instrumentation library.
		for _, scope := range append(f.list(resource, "scope"+signal),
			f.list(resource, "instrumentationLibrary"+signal)...) {
			f.scope = scope.Get("scope")
			read(f.list(scope, items))
		}
	}
}

// digest tells messages apart, whatever their layout.
func digest(parts ...gjson.Result) (sum [sha256.Size]byte) {
	h := sha256.New()
	for _, part := range parts {
		_, _ = io.WriteString(h, part.Get("@ugly").Raw+"\n") // a hash takes all
	}
	h.Sum(sum[:0])
	return sum
}

func (f *file) spans(spans []gjson.Result) {
	for _, span := range spans {
		id, name := idOf(span, "spanId"), span.Get("name").Str
		self := spanID{idOf(span, "traceId"), id}
		content := digest(span.Get("[name,startTimeUnixNano,endTimeUnixNano,attributes,events]"))
		if id != "" && slices.Contains(f.contentsOf(self), content) {
			continue // a client may send a batch again
		}
		f.noteSpan(self, content, spanID{self.trace, idOf(span, "parentSpanId")}, child{name, f.at})
		f.dropped(span, "droppedEventsCount", "span", name, "event")
		f.item("span", span, span)
		for _, event := range f.list(span, "events") {
			f.item("event", event, span)
		}
	}
}

// logs reads a batch of log records. They have no ids, so only a whole batch that comes again, times and
// all, is taken as resent.
func (f *file) logs(logs []gjson.Result) {
	sums, repeats := make([][sha256.Size]byte, len(logs)), 0
	for i, log := range logs {
		sums[i] = digest(f.resource, f.scope, log)
		export := cmp.Or(f.seen.logs[sums[i]], f.older.logs[sums[i]])
		if export != 0 && export != f.exports && timeOf(log, logTimes...) != 0 {
			repeats++
		}
	}
	switch {
	case repeats == 0:
	case repeats == len(logs):
		f.Warn(
			f.at.Errorf(
				"these log records repeat earlier ones, times included; they were taken as resent, and left out",
			),
		)
		return
	default:
		f.Warn(f.at.Errorf("some log records here repeat earlier ones, times included; they were taken as new"))
	}
	for i, log := range logs {
		f.seen.logs[sums[i]] = f.exports
		f.item("log", log, log)
	}
}

func (f *file) dropped(item gjson.Result, key, kind, name, what string) {
	if n := item.Get(key).Int(); n > 0 {
		f.drops++
		f.dropping = cmp.Or(f.dropping, f.at.Errorf("%s %q dropped %s", kind, name, diag.Count(int(n), what)))
	}
}

func (f *file) item(kind string, item, span gjson.Result) {
	name := cmp.Or(item.Get("name").Str, item.Get("eventName").Str, item.Get("body.stringValue").Str)
	f.dropped(item, "droppedAttributesCount", kind, name, "attribute")
	if f.Foreign {
		f.foreign(kind, name, item, span)
		return
	}
	for _, line := range item.Get(`attributes.#(key=="` + lineAttribute + `")#.value.stringValue`).Array() {
		if jsonval.Check(line.Str) != nil {
			f.fail(f.at.Errorf(holes+"the attribute %s of %s %q is cut short", lineAttribute, kind, name))
		}
		f.noteLine(line.Str)
		f.add(line.Str, logicalTime(line.Str))
	}
}

var logTimes = []string{"timeUnixNano", "observedTimeUnixNano"}

// foreign makes an object of an item's fields, for a mapping.
func (f *file) foreign(kind, name string, item, span gjson.Result) {
	start, end := timeOf(item, logTimes...), timeOf(item, logTimes...)
	if kind == "span" {
		start = timeOf(item, "startTimeUnixNano", "endTimeUnixNano")
		end = timeOf(item, "endTimeUnixNano", "startTimeUnixNano")
	}
	var o object
	o.text("kind", kind)
	o.text("name", name)
	o.time("start", start)
	o.time("end", end)
	o.text("trace_id", idOf(span, "traceId"))
	o.text("span_id", idOf(span, "spanId"))
	o.raw("attributes", attributes(item))
	o.raw("resource", attributes(f.resource))
	o.raw("scope", scopeOf(f.scope))
	switch kind {
	case "span":
		o.spanFields(span)
	case "event":
		o.text("span_name", span.Get("name").Str)
	default:
		o.logFields(item)
	}
	if f.timed = f.timed || end != 0; end == 0 {
		f.timeless = cmp.Or(f.timeless, f.at)
		if len(f.found) > 0 {
			end = f.found[len(f.found)-1].Rank
		}
	}
	f.add(o.String(), end)
}

func (f *file) add(text string, rank int64) {
	f.found = append(f.found, split.Record{Text: text, Line: f.at.Line, Ranked: true, Rank: rank})
}

// logicalTime is a line's clock, or else the sum of its vector clock.
func logicalTime(line string) (sum int64) {
	if clock := gjson.Get(line, "clock"); clock.Exists() {
		return clock.Int()
	}
	for _, count := range gjson.Get(line, "vclock.@values").Array() {
		sum += count.Int()
	}
	return sum
}
