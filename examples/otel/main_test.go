package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/validator"
)

func validate(t *testing.T, o options) (*validator.Result, error) {
	t.Setenv("TLATRACE_DIR", "")
	var spans bytes.Buffer
	err := run(t.Context(), &spans, o)
	options := validator.Options{Stdin: &spans, Strict: true}
	return validator.Validate(t.Context(), twophase.Spec, []string{"-"}, options), err
}

func TestGoodRunIsAccepted(t *testing.T) {
	const actions, openingsAndClosings = 8, 8
	for range 10 { // the votes race
		result, err := validate(t, options{})
		if err != nil || result.Verdict != validator.Accepted || result.Events != actions+openingsAndClosings {
			t.Fatalf("run: %v; result: %+v; failure: %+v", err, result, result.Failure)
		}
	}
}

func TestCountedRefusalIsRejected(t *testing.T) {
	result, err := validate(t, options{bug: true})
	if err != nil || result.Verdict != validator.Rejected {
		t.Fatalf("run: %v; result: %+v", err, result)
	}
	if f := result.Failure; f.Action != "TMRcvPrepared" || !strings.Contains(f.Call, "shipping") ||
		len(f.TraceID) != 32 ||
		len(f.SpanID) != 16 {
		t.Errorf("failure = %+v", f)
	}
}

func TestSampledOutRunDoesNotPass(t *testing.T) {
	result, err := validate(t, options{sampleOut: true})
	if err == nil || result.Verdict != validator.Errored || !strings.Contains(result.Error.Message, "sampled out") {
		t.Errorf("run: %v; result: %+v", err, result)
	}
}
