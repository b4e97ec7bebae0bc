// Package paxos encodes classic single-decree Paxos. See docs/protocols/paxos.md.
package paxos

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Spec follows Paxos.tla.
var Spec = &specmap.Encoding{
	Name: "paxos", Doc: "classic single-decree Paxos", Build: build,
	FS: specs.FS, Modules: []string{"Paxos.tla"},
	Small: map[string]value.Value{
		"Acceptor": quorum.Models("a1", "a2", "a3"), "Value": quorum.Models("v1", "v2"), "MaxBallot": value.Int(1),
	},
}

var (
	start    = value.Fields("type", "bal")
	promise  = value.Fields("type", "acc", "bal", "mbal", "mval")
	proposal = value.Fields("type", "bal", "val")
	vote     = value.Fields("type", "acc", "bal", "val")
)

func build(m *specmap.Model) {
	system := quorum.Read(m, "Acceptor")
	system.Symmetric(m)
	maxBal := specmap.NewVar[int](m, "maxBal", quorum.Each(system.Nodes, value.Int(-1)))
	maxVBal := specmap.NewVar[int](m, "maxVBal", quorum.Each(system.Nodes, value.Int(-1)))
	maxVVal := specmap.NewVar[value.Value](m, "maxVVal", quorum.Each(system.Nodes, quorum.None))
	msgs := specmap.NewVar[value.Value](m, "msgs", value.Set())
	a := specmap.Arg[value.Value]{Name: "a", In: system.Nodes}
	b := specmap.Arg[int]{Name: "b", In: system.Ballots}
	v := specmap.Arg[value.Value]{Name: "v", In: system.Values}

	specmap.Action1(m, "Phase1a", b, func(s *specmap.State, b int) {
		msgs.Add(s, start.New(value.String("1a"), value.Int(b)))
	})

	specmap.Action2(m, "Phase1b", a, b, func(s *specmap.State, a value.Value, b int) {
		if s.Require("b is above a's promise", maxBal.At(a).Get(s) < b) &&
			s.Require("ballot b has started", msgs.Has(s, start.New(value.String("1a"), value.Int(b)))) {
			maxBal.At(a).Set(s, b)
			msgs.Add(s, promise.New(value.String("1b"), a, value.Int(b), value.Int(maxVBal.At(a).Get(s)),
				maxVVal.At(a).Get(s)))
		}
	})

	specmap.Action2(m, "Phase2a", b, v, func(s *specmap.State, b int, v value.Value) {
		if !s.Require("nothing is proposed at b yet", len(quorum.Sent(s, msgs, "2a", b)) == 0) {
			return
		}
		promises := quorum.Sent(s, msgs, "1b", b)
		ready := system.Quorums.Filter(func(q value.Value) bool { _, all := quorum.From(q, promises); return all })
		s.Require("a quorum has promised b", ready.Len() > 0)
		reportsV := func(m value.Value) bool { return specmap.Field[value.Value](m, "mval").Equal(v) }
		allowsV := func(q value.Value) bool {
			heard, _ := quorum.From(q, promises)
			latest, reports := quorum.Highest(heard, "mbal")
			return latest == -1 || slices.ContainsFunc(reports, reportsV)
		}
		s.Require("v is the value of that quorum's highest vote",
			ready.Len() == 0 || slices.ContainsFunc(ready.Elems(), allowsV))
		msgs.Add(s, proposal.New(value.String("2a"), value.Int(b), v))
	})

	specmap.Action2(m, "Phase2b", a, b, func(s *specmap.State, a value.Value, b int) {
		s.Require("a has promised nothing above b", maxBal.At(a).Get(s) <= b)
		if m, ok := msgs.Pick(s, "m", specmap.Is("type", "2a"), specmap.Is("bal", b)); ok {
			val := specmap.Field[value.Value](m, "val")
			maxBal.At(a).Set(s, b)
			maxVBal.At(a).Set(s, b)
			maxVVal.At(a).Set(s, val)
			msgs.Add(s, vote.New(value.String("2b"), a, value.Int(b), val))
		}
	})

	chosen := func(s *specmap.State) value.Value {
		values, all, acc := value.Set(), msgs.Get(s), value.String("acc")
		for _, m := range msgs.Where(s, specmap.Is("type", "2b")) {
			val := specmap.Field[value.Value](m, "val")
			if !values.Has(val) && system.Agrees(func(a value.Value) bool { return all.Has(m.Put(acc, a)) }) {
				values = values.With(val)
			}
		}
		return values
	}
	m.Invariant("Correctness", func(s *specmap.State) { quorum.AtMostOne(s, chosen(s)) })
	m.Eventually("Liveness", func(s *specmap.State) bool { return chosen(s).Len() > 0 })
}
