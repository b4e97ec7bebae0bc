// Package eagervoting encodes consensus by voting, which paxosstore-votes
// refines. See docs/protocols/paxosstore-votes.md.
package eagervoting

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Spec follows EagerVoting.tla.
var Spec = &specmap.Encoding{
	Name: "eagervoting", Doc: "consensus by voting, with no messages", Build: build,
	FS: specs.FS, Modules: []string{"EagerVoting.tla"},
	Small: map[string]value.Value{
		"Acceptor": quorum.Models("a1", "a2", "a3"), "Value": quorum.Models("v1", "v2"), "MaxBallot": value.Int(1),
	},
}

func build(m *specmap.Model) {
	system := quorum.Read(m, "Acceptor")
	system.Symmetric(m)
	votes := specmap.NewVar[value.Value](m, "votes", quorum.Each(system.Nodes, value.Set()))
	maxBal := specmap.NewVar[int](m, "maxBal", quorum.Each(system.Nodes, value.Int(-1)))
	a := specmap.Arg[value.Value]{Name: "a", In: system.Nodes}
	b := specmap.Arg[int]{Name: "b", In: system.Ballots}
	v := specmap.Arg[value.Value]{Name: "v", In: system.Values}

	votesAt := func(s *specmap.State, a value.Value, b int) []value.Value {
		return votes.At(a).Where(s, value.Test{Path: []value.Value{value.Int(1)}, Equals: value.Int(b)})
	}
	showsSafe := func(s *specmap.State, q value.Value, b int, v value.Value) bool {
		if !quorum.All(q, func(a value.Value) bool { return b <= maxBal.At(a).Get(s) }) {
			return false
		}
		latest, isForV := -1, true
		for _, a := range q.Elems() {
			for _, vote := range votes.At(a).Get(s).Elems() {
				if c := vote.Elems()[0].Int(); latest <= c && c < b {
					latest, isForV = c, vote.Elems()[1].Equal(v) || c == latest && isForV
				}
			}
		}
		return isForV
	}

	specmap.Action2(m, "IncreaseMaxBal", a, b, func(s *specmap.State, a value.Value, b int) {
		s.Require("b is above a's promise", maxBal.At(a).Get(s) < b)
		maxBal.At(a).Set(s, b)
	})

	specmap.Action3(m, "VoteFor", a, b, v, func(s *specmap.State, a value.Value, b int, v value.Value) {
		differs := func(vote value.Value) bool { return !vote.Elems()[1].Equal(v) }
		unanimous := func(other value.Value) bool {
			return other.Equal(a) || !slices.ContainsFunc(votesAt(s, other, b), differs)
		}
		safe := func(q value.Value) bool { return showsSafe(s, q, b, v) }
		if !s.Require("a has promised nothing above b", maxBal.At(a).Get(s) <= b) ||
			!s.Require("a has not voted at b", len(votesAt(s, a, b)) == 0) ||
			!s.Require("no one voted for another value at b", quorum.All(system.Nodes, unanimous)) ||
			!s.Require("a quorum shows v safe at b", system.Some(safe)) {
			return
		}
		if c, ok := s.Pick("c", system.Ballots); ok {
			s.Require("the new promise is at least b", b <= c.Int())
			votes.At(a).Add(s, value.Tuple(value.Int(b), v))
			maxBal.At(a).Set(s, c.Int())
		}
	})

	m.Invariant("Consistency", func(s *specmap.State) {
		chosen, all := value.Set(), votes.Get(s)
		for _, cast := range all.Elems() {
			for _, vote := range cast.Elems() {
				if system.Agrees(func(a value.Value) bool { return all.At(a).Has(vote) }) {
					chosen = chosen.With(vote.Elems()[1])
				}
			}
		}
		quorum.AtMostOne(s, chosen)
	})
}
