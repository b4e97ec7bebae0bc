package input_test

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/live"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func quiet(mapping string) input.Options {
	o := input.Options{Warn: func(error) {}}
	if mapping != "" {
		o.Mapping = must(specmap.ReadMapping("m", strings.NewReader(mapping)))
	}
	return o
}

func outline(events []*tracefmt.Event) string {
	var parts []string
	for _, e := range events {
		parts = append(parts, fmt.Sprintf("%s%v@%s:%d", e.Name, e.Args, filepath.Base(e.File), e.Line))
	}
	return strings.Join(parts, " ")
}

const calls = `{clock: t, logger: by,
rules: [{match: {m: call}, hold: true, args: [n]}, {match: {m: done}, action: Fill}]}`

func twoLogs(t *testing.T) []string {
	return []string{testenv.Write(t,
		"a.log", `{"m":"call","by":"a","t":1,"n":5}`+"\n"+`{"m":"noise"}`+"\n"+`{"m":"done","by":"a","t":4}`,
		"b.log", `{"#trace":1,"spec":"s"}`+"\n"+`{"m":"call","by":"b","t":2,"n":6}`+"\n"+`{"m":"done","by":"b","t":3}`)}
}

func TestLinesAreMappedThenMergedThenJoined(t *testing.T) {
	paths := twoLogs(t)
	trace := must(input.OpenTrace(paths, quiet(calls)))
	events := must(trace.ReadAhead())
	if got := outline(events); got != "Fill[6]@b.log:3 Fill[5]@a.log:3" || must(trace.Next()) != events[0] {
		t.Errorf("got %s", got)
	}
	got := fmt.Sprint(trace.Header().Spec, trace.Unmatched(), trace.Progress(), trace.Close())
	if got != "smap[(no kind):1] 1 <nil>" {
		t.Errorf("got %s", got)
	}
	if lines := must(input.LinesOf(paths, quiet(calls), events[1:]))[0]; len(lines) != 2 || lines[0].Line != 1 {
		t.Errorf("the last event is made of %v", lines)
	}
	count := 0
	if err := input.EachLine(paths, nil, func(string) error { count++; return nil }); err != nil || count != 5 {
		t.Errorf("got %d lines and %v", count, err)
	}
	err := input.EachLine(paths, nil, func(string) error { return errors.New("no") })
	if err == nil || !strings.HasSuffix(err.Error(), "a.log:1: no") {
		t.Errorf("got %v", err)
	}
}

func TestRecordedLinesCanBeChanged(t *testing.T) {
	o := quiet(calls)
	o.Recording, o.Strict = &input.Recording{}, true
	trace := must(input.OpenTrace(twoLogs(t), o))
	defer trace.Close()
	must(trace.ReadAhead())
	lines := o.Recording.Lines
	lines[0] = must(trace.Reread(lines[0], strings.Replace(lines[0].Text, "5", "7", 1)))
	if got := outline(must(trace.Rejoin(lines))); got != "Fill[6]@b.log:3 Fill[7]@a.log:3" {
		t.Errorf("got %s", got)
	}
	_, unjoined := trace.Rejoin(lines[:1])
	if _, untaken := trace.Reread(lines[0], "{}"); untaken != input.ErrStrict || unjoined != untaken {
		t.Errorf("got %v and %v", unjoined, untaken)
	}
}

func TestTimeUnitOfTheCallerBeatsTheMappings(t *testing.T) {
	for unit, want := range map[time.Duration]int64{0: 7e6, time.Microsecond: 7e3} {
		o := quiet("{start: t, time_unit: ms, rules: [{action: Drain}]}")
		o.Stdin, o.TimeUnit = strings.NewReader(`{"t":7}`), unit
		if e := must(must(input.OpenTrace([]string{"-"}, o)).Next()); e.Begin != want || e.End != want {
			t.Errorf("with %v, got %d to %d", unit, e.Begin, e.End)
		}
	}
}

func TestSpecIsFoundBesideTheTrace(t *testing.T) {
	dir := testenv.Write(t, "Tap.tla", module, "t.json", `{"#trace":1,"spec":"Tap.tla"}`+"\n"+drain, "u.json", drain)
	find := func(name string) (specmap.Spec, error) { return tla.Spec{File: name}, nil }
	specOf := func(file, mapping string) string {
		trace := must(input.OpenTrace([]string{filepath.Join(dir, file)}, quiet(mapping)))
		defer trace.Close()
		spec, err := trace.Spec(find)
		if err != nil {
			return err.Error()
		}
		return spec.(tla.Spec).File
	}
	want(t, []string{specOf("t.json", ""), specOf("u.json", ""), specOf("t.json", "spec: Other.tla")},
		filepath.Join(dir, "Tap.tla"), "no spec is named", "Other.tla")
}

func TestReplayCountsAnew(t *testing.T) {
	s := must(reading{Options: quiet("")}.open(t, drain, `{"event":"Fill"}`))
	must(s.Next())
	again := must(s.Replay([]*tracefmt.Event{must(s.Next()).Event}))
	e := must(again.Next())
	if _, err := again.Next(); e.Name != "Fill" || e.Number != 1 || !errors.Is(err, io.EOF) {
		t.Errorf("got %+v, and then %v", e, err)
	}
}

func TestStoppedRunGivesWhatWasWritten(t *testing.T) {
	o, stop := quiet(calls), make(chan struct{})
	close(stop)
	o.Live = &live.Options{Stop: stop, Context: t.Context(), Notice: func(string) {}}
	trace := must(input.OpenTrace(twoLogs(t), o))
	defer trace.Close()
	var events []*tracefmt.Event
	for e, err := trace.Next(); !errors.Is(err, io.EOF); e, err = trace.Next() {
		if errors.Is(err, live.ErrPause) {
			err = trace.Wait()
		} else {
			events = append(events, e)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if got := outline(events); !trace.IsLive() || got != "Fill[6]@b.log:3 Fill[5]@a.log:3" {
		t.Errorf("got %s", got)
	}
}

func TestConstants(t *testing.T) {
	for text, pattern := range map[string]string{
		`{"A":1,"B":2}` + "\n" + `{"C":[3]}`: "1 9 line 2",
		`[{"A":1},` + "\n\n" + `{"C":3}]`:    "1 9 line 3",
		`{"A":1}` + "\n" + `{"A":2}`:         "c:2: the constant A is given twice",
	} {
		file := filepath.Join(testenv.Write(t, "c", text), "c")
		all, err := input.Constants(file, map[string]value.Value{"B": value.Int(9)})
		want(t, []string{fmt.Sprint(all["A"].Value, all["B"].Value, " line ", all["C"].From.Line, err)}, pattern)
	}
}
