// Package paxosepr encodes Paxos in the style of effectively propositional
// logic. See docs/protocols/paxos-epr.md.
package paxosepr

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Spec follows PaxosEPR.tla.
var Spec = &specmap.Encoding{
	Name: "paxos-epr", Doc: "Paxos with tables in place of messages", Build: build,
	FS: specs.FS, Modules: []string{"PaxosEPR.tla"},
	Small: map[string]value.Value{
		"Node": quorum.Models("n1", "n2", "n3"), "Value": quorum.Models("v1", "v2"),
		"MaxBallot": value.Int(2), "Repaired": value.Bool(true),
	},
}

type tables struct {
	quorum.System
	ballotStart, leftBallot, joinedBallot     specmap.Var[bool]
	prepareMsg, proposeMsg, voteMsg, decision specmap.Var[value.Value]
}

func declare(m *specmap.Model) *tables {
	t := &tables{System: quorum.Read(m, "Node")}
	t.Ballots = value.Range(0, specmap.Constant[int](m, "MaxBallot"))
	t.Symmetric(m)
	row := func(x value.Value) value.Value { return quorum.Each(t.Ballots, x) }
	table := func(x value.Value) value.Value { return quorum.Each(t.Nodes, row(x)) }
	t.ballotStart = specmap.NewVar[bool](m, "ballotStart", row(value.Bool(false)))
	t.prepareMsg = specmap.NewVar[value.Value](m, "prepareMsg", table(quorum.None))
	t.proposeMsg = specmap.NewVar[value.Value](m, "proposeMsg", row(quorum.None))
	t.voteMsg = specmap.NewVar[value.Value](m, "voteMsg", table(quorum.None))
	t.leftBallot = specmap.NewVar[bool](m, "leftBallot", table(value.Bool(false)))
	t.joinedBallot = specmap.NewVar[bool](m, "joinedBallot", table(value.Bool(false)))
	t.decision = specmap.NewVar[value.Value](m, "decision", table(value.Set()))
	return t
}

// lastVotes returns the latest ballot below b in which one of nodes voted, and
// their votes there. As ballot 0 means "never", it returns none for that one.
func (t *tables) lastVotes(s *specmap.State, nodes, b value.Value) (last int, votes value.Value) {
	votes = value.Set()
	for last = b.Int() - 1; last > 0; last-- {
		for _, n := range nodes.Elems() {
			votes = votes.With(t.voteMsg.At(n, value.Int(last)).Get(s)).Without(quorum.None)
		}
		if votes.Len() > 0 {
			return last, votes
		}
	}
	return 0, votes
}

func (t *tables) allVoted(s *specmap.State, q, b, v value.Value) bool {
	return quorum.All(q, func(n value.Value) bool { return t.voteMsg.At(n, b).Get(s).Equal(v) })
}

func build(m *specmap.Model) {
	t, repaired := declare(m), specmap.ConstantOr(m, "Repaired", false)
	n := specmap.Arg[value.Value]{Name: "n", In: t.Nodes}
	b := specmap.Arg[value.Value]{Name: "b", In: t.Ballots}
	v := specmap.Arg[value.Value]{Name: "v", In: t.Values}
	q := specmap.Arg[value.Value]{Name: "Q", In: t.Quorums}

	specmap.Action1(m, "Phase1a", b, func(s *specmap.State, b value.Value) {
		if repaired {
			s.Note("b", b)
			s.Require("ballot 0 is not used", b.Int() > 0)
		}
		t.ballotStart.At(b).Set(s, true)
	})

	specmap.Action2(m, "Phase1b", n, b, func(s *specmap.State, n, b value.Value) {
		if !s.Require("ballot b has started", t.ballotStart.At(b).Get(s)) ||
			!s.Require("n has not left b", !t.leftBallot.At(n, b).Get(s)) {
			return
		}
		last, votes := t.lastVotes(s, value.Set(n), b)
		vote := quorum.None
		if s.Branch("n has voted before", last > 0) {
			vote = votes.Elems()[0]
		}
		t.prepareMsg.At(n, b).Set(s, value.Tuple(value.Int(last), vote))
		for c := range b.Int() {
			t.leftBallot.At(n, value.Int(c)).Set(s, true)
		}
		t.joinedBallot.At(n, b).Set(s, true)
	})

	specmap.Action2(m, "Phase2a", b, q, func(s *specmap.State, b, q value.Value) {
		joined := func(n value.Value) bool { return t.joinedBallot.At(n, b).Get(s) }
		if !s.Require("nothing is proposed at b yet", t.proposeMsg.At(b).Get(s).Equal(quorum.None)) ||
			!s.Require("all of Q have joined b", quorum.All(q, joined)) {
			return
		}
		last, values := t.lastVotes(s, q, b)
		if s.Branch("any value may be proposed", last == 0) {
			values = t.Values
		}
		if v, ok := s.Pick("v", values); ok {
			t.proposeMsg.At(b).Set(s, v)
		}
	})

	specmap.Action2(m, "Phase2b", n, b, func(s *specmap.State, n, b value.Value) {
		proposed := t.proposeMsg.At(b).Get(s)
		s.Require("a value is proposed at b", !proposed.Equal(quorum.None))
		s.Require("n has not left b", !t.leftBallot.At(n, b).Get(s))
		t.voteMsg.At(n, b).Set(s, proposed)
	})

	specmap.Action4(m, "Learn", n, b, v, q, func(s *specmap.State, n, b, v, q value.Value) {
		s.Require("all of Q voted for v at b", t.allVoted(s, q, b, v))
		t.decision.At(n, b).Add(s, v)
	})

	m.Invariant("Agreement", t.agreement)
	m.OptionalInvariant("Inv", t.inductive)
}

