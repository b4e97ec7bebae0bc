package cli_test

import (
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
)

func checkBriefly(t *testing.T, module, config string) {
	files := fstest.MapFS{"M.tla": {Data: []byte(module)}, "M.cfg": {Data: []byte(config)}}
	result := validator.Check(t.Context(), tla.Spec{File: "M.tla", FS: files},
		validator.Options{Timeout: 100 * time.Millisecond, MaxStates: 30, MaxMemory: 256 << 20, Workers: 1})
	if result.Error != nil && (result.Error.Message == "" || strings.Contains(result.Error.Message, "runtime error")) {
		t.Fatalf("the error names no cause: %+v", result.Error)
	}
}

// FuzzModule wants a verdict or a worded error for any .tla file.
func FuzzModule(f *testing.F) {
	for _, body := range []string{
		"Init == x = 0\nNext == \\/ /\\ x < 3\n           /\\ x' = x + 1\n        \\/ \\E i \\in 1..2 : x' = i % 2",
		"Init == x \\in [{1} -> SUBSET {\"a\"}]\nNext == x' = [x EXCEPT ![1] = @ \\cup {\"b\"}] \\/ UNCHANGED <<x>>",
		"RECURSIVE F(_)\nF(n) == IF n = 0 THEN <<>> ELSE Append(F(n - 1), n)\nInit == x = [a |-> F(2)]\n" +
			"Next == LET y == Len(x.a) IN x' = [a |-> SubSeq(x.a, 2, y)]",
		"a (+) b == CASE a > b -> a [] OTHER -> b (* (* c *) *)\n" +
			"Init == x = CHOOSE v \\in {1, 2} : \\A <<p, q>> \\in {1} \\X {2} : v (+) p >= q\n" +
			"Next == ENABLED (x' = 1) /\\ x' \\in {i * 2 : i \\in {j \\in 0..2 : j # 1}}",
		"f[i \\in Nat] == IF i = 0 THEN 1 ELSE 2^f[i - 1]\nB == INSTANCE Bags\n" +
			"Init == x = (1 :> f[2] @@ 2 :> 1)\nNext == x' = B!SetToBag(DOMAIN x)\n" +
			"THEOREM T == Init => [][Next]_x /\\ WF_x(Next)\n<1>1. TRUE OBVIOUS\n<1> QED BY <1>1",
		"ASSUME Cardinality(UNION {{1}}) = 1\nG(Op(_), s) == SelectSeq(s, Op)\n" +
			"Init == l :: x = G(LAMBDA e : e \\in [a : BOOLEAN], <<[a |-> TRUE]>>)\nNext == x' = Tail(x) \\o x",
	} {
		f.Add("---- MODULE M ----\nEXTENDS Integers, Sequences, FiniteSets, TLC\nVARIABLE x\n" + body + "\n====\n")
	}
	f.Fuzz(func(t *testing.T, module string) { checkBriefly(t, module, "") })
}

// FuzzConfig wants the same for any .cfg file.
func FuzzConfig(f *testing.F) {
	const module = `---- MODULE M ----
EXTENDS Naturals, TLC
CONSTANTS N, S, F(_)
VARIABLE x
Id(a) == a
Two == 2
Init == x \in S
Next == \E s \in S : x' = F(s)
Inv == N > 0
Sym == Permutations(S)
Live == []<>(x \in S)
Spec == Init /\ [][Next]_x /\ WF_x(Next)
====`
	f.Add("CONSTANTS N = 1 S = {a, b} F <- Id\nINIT Init NEXT Next\nINVARIANT Inv SYMMETRY Sym CHECK_DEADLOCK FALSE")
	f.Add("CONSTANT N <- Two, S = {{-1}, {\"s\"}} F <- [M] Id \\* c\nSPECIFICATION Spec PROPERTY Live (* c *)")
	f.Add(
		"CONSTANT N = 2 S = {TRUE} F <- Id Two = Two Nat <- S\n" +
			"VIEW Two CONSTRAINT Inv ACTION_CONSTRAINT Next POSTCONDITION Inv ALIAS Two",
	)
	f.Fuzz(func(t *testing.T, config string) { checkBriefly(t, module, config) })
}
