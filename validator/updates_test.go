package validator_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/validator"
)

// expectStep is a spec whose one variable goes from first to from, and then to to.
func expectStep(t *testing.T, first, from, to, event, want string) {
	t.Helper()
	spec := moduleOf(fmt.Sprintf(`CONSTANTS None, n1, n2
VARIABLE x
Init == x = %s
Prepare == x' = %s
Step(v) == x' = v
Next == Prepare \/ \E v \in {%s} : Step(v)`, first, from, to),
		"CONSTANTS None = None n1 = n1 n2 = n2 INIT Init NEXT Next")
	got := verdictAndLine(validateText(t, spec, ndjson(`{"event":"Prepare"}`, `{"event":"Step",`+event+`}`),
		validator.Options{}))
	if got != want {
		t.Errorf("%s from %s to %s: got %s, want %s", event, from, to, got, want)
	}
}

// updatesOf expands updates such as `Add [path] [args]; Init [] []`.
func updatesOf(short string) string {
	var updates []string
	for update := range strings.SplitSeq(short, ";") {
		part := strings.Fields(update)
		updates = append(updates, fmt.Sprintf(`{"op":%q,"path":%s,"args":%s}`, part[0], part[1], part[2]))
	}
	return `"x":[` + strings.Join(updates, ",") + "]"
}

