package diag

import (
	"fmt"
	"testing"
)

func TestStrictPassesOverNotes(t *testing.T) {
	var w Warnings
	at := Pos{File: "f", Line: 2}
	w.Add(at.Notef("note"))
	if _, err := w.Settle(true); err != nil {
		t.Errorf("a note gave %v", err)
	}
	for _, text := range []string{"first", "second", "first"} {
		w.Add(at.Errorf("%s", text))
	}
	if got := fmt.Sprint(w.Settle(false)); got != "[f:2: note f:2: first f:2: second] <nil>" {
		t.Errorf("got %s", got)
	}
	if got := fmt.Sprint(w.Settle(true)); got != "[f:2: note f:2: second] f:2: first (an error under --strict)" {
		t.Errorf("strict, got %s", got)
	}
	for i := range mostWarnings {
		w.Add(at.Errorf("%d", i))
	}
	if list := w.List(); list[mostWarnings] != "and 3 more warnings" {
		t.Errorf("the list ends with %q", list[mostWarnings:])
	}
}

func TestIsSlip(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"Event", "event"}: true, {"evnet", "event"}: true, {"events", "event"}: true, {"vent", "event"}: true,
		{"X", "x"}: true, {"event", "event"}: false, {"req", "seq"}: false, {"eventide", "event"}: false,
		{"agent", "event"}: false,
	} {
		if IsSlip(pair[0], pair[1]) != want {
			t.Errorf("%v: want %v", pair, want)
		}
	}
}
