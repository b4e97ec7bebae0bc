package main

import (
	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
)

type acceptor struct {
	*slot
	port       simnet.Port
	promised   int
	voteBallot int
	voteValue  demo.Value
}

func startAcceptor(s *slot, network *simnet.Network, name string) {
	a := &acceptor{slot: s, promised: -1, voteBallot: -1}
	a.port = network.Attach(name, a.receive)
}

func (a *acceptor) receive(from string, message any) {
	switch m := message.(type) {
	case prepare:
		a.onPrepare(from, m)
	case proposal:
		a.onProposal(from, m)
	}
}

func (a *acceptor) onPrepare(from string, m prepare) {
	if !a.mayPromise(a, m.Ballot) {
		return
	}
	me := a.port.Name
	a.promised = m.Ballot
	reply := promise{"1b", me, m.Ballot, a.voteBallot, a.voteValue}
	a.tracer.Action("Phase1b", me, m.Ballot).Instance(a.name).
		Update("maxBal", a.promised, me).
		AddElement("msgs", reply).Log()
	a.port.Send(reply, from)
}

func (a *acceptor) onProposal(from string, m proposal) {
	if !a.mayVote(a, m.Ballot) {
		return
	}
	me := a.port.Name
	a.promised, a.voteBallot, a.voteValue = m.Ballot, m.Ballot, m.Value
	reply := vote{"2b", me, m.Ballot, m.Value}
	a.tracer.Action("Phase2b", me, m.Ballot).Instance(a.name).Bind("m", m).
		Update("maxBal", a.promised, me).
		Update("maxVBal", a.voteBallot, me).
		Update("maxVVal", a.voteValue, me).
		AddElement("msgs", reply).Log()
	a.port.Send(reply, from)
}
