package otelbridge

import (
	"context"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/propagation"

	"github.com/tlatrace/tlatrace/instrument"
)

const tokenField = "tlatrace-token"

var _ propagation.TextMapPropagator = (*Tracer)(nil)

// Inject puts the tracer's token in an outgoing message's carrier.
func (t *Tracer) Inject(_ context.Context, carrier propagation.TextMapCarrier) {
	if t.Tracer != nil {
		carrier.Set(tokenField, t.Token().String())
	}
}

// Extract receives the token in an incoming message's carrier, and returns ctx
// as it is. A malformed token goes to OpenTelemetry's error handler.
func (t *Tracer) Extract(ctx context.Context, carrier propagation.TextMapCarrier) context.Context {
	if t.Tracer == nil {
		return ctx
	}
	var token instrument.Token
	if err := token.UnmarshalText([]byte(carrier.Get(tokenField))); err != nil {
		otel.Handle(err)
	}
	t.Receive(token)
	return ctx
}

// Fields returns the one key that Inject sets.
func (t *Tracer) Fields() []string { return []string{tokenField} }
