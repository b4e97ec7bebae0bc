package otelbridge

import (
	"context"
	"encoding/json"
	"fmt"
	"sync/atomic"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"
)

const (
	scopeName     = "github.com/tlatrace/tlatrace/instrument/otelbridge"
	lineAttribute = "tlatrace.line"
)

// spanWriter emits lines as span events, so that any loss shows in what is left.
//
// A line lost between two others leaves a gap in seq, and the tracer's opening
// and closing events put every real event between two others. The opening
// event is on a child of the lifetime span, and the closing one on that span
// itself. So without the closing event a parent is missing, and without both
// the count does not start at 1.
type spanWriter struct {
	logger          string
	tracer          trace.Tracer
	lifetime        trace.Span
	lifetimeContext context.Context

	lines      atomic.Int64
	sampledOut atomic.Bool
}

func newSpanWriter(logger string, provider trace.TracerProvider) (*spanWriter, error) {
	w := &spanWriter{logger: logger, tracer: provider.Tracer(scopeName)}
	w.lifetimeContext, w.lifetime = w.tracer.Start(context.Background(), "tlatrace tracer "+logger)
	if !w.lifetime.SpanContext().IsSampled() {
		w.lifetime.End()
		return nil, fmt.Errorf(
			"otelbridge: logger %q: the provider did not sample the tracer's own span; "+
				"span events need every span sampled",
			logger,
		)
	}
	return w, nil
}

func (w *spanWriter) emit(ctx context.Context, line []byte) error {
	w.lines.Add(1)
	switch span := trace.SpanFromContext(ctx); {
	case span.SpanContext().IsValid() && !span.SpanContext().IsSampled():
		w.reportSampledOut()
	case span.IsRecording():
		addLine(span, line)
	default: // there is no span, or it has ended
		w.emitOnOwnSpan(line)
	}
	return nil
}

func (w *spanWriter) emitOnOwnSpan(line []byte) {
	_, span := w.tracer.Start(w.lifetimeContext, "tlatrace line "+w.logger)
	addLine(span, line)
	span.End()
}

func addLine(span trace.Span, line []byte) {
	span.AddEvent("tlatrace", trace.WithAttributes(attribute.String(lineAttribute, string(line))))
}

// reportSampledOut names the cause of the gap. It does not fail the tracer,
// whose file, if it has one, is still whole.
func (w *spanWriter) reportSampledOut() {
	if !w.sampledOut.Swap(true) {
		line, _ := json.Marshal(
			map[string]string{"event": "__exception", "desc": w.err().Error()},
		) // strings always marshal
		w.emitOnOwnSpan(line)
	}
}

func (w *spanWriter) hasEvents() bool { return w.lines.Load() > 1 } // the first is the header

func (w *spanWriter) err() error {
	if !w.sampledOut.Load() {
		return nil
	}
	return fmt.Errorf("otelbridge: logger %q: the span events have holes, because a span was sampled out", w.logger)
}
