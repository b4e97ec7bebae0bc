package main

import (
	"context"
	"errors"
	"io"
	"net/http"

	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/propagation"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/instrument/otelbridge"
	"github.com/tlatrace/tlatrace/instrument/otelbridge/otlpfile"
)

// telemetry stands in for a Collector: it gathers the spans of every service.
type telemetry struct {
	exporter sdktrace.SpanExporter
	sampler  sdktrace.Sampler
	services []service
}

// service is what each process of a real system would set up for itself.
type service struct {
	provider *sdktrace.TracerProvider
	tracer   *otelbridge.Tracer
}

func newTelemetry(out io.Writer, sampleOut bool) *telemetry {
	t := &telemetry{exporter: otlpfile.New(out), sampler: sdktrace.AlwaysSample()}
	if sampleOut {
		t.sampler = dropOutcomes{}
	}
	return t
}

func (t *telemetry) newService(name string) (service, error) {
	provider := sdktrace.NewTracerProvider(sdktrace.WithBatcher(t.exporter), sdktrace.WithSampler(t.sampler))
	tracer, err := otelbridge.New(name, instrument.Config{
		Spec:      "twophase",
		Constants: map[string]any{"RM": managerNames},
		Complete:  []string{"rmState", "tmState", "tmPrepared"},
	}, provider)
	if err != nil {
		return service{}, errors.Join(err, provider.Shutdown(context.Background()))
	}
	s := service{provider, tracer}
	t.services = append(t.services, s)
	return s, nil
}

// close closes each tracer before its provider, which must export the last span.
func (t *telemetry) close(ctx context.Context) (err error) {
	for _, s := range t.services {
		err = errors.Join(err, s.tracer.Close(), s.provider.Shutdown(ctx))
	}
	return err
}

func (s service) options() []otelhttp.Option {
	return []otelhttp.Option{
		otelhttp.WithTracerProvider(s.provider),
		otelhttp.WithPropagators(propagation.NewCompositeTextMapPropagator(propagation.TraceContext{}, s.tracer)),
	}
}

func (s service) serve(routes http.Handler) http.Handler {
	return otelhttp.NewHandler(s.tracer.Handler(routes), "serve", s.options()...)
}

func (s service) client() *http.Client {
	return &http.Client{Transport: otelhttp.NewTransport(s.tracer.Transport(nil), s.options()...)}
}
