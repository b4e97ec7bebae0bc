package validator

import (
	"errors"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Verdict is the outcome of validating a trace or checking a spec.
type Verdict string

// The verdicts.
const (
	Accepted     Verdict = "accepted"
	Rejected     Verdict = "rejected"
	Inconclusive Verdict = "inconclusive" // a budget ran out; never a pass
	Errored      Verdict = "error"        // the trace or the spec could not be used
)

// Result is a verdict with its reasons. As JSON it is one line of the JSON report.
type Result struct {
	Trace     string  `json:"trace"`
	Spec      string  `json:"spec,omitempty"`
	Verdict   Verdict `json:"verdict"`
	Events    int     `json:"events"`
	Instances int     `json:"instances,omitempty"`

	Failure *Failure `json:"failure,omitempty"` // if rejected
	Error   *Error   `json:"error,omitempty"`   // if an error
	Cutoff  *Cutoff  `json:"cutoff,omitempty"`  // if inconclusive

	// States and Depth are those of a check: distinct states, and the number of
	// states on the longest path that the search took.
	States *int `json:"states,omitempty"`
	Depth  *int `json:"depth,omitempty"`

	Checked   []string  `json:"checked,omitempty"`    // invariants and properties
	NotJudged []string  `json:"not_judged,omitempty"` // temporal properties
	Coverage  *Coverage `json:"coverage,omitempty"`
	// Unmatched counts, by kind, the log lines that no rule of the mapping took.
	Unmatched map[string]int `json:"unmatched_lines,omitempty"`
	Warnings  []string       `json:"warnings,omitempty"`
	Shard     *Shard         `json:"shard,omitempty"`
	// Hunt is set if the run was repeated. Coverage is then that of all the runs.
	Hunt *Hunt `json:"hunt,omitempty"`
	// Shrunk is set if the verdict is that on a small trace, made by [Shrink].
	Shrunk *Shrunk `json:"shrunk,omitempty"`
	// Probe is set by [Probe], if the run is accepted.
	Probe *Probed `json:"probe,omitempty"`
	// Tests is set by [GenerateTests], if it came to write.
	Tests *Tests `json:"tests,omitempty"`
	// LastEvents say where each logger stood, if the program had to be stopped.
	LastEvents []LastEvent `json:"last_events,omitempty"`

	// Vars names the values in each step's State.
	Vars []string `json:"-"`
	// Steps is the explanation under Options.Record, or a check's counterexample.
	Steps []Step `json:"-"`

	machine machine.Machine
	header  tracefmt.Header
}

// Hunt sums up the runs of one command or test under rising seeds.
type Hunt struct {
	Runs int `json:"runs"`
	// GrewAt is the last run, from 1, that took a new action or branch.
	GrewAt int `json:"coverage_grew_at"`
	// Seed is that of the run that went wrong, if one did, and Command repeats it.
	Seed    uint64 `json:"seed,omitempty"`
	Command string `json:"command,omitempty"`
}

// LastEvent is the last event of a logger.
type LastEvent struct {
	Logger string `json:"logger,omitempty"`
	File   string `json:"file"`
	Line   int    `json:"line"`
	Action string `json:"action,omitempty"`
	Source string `json:"source,omitempty"`
}

// Failure is the first event that no explanation gets past.
type Failure struct {
	// Kind is step, invariant, refinement or liveness. A check may also fail by
	// deadlock, assumption or postcondition.
	Kind string `json:"kind"`
	// Property names what was broken, unless Kind is step.
	Property string `json:"property,omitempty"`
	File     string `json:"file"`
	Line     int    `json:"line"`

	Event    int    `json:"event,omitempty"` // its number in the run, from 1
	Action   string `json:"action,omitempty"`
	Call     string `json:"call,omitempty"` // the action with its arguments
	Logger   string `json:"logger,omitempty"`
	Instance string `json:"instance,omitempty"`
	Clock    *int   `json:"clock,omitempty"`
	Source   string `json:"source,omitempty"` // the line of the program that logged it
	Desc     string `json:"desc,omitempty"`
	TraceID  string `json:"trace_id,omitempty"`
	SpanID   string `json:"span_id,omitempty"`

	// Guard is the failed guard of the first reason.
	Guard string `json:"guard,omitempty"`
	// Explanations counts those that reach the event.
	Explanations int `json:"explanations,omitempty"`
	// Reasons say why they stop, the nearest miss first.
	Reasons  []Reason `json:"reasons,omitempty"`
	WouldFit []string `json:"would_fit,omitempty"`
	Hints    []string `json:"hints,omitempty"`
	// Order is set if the events are only partly ordered.
	Order *Order `json:"order,omitempty"`
}

// Reason is one way in which the event fails.
type Reason struct {
	Title  string  `json:"title"`
	File   string  `json:"file,omitempty"`
	Line   int     `json:"line,omitempty"`
	Guards []Guard `json:"guards,omitempty"`
	// Diffs show, if the guards hold, where the logged updates are wrong.
	Diffs []Diff `json:"diffs,omitempty"`
}

// Guard is one condition of an action or a property.
type Guard struct {
	Text  string `json:"text"`
	Holds bool   `json:"holds"`
	File  string `json:"file,omitempty"`
	Line  int    `json:"line,omitempty"`
	// Depth is above 0 for a part of the failed guard before it.
	Depth int    `json:"depth,omitempty"`
	Reads []Read `json:"reads,omitempty"`
}

// Read is a value that a failed guard looked at.
type Read struct {
	Text  string  `json:"text"`
	Value string  `json:"value"`
	SetBy *Origin `json:"set_by,omitempty"`
}

// Origin is the event that last changed a value. With no File, Call says in
// words where the value comes from.
type Origin struct {
	File  string `json:"file,omitempty"`
	Line  int    `json:"line,omitempty"`
	Event int    `json:"event,omitempty"`
	Call  string `json:"call"`
}

// Diff is a part of a variable on which the spec and the log disagree.
type Diff struct {
	Path   string `json:"path"`
	Spec   string `json:"spec"`
	Logged string `json:"logged"`
}

// Error is a fault in the input.
type Error struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
}

