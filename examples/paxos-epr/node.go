package main

import (
	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
)

type node struct {
	*election
	port simnet.Port

	// As a proposer.
	nextBallot int
	recruiting *recruitment // nil once it has proposed

	// As a voter.
	current  int // the highest ballot that it has joined or voted in
	lastVote ballotValue

	// As a learner.
	tallies map[vote]nodeSet
	leader  demo.Value
}

type recruitment struct {
	ballot   int
	joined   nodeSet
	lastVote ballotValue // the latest that they report
}

func startNode(e *election, network *simnet.Network, place int) *node {
	n := &node{election: e, nextBallot: e.firstBallot + place, current: -1, tallies: map[vote]nodeSet{}}
	n.port = network.Attach(members[place], n.receive)
	return n
}

// campaign starts a higher ballot, unless the leader is known or none is left.
func (n *node) campaign() bool {
	ballot := n.nextBallot
	if n.leader != demo.None || ballot > maxBallot {
		return false
	}
	n.nextBallot += len(members)
	n.recruiting = &recruitment{ballot: ballot, joined: nodeSet{}}
	n.tracer.Action("Phase1a", ballot).Instance(n.term).Update("ballotStart", true, ballot).Log()
	n.port.Send(invitation{ballot}, members...)
	return true
}

func (n *node) receive(from string, message any) {
	switch m := message.(type) {
	case invitation:
		n.onInvitation(from, m)
	case joining:
		n.onJoining(from, m)
	case proposal:
		n.onProposal(m)
	case vote:
		n.onVote(from, m)
	}
}

func (n *node) onInvitation(from string, m invitation) {
	if m.ballot <= n.current {
		return
	}
	me := n.port.Name
	n.current = m.ballot
	n.tracer.Action("Phase1b", me, m.ballot).Instance(n.term).
		Update("prepareMsg", []any{n.lastVote.ballot, n.lastVote.value}, me, m.ballot).
		Update("leftBallot", ballotsBelow(n.current), me).
		Update("joinedBallot", true, me, m.ballot).Log()
	n.port.Send(joining{m.ballot, n.lastVote}, from)
}

// ballotsBelow spells out as a row of the spec's table what a node keeps as one number.
func ballotsBelow(current int) map[int]bool {
	row := map[int]bool{}
	for ballot := range maxBallot + 1 {
		row[ballot] = ballot < current
	}
	return row
}

func (n *node) onJoining(from string, m joining) {
	r := n.recruiting
	if r == nil || m.ballot != r.ballot {
		return
	}
	r.joined[from] = struct{}{}
	if m.lastVote.ballot > r.lastVote.ballot {
		r.lastVote = m.lastVote
	}
	if !r.joined.isQuorum() {
		return
	}
	n.recruiting = nil
	value := n.choose(r.lastVote, demo.Value(n.port.Name))
	n.tracer.Action("Phase2a", r.ballot, r.joined).Instance(n.term).Bind("v", value).
		Update("proposeMsg", value, r.ballot).Log()
	n.port.Send(proposal{r.ballot, value}, members...)
}

func (n *node) onProposal(m proposal) {
	if !n.mayVote(n, m.ballot) {
		return
	}
	me := n.port.Name
	n.current, n.lastVote = m.ballot, ballotValue(m)
	n.tracer.Action("Phase2b", me, m.ballot).Instance(n.term).Update("voteMsg", m.value, me, m.ballot).Log()
	n.port.Send(vote(m), members...)
}

func (n *node) onVote(from string, m vote) {
	tally := n.tallyOf(m)
	if n.tallies[tally] == nil {
		n.tallies[tally] = nodeSet{}
	}
	voters := n.tallies[tally]
	voters[from] = struct{}{}
	if n.leader != demo.None || !voters.isQuorum() {
		return
	}
	me := n.port.Name
	n.leader = m.value
	n.tracer.Action("Learn", me, m.ballot, m.value, voters).Instance(n.term).
		AddElement("decision", m.value, me, m.ballot).Log()
}
