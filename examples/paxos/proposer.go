package main

import (
	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
)

type proposer struct {
	*slot
	port       simnet.Port
	wish       demo.Value
	chosen     demo.Value
	nextBallot int // no other proposer uses it
	round      round
}

// round is a proposer's progress in its latest ballot.
type round struct {
	ballot          int
	promised, voted map[string]bool
	latest          promise // the one that reports the latest vote
	proposed        bool
}

func startProposer(s *slot, network *simnet.Network, place int) *proposer {
	name := proposers[place]
	p := &proposer{slot: s, wish: demo.Value("entry-of-" + name), nextBallot: place}
	p.port = network.Attach(name, p.receive)
	return p
}

// retry starts a higher ballot, unless the outcome is known.
func (p *proposer) retry() bool {
	if p.chosen != demo.None {
		return false
	}
	p.round = round{
		ballot:   p.nextBallot,
		promised: map[string]bool{},
		voted:    map[string]bool{},
		latest:   promise{VoteBallot: -1},
	}
	p.nextBallot += len(proposers)
	m := prepare{"1a", p.round.ballot}
	p.tracer.Action("Phase1a", m.Ballot).Instance(p.name).AddElement("msgs", m).Log()
	p.port.Send(m, acceptors...)
	return true
}

func (p *proposer) receive(_ string, message any) {
	switch m := message.(type) {
	case promise:
		p.onPromise(m)
	case vote:
		p.onVote(m)
	}
}

func (p *proposer) onPromise(m promise) {
	r := &p.round
	if m.Ballot != r.ballot || r.proposed {
		return
	}
	r.promised[m.Acceptor] = true
	if m.VoteBallot > r.latest.VoteBallot {
		r.latest = m
	}
	if !p.isQuorum(len(r.promised)) {
		return
	}
	r.proposed = true
	offer := proposal{"2a", r.ballot, p.choose(r.latest, p.wish)}
	p.tracer.Action("Phase2a", offer.Ballot, offer.Value).Instance(p.name).AddElement("msgs", offer).Log()
	p.port.Send(offer, acceptors...)
}

// onVote logs nothing: learning the outcome is no step of the spec.
func (p *proposer) onVote(m vote) {
	if m.Ballot != p.round.ballot {
		return
	}
	p.round.voted[m.Acceptor] = true
	if p.isQuorum(len(p.round.voted)) {
		p.chosen = m.Value
	}
}