func TestEveryUpdateOp(t *testing.T) {
	const first = "[a |-> 0, b |-> 0]"
	for _, c := range []struct{ from, updates, good, bad string }{
		{`1`, `Update [] [2]`, `2`, `1`},
		{`[a |-> <<1, 2>>]`, `Update ["a",2] [5]`, `[a |-> <<1, 5>>]`, `[a |-> <<5, 2>>]`},
		{`[a |-> 1, b |-> 2]`, `Update ["a"] [5]`, `[a |-> 5, b |-> 2]`, `[a |-> 5, b |-> 3]`},
		{`[a |-> 1, b |-> 2]`, `Init [] []`, first, `[a |-> 1, b |-> 2]`},
		{`[a |-> 1, b |-> 2]`, `Init ["b"] []`, `[a |-> 1, b |-> 0]`, first},
		{`[a |-> 1, b |-> 2, c |-> 3]`, `InitRec [] []`, `[a |-> 0, b |-> 0, c |-> 3]`, first},
		{`1`, `Unchanged [] []`, `1`, `2`},
		{`{1}`, `AddElement [] [2]`, `{1, 2}`, `{2, 3}`},
		{`{1}`, `AddElement [] [1]`, `{1}`, `{1, 2}`},
		{`{1}`, `AddElements [] [[2,3]]`, `{1, 2, 3}`, `{1, 2}`},
		{`{1, 2}`, `RemoveElement [] [2]`, `{1}`, `{2}`},
		{`{1}`, `RemoveElement [] [2]`, `{1}`, `{}`},
		{`{1}`, `Clear [] []`, `{}`, `{1}`},
		{`<<1>>`, `Clear [] []`, `<<>>`, `<<1>>`},
		{`"k" :> 1`, `AddToBag [] ["k"]; AddToBag [] ["j"]`, `[k |-> 2, j |-> 1]`, `[k |-> 1, j |-> 1]`},
		{`[k |-> 2, j |-> 1]`, `RemoveFromBag [] ["k"]; RemoveFromBag [] ["j"]`, `[k |-> 1]`, `[k |-> 1, j |-> 0]`},
		{`[k |-> 2]`, `ClearBag [] []`, `<<>>`, `[k |-> 0]`},
		{`<<>>`, `AddElementToBag [] ["k"]`, `[k |-> 1]`, `[k |-> 2]`},
		{`[k |-> 1]`, `RemoveElementFromBag [] ["k"]`, `[k |-> 0]`, `<<>>`},
		{`[k |-> 1]`, `RemoveElementFromBag [] ["j"]`, `[k |-> 1]`, `[k |-> 1, j |-> -1]`},
		{`<<1>>`, `AppendElement [] [2]`, `<<1, 2>>`, `<<2, 1>>`},
		{`<<1, 2>>`, `PopFront [] []`, `<<2>>`, `<<1>>`},
		{`<<1, 2, 3>>`, `Truncate [] [1]`, `<<1>>`, `<<1, 2>>`},
		{`<<{1}>>`, `AppendElement [] [[2]]; PopFront [] []`, `<<{2}>>`, `<<{1}>>`},
		{`<<>>`, `AppendElement [] [[1]]; AppendElement [] [[2]]; PopFront [] []`, `<<{2}>>`, `<<{1}>>`},
		{`n1 :> 1`, `SetKey [] ["n1",2]`, `n1 :> 2`, `n2 :> 2`},
		{`[a |-> 1]`, `ResetKey [] ["a"]`, `[a |-> None]`, `[a |-> 0]`},
		{`[a |-> 1, b |-> 2]`, `UpdateRec [] [{"b":3}]`, `[a |-> 1, b |-> 3]`, `[b |-> 3]`},
		{`5`, `Add [] [2]; Sub [] [10]`, `-3`, `7`},
		{`n1 :> 1`, `Put [] ["n2",2]`, `n1 :> 1 @@ n2 :> 2`, `n2 :> 2`},
		{`n1 :> 1 @@ n2 :> 2`, `Delete [] ["n1"]`, `n2 :> 2`, `n1 :> 1`},
		{`[a |-> 1, b |-> 2]`, `Observe ["a"] [5]`, `[a |-> 5, b |-> 9]`, `[a |-> 1, b |-> 2]`},
		{`[a |-> 1, b |-> 2]`, `Observe ["a"] [5]; Add ["b"] [1]`, `[a |-> 5, b |-> 3]`, `[a |-> 5, b |-> 9]`},
		{`1`, `Add [] [1]; Observe [] [2]`, `2`, `3`},
		// These fit nothing.
		{`1`, `Add [] [1]; Observe [] [3]`, ``, `2, 3`},
		{`1`, `Observe [] [2]; Observe [] [3]`, ``, `2, 3`},
		{`n1 :> 1`, `Add ["n1"] [1]; Observe [{"#model":"n1"}] [3]`, ``, `n1 :> 2, n1 :> 3`},
		{`[a |-> 1]`, `Update ["c"] [1]`, ``, `[a |-> 1], [a |-> 1, c |-> 1]`},
		{`[a |-> 1]`, `SetKey [] ["c",1]`, ``, `[a |-> 1], [a |-> 1, c |-> 1]`},
		{`[a |-> 1]`, `Observe ["c"] [1]`, ``, `[a |-> 1]`},
		{`<<>>`, `PopFront [] []`, ``, `<<>>`},
		{`<<1>>`, `AddElement [] [2]`, ``, `<<1, 2>>`},
	} {
		if c.good != "" {
			expectStep(t, first, c.from, c.good, updatesOf(c.updates), "accepted")
		}
		expectStep(t, first, c.from, c.bad, updatesOf(c.updates), "step at 2")
	}
	expectStep(t, "0", "1", "1", `"x":[]`, "accepted")
	expectStep(t, "0", "1", "2", `"x":[]`, "step at 2")
}