func (t *tables) agreement(s *specmap.State) {
	decided := value.Set()
	for _, row := range t.decision.Get(s).Elems() {
		for _, values := range row.Elems() {
			decided = decided.Union(values)
		}
	}
	s.Note("decided", decided)
	s.Require("at most one value is decided", decided.Len() <= 1)
}

func (t *tables) inductive(s *specmap.State) {
	t.agreement(s)
	for _, b := range t.Ballots.Elems() {
		below, proposed := value.Range(0, b.Int()-1), t.proposeMsg.At(b).Get(s)
		for _, n := range t.Nodes.Elems() {
			vote, report := t.voteMsg.At(n, b).Get(s), t.prepareMsg.At(n, b).Get(s)
			s.Require("a vote is for the proposed value", vote.Equal(quorum.None) || vote.Equal(proposed))
			s.Require("no one votes at ballot 0", t.voteMsg.At(n, value.Int(0)).Get(s).Equal(quorum.None))
			isVoted := func(v value.Value) bool {
				return t.Some(func(q value.Value) bool { return t.allVoted(s, q, b, v) })
			}
			s.Require("a decision has a quorum of votes", quorum.All(t.decision.At(n, b).Get(s), isVoted))
			s.Require("a promise reports the latest vote",
				report.Equal(quorum.None) || t.isTrueReport(s, n, b, report.Elems()[0], report.Elems()[1]))
			s.Require("joining a ballot leaves the earlier ones", !t.joinedBallot.At(n, b).Get(s) ||
				quorum.All(below, func(c value.Value) bool { return t.leftBallot.At(n, c).Get(s) }))
		}
		s.Require("no other value can be chosen below a proposal", proposed.Equal(quorum.None) ||
			quorum.All(below, func(c value.Value) bool { return t.onlyChoosable(s, c, proposed) }))
	}
}

func (t *tables) isTrueReport(s *specmap.State, n, b, last, v value.Value) bool {
	if v.Equal(quorum.None) {
		return true
	}
	from := last.Int() + min(last.Int(), 1)
	abstained := func(c value.Value) bool { return t.voteMsg.At(n, c).Get(s).Equal(quorum.None) }
	return t.joinedBallot.At(n, b).Get(s) &&
		(last.Int() == 0 || last.Int() < b.Int() && t.voteMsg.At(n, last).Get(s).Equal(v)) &&
		quorum.All(value.Range(from, b.Int()-1), abstained)
}

func (t *tables) onlyChoosable(s *specmap.State, c, v value.Value) bool {
	return quorum.All(t.Quorums, func(q value.Value) bool {
		left := q.Filter(func(n value.Value) bool { return t.leftBallot.At(n, c).Get(s) })
		return (left.Len() > 0 || t.Values.Equal(value.Set(v))) &&
			!slices.ContainsFunc(q.Elems(), func(n value.Value) bool {
				w := t.voteMsg.At(n, c).Get(s)
				return !w.Equal(v) && !w.Equal(quorum.None) && t.allVoted(s, left, c, w)
			})
	})
}
