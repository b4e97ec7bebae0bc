package validator_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
)

// moduleOf makes a spec of the body of a module, and of a configuration if given.
func moduleOf(body string, config ...string) tla.Spec {
	files := fstest.MapFS{
		"M.tla": {
			Data: []byte("---- MODULE M ----\nEXTENDS Integers, Sequences, FiniteSets, TLC\n" + body + "\n====\n"),
		},
	}
	if len(config) > 0 {
		files["M.cfg"] = &fstest.MapFile{Data: []byte(config[0])}
	}
	return tla.Spec{File: "M.tla", FS: files}
}

func validateText(t testing.TB, spec specmap.Spec, trace string, o validator.Options) *validator.Result {
	o.Stdin = strings.NewReader(trace)
	return validator.Validate(t.Context(), spec, []string{"-"}, o)
}

// verdictAndLine is the part of a result that no shortcut may change.
func verdictAndLine(r *validator.Result) string {
	switch {
	case r.Failure != nil:
		return fmt.Sprintf("%s at %d", r.Failure.Kind, r.Failure.Line)
	case r.Error != nil:
		return "error: " + r.Error.Error()
	}
	return string(r.Verdict)
}

func expectOutcome(t testing.TB, spec specmap.Spec, trace string, o validator.Options, want string) *validator.Result {
	t.Helper()
	r := validateText(t, spec, trace, o)
	if got := verdictAndLine(r); got != want {
		t.Fatalf("got %s, want %s, for\n%.3000s", got, want, trace)
	}
	return r
}

func ndjson(lines ...string) string { return strings.Join(lines, "\n") + "\n" }

func parseMapping(t testing.TB, text string) *specmap.Mapping {
	t.Helper()
	m, err := specmap.ReadMapping("map.yaml", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}
