package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

// describeRows gives each row as "lane call", with its kind and its senders.
func describeRows(rows []row) (lines []string) {
	for _, r := range rows {
		line := fmt.Sprint(r.Instance, " ", r.Lane, " ", r.Call, " ", r.Kind)
		if r.From != nil {
			line += fmt.Sprint(" from ", r.From)
		}
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

func TestRows(t *testing.T) {
	for name, c := range map[string]struct {
		hidden       int
		events, want []string
	}{
		"bind names a message": {
			events: []string{send("a", 1), send("a", 2), receive("b", "a", 1), reply("b", 2), receive("c", "a", 2)},
			want: []string{`Init initial`, `a Send("a", 1)`, `a Send("a", 2)`, `b Receive("b") from [1]`,
				`b Reply("b", 2) unexplained`, `c Receive("c") unexplained from [2]`},
		},
		"plain JSON names a message": {
			events: []string{send("a", `{"#set":[1,2]}`), receive("b", "a", "[2,1]")},
			want:   []string{`Init initial`, `a Send("a", {1, 2})`, `b Receive("b") from [1]`},
		},
		"instances keep apart": {
			events: []string{with(`"instance":"x"`, send("a", 1)), with(`"instance":"y"`, send("a", 1)),
				with(`"instance":"x"`, receive("b", "a", 1))},
			want: []string{`x Init initial`, `x a Send("a", 1)`, `y Init initial`, `y a Send("a", 1)`,
				`x b Receive("b") from [1]`},
		},
		"clocks show the direct sender only": {
			events: []string{
				with(`"vclock":{"a":1}`, send("a", 1)), with(`"vclock":{"a":2,"b":3}`, send("b", 2)),
				with(`"vclock":{"a":2,"b":4,"c":1}`, send("c", 3)), with(`"vclock":{"a":2,"b":4,"c":2}`, send("c", 4)),
			},
			want: []string{`Init initial`, `a Send("a", 1)`, `b Send("b", 2) from [1]`, `c Send("c", 3) from [2]`,
				`c Send("c", 4)`},
		},
		"with no logger the first argument is the lane": {
			events: []string{`{"event":"Send","event_args":["b",1]}`, `{"event":"Stuttering"}`},
			want:   []string{`Init initial`, `b Send("b", 1)`, `Stuttering`},
		},
		"a hidden step is in its own node's lane": {
			hidden: 1, events: []string{send("b", 1), send("a", 2), reply("b", 1)},
			want: []string{`Init initial`, `b Send("b", 1)`, `a Send("a", 2)`, `b Receive("b") hidden`,
				`b Reply("b", 1)`},
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := record(t, validator.Options{Hidden: c.hidden}, c.events...)
			if got := describeRows(timelineOf(t, r).Rows); !slices.Equal(got, c.want) {
				t.Errorf("%s\ngot  %q\nwant %q", oneLine(r), got, c.want)
			}
		})
	}
}

func TestTakingAMessageOutReceivesIt(t *testing.T) {
	letter := func(n int) value.Value { return value.Fields("body").New(value.Int(n)) }
	one, two, empty := letter(1), letter(2), value.Tuple()
	bag := func(ones, twos int) value.Value { return value.ShapeOf(one, two).New(value.Int(ones), value.Int(twos)) }
	for name, states := range map[string][]value.Value{
		"set":   {value.Set(), value.Set(one), value.Set(one, two), value.Set(two)},
		"queue": {empty, value.Tuple(one), value.Tuple(one, two), value.Tuple(two)},
		"bag":   {empty, empty.Put(one, value.Int(1)), bag(1, 1), bag(0, 1)},
	} {
		want := []string{"Next initial", "Next", "Next", "Next from [1]"}
		if got := describeRows(timelineOf(t, statesAsResult(states...)).Rows); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestCausesLeaveOutWhatTheFailureNeverHeardOf(t *testing.T) {
	got := timelineOf(t, record(t, validator.Options{},
		send("a", 1), send("c", 2), send("a", 3), receive("b", "a", 1), reply("b", 9), send("b", 4)))
	if want := []int{0, 1, 4, 5}; got.Failing != 5 || !slices.Equal(got.Causes, want) {
		t.Errorf("row %d fails because of %v, want 5 and %v", got.Failing, got.Causes, want)
	}
}

func TestCausesKeepEveryEarlierStepIfNoMessageIsKnown(t *testing.T) {
	got := timelineOf(t, record(t, validator.Options{}, send("a", 1), send("c", 2), reply("b", 9), send("b", 4)))
	if want := []int{0, 1, 2, 3}; !slices.Equal(got.Causes, want) {
		t.Errorf("the causes are %v, want %v", got.Causes, want)
	}
}

func TestStatesAreSentAsChanges(t *testing.T) {
	const events = 2400
	run := dataOf(t, record(t, validator.Options{}, chatter(events)...)).Runs[0]
	got := unpack[timeline](t, run.Timeline)
	for i, r := range got.Rows[1:] {
		if len(r.Changes) != 1 {
			t.Fatalf("event %d has the changes %v, want one", i+1, r.Changes)
		}
	}
	if most := events + 20; len(got.Values) > most { // a number and a letter for each send
		t.Errorf("%d values are stored, want at most %d", len(got.Values), most)
	}
	line := unpack[[]*logLine](t, run.Lines[events/linesPerChunk])[events%linesPerChunk]
	if want := chatter(events)[events-1]; line.Text != want || line.Source != "mail.go:20" ||
		!strings.HasSuffix(line.Place, fmt.Sprint(":", events)) {
		t.Errorf("the last line is %+v, want %s", line, want)
	}
}

func TestOnlyTheChangedKeysOfALargeFunctionAreSent(t *testing.T) {
	key := func(n int) value.Value { return value.String(fmt.Sprint("k", n)) }
	before := value.Tuple()
	for n := range 200 {
		before = before.Put(key(n), value.Int(n))
	}
	after := before.Delete(key(3)).Put(key(200), value.Int(0)).Put(key(90), value.Int(0))
	var got []string
	for _, c := range stateChanges([]string{"x"}, []value.Value{before}, []value.Value{after}) {
		got = append(got, fmt.Sprint(c.path, c.before, c.after))
	}
	if want := []string{`["k3"] 3 ?`, `["k200"] ? 0`, `["k90"] 90 0`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func BenchmarkHTML(b *testing.B) {
	r := record(b, validator.Options{}, chatter(100_000)...)
	for b.Loop() {
		b.ReportMetric(float64(len(written(b, HTML, r))), "page-bytes")
	}
}
