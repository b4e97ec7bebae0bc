package validator_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/cli"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

const tankText = `
VARIABLES level, open
Init == level = 0 /\ open = FALSE
Open == ~open /\ open' = TRUE /\ UNCHANGED level
Close == open /\ open' = FALSE /\ UNCHANGED level
Fill(n) == open /\ level' = level + n /\ UNCHANGED open
Drain(n) == level >= n /\ level' = level - n /\ UNCHANGED open
Valve == Open \/ Close
Next == Valve \/ \E n \in 1..9 : Fill(n) \/ Drain(n)`

var tankSpec = moduleOf(tankText)

const tankRules = `
rules:
  - {match: {msg: open}, action: Open}
  - {match: {msg: close}, action: Close}
  - {match: {msg: fill}, action: Fill, args: [n]}
  - {match: {msg: drain}, action: Drain, args: [n]}
`

func otlpSpan(id int, line string) string {
	return fmt.Sprintf(
		`{"resourceSpans":[{"scopeSpans":[{"spans":[{"traceId":"t","spanId":"%d","name":"work","events":[`+
			`{"name":"step","attributes":[{"key":"tlatrace.line","value":{"stringValue":%s}}]}]}]}]}]}`,
		id,
		strconv.Quote(line),
	)
}

// Each log has a ? that is filled in once to make it good and once to make it bad.
func TestLogsOfOtherShapes(t *testing.T) {
	for _, c := range []struct {
		name, mapping string
		options       validator.Options
		log           []string
		good, bad     string
		line          int
	}{
		{name: "sequence", mapping: tankRules +
			`  - {match: {msg: pour}, sequence: [{action: Open}, {action: Fill, args: [n]}, {action: Close}],
      updates: [{var: level, op: Add, value: by}]}`,
			log:  []string{`{"msg":"pour","n":2,"by":2}`, `{"msg":"pour","n":3,"by":?}`, `{"msg":"drain","n":5}`},
			good: "3", bad: "4", line: 2},
		{name: "alternatives", mapping: tankRules +
			`  - {match: {msg: move}, one_of: [{action: Fill, args: [n]}, {action: Drain, args: [n]},
     {action: Stuttering}]}
  - {match: {msg: gauge}, action: Stuttering, updates: [{var: level, op: Observe, value: n}]}`,
			log: []string{`{"msg":"open"}`, `{"msg":"move","n":5}`, `{"msg":"move","n":2}`, `{"msg":"move","n":9}`,
				`{"msg":"gauge","n":?}`, `{"msg":"close"}`},
			good: "3", bad: "4", line: 5},
		{name: "merged events", mapping: "logger: who" + tankRules +
			`  - {match: {msg: gauge}, hold: true, updates: [{var: level, value: n}]}`,
			log: []string{`{"msg":"gauge","who":"a","n":?}`, `{"msg":"open","who":"b"}`,
				`{"msg":"fill","who":"a","n":4}`, `{"msg":"close","who":"b"}`},
			good: "4", bad: "5", line: 3},
		{name: "a held argument before alternatives", mapping: tankRules +
			`  - {match: {msg: amount}, hold: true, args: [n]}
  - {match: {msg: move}, one_of: [{action: Fill}, {action: Drain}], updates: [{var: level, value: n}]}`,
			log: []string{`{"msg":"open"}`, `{"msg":"amount","n":?}`, `{"msg":"move","n":4}`}, good: "4", bad: "5",
			line: 3},
		{name: "hidden steps by name", mapping: "hidden: {actions: [Open], max: 2}" + tankRules,
			log:  []string{`{"msg":"fill","n":2}`, `{"msg":"close"}`, `{"msg":"fill","n":1}`, `{"msg":"drain","n":?}`},
			good: "3", bad: "4", line: 4},
		{name: "hidden steps by number", options: validator.Options{Hidden: 2},
			log: []string{`{"event":"Close","level":[{"op":"Update","args":[9]}]}`,
				`{"event":"Close","level":[{"op":"Update","args":[?]}]}`},
			good: "18", bad: "19", line: 2},
		{name: "mid-run start", mapping: tankRules +
			`  - {match: {msg: state}, starts: midrun, updates: [{var: level, value: n}, {var: open, value: open}]}`,
			log: []string{`{"msg":"state","n":?,"open":true}`, `{"msg":"close"}`, `{"msg":"drain","n":7}`}, good: "7",
			bad: "6", line: 3},
		{name: "vector clocks", mapping: "logger: who\nvclock: vc" + tankRules,
			log: []string{`{"msg":"open","who":"a","vc":{"a":1}}`, `{"msg":"close","who":"a","vc":{"a":2}}`,
				`{"msg":"fill","n":1,"who":"b","vc":{"a":?,"b":1}}`},
			good: "1", bad: "2", line: 3},
		{name: "skew", mapping: "logger: who\nstart: ts" + tankRules,
			options: validator.Options{Skew: new(2 * time.Second)},
			log: []string{`{"msg":"open","who":"a","ts":10}`, `{"msg":"close","who":"a","ts":20}`,
				`{"msg":"fill","n":1,"who":"b","ts":?}`},
			good: "22", bad: "22.001", line: 3},
		{name: "OTLP", log: []string{
			otlpSpan(1, `{"clock":2,"event":"Fill","event_args":[4]}`), otlpSpan(2,
				`{"clock":3,"event":"Drain","event_args":[?]}`), otlpSpan(3, `{"clock":1,"event":"Open"}`),
		}, good: "4", bad: "5", line: 2},
		{name: "ITF", log: []string{
			`{"#meta":{"format":"ITF"},"vars":["level","open"],"states":[`, `{"level":{"#bigint":"0"},"open":false},`,
			`{"level":{"#bigint":"0"},"open":true},`, `{"level":{"#bigint":"?"},"open":true},`,
			`{"level":{"#bigint":"9"},"open":false}]}`,
		}, good: "9", bad: "10", line: 4},
		{name: "ITF's first state",
			log: []string{`{"#meta":{"format":"ITF"},"vars":["level","open"],"states":[`,
				`{"level":?,"open":false}]}`}, good: "0", bad: "1", line: 2},
		{name: "slog", mapping: tankRules, log: []string{
			`{"time":"2026-01-02T03:04:05Z","level":"INFO","msg":"open"}`,
			`time=2026-01-02T03:04:06Z level=INFO msg=fill n=2`, `time=2026-01-02T03:04:07Z level=INFO msg="drain" n=?`,
		}, good: "2", bad: "3", line: 3},
		{name: "zap", mapping: tankRules, log: []string{
			`{"level":"info","ts":1767323045.1,"caller":"t/t.go:9","msg":"open"}`,
			`{"level":"info","ts":1767323045.2,"caller":"t/t.go:12","msg":"fill","n":?}`,
		}, good: "9", bad: "10", line: 2},
		{name: "zerolog", mapping: strings.ReplaceAll(tankRules, "msg", "message"), log: []string{
			`{"level":"info","time":1767323045,"message":"open"}`, `{"level":"info","time":1767323046,"message":"?"}`,
		}, good: "close", bad: "open", line: 2},
		{name: "text prefixes", mapping: tankRules, log: []string{
			`=== RUN   TestTank`, `    tank_test.go:12: {"msg":"open"}`, "\x1b[36mtank-1  |\x1b[0m " +
				`{"msg":"fill","n":2}`, `tank-2  | {"msg":"drain","n":?}`, `PASS`,
		}, good: "2", bad: "3", line: 4},
		{name: "TLA+ argument", mapping: tankRules +
			`  - {match: {msg: upto}, action: Fill, args: [{tla: "line.n - level"}]}`,
			log: []string{`{"msg":"open"}`, `{"msg":"upto","n":8}`, `{"msg":"upto","n":?}`}, good: "17", bad: "8",
			line: 3},
		{name: "TLA+ condition", mapping: tankRules +
			`  - {match: {msg: full}, action: Close, when: "level = line.n"}`,
			log: []string{`{"msg":"open"}`, `{"msg":"fill","n":8}`, `{"msg":"full","n":?}`}, good: "8", bad: "7",
			line: 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.mapping != "" {
				c.options.Mapping = parseMapping(t, c.mapping)
			}
			log := ndjson(c.log...)
			expectOutcome(t, tankSpec, strings.Replace(log, "?", c.good, 1), c.options, "accepted")
			expectOutcome(t, tankSpec, strings.Replace(log, "?", c.bad, 1), c.options, fmt.Sprint("step at ", c.line))
		})
	}
}

