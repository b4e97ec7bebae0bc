package tracefmt_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tracefmt"
)

func firstEvent(line string) (*tracefmt.Event, error) {
	r, err := tracefmt.NewReader("t", strings.NewReader(line+"\n"), tracefmt.Options{Timed: true})
	if err != nil {
		return nil, err
	}
	return r.Next()
}

func TestOutcomesAreReadAndWritten(t *testing.T) {
	for line, want := range map[string]tracefmt.Outcome{
		`{"event":"A","outcome":"unknown"}`:                    tracefmt.Done,
		`{"event":"A","#outcome":"done"}`:                      tracefmt.Done,
		`{"event":"A","#outcome":"failed"}`:                    tracefmt.Failed,
		`{"event":"A","#outcome":"unknown","start":5,"end":0}`: tracefmt.Unknown,
	} {
		for range 2 {
			e, err := firstEvent(line)
			if err != nil || e.Outcome != want {
				t.Fatalf("%s: got %+v, %v; want the outcome %q", line, e, err, want)
			}
			var b strings.Builder
			if err := tracefmt.NewWriter(&b).Write(e); err != nil {
				t.Fatal(err)
			}
			line = b.String()
		}
	}
}

func TestBadOutcomesAreErrors(t *testing.T) {
	for line, want := range map[string]string{
		`{"#outcome":"info"}`:                       `"done", "failed", "unknown" or "pending", not "info"`,
		`{"#outcome":"unknown","#start":"initial"}`: "a first state is no operation",
	} {
		if _, err := firstEvent(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}
