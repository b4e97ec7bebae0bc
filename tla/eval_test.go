package tla_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

const preamble = "EXTENDS Integers, Sequences, FiniteSets, Bags, TLC\n"

func moduleText(body string) string { return "---- MODULE M ----\n" + preamble + body + "\n====\n" }

func module(body, config string) tla.Spec {
	return tla.Spec{
		File: "M.tla",
		FS:   fstest.MapFS{"M.tla": {Data: []byte(moduleText(body))}, "M.cfg": {Data: []byte(config)}},
	}
}

// Each assumption in testdata/Facts.tla is true here, and with TLA2TOOLS in TLC.
func TestFacts(t *testing.T) {
	for _, name := range []string{"Facts.tla", "BeyondTLC.tla"} {
		r := validator.Check(t.Context(), tla.Spec{File: filepath.Join("testdata", name)}, validator.Options{})
		if r.Verdict != validator.Accepted {
			t.Errorf("%s: %s: %+v %v", name, r.Verdict, r.Failure, r.Error)
		}
	}
	if os.Getenv("TLA2TOOLS") != "" {
		if output, passed := testenv.TLC(t, "testdata/Facts.tla", nil); !passed {
			t.Error(output)
		}
	}
	if r := validator.Check(t.Context(), module("ASSUME 1 + 1 = 3", ""), validator.Options{}); r.Failure == nil ||
		r.Failure.Line != 3 {
		t.Errorf("a false assumption gives %s %+v", r.Verdict, r.Failure)
	}
}

func TestErrorsArePlaced(t *testing.T) {
	for _, c := range []struct{ body, want string }{
		{`ASSUME <<1>>[2] = 1`, "3:8: 2 is not in the domain"},
		{`ASSUME 1 = "a"`, `3:8: 1 cannot be compared with "a"`},
		{`ASSUME 1 \div 0 = 1`, "3:8: division by zero"},
		{`ASSUME Head(<<>>) = 1`, "3:8: the sequence is empty"},
		{`ASSUME \A n \in Nat : n >= 0`, "3:17: Nat cannot be listed"},
		{`ASSUME (CHOOSE n \in {1} : n > 1) = 1`, "CHOOSE finds no such element"},
		{`ASSUME CASE FALSE -> TRUE`, "no arm of the CASE applies"},
		{`ASSUME 1`, "expected TRUE or FALSE"},
		{`ASSUME Assert(FALSE, "why")`, `the assertion failed: "why"`},
		{"Limit == 1\nASSUME Limt = 1", "4:8: unknown name Limt; did you mean Limit?"},
		{"n == 1\nASSUME N = 1", "unknown name N; did you mean n?"},
		{"F(a) == a\nASSUME F(1, 2)", "F takes 1 argument, not 2"},
		{"A == 1\nA == 2", "4:1: A is already defined"},
		{`ASSUME TRUE /\ FALSE \/ TRUE`, "precedence"},
		{"RECURSIVE F(_)\nF(n) == F(n + 1)\nASSUME F(0)", "recursion is deeper than the limit"},
		{"RECURSIVE F(_)\nF(n) == " + strings.Repeat("1 + (", 400) + "F(n + 1)" + strings.Repeat(")", 400) + "\nASSUME F(0) = 1", "the recursion nests more"},
		{"VARIABLES x, y\nInit == x = 0 /\\ y = 0\nNext == x' = 1", "Next gives y' no value"},
		{"VARIABLE x\nInit == x = 0\nNext == x' > 0 /\\ x' = 1", "x' is read before it is given a value"},
		{"VARIABLE x\nInit == x' = 0\nNext == x' = 1", "Init is an action"},
		{"(* --algorithm A { { skip } } *)", "no TLA+ translation"},
	} {
		r := validator.Check(t.Context(), module(c.body, ""), validator.Options{})
		if r.Error == nil || !strings.Contains(r.Error.Error(), c.want) {
			t.Errorf("%s: got %s %v, want an error with %q", c.body, r.Verdict, r.Error, c.want)
		}
	}
}

const (
	counter = "VARIABLE x\nInit == x = 0\nUp == x < 3 /\\ x' = x + 1\nNext == Up\n"
	ring    = "VARIABLES x, done\nv == <<x, done>>\nInit == x = 0 /\\ done = FALSE\nTurn == x' = 1 - x /\\ UNCHANGED done\n" +
		"Stop == x = 1 /\\ done' = TRUE /\\ UNCHANGED x\nNext == Turn \\/ Stop\nEnds == <>done\n"
	plainRun = "INIT Init NEXT Next CHECK_DEADLOCK FALSE "
	fairRun  = "SPECIFICATION Spec CHECK_DEADLOCK FALSE "
)

