package report

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/tlatrace/tlatrace/validator"
)

const hostile = "::warning::</script><img src=x onerror=alert(1)><!--<script>]]>&amp;{{script}}%s##[error]" +
	"\x1b[2J\x1b]0;title\a\u009b31m\x00\x7f\r\n::error::forged\u202e\u2028\ufffe\U000e0001"

// hostileResults has hostile text in each field, in results of each verdict.
func hostileResults(t *testing.T) []*validator.Result {
	encoded, err := json.Marshal(hostile)
	if err != nil {
		t.Fatal(err)
	}
	fill := func(event string) string {
		return strings.ReplaceAll(with(`"logger":@,"instance":@,"desc":@,"source":@,"trace_id":@,"span_id":@,@:@`,
			event), "@", string(encoded))
	}
	sent, received := fill(
		`{"event":"Send","event_args":["a",{@:@}]}`,
	), fill(
		`{"event":"Receive","event_args":["b"],"bind":{"m":{"from":"a","body":{@:@}}}}`,
	)
	var results []*validator.Result
	for verdict, endings := range map[validator.Verdict][]string{
		validator.Accepted: {`{"event":"Stuttering"}`},
		validator.Rejected: {`{"event":@,"event_args":[@]}`, `{"event":"Reply","event_args":["b",@]}`,
			`{"event":"Receive","last":[{"op":"Update","path":["a"],"args":[@]}]}`},
		validator.Errored: {`{"sent":[{"op":@}]}`},
	} {
		for _, ending := range endings {
			r := record(t, validator.Options{}, sent, received, fill(ending))
			if r.Verdict != verdict {
				t.Fatalf("%s: %s, want %s", ending, oneLine(r), verdict)
			}
			results = append(results, r)
		}
	}
	results = append(
		results,
		&validator.Result{
			Verdict: validator.Inconclusive,
			Cutoff:  &validator.Cutoff{Reason: hostile, File: hostile, Line: 1},
		},
	)
	for _, r := range results {
		r.Trace, r.Spec, r.Unmatched = hostile, hostile, map[string]int{hostile: 1}
	}
	return results
}

func requireInert(t *testing.T, what, text string) {
	t.Helper()
	if i := strings.IndexFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }); i >= 0 {
		t.Fatalf("%s has a control character after %q", what, text[max(0, i-80):i+1])
	}
}

func TestHostileTextStaysTextOnATerminal(t *testing.T) {
	results := hostileResults(t)
	text := func(style Style) string {
		return written(
			t,
			func(w io.Writer, results ...*validator.Result) error { return Text(w, style, results...) },
			results...)
	}
	plain := text(Style{Coverage: true})
	if requireInert(t, "text", plain); !strings.Contains(plain, `</script><img src=x onerror=alert(1)>`) ||
		!strings.Contains(plain, `%s##[error]\x1b[2J`) {
		t.Errorf("the text is not spelled out:\n%s", plain)
	}
	requireInert(t, "coloured text",
		regexp.MustCompile("\x1b\\[[0-9;]+m").ReplaceAllString(text(Style{Color: true}), ""))

	var commands int
	for line := range strings.Lines(text(Style{GitHub: true})) {
		if strings.HasPrefix(line, "::error file=") {
			commands++
		} else if strings.HasPrefix(strings.TrimSpace(line), "::") || strings.Contains(line, "##[") {
			t.Errorf("a trace wrote the workflow command %q", line)
		}
	}
	if commands != len(results)-1 {
		t.Errorf("%d annotations, want one for each result that is not accepted", commands)
	}
	for _, r := range results {
		if r.Verdict == validator.Accepted {
			var b strings.Builder
			if err := State(t.Context(), &b, r, 2); err != nil {
				t.Fatal(err)
			}
			if err := History(&b, r, "last", -1); err != nil {
				t.Fatal(err)
			}
			requireInert(t, "a state", b.String())
		}
	}
}

func TestHostileTextStaysTextInJUnit(t *testing.T) {
	results := hostileResults(t)
	var parsed struct {
		Suite junitSuite `xml:"testsuite"`
	}
	if err := xml.Unmarshal([]byte(written(t, JUnit, results...)), &parsed); err != nil {
		t.Fatal(err)
	}
	if s := parsed.Suite; len(s.Cases) != len(results) || s.Failures != 3 || s.Errors != 2 {
		t.Fatalf("%d cases, %d failures and %d errors", len(s.Cases), s.Failures, s.Errors)
	}
	for _, c := range parsed.Suite.Cases {
		text := fmt.Sprint(c.Name, c.Class, c.File, c.Output, c.Failure, c.Error)
		if requireInert(t, "JUnit", text); !strings.Contains(c.Name, "<!--<script>]]>&amp;") {
			t.Errorf("the name is %q", c.Name)
		}
	}
}

func TestHostileTextSurvivesJSON(t *testing.T) {
	for _, r := range hostileResults(t) {
		text := written(t, JSON, r)
		requireInert(t, "JSON", text)
		var back validator.Result
		if err := json.Unmarshal([]byte(text), &back); err != nil || back.Trace != r.Trace {
			t.Errorf("read back %q, %v", back.Trace, err)
		}
	}
}

func TestHostileTextAddsNoMarkup(t *testing.T) {
	got, want := strings.Count(written(t, HTML, hostileResults(t)...), "<"), strings.Count(written(t, HTML), "<")
	if got != want {
		t.Errorf(`the page has %d of "<", and an empty one has %d`, got, want)
	}
}
