package access_test

import (
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla"
)

func describe(t *testing.T, body, next string) machine.Action {
	t.Helper()
	text := "---- MODULE M ----\nEXTENDS Integers, Sequences\nVARIABLES f, x\nInit == f = <<>> /\\ x = 0\n" +
		"A(k, v) == " + body + "\nB == x' = 1 /\\ UNCHANGED f\nNext == B \\/ " + next + "\n====\n"
	spec := tla.Spec{File: "M.tla", FS: fstest.MapFS{"M.tla": {Data: []byte(text)}}}
	m, err := spec.Open(t.Context(), machine.Setup{})
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range m.Info().Actions {
		if a.Name == "A" {
			return a
		}
	}
	t.Fatal("there is no action A")
	return machine.Action{}
}

func TestHowAnActionUsesTheState(t *testing.T) {
	type want struct {
		machine.Access
		readOnly bool
	}
	compares, varied := want{machine.Access{Kind: machine.Compares, Arg: 1}, true}, want{}
	overwrites, extends := want{Access: machine.Access{Kind: machine.Overwrites}}, want{}
	extends.Kind = machine.Extends
	for body, w := range map[string]want{
		`f[k] = v /\ UNCHANGED <<f, x>>`:                               compares,
		`k > 0 /\ v = x /\ x' = x /\ f' = f`:                           compares,
		`f[x] = v /\ UNCHANGED <<f, x>>`:                               {readOnly: true},
		`f[k] = v + 1 /\ UNCHANGED <<f, x>>`:                           {readOnly: true},
		`f[k] = v /\ x = 0 /\ UNCHANGED <<f, x>>`:                      {readOnly: true},
		`x' = v /\ UNCHANGED f`:                                        overwrites,
		`\E n \in 1..v : f' = [f EXCEPT ![k] = n] /\ UNCHANGED x`:      overwrites,
		`f' = [f EXCEPT ![k] = @ \o v] /\ UNCHANGED x`:                 extends,
		`LET old == f[k] IN f' = [f EXCEPT ![k] = old \o v] /\ x' = x`: extends,
		`f' = Append(f, <<k, v>>) /\ UNCHANGED x`:                      extends,
		`f' = [f EXCEPT ![k] = f[v] \o v] /\ UNCHANGED x`:              varied,
		`f' = [f EXCEPT ![k] = v \o @] /\ UNCHANGED x`:                 varied,
		`f' = [f EXCEPT ![k] = @ \o @] /\ UNCHANGED x`:                 varied,
		`f' = [f EXCEPT ![k] = @ + 1] /\ UNCHANGED x`:                  varied,
		`f' = [f EXCEPT ![x] = v] /\ UNCHANGED x`:                      varied,
		`x = k /\ x' = v /\ UNCHANGED f`:                               varied,
		`x' = v /\ UNCHANGED <<f, x + 1>>`:                             varied,
		`IF x = k THEN x' = v /\ UNCHANGED f ELSE UNCHANGED <<f, x>>`:  varied,
	} {
		if a := describe(t, body, `\E k, v \in Nat : A(k, v)`); (want{a.Access, a.ReadOnly}) != w {
			t.Errorf("%s: got %+v, read-only %v; want %+v", body, a.Access, a.ReadOnly, w)
		}
	}
}

func TestWhatSurroundsAnActionCounts(t *testing.T) {
	for next, want := range map[string]machine.AccessKind{
		`\E k \in Nat : k > 1 /\ A(k, 1)`: machine.Overwrites,
		`\E k \in Nat : x > 1 /\ A(k, 1)`: machine.Varied,
		`\E k \in DOMAIN f : A(k, 1)`:     machine.Varied,
		`IF x = 1 THEN A(1, 1) ELSE B`:    machine.Varied,
		`A(1, x + 1)`:                     machine.Varied,
		`A(1, 1) \/ A(2, 2)`:              machine.Varied,
	} {
		if a := describe(t, `x' = v /\ UNCHANGED f`, next); a.Access.Kind != want || a.Keeps != 1 {
			t.Errorf("%s: got %+v, keeps %b", next, a.Access, a.Keeps)
		}
	}
}
