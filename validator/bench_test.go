package validator_test

import (
	"fmt"
	"io"
	"path/filepath"
	"testing"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/paxos"
	"github.com/tlatrace/tlatrace/specmap/paxosstore"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tools/workload"
	"github.com/tlatrace/tlatrace/validator"
)

func longTrace(t testing.TB, events int) string {
	path := filepath.Join(t.TempDir(), "long.ndjson")
	if err := textfile.Write(path, func(w io.Writer) error { return workload.PaxosStore(w, events) }); err != nil {
		t.Fatal(err)
	}
	return path
}

func bothEngines(e *specmap.Encoding) map[string]specmap.Spec {
	return map[string]specmap.Spec{"go": e, "tla": builtin.ModuleOf(e, tla.Spec{})}
}

func BenchmarkPaxosStore(b *testing.B) {
	for _, events := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(events), func(b *testing.B) {
			path := longTrace(b, events)
			timed := func(name string, read func() error) {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						if err := read(); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(events*b.N)/b.Elapsed().Seconds(), "events/s")
				})
			}
			timed("gjson", func() error {
				_, err := workload.Scan(path)
				return err
			})
			for _, engine := range []string{"go", "tla"} {
				timed(engine, func() error {
					spec := bothEngines(paxosstore.Spec)[engine]
					r := validator.Validate(b.Context(), spec, []string{path}, validator.Options{})
					if r.Verdict != validator.Accepted {
						return fmt.Errorf("%s: %v", r.Verdict, r.Error)
					}
					return nil
				})
			}
		})
	}
}

func BenchmarkCheckPaxos(b *testing.B) {
	for engine, spec := range bothEngines(paxos.Spec) {
		b.Run(engine, func(b *testing.B) {
			for b.Loop() {
				if r := validator.Check(b.Context(), spec, validator.Options{
					Constants: map[string]value.Value{"MaxBallot": value.Int(2)},
				}); *r.States != 185_369 {
					b.Fatalf("%d states: %v", *r.States, r.Error)
				}
			}
		})
	}
}

func BenchmarkSmallState(b *testing.B) {
	const events = 500_000
	args, err := workload.Jobs.Write(b.TempDir(), events, 1)
	if err != nil {
		b.Fatal(err)
	}
	spec, trace := tla.Spec{File: args[len(args)-2]}, args[len(args)-1:]
	for b.Loop() {
		if r := validator.Validate(b.Context(), spec, trace, validator.Options{}); r.Verdict != validator.Accepted {
			b.Fatalf("%s: %v", r.Verdict, r.Error)
		}
	}
	b.ReportMetric(float64(events*b.N)/b.Elapsed().Seconds(), "events/s")
}
