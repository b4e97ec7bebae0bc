// Package otlp reads the spans and log records of OTLP/JSON.
package otlp

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tracefmt/internal/split"
)

// lineAttribute holds a whole trace line, as the OpenTelemetry bridge emits it.
const lineAttribute = "tlatrace.line"

const holes = "the trace has holes: "

// otlp gathers the records of an OTLP/JSON file. Spans are exported when they
// end, so the file is read whole and then put in order.
type otlp struct {
	at      diag.Pos
	foreign bool // make a line of each span, event and log record, for a mapping
	found   []split.Record
	tree    *Run
	err     error
}

// Run holds the spans of all files of a run, since a span's parent is often
// another service's.
type Run struct {
	spans    map[string]bool
	parents  []otlpParent
	first    string // the name of the first OTLP file
	hasLines bool
}

// Check returns an error if the files that were read are not a whole run.
func (t *Run) Check(foreign bool) error {
	for _, parent := range t.parents {
		if !t.spans[parent.id] {
			return parent.at.Errorf(holes+"the parent of span %q is missing, as when it is sampled out",
				parent.child)
		}
	}
	if t.first != "" && !t.hasLines && !foreign {
		return diag.Pos{File: t.first}.Errorf("no span event has the attribute %s; other spans need --map", lineAttribute)
	}
	return nil
}

type otlpParent struct {
	id, child string
	at        diag.Pos
}

// Starts reports whether a file's first record is OTLP.
func Starts(r split.Record) bool { return r.HasList("resourceSpans") || r.HasList("resourceLogs") }

// Read returns the records of a file in order.
func Read(first split.Record, rest *split.Splitter, tree *Run, foreign bool) ([]split.Record, error) {
	if tree.spans == nil {
		tree.spans, tree.first = map[string]bool{}, rest.Name()
	}
	o := &otlp{foreign: foreign, tree: tree}
	for r, err := first, error(nil); !errors.Is(err, io.EOF); r, err = rest.Next() {
		if err == nil {
			err = r.Check(rest.Name())
		}
		if err != nil {
			return nil, err
		}
		o.at = diag.Pos{File: rest.Name(), Line: r.Line}
		if !Starts(r) && !gjson.Get(r.Text, "resourceMetrics").Exists() && strings.TrimSpace(r.Text) != "{}" {
			return nil, o.at.Errorf("the file starts as OTLP, and this line is not; give it a file of its own")
		}
		o.batch(r.Text, "resourceSpans", "scopeSpans", "spans", o.span)
		o.batch(r.Text, "resourceLogs", "scopeLogs", "logRecords", func(log, resource gjson.Result) {
			o.item("log", log, log, resource)
		})
	}
	tree.hasLines = tree.hasLines || len(o.found) > 0
	slices.SortStableFunc(o.found, func(a, b split.Record) int { return cmp.Compare(a.Rank, b.Rank) })
	return o.found, o.err
}

func (o *otlp) hole(format string, args ...any) {
	if o.err == nil {
		o.err = o.at.Errorf(holes+format, args...)
	}
}

func (o *otlp) batch(text, resources, scopes, items string, each func(item, resource gjson.Result)) {
	for _, resource := range gjson.Get(text, resources).Array() {
		for _, scope := range resource.Get(scopes).Array() {
			for _, item := range scope.Get(items).Array() {
				each(item, resource.Get("resource"))
			}
		}
	}
}

func (o *otlp) span(span, resource gjson.Result) {
	name, trace := span.Get("name").Str, span.Get("traceId").Str
	o.tree.spans[trace+span.Get("spanId").Str] = true
	if parent := span.Get("parentSpanId").Str; parent != "" {
		o.tree.parents = append(o.tree.parents, otlpParent{trace + parent, name, o.at})
	}
	if n := span.Get("droppedEventsCount").Int(); n > 0 {
		o.hole("span %q dropped %s", name, diag.Count(int(n), "event"))
	}
	o.item("span", span, span, resource)
	for _, event := range span.Get("events").Array() {
		o.item("event", event, span, resource)
	}
}

func (o *otlp) item(kind string, item, span, resource gjson.Result) {
	name := cmp.Or(item.Get("name").Str, item.Get("eventName").Str, item.Get("body.stringValue").Str)
	if n := item.Get("droppedAttributesCount").Int(); n > 0 {
		o.hole("%s %q dropped %s", kind, name, diag.Count(int(n), "attribute"))
	}
	if !o.foreign {
		line := item.Get(`attributes.#(key=="` + lineAttribute + `").value.stringValue`)
		if !line.Exists() {
			return
		}
		if jsonval.Check(line.Str) != nil {
			o.hole("the attribute %s of %s %q is cut short", lineAttribute, kind, name)
		}
		o.add(line.Str, logicalTime(line.Str))
		return
	}
	at := cmp.Or(item.Get("timeUnixNano").String(), item.Get("observedTimeUnixNano").String())
	start, end := cmp.Or(item.Get("startTimeUnixNano").String(), at), cmp.Or(item.Get("endTimeUnixNano").String(), at)
	text := []byte(`{"kind":"` + kind + `"`)
	for _, field := range [][2]string{
		{"name", name}, {"start", start}, {"end", end},
		{"trace_id", span.Get("traceId").Str}, {"span_id", span.Get("spanId").Str},
	} {
		text = jsonval.AppendString(append(text, `,"`+field[0]+`":`...), field[1])
	}
	text = append(text, `,"attributes":`+attributesJSON(item.Get("attributes"))...)
	text = append(text, `,"resource":`+attributesJSON(resource.Get("attributes"))+"}"...)
	order, _ := strconv.ParseInt(end, 10, 64) // an item with no time goes first
	o.add(string(text), order)
}

func (o *otlp) add(text string, rank int64) {
	o.found = append(o.found, split.Record{Text: text, Line: o.at.Line, Ranked: true, Rank: rank})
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

func attributesJSON(list gjson.Result) string {
	var fields []string
	for _, pair := range list.Array() {
		key := jsonval.AppendString(nil, pair.Get("key").Str)
		fields = append(fields, string(key)+":"+anyValueJSON(pair.Get("value")))
	}
	return "{" + strings.Join(fields, ",") + "}"
}

func anyValueJSON(v gjson.Result) string {
	text := "null"
	v.ForEach(func(kind, inner gjson.Result) bool {
		switch kind.Str {
		case "kvlistValue":
			text = attributesJSON(inner.Get("values"))
		case "arrayValue":
			var items []string
			for _, item := range inner.Get("values").Array() {
				items = append(items, anyValueJSON(item))
			}
			text = "[" + strings.Join(items, ",") + "]"
		case "intValue":
			text = inner.String()
		default:
			text = inner.Raw
		}
		return false
	})
	return text
}
