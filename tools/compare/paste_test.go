package main

import "testing"

func TestPrintedRowsReplaceTheirOwn(t *testing.T) {
	const page = "Text.\n\n| a | time |\n|---|---|\n| x | 1 |\n| y | 2 |\n\n| b | time |\n|---|---|\n| x | 3 |\n"
	const want = "Text.\n\n| a | time |\n|---|---|\n| x | 1 |\n| y | 2 |\n\n| b | time |\n|---|---|\n| x | 4 |\n"
	if got, err := withRows(page, "\n| b | time |\n|---|---|\n| x | 4 |\n"); got != want || err != nil {
		t.Errorf("got %q (%v)", got, err)
	}
	if _, err := withRows(page, "| b | time |\n|---|---|\n| y | 4 |\n"); err == nil {
		t.Error("a row that the page lacks was dropped without a word")
	}
}
