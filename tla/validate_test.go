package tla_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/validator"
)

const bank = `
---- MODULE Till ----
VARIABLE cash
CONSTANT Step
Fill == cash' = cash + Step
====
VARIABLES total, owed, till
vars == <<total, owed, till>>
None == CHOOSE n : n \notin Nat
T(n) == INSTANCE Till WITH cash <- till, Step <- n
Init == total = 0 /\ owed = {} /\ till = 0
Note(n) == owed' = owed \cup {n}
Deposit(n) == n > 0 /\ total' = total + n /\ UNCHANGED <<owed, till>>
Lend(n) == n <= total /\ Note(n) /\ UNCHANGED <<total, till>>
Repay == \E n \in owed : owed' = owed \ {n} /\ UNCHANGED <<total, till>>
Move(r) == total' = r[2] - r[1] /\ UNCHANGED <<owed, till>>
Audit == (\E n \in owed : n > 1) /\ UNCHANGED vars
Reset == total' \in Nat /\ UNCHANGED <<owed, till>>
Customer == \E n \in Nat : Deposit(n) \/ Lend(n)
Next == \/ Customer \/ Repay \/ Audit \/ Reset
        \/ total > 5 /\ \E a, b \in Int : Move(<<a, b>>)
        \/ \E n \in {1, 2} : T(n)!Fill /\ UNCHANGED <<total, owed>>
Modest == total < 1000
`

func TestActionsByName(t *testing.T) {
	const deposit = `{"event":"Deposit","event_args":[9]}` + "\n"
	const lend = `{"event":"Lend","event_args":[1]}` + "\n" + `{"event":"Lend","event_args":[2]}` + "\n"
	set := func(name string, n int) string { return fmt.Sprintf(`"%s":[{"op":"Update","args":[%d]}]`, name, n) }
	for _, c := range []struct{ trace, want string }{
		{deposit + lend + `{"event":"Repay","bind":{"n":2}}` + "\n" + `{"event":"Repay","bind":{"n":1}}`, "accepted"},
		{deposit + lend + `{"event":"Repay","bind":{"n":3}}`, `rejected 4 n \in owed`},
		{deposit + lend + `{"event":"Repay","bind":{"k":1}}`, "rejected 4 the action picks a value named k"},
		{deposit + lend + `{"event":"Audit","bind":{"n":2}}`, "accepted"},
		{deposit + lend + `{"event":"Audit","bind":{"n":1}}`, "rejected 4 n > 1"},
		{`{"event":"Deposit","event_args":[-1]}`, `rejected 1 n \in Nat`},
		{`{"event":"Deposit","event_args":["9"]}`, `rejected 1 n \in Nat`},
		{`{"event":"Lend","event_args":[1]}`, "rejected 1 n <= total"},
		{`{"event":"Deposit","event_args":[1, 2]}`, "rejected 1 "},
		{deposit + `{"event":"Note","event_args":[1]}`, "rejected 2 "},
		{deposit + `{"event":"Move","event_args":[[3, 7]],` + set("total", 4) + "}", "accepted"},
		{`{"event":"Move","event_args":[[3, 7]]}`, "rejected 1 total > 5"},
		{`{"event":"T!Fill"}` + "\n" + `{"event":"Fill",` + set("till", 4) + "}", "accepted"},
		{`{"event":"Fill",` + set("till", 3) + "}", "rejected 1 "},
		{`{"event":"Reset",` + set("total", 77) + "}\n" + `{"event":"Lend","event_args":[77]}`, "accepted"},
		{`{"event":"Reset",` + set("total", -1) + "}", `rejected 1 total' \in Nat`},
		{`{"event":"Deposit","event_args":[100000000000000000000]}`, "rejected 1 total < 1000"},
		{`{"event":"Customer",` + set("total", 4) + "}", "accepted"},
		{`{"event":"Deposit"}` + "\n" + `{"event":"Lend","event_args":[5]}`, "error"},
	} {
		r := validator.Validate(t.Context(), module(bank, "INVARIANT Modest"), []string{"-"},
			validator.Options{Stdin: strings.NewReader(c.trace)})
		got := string(r.Verdict)
		if r.Failure != nil {
			got = fmt.Sprint(got, " ", r.Failure.Line, " ", r.Failure.Guard)
		}
		if got != c.want {
			t.Errorf("%s\ngot %q %v, want %q", c.trace, got, r.Error, c.want)
		}
	}
}

func TestExplanationDescends(t *testing.T) {
	spec := module(`VARIABLE height
Init == height = [n \in {"a", "b"} |-> 0]
Level(n) == \A m \in DOMAIN height : height[m] >= height[n]
Grow(n) == Level(n) /\ height' = [height EXCEPT ![n] = @ + 1]
Next == \E n \in DOMAIN height : Grow(n)`, "")
	grow := `{"event":"Grow","event_args":["a"]}` + "\n"
	f := validator.Validate(t.Context(), spec, []string{"-"},
		validator.Options{Stdin: strings.NewReader(grow + grow)}).Failure
	guards := f.Reasons[0].Guards
	last := guards[len(guards)-1]
	if f.Guard != "Level(n)" || last.Text != "height[m] >= height[n]" || last.Line != 5 || last.Reads[1].Value != "1" ||
		last.Reads[1].SetBy.Line != 1 {
		t.Errorf("got %+v", guards)
	}
	if len(f.WouldFit) != 1 || f.WouldFit[0] != `Grow("b")` {
		t.Errorf("would fit: %v", f.WouldFit)
	}
}

// CHOOSE tells the members of S apart, so the search must not take them as one.
func TestChooseEndsSymmetry(t *testing.T) {
	spec := module(`CONSTANT S
VARIABLE x
Init == x = {}
Take == \E s \in S : x' = {s}
Lucky == x = {CHOOSE s \in S : TRUE} /\ UNCHANGED x
Next == Take \/ Lucky`, "")
	for _, members := range []string{`["a","b","c","d","e"]`, `["v","w","x","y","z"]`} {
		trace := `{"#trace":1,"constants":{"S":` + members + "}}\n" + `{"event":"Take"}` + "\n" + `{"event":"Lucky"}`
		r := validator.Validate(t.Context(), spec, []string{"-"}, validator.Options{Stdin: strings.NewReader(trace)})
		if r.Verdict != validator.Accepted {
			t.Errorf("%s: %s %v", members, r.Verdict, r.Error)
		}
	}
}
