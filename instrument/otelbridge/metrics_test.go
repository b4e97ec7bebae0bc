package otelbridge_test

import (
	"maps"
	"testing"

	"go.opentelemetry.io/otel/attribute"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/instrument/otelbridge"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

func collect(t *testing.T, reader sdkmetric.Reader) map[string]int64 {
	t.Helper()
	var all metricdata.ResourceMetrics
	if err := reader.Collect(t.Context(), &all); err != nil {
		t.Fatal(err)
	}
	values := map[string]int64{}
	for _, m := range all.ScopeMetrics[0].Metrics {
		sum, _ := m.Data.(metricdata.Sum[int64])
		gauge, _ := m.Data.(metricdata.Gauge[int64])
		for _, point := range append(sum.DataPoints, gauge.DataPoints...) {
			values[m.Name+" "+point.Attributes.Encoded(attribute.DefaultEncoder())] = point.Value
		}
	}
	return values
}

func TestMonitorMetrics(t *testing.T) {
	spec := &specmap.Encoding{Name: "idle", Build: func(m *specmap.Model) {
		specmap.Action0(m, "Tick", func(*specmap.State) {})
	}}
	monitor := validator.NewMonitor(t.Context(), spec, validator.MonitorOptions{})
	reader := sdkmetric.NewManualReader()
	meter := sdkmetric.NewMeterProvider(sdkmetric.WithReader(reader)).Meter("test")
	if _, err := otelbridge.Observe(meter, monitor, attribute.String("node", "a")); err != nil {
		t.Fatal(err)
	}
	if got := collect(t, reader); got["tlatrace.monitor.state node=a,state=checking"] != 1 {
		t.Errorf("at first, got %v", got)
	}

	tracer, err := instrument.New("a", instrument.Config{Writer: monitor})
	if err != nil {
		t.Fatal(err)
	}
	for range 3 {
		tracer.Action("Tick").Log()
	}
	monitor.Close()
	want := map[string]int64{
		"tlatrace.monitor.events node=a":               3,
		"tlatrace.monitor.lag node=a":                  0,
		"tlatrace.monitor.state node=a,state=accepted": 1,
	}
	if got := collect(t, reader); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
