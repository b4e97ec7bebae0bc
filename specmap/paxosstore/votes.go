package paxosstore

import (
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/eagervoting"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Votes follows PaxosStoreVotes.tla.
var Votes = &specmap.Encoding{
	Name: "paxosstore-votes", Doc: "PaxosStore with its votes recorded, refining eagervoting",
	Build: buildVotes, Small: small,
	FS: specs.FS, Modules: []string{"PaxosStoreVotes.tla", "PaxosStoreViews.tla"},
}

var untypedMessage = value.Fields("from", "to", "state")

func buildVotes(m *specmap.Model) {
	w := declareViews(m)
	votes := specmap.NewVar[value.Value](m, "votes", quorum.Each(w.Nodes, value.Set()))
	tell := func(s *specmap.State, p, receivers value.Value) {
		w.msgs.Add(s, untypedMessage.New(p, receivers, w.state.At(p).Next(s)))
	}

	specmap.Action2(m, "PrepareV", w.p, w.b, func(s *specmap.State, p value.Value, b int) {
		if w.prepare(s, p, b) {
			tell(s, p, w.Nodes)
		}
	})

	specmap.Action3(m, "AcceptV", w.p, w.b, w.v, func(s *specmap.State, p value.Value, b int, v value.Value) {
		if !w.requireOwner(s, p, b) || !w.requirePromises(s, p, b) {
			return
		}
		if w.repaired {
			s.Require("p has not voted at b yet", w.view(s, p, p).maxVBal != b)
		}
		s.Require("v is the value of the highest vote p knows", w.Some(func(q value.Value) bool {
			if w.repaired {
				return w.promised(s, p, b, q) && w.latestAmong(s, p, v, q)
			}
			return w.latestAmong(s, p, v, w.Nodes)
		}))
		w.vote(s, p, b, v)
		tell(s, p, w.Nodes)
		votes.At(p).Add(s, value.Tuple(value.Int(b), v))
	})

	q := specmap.Arg[value.Value]{Name: "q", In: w.Nodes}
	specmap.Action1(m, "OnMessageV", q, func(s *specmap.State, q value.Value) {
		m, ok := w.msgs.Pick(s, "m")
		if !ok || !s.Require("m is addressed to q", m.At(toKey).Has(q)) {
			return
		}
		pp, adopts, behind := w.updateState(s, q, m)
		if s.Branch("q votes as the sender did", pp.maxVBal != -1 && adopts) {
			votes.At(q).Add(s, value.Tuple(value.Int(pp.maxVBal), pp.maxVVal))
		}
		if behind {
			tell(s, q, value.Set(m.At(fromKey)))
		}
	})

	m.Refines(specmap.Refinement{
		Name:      "RefinesEagerVoting",
		Spec:      eagervoting.Spec,
		Constants: map[string]value.Value{"Acceptor": w.Nodes, "Quorum": w.Quorums},
		Vars: map[string]func(*specmap.State) value.Value{
			"votes": votes.Get,
			"maxBal": func(s *specmap.State) value.Value {
				own := func(p value.Value) value.Value { return w.state.At(p, p, maxBalKey).Get(s) }
				return value.FunctionOf(w.Nodes, own)
			},
		},
		Witnesses: newVotesAndPromises,
	})
}

func newVotesAndPromises(before, after map[string]value.Value) (found []value.Value) {
	for _, p := range after["votes"].Keys() {
		cast, promise := after["votes"].At(p).Minus(before["votes"].At(p)), after["maxBal"].At(p)
		if cast.Len() > 0 || !promise.Equal(before["maxBal"].At(p)) {
			found = append(append(found, cast.Elems()...), promise)
		}
	}
	return found
}
