package tracefmt_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/tracefmt"
)

func TestITFStatesBecomeEvents(t *testing.T) {
	itf := lines(`{"#meta": {"format": "ITF"},`, `"params": ["N"], "vars": ["x"], "states": [`,
		`{"#meta": {"index": 0}, "N": 2, "x": {"#set": []}},`,
		`{"N": 2, "mbt::actionTaken": "Put",`, ` "x": {"#set": [{"#bigint": "7"}]}},`,
		`{"N": 2, "x": 0}`, `]}`)
	want := lines(`{"#trace":1,"constants":{"N":2}}`,
		`{"#start":"initial","#dump":"itf","x":[{"op":"Update","path":[],"args":[{"#set":[]}]}]}`,
		`{"#dump":"itf","event":"Put","x":[{"op":"Update","path":[],"args":[{"#set":[7]}]}]}`,
		`{"#dump":"itf","x":[{"op":"Update","path":[],"args":[0]}]}`)
	if got := rewrite(t, itf); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	outlines{
		"@a:3 Put@a:4 @a:6":                      {itf},
		"a:8: an ITF file holds one trace...":    {itf + itf},
		"a:6: the ITF state is not an object...": {strings.Replace(itf, `{"N": 2, "x": 0}`, `7`, 1)},
	}.check(t, tracefmt.Options{})
}

// span is an OTLP export of one span, whose events hold the trace lines.
func span(id, parent string, end int, traceLines ...string) string {
	var events []string
	for _, line := range traceLines {
		events = append(
			events,
			fmt.Sprintf(`{"name":"e","attributes":[{"key":"tlatrace.line","value":{"stringValue":%q}}]}`, line),
		)
	}
	return fmt.Sprintf(
		`{"resourceSpans":[{"scopeSpans":[{"spans":[{"traceId":"t","spanId":%q,"name":%[1]q,"parentSpanId":%q,`+
			`"endTimeUnixNano":"%d","events":[%s]}]}]}]}`+"\n",
		id,
		parent,
		end,
		strings.Join(events, ","),
	)
}

func TestOTLPFilesFormOneRun(t *testing.T) {
	const header = `{"#trace":1,"spec":"s"}`
	client := span("call", "", 9, header, stamped("A", "p", 1, 1), stamped("C", "p", 3, 2))
	server := span("serve", "call", 5, header, stamped("B", "q", 2, 1))
	outlines{
		"A@a:2 B@a:1 C@a:2": {server + client},
		"A@b:1 B@a:1 C@b:1": {server, client},
		"B@b:1":             {span("call", "", 9), server},
		"A@a:1 B@b:1 C@a:1": {
			span("s", "", 1, stamped("A", "p", 1, 1), stamped("C", "p", 3, 3)),
			span("r", "s", 1, stamped("B", "p", 2, 2)),
		},
		"A@a:2 B@a:1": {
			span("s", "", 1, `{"event":"B","vclock":{"p":2}}`) + span("r", "", 2, `{"event":"A","vclock":{"p":1}}`),
		},
	}.check(t, tracefmt.Options{})
}

func TestOTLPHolesAreErrors(t *testing.T) {
	whole := span("s", "", 1, stamped("A", "p", 1, 1))
	outlines{
		`b:1: the trace has holes: the parent of span "r"...`: {whole, span("r", "lost", 1)},
		`a:1: the trace has holes: span "s" dropped 2 events`: {
			strings.Replace(whole, `"events"`, `"droppedEventsCount":2,"events"`, 1),
		},
		"a:1: the trace has holes: the attribute tlatrace....": {span("s", "", 1, `{"event":`)},
		"b:1: a gap in seq...":                                 {whole, span("r", "s", 1, stamped("C", "p", 3, 3))},
		"a:2: broken JSON...":                                  {whole + whole[:40]},
		"a:2: the file starts as OTLP...":                      {whole + b},
		"a: no span event has the attribute...":                {span("s", "", 1)},
	}.check(t, tracefmt.Options{})
}

func TestForeignSpansMergeByTheirEnds(t *testing.T) {
	outlines{
		"inner@b:1 middle@a:2 outer@a:1": {
			span("outer", "", 30) + span("middle", "outer", 20),
			span("inner", "middle", 10),
		},
	}.check(
		t,
		tracefmt.Options{Convert: func(line string) (*tracefmt.Event, error) {
			return &tracefmt.Event{Step: tracefmt.Step{Name: gjson.Get(line, "name").Str}}, nil
		}},
	)
}