func TestUnmatchedLinesAreCounted(t *testing.T) {
	o := validator.Options{Mapping: parseMapping(t, tankRules+"  - {match: {msg: ping}, drop: true}")}
	noise := ndjson(`{"msg":"leak"}`, `starting`, `{"msg":"ping"}`, `{"msg":"leak"}`)
	r := expectOutcome(t, tankSpec, noise+`{"msg":"open"}`, o, "accepted")
	if want := map[string]int{"leak": 2, "(not JSON)": 1}; !maps.Equal(r.Unmatched, want) || r.Events != 1 {
		t.Errorf("got %d events and %v, want 1 and %v", r.Events, r.Unmatched, want)
	}
	if r = validateText(t, tankSpec, noise, o); r.Verdict != validator.Errored {
		t.Errorf("a log of which no line was checked is %s", r.Verdict)
	}
}

// runCommand runs the command in a folder that holds the tank and these files.
func runCommand(t *testing.T, command string, files ...string) (output string, exit int) {
	t.Helper()
	dir := testenv.Write(t, append(files, "M.tla", "---- MODULE M ----\nEXTENDS Integers"+tankText+"\n====\n")...)
	args := strings.Fields(command + " --spec @M.tla")
	for i, arg := range args {
		if name, isFile := strings.CutPrefix(arg, "@"); isFile {
			args[i] = filepath.Join(dir, name)
		}
	}
	var out strings.Builder
	exit = cli.Run(t.Context(), args, strings.NewReader(""), &out, &out)
	return strings.ReplaceAll(out.String(), dir+string(os.PathSeparator), ""), exit
}

