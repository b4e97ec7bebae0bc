// Package tracefmt reads, writes and merges traces. It knows no spec.
//
// A trace is a stream of JSON objects, one for each [Event], described in
// docs/format.md. [Open] also reads ITF, TLC's JSON dumps and OTLP/JSON, which
// it recognises by content.
//
// Most programs need only [Open] or [NewReader], and [NewWriter].
package tracefmt

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Version is the version of the format that this package reads and writes.
const Version = 1

// Header says what a trace is a run of.
type Header struct {
	Spec      string
	Constants map[string]value.Value // as logged: arrays are still plain
	Complete  []string               // variables whose every change is logged

	// File and Line say where the header stands; Line is 0 if there is none.
	File string
	Line int
}

// Event is one step of a run. Whatever is zero was not logged.
type Event struct {
	Step
	Vars []Var

	// Starts marks an event that gives the run's first state and is no step.
	Starts Start
	// Outcome says whether the step took place, for an operation that a client began.
	Outcome Outcome
	// Call, if not zero, pairs the line that begins an operation with its logger's line that ends it.
	Call int
	// Loops marks the first of the steps that repeat for ever, up to the trace's last.
	Loops bool

	Logger   string
	Seq      int
	Instance string
	Clock    int
	HasClock bool
	VClock   map[string]int
	// Begin and End bound, in nanoseconds, when the event took place.
	Begin, End int64
	Timed      bool

	Desc, Source, TraceID, SpanID string

	// File, Line and Text are where the event was read, and what stood there.
	File string
	Line int
	Text string
	// Ignored lists the keys that mean nothing in the format.
	Ignored []string

	// Ways is for this module's own use; leave it nil. It replaces Step when a
	// mapping makes the event one of several sequences of steps.
	Ways [][]Step

	mapped
	times
	dumped
}

// These are for this module's own use.
type (
	mapped = terms.Carrier
	times  = merge.Times
	dumped = records.Dumped
)

// Step names an action and what it was applied to.
type Step struct {
	Name string
	Args []value.Value // a zero Value is an argument that was left out
	Bind []Binding

	// ArgExprs and When are for this module's own use; leave them empty. They are
	// a mapping's TLA+ expressions: ArgExprs[i], if not empty, stands for Args[i].
	ArgExprs []string
	When     string
}

// Stuttering is the name of a step that changes nothing.
const Stuttering = "Stuttering"

// Start says how an event gives the first state of a run.
type Start string

// The ways in which a run can start.
const (
	// Initial describes one of the spec's initial states.
	Initial Start = "initial"
	// MidRun gives a state that is taken on trust.
	MidRun Start = "midrun"
)

// Outcome is what a client learnt of an operation that it began.
type Outcome string

// The outcomes.
const (
	// Done took effect between its start and its end.
	Done Outcome = ""
	// Failed certainly had no effect.
	Failed Outcome = "failed"
	// Unknown may take effect at any time after its start, or never.
	Unknown Outcome = "unknown"
	// Pending has begun. It is Unknown, unless a later line with its Call takes its place.
	Pending Outcome = "pending"
)

// Binding gives a value to a name that an action picks with \E.
type Binding struct {
	Name  string
	Value value.Value
}

// Var is what an event says of one variable. No updates means unchanged.
type Var struct {
	Name    string
	Updates []Update
}

// Update is one change to the value at Path inside a variable.
type Update struct {
	Op   string
	Path []value.Value
	Args []value.Value
}

// arity is the number of arguments that each op takes.
var arity = map[string]int{
	"Update": 1, "Init": 0, "Unchanged": 0, "Observe": 1,
	"AddElement": 1, "AddElements": 1, "RemoveElement": 1, "Clear": 0,
	"AddToBag": 1, "RemoveFromBag": 1, "ClearBag": 0, "AddElementToBag": 1, "RemoveElementFromBag": 1,
	"AppendElement": 1, "PopFront": 0, "Truncate": 1,
	"SetKey": 2, "ResetKey": 1, "UpdateRec": 1, "InitRec": 0, "Put": 2, "Delete": 1,
	"Add": 1, "Sub": 1,
}

// Check returns an error if the op is unknown or has the wrong arguments.
func (u Update) Check() error {
	want, known := arity[u.Op]
	if !known {
		var ops []string
		for op := range arity {
			ops = append(ops, op)
		}
		return diag.Pos{}.Errorf("unknown op %q%s", u.Op, diag.Suggest(u.Op, ops))
	}
	// The Java tracer passes a placeholder to some ops that take nothing.
	if len(u.Args) != want && (want > 0 || len(u.Args) > 1) {
		return diag.Pos{}.Errorf("op %s takes %s, not %d", u.Op, diag.Count(want, "argument"), len(u.Args))
	}
	return nil
}

// reserved lists the keys of an event that cannot name a variable.
var reserved = []string{
	"event", "event_args", "bind", "clock", "vclock", "logger", "seq", "instance",
	"desc", "source", "trace_id", "span_id",
}

func isReserved(key string) bool { return slices.Contains(reserved, key) }

func (e *Event) pos() diag.Pos { return diag.Pos{File: e.File, Line: e.Line} }
