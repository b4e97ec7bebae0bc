package otlp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/input/records/otlp"
	"github.com/tlatrace/tlatrace/tools/recordtest"
)

var want = recordtest.Want

func spans(each ...string) string {
	return `{"resourceSpans":[{"scopeSpans":[{"scope":{"name":"app"},"spans":[` + strings.Join(each, ",") + "]}]}]}\n"
}

func logs(each ...string) string {
	return `{"resourceLogs":[{"scopeLogs":[{"logRecords":[` + strings.Join(each, ",") + "]}]}]}\n"
}

func span(id, parent string, end int, more ...string) string {
	return fmt.Sprintf(`{"traceId":"AB","spanId":%q,"name":%[1]q,"parentSpanId":%q,"endTimeUnixNano":"%d"%s}`,
		id, parent, 1_700_000_000_000_000_000+end, strings.Join(more, ""))
}

func log(body string, at int) string {
	return fmt.Sprintf(`{"timeUnixNano":%d,"body":{"stringValue":%q}}`, at, body)
}

func foreign(texts ...string) []string {
	return recordtest.Read(records.Options{Foreign: true}, texts...)
}

func TestOtherSignalsArePassedOver(t *testing.T) {
	others := "{}\n" + `{"resourceMetrics":[]}` + "\n" + `{"resourceNovelties":[],"x":1}` + "\n"
	want(t, foreign(others+spans(span("a", "", 1))), `a:4 {"kind":"span","name":"a"`)
	want(t, foreign(others+`{"msg":"x"}`), "error a:4: the file starts as OTLP")
	want(t, foreign(strings.Replace(spans(span("a", "", 1)), "scopeSpans", "instrumentationLibrarySpans", 1)), "span")
	want(t, foreign(strings.Replace(spans(span("a", "", 1)), `"spans"`, `"spans":[],"spans"`, 1)),
		`error a:1: duplicate key "spans"`)
	for known, slip := range map[string]string{"resourceSpans": "resource_spans", `"spans"`: `"Spans"`} {
		want(t, foreign(spans(span("a", "", 1))+strings.Replace(spans(span("b", "", 2)), known, slip, 1)),
			"warning a:2: the key ...is ignored", `"name":"a"`)
	}
}

func TestFieldsOfASpan(t *testing.T) {
	more := `,"kind":"SPAN_KIND_SERVER","status":{"code":2,"message":"no"},"links":[{"traceId":"C","spanId":"D"}],` +
		`"events":[{"name":"e","timeUnixNano":"5"}]`
	want(t, foreign(spans(span("B", "A", 2, more), span("a", "0000", 3))),
		`"kind":"event","name":"e","start":"1970-01-01T00:00:00.000000005Z"..."span_name":"B"`,
		`"start":"1700000000000000002"..."trace_id":"ab","span_id":"b"..."scope":{"name":"app"...`+
			`"parent_span_id":"a","span_kind":2,"status":{"code":2,"message":"no"},"links":[{"trace_id":"c",`+
			`"span_id":"d"`,
		`"parent_span_id":"","span_kind":0,"status":{"code":0,`)
}

func TestAnyValue(t *testing.T) {
	for body, json := range map[string]string{
		`{"intValue":"-7"}`: "-7", `{"intValue":7}`: "7", `{"doubleValue":"1.5"}`: "1.5", `{}`: "null",
		`{"doubleValue":"NaN"}`: `"NaN"`, `{"new":1,"intValue":null,"boolValue":false}`: "false",
		`{"bytesValue":"AQ=="}`: `"AQ=="`,
		`{"kvlistValue":{"values":[{"key":"k","value":{"arrayValue":{"values":[{"intValue":"1"}]}}}]}}`: `{"k":[1]}`,
	} {
		want(t, foreign(logs(`{"severityNumber":9,"body":`+body+`}`)), `"severity_number":9,"body":`+json+"}")
	}
}

func TestZeroTimeIsUnknown(t *testing.T) {
	observed := `{"timeUnixNano":"0","observedTimeUnixNano":"2e0","body":{"stringValue":"b"}}`
	want(t, foreign(logs(log("c", 3), log("d", 0), observed, log("a", 1))),
		"warning a:1: ...has no time", `"name":"a"`, `"name":"b"`, `"name":"c"`, `"name":"d","trace_id"`)
}

func TestResentBatches(t *testing.T) {
	one := spans(span("a", "", 1))
	want(t, foreign(one+strings.ReplaceAll(one, "AB", "ab"), one), `a:1 ..."name":"a"`)
	want(t, foreign(one+spans(span("a", "", 2))), "a:1", "a:2")
	twice := logs(log("x", 1), log("x", 1))
	want(t, foreign(twice+twice), "warning a:2: ...taken as resent", "a:1", "a:1")
	want(t, foreign(twice+logs(log("x", 1), log("y", 2))), "warning a:2: ...taken as new", "a:1", "a:1", "a:2", "a:2")
	want(t, foreign(logs(log("x", 0))+logs(log("x", 0))), "a:1", "a:2")
}

// lines is the events of a span that hold the lines of logger p with these counts.
func lines(closes bool, seqs ...int) string {
	var events []string
	for i, seq := range seqs {
		line := fmt.Sprintf(`{"logger":"p","seq":%d,"clock":%[1]d}`, seq)
		if closes && i == len(seqs)-1 {
			line = strings.Replace(line, "}", `,"desc":"the tracer closes"}`, 1)
		}
		events = append(events, fmt.Sprintf(`{"attributes":[{"key":"tlatrace.line","value":{"stringValue":%q}}]}`,
			line))
	}
	return `,"events":[` + strings.Join(events, ",") + "]"
}

func TestHolesOnlyWarnWhereTheLinesAreWhole(t *testing.T) {
	read := func(each ...string) []string { return recordtest.Read(records.Options{}, spans(each...)) }
	const dropping = `,"droppedAttributesCount":2`
	want(t, read(span("a", "far", 1, lines(true, 2)), span("b", "", 2, dropping, lines(false, 1))),
		`warning a:1: span "b" dropped 2 attributes (2 such holes in all)`, `"seq":1`, `"seq":2`)
	want(t, read(span("a", "far", 1, lines(false, 1, 2))), "error a:1: the trace has holes: the parent")
	want(t, read(span("a", "", 1, dropping, lines(true, 1, 3))), "error a:1: the trace has holes: span")
	want(t, read(span("a", "", 1, lines(true, 1)), span("tlatrace line q", "gone", 1)), "error ...tlatrace line q")
	want(t, read(span("a", "", 1)), "error a: no span event has the attribute")
	want(t, foreign(spans(span("a", "far", 1))), "error a:1: the trace has holes")
}

func TestOneExportAtATime(t *testing.T) {
	run := &otlp.Run{Foreign: true}
	text := spans(span("b", "a", 3), span("c", "a", 2)) + spans(span("d", "", 1)) + spans(span("d", "", 1))
	want(t, recordtest.Read(records.Options{Batches: run}, text), `"name":"c"`, `"name":"b"`, `"name":"d"`)
	if err := run.Check(); err == nil || !strings.Contains(err.Error(), `the parent of span "b" is missing`) {
		t.Errorf("before the parent came: %v", err)
	}
	want(t, recordtest.Read(records.Options{Batches: run}, spans(span("a", "", 4))), `"name":"a"`)
	if err := run.Check(); err != nil {
		t.Errorf("after the parent came: %v", err)
	}
	want(t, recordtest.Read(records.Options{Batches: run}, spans(span("e", "", 5, `,"droppedEventsCount":1`))),
		`error a:1: the trace has holes: span "e" dropped 1 event`)
}
