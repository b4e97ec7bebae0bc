package otelbridge_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"go.opentelemetry.io/otel/propagation"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/instrument/otelbridge"
	"github.com/tlatrace/tlatrace/instrument/otelbridge/otlpfile"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// rig is a tracer whose spans are exported one a line.
type rig struct {
	*otelbridge.Tracer
	spans    trace.Tracer
	exported strings.Builder
}

func newRig(t *testing.T, options ...sdktrace.TracerProviderOption) *rig {
	t.Setenv("TLATRACE_DIR", "")
	r := &rig{}
	provider := sdktrace.NewTracerProvider(append(options, sdktrace.WithSyncer(otlpfile.New(&r.exported)))...)
	var err error
	if r.Tracer, err = otelbridge.New("n1", instrument.Config{Spec: "s"}, provider); err != nil {
		t.Fatal(err)
	}
	r.spans = provider.Tracer("test")
	return r
}

// work logs an event for each name on one new span.
func (r *rig) work(span string, names ...string) context.Context {
	ctx, s := r.spans.Start(context.Background(), span)
	defer s.End()
	for _, name := range names {
		r.Action(ctx, name).Log()
	}
	return ctx
}

func read(text string) (events []*tracefmt.Event, err error) {
	reader, err := tracefmt.NewReader("spans", strings.NewReader(text), tracefmt.Options{})
	for err == nil {
		var e *tracefmt.Event
		if e, err = reader.Next(); errors.Is(err, io.EOF) {
			return events, nil
		}
		events = append(events, e)
	}
	return nil, err
}

func TestSpanEventsReadBack(t *testing.T) {
	r := newRig(t)
	ended := r.work("request", "A", "B")
	r.Action(ended, "AfterItsSpan").Log()
	r.Action(t.Context(), "WithNoSpan").Log()
	if err := errors.Join(r.Close(), r.Close()); err != nil {
		t.Fatal(err)
	}
	events, err := read(r.exported.String())
	var names []string
	for _, e := range events {
		names = append(names, e.Name)
	}
	if got := strings.Join(names, " "); err != nil || got != "Stuttering A B AfterItsSpan WithNoSpan Stuttering" {
		t.Fatalf("read %s: %v", got, err)
	}
	if span := trace.SpanContextFromContext(ended); events[1].TraceID != span.TraceID().String() ||
		events[1].SpanID != span.SpanID().String() {
		t.Errorf("%s does not name the span %s", events[1].Text, span.SpanID())
	}
}

func TestLosingAnySpansIsNoticed(t *testing.T) {
	r := newRig(t)
	r.work("first", "A")
	r.work("second", "B", "C")
	r.work("last", "D")
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	spans := strings.Fields(strings.ReplaceAll(r.exported.String(), " ", "_"))
	for lost := 1; lost < 1<<len(spans); lost++ {
		var kept []string
		for i, span := range spans {
			if lost&(1<<i) == 0 {
				kept = append(kept, span)
			}
		}
		events, err := read(strings.Join(kept, "\n"))
		if err == nil && len(events) > 0 && len(events) != 6 {
			t.Errorf("losing the spans %b leaves %d events that read as whole", lost, len(events))
		}
	}
}

type dropByName string

func (d dropByName) Description() string { return "drops " + string(d) }

func (d dropByName) ShouldSample(p sdktrace.SamplingParameters) sdktrace.SamplingResult {
	if p.Name == string(d) {
		return sdktrace.SamplingResult{Decision: sdktrace.Drop}
	}
	return sdktrace.SamplingResult{Decision: sdktrace.RecordAndSample}
}

func TestHolesAreNamed(t *testing.T) {
	limit := func(set func(*sdktrace.SpanLimits)) sdktrace.TracerProviderOption {
		limits := sdktrace.NewSpanLimits()
		set(&limits)
		return sdktrace.WithRawSpanLimits(limits)
	}
	for want, option := range map[string]sdktrace.TracerProviderOption{
		"sampled out":         sdktrace.WithSampler(dropByName("last")),
		"dropped 1 event":     limit(func(l *sdktrace.SpanLimits) { l.EventCountLimit = 1 }),
		"dropped 1 attribute": limit(func(l *sdktrace.SpanLimits) { l.AttributePerEventCountLimit = 0 }),
	} {
		r := newRig(t, option)
		r.work("first", "A", "B")
		r.work("last", "C")
		if err := r.Close(); (err != nil) != (want == "sampled out") {
			t.Errorf("%s: Close = %v", want, err)
		}
		if _, err := read(r.exported.String()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func TestProviderMustSample(t *testing.T) {
	provider := sdktrace.NewTracerProvider(sdktrace.WithSampler(sdktrace.NeverSample()))
	if _, err := otelbridge.New("n1", instrument.Config{}, provider); err == nil {
		t.Error("New took a provider that samples nothing")
	}
}

func TestRepliesCarryTheClock(t *testing.T) {
	for name, reply := range map[string]func(http.ResponseWriter){
		"nothing":     func(http.ResponseWriter) {},
		"WriteHeader": func(w http.ResponseWriter) { w.WriteHeader(http.StatusConflict) },
		"Write":       func(w http.ResponseWriter) { _, _ = w.Write([]byte("x")) },
		"WriteString": func(w http.ResponseWriter) { _, _ = io.WriteString(w, "x") },
		"ReadFrom":    func(w http.ResponseWriter) { _, _ = io.CopyN(w, strings.NewReader("x"), 1) },
		"Flush":       func(w http.ResponseWriter) { _ = http.NewResponseController(w).Flush() },
	} {
		client, server := newRig(t), newRig(t)
		listener := httptest.NewServer(server.Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			server.Action(r.Context(), "Serve").Log()
			reply(w)
		})))
		response, err := (&http.Client{Transport: client.Transport(listener.Client().Transport)}).Get(listener.URL)
		if err != nil {
			t.Fatal(err)
		}
		_ = response.Body.Close()
		listener.Close()
		if got := client.Token(); got != server.Token() || got == (instrument.Token{}) {
			t.Errorf("after a reply by %s the client is at %v and the server at %v", name, got, server.Token())
		}
	}
}

func TestOffAddsNothing(t *testing.T) {
	t.Setenv("TLATRACE_DIR", "")
	tracer, err := otelbridge.New("n1", instrument.Config{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	ctx, n := t.Context(), 1000
	if allocations := testing.AllocsPerRun(10, func() { n++; tracer.Action(ctx, "A", n).Log() }); allocations != 0 {
		t.Errorf("%v allocations while off", allocations)
	}
	carrier := propagation.MapCarrier{}
	if tracer.Inject(ctx, carrier); len(carrier) > 0 || tracer.Close() != nil {
		t.Errorf("a tracer that is off injected %v", carrier)
	}
}
