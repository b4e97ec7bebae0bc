package report

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

// mail is a spec in which nodes send numbers, and keep the last one received.
var mail = &specmap.Encoding{Name: "mail", Build: func(m *specmap.Model) {
	nodes, letter := value.Set(value.String("a"), value.String("b"), value.String("c")), value.Fields("from", "body")
	sent := specmap.NewVar[value.Value](m, "sent", value.Set())
	last := specmap.NewVar[value.Value](
		m,
		"last",
		value.FunctionOf(nodes, func(value.Value) value.Value { return value.Int(0) }),
	)
	node, body := specmap.Arg[value.Value]{
		Name: "n",
		In:   nodes,
	}, specmap.Arg[value.Value]{
		Name: "v",
		In:   specmap.AnyBut(value.Model("None")),
	}
	specmap.Action2(m, "Send", node, body, func(s *specmap.State, n, v value.Value) { sent.Add(s, letter.New(n, v)) })
	specmap.Action1(m, "Receive", node, func(s *specmap.State, n value.Value) {
		if picked, ok := sent.Pick(s, "m"); ok {
			last.At(n).Set(s, specmap.Field[value.Value](picked, "body"))
		}
	})
	specmap.Action2(m, "Reply", node, body, func(s *specmap.State, n, v value.Value) {
		s.Require("v is the last value received", last.At(n).Get(s).Equal(v))
	})
}}

func send(node string, body any) string {
	return fmt.Sprintf(`{"logger":%q,"event":"Send","event_args":[%[1]q,%v],"source":"mail.go:10"}`, node, body)
}

func receive(node, from string, body any) string {
	return fmt.Sprintf(
		`{"logger":%q,"event":"Receive","event_args":[%[1]q],"bind":{"m":{"from":%q,"body":%v}},"source":"mail.go:20"}`,
		node,
		from,
		body,
	)
}

func reply(node string, body any) string {
	return fmt.Sprintf(`{"logger":%q,"event":"Reply","event_args":[%[1]q,%v],"source":"mail.go:30"}`, node, body)
}

// with adds keys to an event.
func with(keys, event string) string { return "{" + keys + "," + event[1:] }

// chatter returns n events in which a and c pass each other numbers.
func chatter(n int) (events []string) {
	for i := 1; len(events) < n; i++ {
		events = append(events, send("a", i), receive("c", "a", i), send("c", -i), receive("a", "c", -i))
	}
	return events[:n]
}

func record(t testing.TB, options validator.Options, events ...string) *validator.Result {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mail.ndjson")
	if err := os.WriteFile(path, []byte(strings.Join(events, "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	options.Record = true
	return validator.Validate(t.Context(), mail, []string{path}, options)
}

func written(t testing.TB, write func(io.Writer, ...*validator.Result) error, results ...*validator.Result) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b, results...); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// dataOf reads back the data that a page holds.
func dataOf(t *testing.T, results ...*validator.Result) (data htmlReport) {
	t.Helper()
	_, text, _ := strings.Cut(written(t, HTML, results...), `<script id="data" type="application/json">`)
	text, _, _ = strings.Cut(text, "</script>")
	if err := json.Unmarshal([]byte(text), &data); err != nil {
		t.Fatal(err)
	}
	return data
}

func unpack[T any](t *testing.T, data packed) (content T) {
	t.Helper()
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		err = json.NewDecoder(unzipped).Decode(&content)
	}
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func timelineOf(t *testing.T, r *validator.Result) timeline {
	t.Helper()
	return unpack[timeline](t, dataOf(t, r).Runs[0].Timeline)
}

// statesAsResult is a counterexample that goes through values of one variable.
func statesAsResult(values ...value.Value) *validator.Result {
	r := &validator.Result{
		Trace: "model", Verdict: validator.Rejected,
		Failure: &validator.Failure{Kind: "deadlock", Reasons: []validator.Reason{{Title: "no step is possible"}}},
		States:  new(len(values)), Depth: new(len(values)), Vars: []string{"x"},
	}
	for _, v := range values {
		r.Steps = append(r.Steps, validator.Step{Call: "Next", State: []value.Value{v}})
	}
	return r
}