func TestLoggedValuesMatchInEveryPlace(t *testing.T) {
	for _, c := range []struct{ logged, good, bad string }{
		{`[1,2]`, `<<1, 2>>|{1, 2}`, `<<2, 1>>|{1}|{1, 2, 3}|<<1, 2, 2>>`},
		{`[2,1,2]`, `{1, 2}|<<2, 1, 2>>`, `<<2, 1>>|{1, 2, 3}`},
		{`[]`, `{}|<<>>`, `None|{{}}`},
		{`[[1],[2,3]]`, `{{1}, {2, 3}}|<<{1}, <<2, 3>>>>|{<<1>>, <<2, 3>>}`, `{{1}, {2}}`},
		{`{"a":1,"b":[2]}`, `[a |-> 1, b |-> {2}]`, `[a |-> 1]|[a |-> 1, b |-> {2}, c |-> 3]|[a |-> 1, b |-> 2]`},
		{`{"0":5,"1":6}`, `0 :> 5 @@ 1 :> 6|"0" :> 5 @@ "1" :> 6`, `<<5, 6>>|0 :> 6 @@ 1 :> 5`},
		{`{"1":5,"2":6}`, `<<5, 6>>`, `<<6, 5>>`},
		{`{"n1":1}`, `n1 :> 1|[n1 |-> 1]`, `n2 :> 1`},
		{`"n1"`, `n1|"n1"`, `n2|"n2"|{n1}`},
		{`"1"`, `"1"`, `1`},
		{`null`, `None|{}|<<>>`, `0|n1|""|FALSE|{None}`},
		{`{"v":null}`, `[v |-> None]|[v |-> {}]`, `<<>>|[v |-> 0]`},
		{`1.0`, `1`, `"1"|TRUE`},
		{`1e2`, `100`, `1`},
		{`18446744073709551617`, `2^64 + 1`, `2^64|1`},
		{`true`, `TRUE`, `FALSE|1|"true"`},
		{`{"#set":[1]}`, `{1}`, `<<1>>`},
		{`{"#tup":[1]}`, `<<1>>`, `{1}`},
		{`{"#map":[[0,1]]}`, `0 :> 1`, `"0" :> 1`},
		{`{"#bigint":"7"}`, `7`, `"7"`},
		{`{"#model":"n1"}`, `n1`, `"n1"`},
	} {
		for want, values := range map[string]string{"accepted": c.good, "step at 2": c.bad} {
			for v := range strings.SplitSeq(strings.ReplaceAll(values, "|->", "\x00"), "|") {
				v = "(" + strings.ReplaceAll(v, "\x00", "|->") + ")"
				expectStep(t, "0", "0", v, `"event_args":[`+c.logged+`]`, want)
				expectStep(t, "0", "0", v, updatesOf("Update [] ["+c.logged+"]"), want)
				expectStep(t, "0", "{}", "{"+v+"}", updatesOf("AddElement [] ["+c.logged+"]"), want)
				expectStep(t, "0", "{"+v+"}", "{}", updatesOf("RemoveElement [] ["+c.logged+"]"), want)
				expectStep(t, "0", v+" :> 0", v+" :> 1", updatesOf("Add ["+c.logged+"] [1]"), want)
			}
		}
	}
}

func TestAFractionIsAnErrorOnlyIfItReachesTheSpec(t *testing.T) {
	expectOutcome(t, tankSpec, `{"event":"Open","took":1.5}`, validator.Options{}, "accepted")
	r := validateText(t, tankSpec, ndjson(`{"event":"Open"}`, `{"event":"Fill","event_args":[1.5]}`),
		validator.Options{})
	if r.Verdict != validator.Errored || r.Error.Line != 2 {
		t.Errorf("got %s, want an error at 2", verdictAndLine(r))
	}
}

func TestNullAndArraysInConstants(t *testing.T) {
	spec := moduleOf(`CONSTANTS Empty, Groups, Route
VARIABLE x
Init == x = 0
Next == Groups = {{1}, {1, 2}} /\ Route = <<2, 1>> /\ x' = Empty`, "CONSTANT Empty = Empty INIT Init NEXT Next")
	trace := ndjson(`{"#trace":1,"constants":{"Groups":[[1],[2,1]],"Route":{"#tup":[2,1]}}}`,
		"{"+updatesOf("Update [] [null]")+"}")
	expectOutcome(t, spec, trace, validator.Options{Null: "Empty"}, "accepted")
	expectOutcome(t, spec, trace, validator.Options{}, "step at 2")
}
