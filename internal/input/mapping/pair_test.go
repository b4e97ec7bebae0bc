package mapping_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tools/recordtest"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func historyMapper(t *testing.T, keys string) *mapping.Mapper {
	t.Helper()
	read, err := specmap.ReadMapping("m", strings.NewReader(keys+`
calls: {by: id, begin: {t: go}, done: {t: ok}, failed: {err: true}, unknown: {err: true, late: true}, same: f}
rules: {action: A, args: [$call.v]}`))
	if err != nil {
		t.Fatal(err)
	}
	m, err := mapping.New(read)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAPairedLineIsReadAlikeAgain(t *testing.T) {
	m := historyMapper(t, "start: at")
	for end, want := range map[string]tracefmt.Outcome{
		``: tracefmt.Done, `,"err":true`: tracefmt.Failed, `,"err":true,"late":true`: tracefmt.Unknown,
	} {
		p := m.NewPairer(nil)
		_, some, err := p.Take(records.Record{Line: 1, Text: `web | {"id":7,"t":"go","f":"put","v":1,"at":5}`})
		if open := slices.Collect(p.Open); some || err != nil || len(open) != 1 || open[0].Begin != 5e9 {
			t.Fatalf("got %v, %v, and the open calls %v", some, err, open)
		}
		whole, _, _ := p.Take(records.Record{Line: 2, Text: `web | {"id":7,"t":"ok","v":2,"at":6` + end + "}"})
		recordtest.Want(t, []string{whole.Text}, `web | {"id":7,"t":"ok","v":2,..."f":"put","$call":{"id":7,"t":"go"`)
		again, _, _ := m.NewPairer(nil).Take(whole)
		e, _, err := m.Map(again)
		if err != nil || e.Outcome != want || e.Args[0].Int() != 1 || e.Begin != 5e9 || p.Finish("") != nil {
			t.Errorf("%s gives %+v, %v", again.Text, e, err)
		}
	}
}

func TestCallsThatNeverEndComeInTheOrderOfTheirLines(t *testing.T) {
	var said []string
	p := historyMapper(t, "").NewPairer(func(warning error) { said = append(said, warning.Error()) })
	for i, id := range "3121" {
		r, some, _ := p.Take(records.Record{File: "h", Line: i + 1, Text: `{"t":"go","id":` + string(id) + "}"})
		if some {
			said = append(said, r.Text)
		}
	}
	for _, r := range slices.Concat(p.Finish("other"), p.Finish("h")) {
		said = append(said, r.Text)
	}
	recordtest.Want(t, said, "h:4: 1 begins a call", `"id":1..."unknown","start":2`,
		`"id":3..."start":1`, `"id":2..."start":3`, `"id":1..."start":4`)
	if next := p.NextStart(); next != 5 {
		t.Errorf("the next line starts at %d", next)
	}
}

func TestFieldsThatPairLinesOnlyPlaceAnEvent(t *testing.T) {
	m := historyMapper(t, "")
	for path, want := range map[string]bool{
		"id": true, "t": true, "late": true, "$op.start": true, "$call.f": true, "$call.v": false, "v": false,
	} {
		if m.Places(path) != want {
			t.Errorf("Places(%s) is not %v", path, want)
		}
	}
}

func TestGroupsOfAPattern(t *testing.T) {
	m := historyMapper(t, `pattern: ['^a (?P<x>.*)', '(?P<y>\d+)(?P<z>!)?']`)
	for text, want := range map[string]string{
		"a 7": `{"x":7}`, "a 007": `{"x":"007"}`, "a [1 :b]": `{"x":[1,"b"]}`, "a [1": `{"x":"[1"}`,
		`a {"k":1}`: `{"x":{"k":1}}`, "\x1b[31mb 12\x1b[0m": `{"y":12}`, `{"k":3}`: `{"k":3}`, `b {"k"`: "",
	} {
		if got := m.Describe(text).JSON; got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

func TestALineMustEndTheCallThatIsOpen(t *testing.T) {
	m := historyMapper(t, "")
	p := m.NewPairer(nil)
	var said []string
	for _, text := range []string{`{"id":1,"t":"go","f":"a"}`, `{"id":1,"t":"ok","f":"b"}`, `{"id":2,"t":"ok"}`} {
		r, some, err := p.Take(records.Record{Line: 1, Text: text})
		if some {
			_, _, err = m.Map(r)
		}
		if err != nil {
			said = append(said, err.Error())
		}
	}
	recordtest.Want(t, said, `f is "b" here, and "a" in the call at line 1`, "ends a call that never began")
}
