// Package otelbridge joins a tlatrace tracer to OpenTelemetry.
//
// A [Tracer] does three things. It is a TextMapPropagator, so requests that
// otelhttp or otelgrpc carries keep their causal order with no change to the
// messages. Its events carry the trace_id and span_id of their context. And
// given a provider, it emits each event as a span event, so that tlatrace can
// validate the OTLP/JSON that a Collector writes.
//
// Propagators do not see replies. For HTTP, [Tracer.Handler] and
// [Tracer.Transport] carry the clock back.
package otelbridge

import (
	"context"
	"errors"
	"sync"

	"go.opentelemetry.io/otel/trace"

	"github.com/tlatrace/tlatrace/instrument"
)

// Tracer is an [instrument.Tracer] whose events belong to spans. The embedded
// tracer is nil while tracing is off.
type Tracer struct {
	*instrument.Tracer

	spans          *spanWriter // nil unless events are emitted as span events
	opened, closed sync.Once
}

// New returns a tracer as [instrument.New] does, but never a nil one. It sets
// the SpanIDs and Emit of config.
//
// A provider that is not nil switches tracing on, and takes every line as a
// span event. It must sample the spans whose names start with "tlatrace", and
// be shut down only after [Tracer.Close].
func New(logger string, config instrument.Config, provider trace.TracerProvider) (*Tracer, error) {
	t := &Tracer{}
	config.SpanIDs, config.Emit = spanIDs, nil
	var err error
	if provider != nil {
		if t.spans, err = newSpanWriter(logger, provider); err != nil {
			return nil, err
		}
		config.Emit = t.spans.emit
	}
	if t.Tracer, err = instrument.New(logger, config); err != nil {
		if t.spans != nil {
			t.spans.lifetime.End()
		}
		return nil, err
	}
	return t, nil
}

func spanIDs(ctx context.Context) (traceID, spanID string) {
	if span := trace.SpanContextFromContext(ctx); span.IsValid() {
		return span.TraceID().String(), span.SpanID().String()
	}
	return "", ""
}

// Action starts an event that belongs to the span in ctx.
func (t *Tracer) Action(ctx context.Context, name string, args ...any) *instrument.Event {
	if t.spans != nil {
		t.opened.Do(func() { t.Tracer.Action("Stuttering").Desc("the tracer opens").Log() })
	}
	return t.Tracer.Action(name, args...).Context(ctx)
}

// Close ends the trace. Span events pass as a whole trace only after Close. It
// also returns an error if an event was lost because its span was not sampled.
func (t *Tracer) Close() error {
	if t.spans == nil {
		return t.Tracer.Close()
	}
	t.closed.Do(func() {
		if t.spans.hasEvents() {
			t.Tracer.Action("Stuttering").Desc("the tracer closes").Context(t.spans.lifetimeContext).Log()
		}
		_ = t.Tracer.Close() // asked again below
		t.spans.lifetime.End()
	})
	return errors.Join(t.Err(), t.spans.err())
}