// Each model ends as the table says, and with TLA2TOOLS as it does in TLC.
func TestModels(t *testing.T) {
	for name, c := range map[string]struct{ body, config, want string }{
		"deadlock":           {counter, "INIT Init NEXT Next", "deadlock"},
		"invariant":          {counter + "Small == x < 2", plainRun + "INVARIANT Small", "invariant"},
		"constraint":         {counter + "Small == x < 2", plainRun + "CONSTRAINT Small", "2"},
		"action constraint":  {counter + "Short == x' < 3", plainRun + "ACTION_CONSTRAINT Short", "3"},
		"view":               {counter + "Parity == x % 2", plainRun + "VIEW Parity", "2"},
		"step property":      {counter + "Down == [][x' < x]_x", plainRun + "PROPERTY Down", "refinement"},
		"diameter":           {counter + `Deep == TLCGet("stats").diameter = 4`, plainRun + "POSTCONDITION Deep", "4"},
		"too shallow":        {counter + `Deep == TLCGet("stats").diameter = 5`, plainRun + "POSTCONDITION Deep", "postcondition"},
		"high-water mark":    {counter + "ASSUME TLCSet(0, 0)\nMark == TLCSet(0, x)\nHigh == TLCGet(0) = 3", plainRun + "CONSTRAINT Mark POSTCONDITION High", "4"},
		"levels":             {counter + `Level == TLCGet("level") = x + 1`, plainRun + "INVARIANT Level", "4"},
		"level in a bound":   {counter + `Early == TLCGet("level") < 3`, plainRun + "CONSTRAINT Early", "2"},
		"exit":               {counter + `Halt == x = 2 => TLCSet("exit", TRUE)`, plainRun + "CONSTRAINT Halt", "3"},
		"queue drains":       {counter + `Goes == [](x < 3 => TLCGet("queue") > 0)`, plainRun + "PROPERTY Goes", "invariant"},
		"queue at the end":   {counter + `Goes == [](x < 3 => [](TLCGet("queue") = 1 \/ x = 3))`, plainRun + "PROPERTY Goes", "4"},
		"queue too soon":     {counter + `Goes == [](x < 4 => [](TLCGet("queue") = 1 \/ x = 4))`, plainRun + "PROPERTY Goes", "liveness"},
		"fair":               {counter + "Spec == Init /\\ [][Next]_x /\\ WF_x(Next)\nEnds == <>(x = 3)", fairRun + "PROPERTY Ends", "4"},
		"unfair":             {counter + "Spec == Init /\\ [][Next]_x\nEnds == <>(x = 3)", fairRun + "PROPERTY Ends", "liveness"},
		"leads to":           {counter + "Spec == Init /\\ [][Next]_x /\\ WF_x(Next)\nEnds == (x = 1) ~> (x = 0)", fairRun + "PROPERTY Ends", "liveness"},
		"weak is not enough": {ring + "Spec == Init /\\ [][Next]_v /\\ WF_v(Turn) /\\ WF_v(Stop)", fairRun + "PROPERTY Ends", "liveness"},
		"strong is":          {ring + "Spec == Init /\\ [][Next]_v /\\ WF_v(Turn) /\\ SF_v(Stop)", fairRun + "PROPERTY Ends", "4"},
		"composition":        {counter + `Far == (Up \/ UNCHANGED x) \cdot Up \cdot Up`, "INIT Init NEXT Far CHECK_DEADLOCK FALSE", "3"},
		"enabled":            {counter + "Can == ENABLED Up <=> x < 3", plainRun + "INVARIANT Can", "4"},
		"for all":            {"VARIABLES x, y\nInit == x = 0 /\\ y = 0\nNext == \\A i \\in {1, 2} : \\E v \\in {0, i} : IF i = 1 THEN x' = v ELSE y' = v", plainRun, "4"},
		"action as argument": {counter + "Either(A, B) == A \\/ B\nBoth == Either(Up, x' \\in {0, 7})", "INIT Init NEXT Both", "5"},
		"symmetry":           {"CONSTANT S\nVARIABLE x\nInit == x = {}\nNext == \\E s \\in S : x' = x \\cup {s}\nSym == Permutations(S)", plainRun + "CONSTANT S = {a, b, c} SYMMETRY Sym", "4"},
		"replaced operator":  {counter + "Jump == x < 3 /\\ x' = x + 3", plainRun + "CONSTANT Up <- Jump", "2"},
	} {
		r := validator.Check(t.Context(), module(c.body, c.config), validator.Options{})
		got := fmt.Sprint(r.Verdict, r.Error)
		if r.Verdict == validator.Accepted {
			got = fmt.Sprint(*r.States)
		} else if r.Failure != nil {
			got = r.Failure.Kind
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
		if os.Getenv("TLA2TOOLS") != "" {
			dir := testenv.Write(t, "M.tla", moduleText(c.body), "M.cfg", c.config)
			output, passed := testenv.TLC(t, filepath.Join(dir, "M.tla"), nil)
			if passed != (r.Verdict == validator.Accepted) ||
				passed && !strings.Contains(output, " "+c.want+" distinct states found") {
				t.Errorf("%s: TLC disagrees:\n%s", name, output[max(len(output)-600, 0):])
			}
		}
	}
}

func TestUndecidedPropertyIsNoPass(t *testing.T) {
	spec := module(counter+`Hidden == \EE y : <>(x = y)`, plainRun+"PROPERTY Hidden")
	if r := validator.Check(t.Context(), spec, validator.Options{}); r.Verdict != validator.Inconclusive ||
		!strings.Contains(r.Cutoff.Reason, "Hidden") {
		t.Errorf("got %s %+v", r.Verdict, r.Cutoff)
	}
	if r := validator.Check(t.Context(), spec, validator.Options{NoLiveness: true}); r.Verdict != validator.Accepted ||
		len(r.NotJudged) != 1 {
		t.Errorf("with NoLiveness: got %s, not judged %v", r.Verdict, r.NotJudged)
	}
}
