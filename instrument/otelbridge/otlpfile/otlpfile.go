// Package otlpfile exports spans as OTLP/JSON, one batch a line, as the
// Collector's file exporter does. It serves tests and examples that have no
// Collector, and writes what tlatrace reads: spans, their events and attributes,
// and the counts of what was dropped. Links and statuses are left out.
package otlpfile

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"sync"

	"go.opentelemetry.io/otel/attribute"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
)

// Exporter is a span exporter that several providers may share.
type Exporter struct {
	mu  sync.Mutex
	out *json.Encoder
}

// New returns an exporter that writes to w, and never closes it.
func New(w io.Writer) *Exporter { return &Exporter{out: json.NewEncoder(w)} }

// ExportSpans writes one line.
func (e *Exporter) ExportSpans(_ context.Context, spans []sdktrace.ReadOnlySpan) error {
	batch := export{ResourceSpans: make([]resourceSpans, len(spans))}
	for i, s := range spans {
		batch.ResourceSpans[i] = resourceSpans{
			Resource:   resource{attributesOf(s.Resource().Attributes())},
			ScopeSpans: []scopeSpans{{scope{s.InstrumentationScope().Name}, []span{spanOf(s)}}},
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.out.Encode(batch)
}

// Shutdown does nothing, since nothing is buffered.
func (e *Exporter) Shutdown(context.Context) error { return nil }

func spanOf(s sdktrace.ReadOnlySpan) span {
	made := span{
		TraceID:           s.SpanContext().TraceID().String(),
		SpanID:            s.SpanContext().SpanID().String(),
		Name:              s.Name(),
		Kind:              int(s.SpanKind()),
		Start:             s.StartTime().UnixNano(),
		End:               s.EndTime().UnixNano(),
		Attributes:        attributesOf(s.Attributes()),
		DroppedAttributes: s.DroppedAttributes(),
		DroppedEvents:     s.DroppedEvents(),
	}
	if s.Parent().IsValid() {
		made.ParentSpanID = s.Parent().SpanID().String()
	}
	for _, e := range s.Events() {
		made.Events = append(made.Events,
			event{e.Time.UnixNano(), e.Name, attributesOf(e.Attributes), e.DroppedAttributeCount})
	}
	return made
}

func attributesOf(attributes []attribute.KeyValue) []keyValue {
	made := make([]keyValue, len(attributes))
	for i, a := range attributes {
		made[i] = keyValue{string(a.Key), valueOf(a.Value)}
	}
	return made
}

// valueOf writes as text whatever JSON or this package has no form for.
func valueOf(v attribute.Value) anyValue {
	switch v.Type() {
	case attribute.BOOL:
		return anyValue{Bool: new(v.AsBool())}
	case attribute.INT64:
		return anyValue{Int: new(v.AsInt64())}
	case attribute.FLOAT64:
		if f := v.AsFloat64(); !math.IsNaN(f) && !math.IsInf(f, 0) {
			return anyValue{Double: &f}
		}
	case attribute.BOOLSLICE:
		return arrayOf(v.AsBoolSlice(), attribute.BoolValue)
	case attribute.INT64SLICE:
		return arrayOf(v.AsInt64Slice(), attribute.Int64Value)
	case attribute.FLOAT64SLICE:
		return arrayOf(v.AsFloat64Slice(), attribute.Float64Value)
	case attribute.STRINGSLICE:
		return arrayOf(v.AsStringSlice(), attribute.StringValue)
	}
	return anyValue{String: new(v.String())}
}

func arrayOf[T any](items []T, wrap func(T) attribute.Value) anyValue {
	values := make([]anyValue, len(items))
	for i, item := range items {
		values[i] = valueOf(wrap(item))
	}
	return anyValue{Array: &arrayValue{values}}
}
