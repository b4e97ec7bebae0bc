package tla_test

import (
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
		{"RECURSIVE F(_)\nF(n) == " + strings.Repeat("1 + (", 400) + "F(n + 1)" + strings.Repeat(")", 400) +
			"\nASSUME F(0) = 1", "the recursion nests more"},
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

func TestUndecidedPropertyIsNoPass(t *testing.T) {
	spec := module(`VARIABLE x  Init == x = 0  Next == x' = x  Hidden == \EE y : <>(x = y)`, "PROPERTY Hidden")
	if r := validator.Check(t.Context(), spec, validator.Options{}); r.Verdict != validator.Inconclusive ||
		!strings.Contains(r.Cutoff.Reason, "Hidden") {
		t.Errorf("got %s %+v", r.Verdict, r.Cutoff)
	}
	if r := validator.Check(t.Context(), spec, validator.Options{NoLiveness: true}); r.Verdict != validator.Accepted ||
		len(r.NotJudged) != 1 {
		t.Errorf("with NoLiveness: got %s, not judged %v", r.Verdict, r.NotJudged)
	}
}
