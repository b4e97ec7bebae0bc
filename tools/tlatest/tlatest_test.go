package tlatest

import (
	"strings"
	"testing"
)

func TestForms(t *testing.T) { Run(t, "testdata/*.txtar") }

func TestWrongExpectationsFail(t *testing.T) {
	const counter = "VARIABLE x\nInit == x = 0\nNext == x' = 1\nZero == x = 0\n"
	for text, want := range map[string]string{
		"> 1 ### 2":                                     "want 2",
		"> 1 ### error: no":                             "want error: no",
		"> <<>>[1] ### 1":                               "got error",
		"> <<>>[1] ### error: division":                 "want error: division",
		"A == 1 ### error: defined\nA == 2":             "at another line",
		"A == 1":                                        "expects nothing",
		counter + "check ### 3 states":                  "got 2 states",
		counter + "check INVARIANT Zero ### accepted":   "got invariant Zero",
		counter + "check ### 2 states\nreport REJECTED": "the report is",
		counter + "check ### 2 states\nreport ! states": "the report is",
	} {
		faults := runCase(t, parse("--- (not TLC)\n" + text)[0], nil)
		if len(faults) != 1 || !strings.Contains(faults[0], want) {
			t.Errorf("%q: got %q, want a fault with %q", text, faults, want)
		}
	}
}
