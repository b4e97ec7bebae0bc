package otelbridge_test

import (
	"context"
	"fmt"
	"io"
	"log"

	"go.opentelemetry.io/otel/propagation"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/instrument/otelbridge"
)

func Example() {
	tracer, err := otelbridge.New("rm1", instrument.Config{Spec: "twophase", Writer: io.Discard}, nil)
	if err != nil {
		log.Fatal(err)
	}
	// Give this to otelhttp, otelgrpc or otel.SetTextMapPropagator.
	propagator := propagation.NewCompositeTextMapPropagator(propagation.TraceContext{}, tracer)

	ctx := propagator.Extract(context.Background(), propagation.MapCarrier{"tlatrace-token": "41"})
	tracer.Action(ctx, "RMPrepare", "rm1").Log()
	outgoing := propagation.MapCarrier{}
	propagator.Inject(ctx, outgoing)

	fmt.Println(outgoing, tracer.Close())
	// Output: map[tlatrace-token:42] <nil>
}
