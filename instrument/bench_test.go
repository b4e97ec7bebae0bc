package instrument_test

import (
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
)

type vote struct {
	Type   string `json:"type"`
	From   string `json:"from"`
	Ballot int    `json:"bal"`
	Value  string `json:"val"`
}

var nodes = []string{"p1", "p2", "p3"}

//go:noinline
func traceVote(tracer *instrument.Tracer, i int) {
	node, ballot := nodes[i%3], 1000+i
	tracer.Action("Accept", node, ballot).
		Update("maxBal", ballot, node).
		AddElement("msgs", vote{"2b", node, ballot, "v1"}).
		Log()
}

//go:noinline
func slogVote(logger *slog.Logger, i int) {
	node, ballot := nodes[i%3], 1000+i
	logger.Info("Accept", "node", node, "ballot", ballot, "maxBal", ballot, "msgs", vote{"2b", node, ballot, "v1"})
}

func TestOffDoesNotAllocate(t *testing.T) {
	var off *instrument.Tracer
	i := 0
	allocations := testing.AllocsPerRun(100, func() {
		i++
		traceVote(off, i)
		m := vote{Ballot: 1000 + i}
		off.Action("A", instrument.Model(nodes[i%3]), instrument.Set(nodes)).Instance(1000+i).Bind("m", &m).
			Apply("Put", "store", []any{1000 + i}, nodes[i%3], m).Unchanged(nodes[i%3]).Log()
		off.Receive(off.Token())
	})
	if allocations != 0 {
		t.Errorf("%v allocations while off", allocations)
	}
}

func BenchmarkOff(b *testing.B) {
	b.ReportAllocs()
	for i := range b.N {
		traceVote(nil, i)
	}
}

// BenchmarkOn sets the tracer beside slog's JSON handler. Both write the source line.
func BenchmarkOn(b *testing.B) {
	for _, to := range []string{"discard", "file"} {
		open := func(b *testing.B) io.Writer {
			b.ReportAllocs()
			if to == "discard" {
				return io.Discard
			}
			file, err := os.Create(filepath.Join(b.TempDir(), "trace"))
			if err != nil {
				b.Fatal(err)
			}
			b.Cleanup(func() { _ = file.Close() })
			return file
		}
		b.Run(to+"/instrument", func(b *testing.B) {
			tracer := newTracer(b, "p1", instrument.Config{Writer: open(b)})
			for i := 0; b.Loop(); i++ {
				traceVote(tracer, i)
			}
		})
		for _, name := range []string{"slog", "slog-no-source"} {
			b.Run(to+"/"+name, func(b *testing.B) {
				logger := slog.New(slog.NewJSONHandler(open(b),
					&slog.HandlerOptions{AddSource: name == "slog"})).With("logger", "p1")
				for i := 0; b.Loop(); i++ {
					slogVote(logger, i)
				}
			})
		}
	}
}
