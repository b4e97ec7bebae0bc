package mapping_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func read(text string) (*mapping.Mapper, error) {
	m, err := specmap.ReadMapping("m", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return mapping.New(m)
}

// convert returns the trace that a mapping makes of a log, up to the first error.
func convert(text string, log ...string) string {
	var out strings.Builder
	m, err := read(text)
	joiner := mapping.NewJoiner()
	for i := 0; i < len(log) && err == nil; i++ {
		var e *tracefmt.Event
		var role mapping.Role
		if e, role, err = m.Map(records.Record{Text: log[i]}); e != nil && err == nil {
			e, err = joiner.Join(e, role)
		}
		if e != nil && err == nil {
			err = tracefmt.NewWriter(&out).Write(e)
		}
	}
	if err != nil {
		out.WriteString(err.Error())
	}
	return strings.TrimSpace(out.String())
}

func TestVersion1KeepsItsMeaning(t *testing.T) {
	text, err := textfile.Read("testdata/version1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	got := convert(
		text,
		"starting",
		`{"msg":"tock"}`,
		`{"msg":"stored","node":1,"shard":7,"t":1,"entry":"e"}`,
		`{"msg":"elected","node":1,"shard":7,"t":2,"term":"4","role":"LEADER","votes":{"by":[2]}}`,
		`{"msg":"call","shard":7,"t":3,"name":"Go"}`,
	)
	want := `{"clock":2,"logger":"n1","instance":"7","event":"Win","event_args":["n1",5,[1]],"bind":{"q":[2]},` +
		`"log":[{"op":"AppendElement","path":[],"args":["e"]}],"role":[{"op":"Update","path":["n1"],` +
		`"args":["leader"]}]}` + "\n" +
		`{"clock":3,"instance":"7","event":"Go"}`
	if got != want {
		t.Fatalf("got\n%s\nwant\n%s", got, want)
	}
	m, _ := read(text)
	e, _, err := m.Map(records.Record{Text: `{"msg":"lost","shard":7,"t":4}`})
	if err != nil || len(e.Ways) != 2 || e.Ways[1][0].When != "TRUE" || e.Ways[1][1].ArgExprs[0] != "1" {
		t.Errorf("got %+v and %v", e, err)
	}
	got = fmt.Sprint(m.Constants["None"], m.Complete, m.Hidden.Actions, m.Hidden.Max)
	if got != "None [role] [Tick] 2" {
		t.Errorf("got %s", got)
	}
}

const (
	rules = "rules:\n- match: {msg: go on}\n  action: A\n  args: [req.id]\n"
	line  = `{"msg":"go on","req":{"id":3}}`
	event = `{"event":"A","event_args":[3]}`
)

func TestFormsOfALogLine(t *testing.T) {
	for text, want := range map[string]string{
		line:                                 event,
		`{"msg":"go on","req.id":3}`:         event,
		"2024/01/02 {x} " + line:             event,
		"\x1b[36mweb-1  |\x1b[0m " + line:    event,
		`level=INFO msg="go on" req.id=3`:    event,
		"goroutine 1 [running]:":             "",
		`{"msg":"go on","req":{"id":3`:       "broken JSON: it ends before ',' or '}'",
		`{"msg":"go on","msg":"stop"}`:       `duplicate key "msg"`,
		`{"msg":"stop","msg":"go on"}`:       `duplicate key "msg"`,
		`{"msg":"go on","request":{"id":3}}`: "the line has no field req.id",
	} {
		if got := convert(rules, text); !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("%q\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestFormsOfAMapping(t *testing.T) {
	aliases := "constants:\n  a0: &a0 " + strings.Repeat("x", 1000) + "\n"
	for i := range 20 {
		aliases += fmt.Sprintf("  a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for text, want := range map[string]string{
		"---\n" + rules + "---\n":                        event,
		"kind: 'msg' # caf\xe9\n" + rules:                event,
		`{"rules": [{"action": "A", "args": "req.id"}]}`: event,
		"rules:\n- &r {match: &m {msg: go on, k: 1}, action: B, args: [req.id]}\n" +
			"- {<<: *r, match: {msg: go on}, action: A}": event,
		"rules:\n- {match: &m {msg: go on}, has: k, drop: true}\n" +
			"- {match: {<<: [*m]}, action: A, args: req.id}": event,
		"kind: &k msg\nrules:\n- {match: {*k : go on}, action: A, " +
			"args: req.id}": event,
		"":                               "m: the mapping is empty",
		"version: 2":                     "m:1: the mapping has version 2",
		rules + "  actoin: B":            `m:5: unknown key "actoin"; did you mean action?`,
		rules + "  action: B":            `m:5: duplicate key "action"`,
		rules + "  when: caf\xe9":        "m:5: the text here is not UTF-8",
		rules + "- action:\n  args: [a]": "m:5: a value is missing",
		rules + "- has: k":               "m:5: the rule needs an action",
		rules + "\twhen: x":              "indent with spaces",
		"rules:\n\t- action: A": "m:2: broken YAML: found character that cannot start any token; " +
			"indent with spaces",
		rules + "---\n" + rules:              "m:5: a mapping is one YAML document",
		"&a {<<: *a}":                        "too large or too deep",
		aliases:                              "too large or too deep",
		strings.Repeat("# comment\n", 1<<18): "m: the mapping is larger than the limit",
	} {
		if got := convert(text, line); !strings.Contains(got, want) {
			t.Errorf("%.200q\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestHeldArgumentIsNeverDropped(t *testing.T) {
	for rules, want := range map[string]string{
		"{match: {msg: a}, hold: true, args: [n]}, {match: {msg: b}, action: A, " +
			"args: [n]}": "a value of its own",
		"{match: {msg: a}, hold: true, args: [n]}, {match: {msg: b}, action: A, args: " +
			"[{tla: x}]}": "a value of its own",
		"{match: {msg: a}, hold: true, args: [n]}, {match: {msg: b}, action: A}": `"event_args":[1]`,
	} {
		if got := convert("rules: ["+rules+"]", `{"msg":"a","n":1}`, `{"msg":"b","n":2}`); !strings.Contains(
			got,
			want,
		) {
			t.Errorf("%s: got %s, want %s", rules, got, want)
		}
	}
}
