package library_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

func TestBinaryTraceHasLines(t *testing.T) {
	const pair = "\x07\x00\x02\x15\x00" // a tuple that starts with a model value
	dir := testenv.Write(t,
		"log.bin", "\x07\x00\x03"+pair+"\x01\x00\x01"+pair+"\x00\x00\x01"+pair+"\x01\x00\x00"+"more",
		"M.cfg", "CONSTANTS First = b Second = a INVARIANT Agrees",
		"M.tla", `---- MODULE M ----
EXTENDS Naturals, IOUtils
CONSTANTS First, Second
VARIABLES l, last
Log == IODeserialize("log.bin", FALSE)
Init == l = 1 /\ last = <<First, TRUE>>
Next == l' = l + 1 /\ last' = Log[l]
Agrees == last = <<IF l % 2 = 0 THEN Second ELSE First, TRUE>>
====`)
	r := validator.Check(t.Context(), tla.Spec{File: filepath.Join(dir, "M.tla")}, validator.Options{})
	if r.Failure == nil || filepath.Base(r.Failure.File) != "log.bin" || r.Failure.Line != 3 {
		t.Errorf("got %s %+v %v, want a failure at the third record", r.Verdict, r.Failure, r.Error)
	}
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "leaves the 4 bytes after it") {
		t.Errorf("got the warnings %q", r.Warnings)
	}
}