func TestMisspeltNamesInAMapping(t *testing.T) {
	for rule, nearest := range map[string]string{
		`{match: {msg: x}, acton: Open}`:                       "action",
		`{match: {msg: x}, action: Clsoe}`:                     "Close",
		`{match: {msg: x}, sequence: [{action: Drian}]}`:       "Drain",
		`{match: {msg: x}, updates: [{var: levle, value: n}]}`: "level",
	} {
		out, exit := runCommand(t, "validate --map @map.yaml @log", "map.yaml", tankRules+"  - "+rule, "log",
			`{"msg":"open"}`)
		if exit != 2 || !strings.Contains(out, "map.yaml:7") || !strings.Contains(out, nearest) {
			t.Errorf("%s: exit %d, and no word of line 7 and %s in %s", rule, exit, nearest, out)
		}
	}
}

func TestADraftMappingValidatesItsLog(t *testing.T) {
	log := ndjson(`{"level":"INFO","msg":"open"}`, `{"msg":"filled","amount":3}`, `{"msg":"heartbeat"}`,
		`{"msg":"drain","n":3}`)
	draft, exit := runCommand(t, "gen map @log", "log", log)
	if exit != 0 || !strings.Contains(draft, "heartbeat") ||
		!strings.Contains(draft, "UNMATCHED: no line for the action Close") {
		t.Fatalf("exit %d:\n%s", exit, draft)
	}
	o := validator.Options{Mapping: parseMapping(t, draft)}
	expectOutcome(t, tankSpec, log, o, "accepted")
	expectOutcome(t, tankSpec, strings.Replace(log, "3", "2", 1), o, "step at 4")
}

func TestMergedITFIsReadBack(t *testing.T) {
	itf, exit := runCommand(t, "merge --format itf @log", "log",
		ndjson(`{"event":"Open"}`, `{"event":"Fill"}`, `{"event":"Drain","event_args":[9]}`))
	if exit != 0 {
		t.Fatal(itf)
	}
	r := expectOutcome(t, tankSpec, itf, validator.Options{Record: true}, "accepted")
	var levels []int
	for _, step := range r.Steps {
		levels = append(levels, step.State[0].Int())
	}
	if !slices.Equal(levels, []int{0, 0, 9, 0}) || len(r.Coverage.Unlogged) > 0 {
		t.Errorf("got the levels %v from\n%s", levels, itf)
	}
}

func TestSwapHint(t *testing.T) {
	for _, c := range []struct{ steps, want, hint string }{
		{"a:Open a:Close b:Fill", "step at 3", "before -:2"},
		{"b:Fill a:Open", "step at 1", "after -:2"},
		{"a:Open a:Close a:Fill", "step at 3", "unlogged step: Open"},
		{"a:Open b:Drain a:Close", "step at 2", "unlogged step: Fill(1)"},
	} {
		var log string
		for i, step := range strings.Fields(c.steps) {
			log += fmt.Sprintf(`{"clock":%d,"logger":%q,"event":%q}`+"\n", i+1, step[:1], step[2:])
		}
		hints := expectOutcome(t, tankSpec, log, validator.Options{}, c.want).Failure.Hints
		if len(hints) != 1 || !strings.Contains(hints[0], c.hint) {
			t.Errorf("%s: got the hint %q, want %q", c.steps, hints, c.hint)
		}
	}
}

func TestHiddenStepsAreListed(t *testing.T) {
	r := expectOutcome(t, tankSpec, ndjson(`{"event":"Open"}`, `{"event":"Open"}`),
		validator.Options{Hidden: 3}, "accepted")
	if hidden := r.Coverage.Hidden; len(hidden) != 1 || hidden[0].Line != 2 || hidden[0].Call != "Close" {
		t.Errorf("got %v, want Close before line 2", hidden)
	}
}

func TestAGroupCountsInCoverage(t *testing.T) {
	r := expectOutcome(t, tankSpec, ndjson(`{"event":"Valve"}`, `{"event":"Valve"}`, `{"event":"Open"}`),
		validator.Options{}, "accepted")
	counts := map[string]int{}
	for _, a := range r.Coverage.Actions {
		counts[a.Name] = a.Count
	}
	if want := map[string]int{"Valve": 2, "Open": 2, "Close": 1, "Fill": 0, "Drain": 0}; !maps.Equal(counts, want) {
		t.Errorf("got %v, want %v", counts, want)
	}
}
