package validator

import (
	"io"
	"time"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Options adjust [Validate], [Check] and [Simulate]. The zero Options is the
// default.
type Options struct {
	// Constants beat those in ConstantsFile, which beat the trace's header.
	Constants     map[string]value.Value
	ConstantsFile string
	// Invariants and Properties are checked besides the spec's own.
	Invariants, Properties []string
	// NoInvariants checks steps only: no invariant and no refinement.
	NoInvariants bool
	// Null names the model value or constant that JSON null stands for.
	Null string

	// Past one of these budgets the verdict is inconclusive. Zero means no
	// limit, except that memory, in bytes, has a default.
	Timeout   time.Duration
	MaxStates int
	MaxMemory int64

	// Progress, if set, is called now and then during long work.
	Progress func(Progress)
	// Output receives what a .tla spec prints.
	Output io.Writer

	// These serve Validate only.

	// Lookup finds the spec that a header names, when Validate is given none.
	Lookup func(name string) (specmap.Spec, error)
	// Stdin is read for the path "-".
	Stdin   io.Reader
	Mapping *specmap.Mapping
	// Hidden allows this many unlogged steps before each event.
	Hidden int
	// Skew, if set, orders events by their start and end times, and is how far
	// two loggers' clocks may differ.
	Skew *time.Duration
	// TimeUnit, if not zero, is the unit of each start and end that is a number.
	TimeUnit time.Duration
	// Strict makes an error of each warning, and of each log line that no rule of the mapping takes or drops.
	Strict bool
	// Record keeps every step in [Result.Steps].
	Record bool
	// Instance, if not empty, validates only the events of that instance.
	Instance string
	// Shard, if set, validates only one share of the trace's instances.
	Shard *Shard
	// Live, if set, checks the run while it goes on.
	Live *Live

	// These serve Check only.

	// DepthFirst explores the newest state first, as TLC's StateDeque does.
	DepthFirst bool
	// NoLiveness skips the temporal properties that cannot be decided.
	NoLiveness bool
	// NoDeadlock does not treat a state with no step as a failure.
	NoDeadlock bool
	// Workers is the number of threads; all cores if zero.
	Workers int

	recording *input.Recording // keeps the lines, for Probe
	plain     bool             // search with no shortcuts, as a reference for tests
	branches  bool             // explore with the branches of each step, for GenerateTests
}

// Progress is how far some work has got.
type Progress struct {
	Events   int     // checked so far
	States   int     // made so far
	Open     int     // explanations, or states, that wait to be tried
	Fraction float64 // of the input that is read; 0 if unknown
	Unread   int64   // bytes of a live run that are written, and wait to be read
}

// Shard is one share of a list of traces. The instances of the traces are dealt
// out in turn, so the shares are disjoint and together make the whole.
type Shard struct {
	Index int `json:"index"` // from 1
	Of    int `json:"of"`
	// Trace is this trace's place, from 0, in the list of Traces traces.
	Trace  int `json:"trace"`
	Traces int `json:"traces"`
	// Instances, in a result, counts those of the whole trace.
	Instances int `json:"instances"`
}

func (s *Shard) owns(instance int) bool { return s == nil || (s.Trace+instance)%s.Of == s.Index-1 }

func (o *Options) strict() bool { return o.Strict || o.Mapping != nil && o.Mapping.Strict }

func (o *Options) setup(purpose machine.Purpose, warn func(error)) (machine.Setup, error) {
	constants, err := input.Constants(o.ConstantsFile, o.Constants)
	return machine.Setup{
		Purpose: purpose, Constants: constants, Invariants: o.Invariants, Properties: o.Properties,
		NoInvariants: o.NoInvariants, Plain: o.plain, Null: o.Null, Output: o.Output, Run: &machine.Run{},
		Warn: warn, Branches: o.branches,
	}, err
}
