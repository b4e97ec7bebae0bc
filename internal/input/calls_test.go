package input_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tools/testenv"
)

const (
	pairing = "logger: p\ncalls: {begin: {t: go}, done: {t: ok}, failed: {t: no}, unknown: {t: lost}, same: f}\n"
	text    = `pattern: '^(?P<p>\w+) (?P<t>\w+) (?P<f>\w+)(?: (?P<n>\S+))?(?: at (?P<at>\d+))?$'` + "\n"
	fills   = "rules: [{match: {f: noise}, drop: true, optional: true}, {action: Fill, args: [n]}]\n"
)

// operations returns each event of a log as "line logger args outcome start-end", and then any error.
func (r reading) operations(t *testing.T, lines ...string) (all []string) {
	t.Helper()
	r.Warn = func(warning error) { all = append(all, "warning "+warning.Error()) }
	s, err := r.open(t, lines...)
	for err == nil {
		e, next := s.Next()
		if err = next; err == nil {
			all = append(all, fmt.Sprintf("%d %s %v <%s> %d-%d", e.Line, e.Logger, e.Args, e.Outcome, e.Begin, e.End))
		}
	}
	if !errors.Is(err, io.EOF) {
		all = append(all, "error "+err.Error())
	}
	return all
}

func TestCallsArePairedByCaller(t *testing.T) {
	r := reading{mapping: pairing + text + fills}
	want(t, r.operations(t,
		"a go fill 1", "b go fill 2", "c go fill 3", "d go fill 4", "b ok fill 5",
		"a no fill", "c lost fill", "e now fill 6"),
		"5 b [5] <> 2-5", "6 a [1] <failed> 1-6", "7 c [3] <unknown> 3-", "8 e [6] <> 8-8", "4 d [4] <unknown> 4-")

	r.mapping = pairing + text + "rules: {action: Fill, args: [$call.n], outcome: done}"
	want(t, r.operations(t, "a go fill 1", "a no fill 2", "a go fill 3", "a lost fill 4"),
		"2 a [1] <> 1-2", "4 a [3] <unknown>")

	r.mapping = pairing + text + fills + "start: at\ntime_unit: ns"
	want(t, r.operations(t, "a go fill 1 at 20", "b go fill 2 at 10", "a ok fill at 30", "b lost fill at 40"),
		"3 a [1] <> 20-30", "4 b [2] <unknown> 10-")

	r.mapping = pairing + fills
	want(t, r.operations(t, `[{"p":1,"t":"go","f":"fill","n":1},{"p":1,"t":"ok"}]`), "1 1 [1] <> 1-2")
	want(t, r.operations(t, `{:p 1 :t :go :f :fill :n 1}`, `{:p 1 :t :ok}`), "2 1 [1] <> 1-2")
}

