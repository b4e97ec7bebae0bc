package otelbridge

import (
	"cmp"
	"context"
	"errors"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
)

// Monitor is the part of a *validator.Monitor that [Observe] needs.
type Monitor interface {
	Counts() (events, unread int64, verdict string)
}

// Observe reports a monitor's counts as metrics, until the registration is ended:
//
//	tlatrace.monitor.events   the events checked
//	tlatrace.monitor.lag      the bytes that wait to be checked
//	tlatrace.monitor.state    1, with the attribute state: checking, or the verdict
//
// The attributes tell several monitors apart.
func Observe(meter metric.Meter, monitor Monitor, attributes ...attribute.KeyValue) (metric.Registration, error) {
	events, eventsErr := meter.Int64ObservableCounter("tlatrace.monitor.events",
		metric.WithUnit("{event}"), metric.WithDescription("Events checked against the spec."))
	lag, lagErr := meter.Int64ObservableGauge("tlatrace.monitor.lag",
		metric.WithUnit("By"), metric.WithDescription("Bytes of the trace that wait to be checked."))
	state, stateErr := meter.Int64ObservableGauge("tlatrace.monitor.state",
		metric.WithDescription("1 for the monitor's state: checking, or its verdict."))
	if err := errors.Join(eventsErr, lagErr, stateErr); err != nil {
		return nil, err
	}
	common := metric.WithAttributes(attributes...)
	return meter.RegisterCallback(func(_ context.Context, o metric.Observer) error {
		checked, unread, verdict := monitor.Counts()
		o.ObserveInt64(events, checked, common)
		o.ObserveInt64(lag, unread, common)
		o.ObserveInt64(state, 1, common, metric.WithAttributes(attribute.String("state", cmp.Or(verdict, "checking"))))
		return nil
	}, events, lag, state)
}
