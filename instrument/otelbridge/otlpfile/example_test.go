package otlpfile_test

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/tidwall/gjson"
	"go.opentelemetry.io/otel/attribute"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"

	"github.com/tlatrace/tlatrace/instrument/otelbridge/otlpfile"
)

func Example() {
	var file strings.Builder
	provider := sdktrace.NewTracerProvider(sdktrace.WithSyncer(otlpfile.New(&file)))

	_, span := provider.Tracer("shop").Start(context.Background(), "checkout")
	span.SetAttributes(attribute.Int("items", 2), attribute.StringSlice("tags", []string{"gift"}),
		attribute.Bool("paid", false), attribute.Float64Slice("limits", []float64{0.5, math.Inf(1)}))
	span.End()

	for _, a := range gjson.Get(file.String(), "resourceSpans.0.scopeSpans.0.spans.0.attributes").Array() {
		fmt.Println(a)
	}
	// Output:
	// {"key":"items","value":{"intValue":"2"}}
	// {"key":"tags","value":{"arrayValue":{"values":[{"stringValue":"gift"}]}}}
	// {"key":"paid","value":{"boolValue":false}}
	// {"key":"limits","value":{"arrayValue":{"values":[{"doubleValue":0.5},{"stringValue":"Infinity"}]}}}
}
