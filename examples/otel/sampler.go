package main

import (
	"slices"
	"strings"

	"go.opentelemetry.io/otel/attribute"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
)

// dropOutcomes samples out the spans in which managers learn the outcome. What
// is left would be a correct run, if its holes went unnoticed.
type dropOutcomes struct{}

func (dropOutcomes) Description() string { return "drop outcomes" }

func (dropOutcomes) ShouldSample(p sdktrace.SamplingParameters) sdktrace.SamplingResult {
	if slices.ContainsFunc(p.Attributes, func(a attribute.KeyValue) bool {
		return a.Key == "url.path" && !strings.HasSuffix(a.Value.AsString(), "/prepare")
	}) {
		return sdktrace.SamplingResult{Decision: sdktrace.Drop}
	}
	return sdktrace.SamplingResult{Decision: sdktrace.RecordAndSample}
}
