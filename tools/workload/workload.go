// Package workload writes long traces for benchmarks, and holds their specs.
package workload

import (
	"bufio"
	"embed"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/tlatrace/tlatrace/internal/textfile"
)

//go:embed specs
var specs embed.FS

// Run is one kind of trace of one spec.
type Run struct {
	Name       string
	Module     string
	Invariants []string
	Flags      []string // any others for validate
	Rejected   bool

	steps func(t *trace) (step func())
}

// Jobs is fully logged, and its state stays small.
var Jobs = Run{Name: "a small state", Module: "Jobs", steps: jobs}

// Growing are runs in which something grows with each event.
var Growing = []Run{
	{Name: "a log", Module: "Journal", Invariants: []string{"TypeOK", "Known", "Ordered"}, steps: journal(0)},
	{Name: "a log, as HTML", Module: "Journal", Flags: []string{"--format", "html"}, steps: journal(0)},
	{Name: "a queue", Module: "Journal", Invariants: []string{"TypeOK", "Known", "Ordered"}, steps: journal(3)},
	{
		Name: "replicated logs", Module: "Replicas",
		Invariants: []string{"TypeOK", "Agreed", "Matching", "Terms"}, steps: replicas,
	},
	{
		Name: "logs in messages", Module: "Shipping",
		Invariants: []string{"Aligned", "Known", "Even", "Summed"}, steps: shipping,
	},
	{Name: "logs in messages, as HTML", Module: "Shipping", Flags: []string{"--format", "html"}, steps: shipping},
	{
		Name: "a bag of messages, no bind", Module: "Parcels",
		Invariants: []string{"TypeOK", "Whole", "Found", "Counted"}, steps: parcels,
	},
	{
		Name: "a set of messages, no bind", Module: "Requests",
		Invariants: []string{"TypeOK", "Issued", "Caused", "Counted"}, steps: requests,
	},
	{Name: "a table", Module: "Table", Invariants: []string{"TypeOK", "Versioned", "Fresh"}, steps: table},
	{Name: "a map that is written anew", Module: "Store", Invariants: []string{"TypeOK", "Positive"}, steps: store},
	{Name: "hidden steps", Module: "Valves", Flags: []string{"--hidden", "1"}, steps: valves},
	{
		Name: "hidden steps, last line wrong", Module: "Valves",
		Flags: []string{"--hidden", "1"}, Rejected: true, steps: valves,
	},
	{Name: "a logger for each request", Module: "Valves", Flags: []string{"--skew", "0s"}, steps: loggers},
	{Name: "loggers that come and go, with vclock", Module: "Sessions", steps: sessions},
}

// WriteSpec puts a module into dir, and returns its path.
func WriteSpec(dir, module string) (string, error) {
	text, err := specs.ReadFile("specs/" + module + ".tla")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, module+".tla")
	return path, os.WriteFile(path, text, 0o644)
}

// Write puts the spec and a trace into dir. It returns the arguments that validate
// them, of which the last is the trace.
func (r Run) Write(dir string, events int, seed uint64) (args []string, err error) {
	path := filepath.Join(dir, r.Module+".ndjson")
	spec, err := WriteSpec(dir, r.Module)
	if err != nil {
		return nil, err
	}
	args = append([]string{"validate", "--spec", spec}, r.Flags...)
	for _, name := range r.Invariants {
		args = append(args, "--invariant", name)
	}
	return append(args, path), textfile.Write(path, func(w io.Writer) error {
		t := newTrace(w, seed)
		for step := r.steps(t); t.events < events; {
			step()
		}
		if t.end(); r.Rejected {
			t.wrong()
		}
		return t.out.Flush()
	})
}

// trace is a trace that is being written.
type trace struct {
	out    *bufio.Writer
	random *rand.Rand
	events int
	// end writes what is still owed when the trace is long enough, and wrong an event that is no step.
	end, wrong func()
}

func newTrace(w io.Writer, seed uint64) *trace {
	t := &trace{out: bufio.NewWriter(w), random: rand.New(rand.NewPCG(seed, 2)), end: func() {}}
	t.wrong = func() { t.event("Drip", "0") }
	return t
}

// printf leaves errors to Flush.
func (t *trace) printf(format string, args ...any) { _, _ = fmt.Fprintf(t.out, format, args...) }

// event writes a line. Its arguments and further fields are JSON.
func (t *trace) event(name, args string, fields ...string) {
	t.events++
	head := fmt.Sprintf(`{"clock":%d,"event":%q,"event_args":[%s]`, t.events, name, args)
	t.printf("%s}\n", strings.Join(append([]string{head}, fields...), ","))
}

// update is the field that logs one update of a variable.
func update(variable, op, path, argsFormat string, args ...any) string {
	return fmt.Sprintf(`%q:[{"op":%q,"path":[%s],"args":[%s]}]`, variable, op, path, fmt.Sprintf(argsFormat, args...))
}
