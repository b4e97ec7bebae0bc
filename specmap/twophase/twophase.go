// Package twophase encodes two-phase commit. It is the shortest of the built-in
// encodings, and a good one to start your own from.
package twophase

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Spec follows TwoPhase.tla.
var Spec = &specmap.Encoding{
	Name: "twophase", Doc: "two-phase commit", Build: build,
	FS: specs.FS, Modules: []string{"TwoPhase.tla"},
	Small: map[string]value.Value{"RM": value.Set(value.Model("r1"), value.Model("r2"), value.Model("r3"))},
}

var preparedShape, outcomeShape = value.Fields("type", "rm"), value.Fields("type")

func ready(r value.Value) value.Value { return preparedShape.New(value.String("Prepared"), r) }
func outcome(kind string) value.Value { return outcomeShape.New(value.String(kind)) }

func build(m *specmap.Model) {
	managers := m.Set("RM")
	m.Symmetric(managers)
	working := value.FunctionOf(managers, func(value.Value) value.Value { return value.String("working") })
	rmState := specmap.NewVar[string](m, "rmState", working)
	tmState := specmap.NewVar[string](m, "tmState", value.String("init"))
	tmPrepared := specmap.NewVar[value.Value](m, "tmPrepared", value.Set())
	msgs := specmap.NewVar[value.Value](m, "msgs", value.Set())
	r := specmap.Arg[value.Value]{Name: "r", In: managers}

	undecided := func(s *specmap.State) { s.Require("the coordinator has not decided", tmState.Get(s) == "init") }
	announce := func(s *specmap.State, kind string) {
		tmState.Set(s, "done")
		msgs.Add(s, outcome(kind))
	}
	obey := func(kind, stage string) func(*specmap.State, value.Value) {
		return func(s *specmap.State, r value.Value) {
			s.Require("that outcome was announced", msgs.Has(s, outcome(kind)))
			rmState.At(r).Set(s, stage)
		}
	}

	specmap.Action1(m, "RMPrepare", r, func(s *specmap.State, r value.Value) {
		s.Require("r is still working", rmState.At(r).Get(s) == "working")
		rmState.At(r).Set(s, "prepared")
		msgs.Add(s, ready(r))
	})
	specmap.Action1(m, "TMRcvPrepared", r, func(s *specmap.State, r value.Value) {
		undecided(s)
		s.Require("r has said that it is prepared", msgs.Has(s, ready(r)))
		tmPrepared.Add(s, r)
	})
	specmap.Action0(m, "TMCommit", func(s *specmap.State) {
		undecided(s)
		s.Require("it has heard from every manager", managers.SubsetOf(tmPrepared.Get(s)))
		announce(s, "Commit")
	})
	specmap.Action0(m, "TMAbort", func(s *specmap.State) {
		undecided(s)
		announce(s, "Abort")
	})
	specmap.Action1(m, "RMRcvCommitMsg", r, obey("Commit", "committed"))
	specmap.Action1(m, "RMRcvAbortMsg", r, obey("Abort", "aborted"))

	m.Invariant("Consistent", func(s *specmap.State) {
		some := func(stage string) bool {
			isAt := func(r value.Value) bool { return rmState.At(r).Get(s) == stage }
			return slices.ContainsFunc(managers.Elems(), isAt)
		}
		s.Require("no manager commits while another aborts", !some("committed") || !some("aborted"))
	})
}
