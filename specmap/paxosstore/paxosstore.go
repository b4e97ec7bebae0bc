// Package paxosstore encodes the consensus protocol of PaxosStore, and its
// variant that records votes. See docs/protocols/paxosstore.md.
package paxosstore

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Spec follows PaxosStore.tla.
var Spec = &specmap.Encoding{
	Name: "paxosstore", Doc: "PaxosStore's consensus on one key", Build: build, Small: small,
	FS: specs.FS, Modules: []string{"PaxosStore.tla", "PaxosStoreViews.tla"},
}

var small = map[string]value.Value{
	"Participant": quorum.Models("p1", "p2"), "Value": quorum.Models("v1", "v2"),
	"MaxBallot": value.Int(1), "Repaired": value.Bool(true),
}

var (
	message              = value.Fields("type", "from", "to", "state")
	typeKey              = value.String("type")
	prepare, accept, ack = value.String("Prepare"), value.String("Accept"), value.String("ACK")
)

func build(m *specmap.Model) {
	w := declareViews(m)
	if !w.repaired && !m.Has("Quorum") {
		w.Quorums = w.Quorums.Filter(func(q value.Value) bool { return 2*q.Len() == w.Nodes.Len()+1 })
		if w.Quorums.Len() == 0 {
			m.Warnf("as published, paxosstore has no quorum among %d participants; "+
				"give an odd number, or Repaired=true", w.Nodes.Len())
		}
	}
	tell := func(s *specmap.State, kind, p, receivers value.Value) {
		w.msgs.Add(s, message.New(kind, p, receivers, w.state.At(p).Next(s)))
	}
	proposed := func(s *specmap.State, p value.Value, b int) bool {
		earlier := w.msgs.Where(s, specmap.Is("type", accept),
			value.Test{Path: []value.Value{stateKey, p, maxBalKey}, Equals: value.Int(b)})
		return slices.ContainsFunc(earlier, func(m value.Value) bool { return !w.repaired || m.At(fromKey).Equal(p) })
	}

	specmap.Action2(m, "Prepare", w.p, w.b, func(s *specmap.State, p value.Value, b int) {
		if w.prepare(s, p, b) {
			tell(s, prepare, p, w.Nodes)
		}
	})

	specmap.Action3(m, "Accept", w.p, w.b, w.v, func(s *specmap.State, p value.Value, b int, v value.Value) {
		if w.requireOwner(s, p, b) &&
			s.Require("nothing is proposed at b yet", !proposed(s, p, b)) &&
			w.requirePromises(s, p, b) &&
			s.Require("v is the value of the highest vote p knows", w.latestAmong(s, p, v, w.Nodes)) {
			w.vote(s, p, b, v)
			tell(s, accept, p, w.Nodes)
		}
	})

	q := specmap.Arg[value.Value]{Name: "q", In: w.Nodes}
	specmap.Action1(m, "OnMessage", q, func(s *specmap.State, q value.Value) {
		m, ok := w.msgs.Pick(s, "m")
		if !ok || !s.Require("an ACK is addressed to q",
			!m.At(typeKey).Equal(ack) || m.At(toKey).Len() == 1 && m.At(toKey).Has(q)) {
			return
		}
		if _, _, behind := w.updateState(s, q, m); behind {
			tell(s, ack, q, value.Set(m.At(fromKey)))
		}
	})
}