func TestNoLineOfAHistoryIsLostInSilence(t *testing.T) {
	r := reading{mapping: pairing + text + fills}
	want(t, r.operations(t, "a go fill 1", "a go fill 2", "a ok fill"),
		"warning -:2: a begins a call while the one at line 1 is open", "1 a [1] <unknown>", "3 a [2] <> 2-3")
	want(t, r.said(t, "a go fill 1", "a oops fill 1"), "warning -:2: the line does not end its caller's open call")
	want(t, r.said(t, "a ok fill 1"), "error -:1: the line ends a call that never began")
	want(t, r.said(t, "a go fill 1", "a ok noise"), `error -:2: f is "noise" here, and "fill" in the call at line 1`)
	want(t, r.said(t, `{"t":"go","f":"fill","n":1}`), "error -:1: the line has no field p")
	want(t, r.said(t, `{"p":1,"t":"go"}`, `{"p":1,"t":"ok"}`), "error -:2: the call at line 1 has no field f")
	want(t, r.said(t, `{"p":1,"t":"go","t":"ok"}`), `error -:1: duplicate key "t"`)
	want(t, r.said(t, `{"n":1,"$op":{"outcome":"done"}}`), "error -:1: the field $op is reserved")
	want(t, r.said(t, "{", "a now fill 1", "a now fill 2", "}"), "error -:2: broken JSON")
	want(t, r.said(t, "a lost noise", `{"t":"lost","f":"noise"}`, "{ text", "a now fill 1", `} {"a" 1}`))

	fillsOnly := reading{mapping: pairing + text + "rules: {match: {f: fill}, action: Fill, args: [n]}"}
	want(t, fillsOnly.said(t, "a go fill 1", "a ok fill", "a go sip", "a no sip", "a now chat"))
	for _, end := range []string{"a ok sip", "a lost sip"} {
		want(t, fillsOnly.said(t, "a go fill 1", "a ok fill", "a go sip", end),
			"warning -:4: no rule takes this operation")
	}
	want(t, r.said(t, "a go fill 1", "a no fill"), "warning -: no step is known to have taken place")

	r.Strict = true
	want(t, r.said(t, "a now fill 1", "a now, fill 2"), "warning -:2: no rule took or dropped this line")
	r.Skew = new(time.Second)
	want(t, r.said(t, "a now fill 1"), "error m:2: --skew needs times")
}

func TestTheOldestOpenCallIsKnown(t *testing.T) {
	lines := []string{"a go fill 1 at 9", "b go fill 2 at 4", "c go fill 3 at 10", "c ok fill at 11", "a ok fill at 12"}
	for keys, want := range map[string]string{
		"":                         "line 1 at 1, next 5",
		"start: at\ntime_unit: us": "line 2 at 4000, next 0",
	} {
		s, err := reading{mapping: pairing + text + fills + keys}.open(t, lines...)
		if err == nil {
			_, err = s.Next()
		}
		if err != nil {
			t.Fatal(err)
		}
		e := s.OldestCall()
		if got := fmt.Sprintf("line %d at %d, next %d", e.Line, e.Begin, s.NextStart()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALineThatBeginsAnOperationGivesWayToItsEnd(t *testing.T) {
	line := func(logger, outcome string, start int) string {
		return fmt.Sprintf(`{"logger":%q,"#call":1,"#outcome":%q,"start":%d,"event":"Drain"}`, logger, outcome, start)
	}
	want(t, plain.operations(t, line("a", "pending", 1), line("b", "pending", 2), line("a", "done", 1),
		line("b", "pending", 3)), "3 a [] <>", "2 b [] <unknown>", "4 b [] <unknown>")
}

func TestAHistoryWithoutTimesIsOneFile(t *testing.T) {
	m, err := specmap.ReadMapping("m", strings.NewReader(pairing+text+fills))
	if err != nil {
		t.Fatal(err)
	}
	dir := testenv.Write(t, "a.log", "a go fill 1\na ok fill\n", "b.log", "b go fill 1\n")
	if _, err = input.OpenTrace([]string{dir}, input.Options{Mapping: m}); err == nil {
		t.Fatal("two files were merged")
	}
	want(t, []string{err.Error()}, "b.log:1: the order of the lines is the time")
}

func TestFaultsOfAMappingOfCalls(t *testing.T) {
	for mapping, fault := range map[string]string{
		"pattern: '('":                         "pattern: error parsing regexp",
		"pattern: '(a)'":                       "gives no field",
		"calls: {begin: {a: b}}":               "calls needs begin and done",
		"calls: {begin: {a: b}, done: {a: c}}": "calls needs by",
		pairing + "clock: c":                   "cannot go with clock",
		pairing + "rules: {hold: true}":        "hold cannot go with calls",
		"rules: {action: Fill, outcome: ok}":   "outcome must be done, failed or unknown",
		"rules: {drop: true, outcome: done}":   "only a rule that makes a step has an outcome",
	} {
		want(t, reading{mapping: mapping}.said(t, "{}"), "error m:..."+fault)
	}
}
