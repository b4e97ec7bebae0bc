// Package machine is the one interface between a spec and those who explore
// it. Go encodings and .tla files both stand behind it.
//
// A Worker's methods panic when the spec cannot be evaluated. Callers defer [Catch].
package machine

import (
	"context"
	"io"
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Spec is a spec whose constants are still open.
type Spec interface {
	// SpecName is what a trace's header calls the spec.
	SpecName() string
	// Open fixes the constants and the properties.
	Open(ctx context.Context, setup Setup) (Machine, error)
}

// Purpose says why a spec is opened.
type Purpose int

// The purposes.
const (
	Validating Purpose = iota // a model's bounds do not apply
	Checking                  // a built-in spec takes its small model
	Describing                // constants may be missing; only Info is used
)

// Setup is what the user says about a spec.
type Setup struct {
	Purpose      Purpose
	Constants    map[string]Constant
	Invariants   []string // in addition to the spec's own
	Properties   []string // likewise
	NoInvariants bool
	Null         string // the name of the value that null stands for
	Warn         func(warning error)
	Output       io.Writer // for what the spec prints
	Run          *Run      // what a spec can ask about the exploration
	Module       Module    // from a mapping

	// Branches has a spec that is opened for Checking fill in Step.Branches too, at some cost.
	Branches bool
	// Name, if set, is what reports call a .tla spec.
	Name string
	// Plain evaluates with no shortcuts, as a reference for tests.
	Plain bool
	// SkipGuard makes an action's guard always hold, for mutation tests.
	SkipGuard struct{ Action, Guard string }
	// SampleConfig says that the .cfg file is not the user's, so a value that Constants beats leaves no model values.
	SampleConfig bool
}

// Constant is a constant's value as the user gave it, with plain arrays.
type Constant struct {
	Value value.Value
	From  diag.Pos
	// Spare marks one from a file that may also serve other programs.
	Spare bool
	// Logged marks one from a trace's header or its mapping, which must not change the spec.
	Logged bool
}

// CheckConstants reports constants that the spec lacks.
func (s *Setup) CheckConstants(spec string, known []string) error {
	var unknown []string
	for name := range s.Constants {
		if !slices.Contains(known, name) {
			unknown = append(unknown, name)
		}
	}
	slices.Sort(unknown)
	for _, name := range unknown {
		c := s.Constants[name]
		err := c.From.Errorf("%s has no constant %s%s", spec, name, diag.Suggest(name, known))
		if !c.Spare {
			return err
		}
		s.WarnAt(c.From, "%s has no constant %s", spec, name)
	}
	return nil
}

// Warnf tells the user of something that does not stop the work, unless that is strict.
func (s *Setup) Warnf(format string, args ...any) { s.WarnAt(diag.Pos{}, format, args...) }

// WarnAt is Warnf for something that has a place in a file.
func (s *Setup) WarnAt(at diag.Pos, format string, args ...any) {
	if s.Warn != nil {
		s.Warn(at.Errorf(format, args...))
	}
}

// Machine is a spec with its constants fixed. It is safe for concurrent use.
type Machine interface {
	Info() *Info
	// Branches names the bits of Step.Branches for an action.
	Branches(action int) []string
	// NewWorker returns an evaluator for one goroutine. Long evaluations stop
	// with Interrupted once ctx is done.
	NewWorker(ctx context.Context) Worker
}

// Info describes a machine.
type Info struct {
	Name       string
	Constants  []string
	Given      map[string]value.Value // the constants that a trace's header must repeat
	Vars       []string
	Actions    []Action
	Invariants []string // those that are switched on
	Optional   []string // invariants and properties that can be asked for
	Refines    []string // step properties that are switched on
	Matcher    match.Matcher

	// Alike lists sets of values that the spec treats symmetrically.
	Alike func() []value.Value
	// Asymmetric, if not nil, is set once the spec is seen to tell them apart.
	Asymmetric *atomic.Bool

	Temporal     []Property // to be judged
	Undecided    []string   // temporal properties that cannot be, or are not, judged
	WhyUndecided string
	Fairness     []Fairness
	Assumed      []*Formula // the spec's other temporal conjuncts

	NoDeadlock bool // check does not look for deadlock
	Stateful   bool // the spec reads Run, so it must be explored as TLC does, on one thread
}

// Action is a name that an event can have.
type Action struct {
	Name   string
	Params []string
	Picks  []string // the names that an event can bind, if the spec can list them
	Pos    diag.Pos
	// Group marks a name for several actions, or for a part of one. The only Step that has such an action
	// is the stuttering of a finished PlusCal algorithm, which no program takes.
	Group bool
	// ReadOnly marks an action that is known to change no variable.
	ReadOnly bool
	// Keeps has a bit for each of the first 63 variables that it is known not to change.
	Keeps  uint64
	Access Access
}

// ActionNames returns the names that events can have.
func (i *Info) ActionNames() []string {
	names := make([]string, len(i.Actions))
	for k, a := range i.Actions {
		names[k] = a.Name
	}
	return names
}

// Liveness names the properties that no finite behaviour decides. It is an error if one of them is in asked.
func (i *Info) Liveness(asked []string) (names []string, err error) {
	names = slices.Clone(i.Undecided)
	for _, p := range i.Temporal {
		if !slices.Contains(names, p.Name) {
			names = append(names, p.Name)
		}
	}
	for _, name := range asked {
		if slices.Contains(names, name) {
			return nil, diag.Pos{}.Errorf(`%s is a liveness property, which no test can judge; `+
				`"tlatrace check" does`, name)
		}
	}
	return names, nil
}

// State holds a value for each variable, in the order of Info.Vars.
type State []value.Value

// Equal reports whether two states are the same.
func (s State) Equal(t State) bool { return slices.EqualFunc(s, t, value.Value.Equal) }

// Hash returns a hash that equal states share.
func (s State) Hash() uint64 {
	var h uint64
	for _, v := range s {
		h = h*0x9e3779b97f4a7c15 + v.Hash()
	}
	return h
}

// Step is one way to go on from a state. It and its slices are only lent to
// the function that receives them.
type Step struct {
	Action   int
	Args     []value.Value // only if the query wants them
	Bind     []value.Value // pairs of a name and its value, likewise
	Branches uint64
	Next     State
}

// Logged returns a step's action, arguments and bindings as an event gives them.
func (i *Info) Logged(step *Step) tracefmt.Step {
	logged := tracefmt.Step{Name: i.Actions[step.Action].Name, Args: slices.Clone(step.Args)}
	for pair := range slices.Chunk(step.Bind, 2) {
		name := pair[0].Text()
		if !slices.ContainsFunc(logged.Bind, func(b tracefmt.Binding) bool { return b.Name == name }) {
			logged.Bind = append(logged.Bind, tracefmt.Binding{Name: name, Value: pair[1]})
		}
	}
	return logged
}

// Broken names a property that a state or step does not keep.
type Broken struct {
	Kind string // Invariant or Refinement
	Name string
	ID   int // for the worker that found it
}

// The kinds of failure.
const (
	NoStep     = "step"
	Invariant  = "invariant"
	Refinement = "refinement"
	Liveness   = "liveness"
)

// Worker evaluates a spec. A yield function returns false to stop, and must
// not call the worker.
type Worker interface {
	// Init yields the initial states that fit q, and Next the steps from s.
	Init(q *Query, yield func(State) bool)
	Next(s State, q *Query, yield func(*Step) bool)
	// Check returns the first property that the step from s to t breaks. With a
	// nil s, t is an initial state. Scope says which kinds to look at.
	Check(s, t State, scope Scope) *Broken
	// Atom evaluates an atom of a temporal formula, on s or on the step to t.
	Atom(atom int, s, t State) bool

	// Explain is a slow Next that yields every attempt, failed or not.
	Explain(s State, q *Query, yield func(*Attempt) bool)
	// ExplainBroken says why Check failed.
	ExplainBroken(b *Broken, s, t State) []Reason
	// Touch adds to f all that Next reads and writes.
	Touch(s State, q *Query, f *Footprint)
}

// Scope selects properties for Check.
type Scope int

// The scopes.
const (
	States Scope = 1 << iota // invariants
	Steps                    // refinement
	All    = States | Steps
)

// Modeler is a Worker whose spec has a TLC configuration.
type Modeler interface {
	// Assume evaluates the spec's assumptions, and Conclude its postconditions.
	// Each returns why one is false.
	Assume() *Reason
	Conclude() *Reason
	// Allows evaluates the constraints. With a nil s, t is an initial state.
	Allows(s, t State) bool
	// Key returns what tells t from other states, under VIEW and SYMMETRY.
	Key(t State) State
	// Alias returns the record to show for s, if the configuration has one.
	Alias(s, t State) value.Value
	// ExplainAllows says why Allows failed.
	ExplainAllows(s, t State) *Reason
}

// Run is the progress of an exploration, as TLCGet shows it to a spec.
type Run struct {
	Level, Queue, Diameter, Distinct, Generated int
	Deadlock                                    bool
	Exit                                        bool // the spec has asked to stop
	// Path returns a behaviour that leads to the state being expanded.
	Path func() []State
}
