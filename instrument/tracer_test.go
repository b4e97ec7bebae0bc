package instrument_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func TestEventReadsBack(t *testing.T) {
	var file string
	var line int
	trace, err := record(t, func(tr *instrument.Tracer) {
		event := tr.Action("Send", "p1", 3).Instance("key").Bind("m", 1).Bind("q", 2).Desc("why\xff").
			Update("state", 5, "p1", "bal").AddElement("msgs", "m").RemoveElement("msgs", "n").
			Observe("clock", 9).AppendElement("#log", 1).Apply("Put", "store", []any{1}, "k", "v").Unchanged("x", "seq")
		_, file, line, _ = runtime.Caller(0)
		event.Log()
	})
	events, readErr := readText(trace)
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	e := events[0]
	got := fmt.Sprintln(e.Name, e.Args, e.Instance, e.Bind, e.Desc, e.Logger, e.Seq, e.Clock, e.Source, e.Vars)
	want := fmt.Sprintf(`Send ["p1" 3] key [{m 1} {q 2}] why%c n1 1 1 %s:%d `, 0xFFFD, file, line+1) +
		`[{state [{Update ["p1" "bal"] [5]}]} {msgs [{AddElement [] ["m"]} {RemoveElement [] ["n"]}]} ` +
		`{store [{Put [1] ["k" "v"]}]} {x []} {clock [{Observe [] [9]}]} {#log [{AppendElement [] [1]}]} ` +
		`{seq []}]` + "\n"
	if got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestApplyAgreesWithTheReaderOnEveryOp(t *testing.T) {
	for op := range strings.FieldsSeq(`Update Init Unchanged Observe AddElement AddElements RemoveElement Clear
		AddToBag RemoveFromBag ClearBag AddElementToBag RemoveElementFromBag AppendElement PopFront Truncate
		SetKey ResetKey UpdateRec InitRec Put Delete Add Sub`) {
		var taken int
		for n := range 4 {
			trace, err := record(
				t,
				func(tr *instrument.Tracer) { tr.Action("").Apply(op, "x", nil, make([]any, n)...).Log() },
			)
			if _, readErr := readText(trace); (err == nil) != (readErr == nil) {
				t.Errorf("%s with %d arguments: tracer says %v, reader %v", op, n, err, readErr)
			} else if err == nil {
				taken++
			}
		}
		if taken != 1 {
			t.Errorf("%s is taken with %d different numbers of arguments", op, taken)
		}
	}
}

func TestMisuseIsReported(t *testing.T) {
	for want, log := range map[string]func(*instrument.Tracer){
		"unknown op":   func(tr *instrument.Tracer) { tr.Action("A").Apply("Push", "x", nil).Log() },
		"bound twice":  func(tr *instrument.Tracer) { tr.Action("A").Bind("m", 1).Bind("m", 1).Log() },
		"cannot name":  func(tr *instrument.Tracer) { tr.Action("A").Unchanged("").Log() },
		"the instance": func(tr *instrument.Tracer) { tr.Action("A").Instance(0.5).Log() },
		"logged twice": func(tr *instrument.Tracer) { e := tr.Action("A"); e.Log(); e.Update("x", 1).Log() },
		"after Close":  func(tr *instrument.Tracer) { _ = tr.Close(); tr.Action("A").Log() },
	} {
		_, err := record(t, log)
		wantError(t, err, want)
	}
	_, err := instrument.New("", instrument.Config{Dir: t.TempDir()})
	wantError(t, err, "not empty")
	_, err = instrument.New("n1", instrument.Config{Dir: t.TempDir(), Constants: map[string]any{"N": 0.5}})
	wantError(t, err, "constant N")
}

func TestHeaderIsDeterministic(t *testing.T) {
	const want = `{"#trace":1,"spec":"s","constants":{"F":{"#map":[[1,2],[3,4]]},"Order":{"#tup":[2,1]},` +
		`"P":["z","a"],"Q":[{"#set":["a","z"]}],"S":{"#set":[1,2]}},"complete":["a","b"]}` + "\n"
	for range 10 {
		var trace strings.Builder
		newTracer(
			t,
			"n1",
			instrument.Config{Writer: &trace, Spec: "s", Complete: []string{"b", "a"}, Constants: map[string]any{
				"P": []string{"z", "a"}, "Q": []instrument.SetOf[string]{{"z", "a"}}, "S": instrument.Set([]int{2, 1}),
				"F": map[int]int{3: 4, 1: 2}, "Order": [2]int{2, 1},
			}},
		)
		if trace.String() != want {
			t.Fatalf("header = %s", &trace)
		}
	}
}

func TestConcurrentEventsAreInClockOrder(t *testing.T) {
	dir := t.TempDir()
	tracers := []*instrument.Tracer{
		newTracer(t, "a", instrument.Config{Dir: dir}),
		newTracer(t, "b", instrument.Config{Dir: dir}),
	}
	var wg sync.WaitGroup
	for g := range 8 {
		wg.Go(func() {
			from, to := tracers[g%2], tracers[1-g%2]
			for i := range 100 {
				from.Action("Send", g, i).Log()
				to.Receive(from.Token())
				to.Action("Receive", g, i).Log()
			}
		})
	}
	wg.Wait()
	events, err := readDir(dir)
	if err != nil || len(events) != 1600 {
		t.Fatalf("read %d events: %v", len(events), err)
	}
	sent := map[string]bool{}
	for _, e := range events {
		if id := fmt.Sprint(e.Args); e.Name == "Send" {
			sent[id] = true
		} else if !sent[id] {
			t.Fatalf("%s is received before it is sent", id)
		}
	}
}

func TestTokenCarriesVectorClocks(t *testing.T) {
	dir := t.TempDir()
	a := newTracer(t, "a;=é", instrument.Config{Dir: dir, VectorClock: true})
	b := newTracer(t, "b", instrument.Config{Dir: dir, VectorClock: true})
	a.Action("A").Log()
	a.Action("A").Log()

	type message struct{ Token instrument.Token }
	var viaJSON, viaGob message
	var wire bytes.Buffer
	text, _ := json.Marshal(message{a.Token()})
	for _, err := range []error{
		json.Unmarshal(text, &viaJSON), gob.NewEncoder(&wire).Encode(viaJSON), gob.NewDecoder(&wire).Decode(&viaGob),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if viaGob.Token != a.Token() {
		t.Fatalf("token %v came back as %v", a.Token(), viaGob.Token)
	}
	b.Receive(viaGob.Token)
	b.Action("B").Log()
	events, err := readDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	if got := timeOf(events[2]); got != "3 map[a;=é:2 b:1]" {
		t.Errorf("time of the receiver = %s", got)
	}
}

func timeOf(e *tracefmt.Event) string { return fmt.Sprint(e.Clock, " ", e.VClock) }

func TestBadTokensAreRefused(t *testing.T) {
	for _, text := range []string{
		"x", "-1", "+1", "9223372036854775807", "1;", ";a=1", "1;a", "1;=2", "1;a=x", "1;%zz=1", "1;%ff=1",
	} {
		var token instrument.Token
		wantError(t, token.UnmarshalText([]byte(text)), "not a token")
	}
}

func TestLinksOnlyTheStandardLibrary(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", ".").Output()
	if got := strings.TrimSpace(string(out)); err != nil || got != "github.com/tlatrace/tlatrace/instrument" {
		t.Errorf("instrument links %s (%v)", got, err)
	}
}
