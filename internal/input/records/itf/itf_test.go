package itf_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tools/recordtest"
)

var want = recordtest.Want

func read(parts ...string) []string {
	return recordtest.Read(records.Options{}, strings.Join(parts, "\n"))
}

func TestArraysAreSequences(t *testing.T) {
	want(t, read(`{"params":["m::N"],"vars":["x"],"states":[`,
		`{"m::N":[1],"x":{"#map":[[[1],{"#set":[[],{"f":[2]}]}]]}}]}`),
		`a:2 {"#trace":1,"constants":{"N":{"#tup":[1]}}}`,
		`a:2 ..."args":[{"#map":[[{"#tup":[1]},{"#set":[{"#tup":[]},{"f":{"#tup":[2]}}]}]]}]`)
}

func TestLoopAddsAClosingStep(t *testing.T) {
	const states = `{"vars":["x"],"states":[{"x":0},{"x":1},{"x":2}],`
	const plain = `{"#dump":"itf","#vars"`
	want(t, read(states, `"loop":1}`), "#start", plain, `"#loop":true...[2]`, `a:2 `+plain+`...[1]`)
	want(t, read(states, `"loop":2}`), "#start", plain, plain, `"#loop":true...[2]`)
	want(t, read(states, `"loop":null}`), "#start", plain, plain)
	want(t, read(states, `"Loop":1}`), `warning a:2: the key "Loop" is ignored`, "#start", plain, plain)
	for _, bad := range []string{"3", "-1", "0.5", `"1"`} {
		want(t, read(states, `"loop":`+bad+`}`), "error a:2: loop must be the index of one of the 3 states")
	}
	want(t, read(states, `"loop":0,"loop":1}`), `error a:2: duplicate key "loop"`)
	want(t, recordtest.Read(records.Options{Foreign: true}, states+`"loop":1}`),
		"warning a:1: ...the loop was not checked", `{"x":0}`, `{"x":1}`, `{"x":2}`)
}

func TestApalacheMarksItsLoopByAVariable(t *testing.T) {
	const start = `{"vars":["x"],"states":[{"x":0,"__InLoop":false},{"x":1,"__InLoop":true},`
	const plain = `{"#dump":"itf","#vars"`
	want(t, read(start+`{"x":0,"__InLoop":true}]}`), "#start", `"#loop":true`, plain)
	want(t, read(start+`{"x":2,"__InLoop":true}]}`), "#start", plain, plain)
}

func TestQuintsPicksAreBound(t *testing.T) {
	want(t, read(`{"vars":["x","mbt::nondetPicks"],"states":[{"x":0,"mbt::actionTaken":"init"},`,
		`{"x":1,"mbt::actionTaken":"add","mbt::nondetPicks":{"n":{"tag":"Some","value":[1]},`+
			`"m":{"tag":"None","value":{"#tup":[]}},"s":{"tag":"Some","value":{"#unserializable":"Int"}}}}]}`),
		"warning a:2: s is #unserializable", `"#start":"initial","#vars"`, `"event":"add","bind":{"n":{"#tup":[1]}},`)
}

func TestAPickNeedNotBeAnOption(t *testing.T) {
	want(t, read(`{"vars":["x"],"states":[{"x":0},{"x":1,"mbt::nondetPicks":{"n":2}},`,
		`{"x":1,"mbt::nondetPicks":{"#tup":[]}}]}`), "#start", `"bind":{"n":2}`, `{"#dump":"itf","#vars"`)
}

func TestApalachesModelValues(t *testing.T) {
	want(t, read(`{"vars":["x"],"states":[{"x":["ModelValue_n1","ModelValue_"]}]}`), `[{"#model":"n1"},"ModelValue_"]`)
}

func TestWhatIsNotGivenIsNamed(t *testing.T) {
	want(
		t,
		read(`{"vars":["x","y"],"states":[`, `{"x":{"f":{"#unserializable":"Nat"}},"y":"#unserializable"},`, `{}]}`),
		"warning a:2: x is #unserializable",
		"warning a:3: y is missing",
		`"#vars":{"y":`,
		`"#vars":{}`,
	)
}

func TestDamage(t *testing.T) {
	for states, message := range map[string]string{
		`{"x":0,"x":1}`:                `duplicate key "x"`,
		`{"N":1,"x":0},{"N":2,"x":0}`:  "the parameter N has another value",
		`{"x":0,"mbt::actionTaken":3}`: "mbt::actionTaken must be a string",
		`[]`:                           "the ITF state is not an object",
	} {
		want(t, read(`{"params":["N"],"vars":["x"],"states":[`, states+`]}`), "error a:2: "+message)
	}
}