func (e *Error) Error() string {
	return diag.Pos{File: e.File, Line: e.Line, Col: e.Column}.Errorf("%s", e.Message).Error()
}

// Cutoff says why there is no verdict, and how far the work got.
type Cutoff struct {
	Reason string `json:"reason"`
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Event  int    `json:"event,omitempty"`
	// Advice says what, if logged, would cut the search most.
	Advice string `json:"advice,omitempty"`
}

// Step is a step of an explanation, with the state after it.
type Step struct {
	// Event is nil for an initial state, and in a counterexample.
	Event    *tracefmt.Event
	Number   int // of Event, from 1
	Instance string
	Hidden   bool   // an unlogged step before Event
	Call     string // the spec's action and its arguments
	// State is nil if the event was not explained.
	State []value.Value
	// Shown, in a counterexample, is the spec's ALIAS for the state.
	Shown value.Value

	step  *tracefmt.Step // in a counterexample
	order int
}

// stop records err as the reason why the work ended.
func (r *Result) stop(err error) {
	if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted {
		r.Verdict, r.Cutoff = Inconclusive, &Cutoff{Reason: err.Error()}
		return
	}
	placed := diag.Pos{File: r.Trace}.Wrap(err)
	r.Verdict, r.Failure, r.Cutoff = Errored, nil, nil
	r.Error = &Error{placed.File, placed.Line, placed.Col, placed.Message}
}

func (r *Result) describe(m machine.Machine) {
	info := m.Info()
	r.machine, r.Spec, r.Vars, r.NotJudged = m, info.Name, info.Vars, info.Undecided
	r.Checked = append(append(r.Checked, info.Invariants...), info.Refines...)
	for _, p := range info.Temporal {
		if len(r.Checked) == 0 || r.Checked[len(r.Checked)-1] != p.Name {
			r.Checked = append(r.Checked, p.Name)
		}
	}
}
