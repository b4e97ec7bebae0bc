// Command otel runs two-phase commit over HTTP on loopback, and exports its trace
// as OpenTelemetry span events. No message of the protocol carries a clock.
//
//	go run ./examples/otel > spans.json
//	go run ./cmd/tlatrace validate spans.json
//
// With -bug the coordinator counts a refusal as a vote to commit. With
// -sample-out the managers' last spans are not sampled.
package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"log"
	"net/http/httptest"
	"os"
)

type options struct{ bug, sampleOut bool }

var managerNames = []string{"stock", "billing", "shipping"}

func main() {
	var o options
	flag.BoolVar(&o.bug, "bug", false, "take any HTTP reply for a yes")
	flag.BoolVar(&o.sampleOut, "sample-out", false, "do not sample the spans that deliver the outcome")
	flag.Parse()
	if err := run(context.Background(), os.Stdout, o); err != nil {
		log.Fatal(err)
	}
}

// run decides one order, which the last manager refuses, and writes OTLP/JSON to out.
func run(ctx context.Context, out io.Writer, o options) (err error) {
	telemetry := newTelemetry(out, o.sampleOut)
	defer func() { err = errors.Join(err, telemetry.close(ctx)) }()

	urls := map[string]string{}
	for _, name := range managerNames {
		service, err := telemetry.newService(name)
		if err != nil {
			return err
		}
		m := &manager{name: name, willing: name != "shipping", tracer: service.tracer}
		server := httptest.NewServer(service.serve(m.routes()))
		defer server.Close()
		urls[name] = server.URL
	}

	service, err := telemetry.newService("coordinator")
	if err != nil {
		return err
	}
	ctx, span := service.provider.Tracer("orders").Start(ctx, "place order")
	defer span.End()
	c := &coordinator{managers: urls, client: service.client(), tracer: service.tracer, ignoreStatus: o.bug}
	return c.decide(ctx)
}
