package instrument_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func newTracer(t testing.TB, logger string, config instrument.Config) *instrument.Tracer {
	t.Helper()
	tracer, err := instrument.New(logger, config)
	if err != nil || tracer == nil {
		t.Fatalf("New = %v, %v", tracer, err)
	}
	t.Cleanup(func() { _ = tracer.Close() })
	return tracer
}

// record returns the trace that log writes, and the tracer's error.
func record(t testing.TB, log func(*instrument.Tracer)) (string, error) {
	t.Helper()
	var trace strings.Builder
	tracer := newTracer(t, "n1", instrument.Config{Writer: &trace})
	log(tracer)
	err := tracer.Close()
	return trace.String(), err
}

func readText(trace string) ([]*tracefmt.Event, error) {
	return readAll(tracefmt.NewReader("trace", strings.NewReader(trace), tracefmt.Options{}))
}

func readDir(dir string) ([]*tracefmt.Event, error) {
	return readAll(tracefmt.Open([]string{dir}, tracefmt.Options{}))
}

func readAll(r *tracefmt.Reader, err error) (events []*tracefmt.Event, _ error) {
	if err != nil {
		return nil, err
	}
	for {
		e, err := r.Next()
		if errors.Is(err, io.EOF) {
			return events, r.Close()
		}
		if err != nil {
			return events, errors.Join(err, r.Close())
		}
		events = append(events, e)
	}
}

func wantError(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("error = %v, want one with %q", err, text)
	}
}
