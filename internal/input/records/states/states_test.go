package states

import (
	"slices"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/records/split"
)

func TestRecords(t *testing.T) {
	b := Behaviour{Dump: "itf", Constants: []Field{{"N", "2"}}}
	b.States = []State{{Line: 3, Vars: []Field{{"x", "[\n1]"}}, Action: "Init"}}
	b.Close(0, State{Line: 4, Action: "A", Bind: []Field{{"n", "5"}}})
	const vars = `"#vars":{"x":[{"op":"Update","args":[[ 1]]}]}}`
	want := []split.Record{
		{Line: 3, Text: `{"#trace":1,"constants":{"N":2}}`},
		{Line: 3, Text: `{"#dump":"itf","#start":"initial",` + vars},
		{Line: 4, Text: `{"#dump":"itf","#loop":true,"event":"A","bind":{"n":5},` + vars},
	}
	if got := b.Records(); !slices.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestEqualPartsHaveTheirOwnLines(t *testing.T) {
	lines := Lines{Record: split.Record{Line: 10, Text: "[{\n},\n\n{\n}]"}}
	if first, second := lines.Of("{\n}"), lines.Of("{\n}"); first != 10 || second != 13 {
		t.Errorf("got the lines %d and %d", first, second)
	}
}
