package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
)

// coordinator keeps trying to replace the last value that it saw.
type coordinator struct {
	*cluster
	port     simnet.Port
	lastSeen demo.Value
	current  *transaction
}

// transaction is the progress of one ballot.
type transaction struct {
	request
	ballot   int
	awaiting string // the type of answer; empty at the end

	promised      replicaSet
	lastAccepted  order // the latest that the promises report
	lastCommitted int   // likewise
	results       map[string]result
	accepted      replicaSet
	acknowledged  replicaSet
}

func startCoordinator(c *cluster, network *simnet.Network, name string) *coordinator {
	co := &coordinator{cluster: c, lastSeen: "nothing"}
	co.port = network.Attach(name, co.receive)
	return co
}

// begin abandons the current transaction for a new one, while ballots last.
func (c *coordinator) begin() bool {
	if c.clock > maxBallot {
		return false
	}
	c.start(request{Expect: c.lastSeen, Set: demo.Value(fmt.Sprint(c.port.Name, "-", c.clock))})
	return true
}

func (c *coordinator) start(r request) {
	t := &transaction{
		request: r, ballot: c.clock, awaiting: "Promise", lastAccepted: order{Ballot: -1}, lastCommitted: -1,
		promised: replicaSet{}, results: map[string]result{}, accepted: replicaSet{}, acknowledged: replicaSet{},
	}
	c.current = t
	c.clock++
	m := notice{"Prepare", t.ballot}
	c.tracer.Action("CAS", t.Expect, t.Set, t.ballot).Update("balValue", t.request,
		t.ballot).AddElement("msgs", m).Log()
	c.port.Send(m, replicas...)
}

func (t *transaction) awaits(answer string, ballot int) bool {
	return t.awaiting == answer && t.ballot == ballot
}

func (c *coordinator) receive(_ string, message any) {
	t := c.current
	switch m := message.(type) {
	case promise:
		if t.awaits(m.Type, m.Ballot) {
			c.onPromise(t, m)
		}
	case result:
		if t.awaits(m.Type, m.Ballot) {
			c.onResult(t, m)
		}
	case receipt:
		switch {
		case !t.awaits(m.Type, m.Ballot):
		case m.Type == "Accept":
			c.onAccept(t, m)
		default:
			c.onAck(t, m)
		}
	}
}

// onPromise finishes a proposal that was accepted and not committed, or else reads.
func (c *coordinator) onPromise(t *transaction, m promise) {
	t.promised[m.Replica] = struct{}{}
	t.lastCommitted = max(t.lastCommitted, m.CommittedBallot)
	if m.AcceptedBallot > t.lastAccepted.Ballot {
		t.lastAccepted = order{"Propose", m.AcceptedBallot, m.AcceptedValue}
	}
	if !t.promised.isQuorum() {
		return
	}
	var next any
	var receivers []string
	if c.mustFinish(t) {
		next, receivers, t.awaiting = order{"Propose", t.ballot, t.lastAccepted.Value}, replicas, "Accept"
	} else {
		// Those who promised hold every commit that they reported, so the read cannot miss one.
		next, receivers, t.awaiting = notice{"Read", t.ballot}, t.readers(), "Result"
	}
	c.tracer.Action("Propose", t.ballot).Bind("Q", t.promised).AddElement("msgs", next).Log()
	c.port.Send(next, receivers...)
}

func (t *transaction) readers() []string { return slices.Sorted(maps.Keys(t.promised)) }

// onResult proposes if the condition holds, and repairs replicas that differ.
func (c *coordinator) onResult(t *transaction, m result) {
	t.results[m.Replica] = m
	if !c.readIsDone(t) {
		return
	}
	newest, differ := m, false
	for _, other := range t.results {
		differ = differ || other.Value != m.Value
		if other.Version > newest.Version {
			newest = other
		}
	}

	holds := newest.Value == demo.None || newest.Value == t.Expect
	var decision any = notice{"Terminate", t.ballot}
	if holds {
		decision = order{"Propose", t.ballot, t.Set}
	}
	fix, sent := repair{"Repair", newest.Value, newest.Version}, []any{decision}
	if differ {
		sent = append(sent, fix)
	}
	c.tracer.Action("Result", t.ballot).Bind("Q", t.promised).Bind("m", newest).Apply("AddElements",
		"msgs", nil, sent).Log()

	if holds {
		t.awaiting = "Accept"
		c.port.Send(decision, replicas...)
	} else {
		t.awaiting, c.lastSeen = "", newest.Value
		c.out.Printf("ballot %d: %s expected %s, and found %s", t.ballot, c.port.Name, t.Expect, newest.Value)
	}
	if differ {
		c.port.Send(fix, t.readers()...)
	}
}

func (c *coordinator) onAccept(t *transaction, m receipt) {
	t.accepted[m.Replica] = struct{}{}
	if !t.accepted.isQuorum() {
		return
	}
	t.awaiting = "Ack"
	commit := order{"Commit", t.ballot, c.toCommit(t, m.Value)}
	c.tracer.Action("Commit", t.ballot).Bind("Q", t.accepted).Bind("v", commit.Value).AddElement("msgs", commit).Log()
	c.port.Send(commit, replicas...)
}

// onAck logs nothing: answering the client is no step of the spec.
func (c *coordinator) onAck(t *transaction, m receipt) {
	t.acknowledged[m.Replica] = struct{}{}
	if !t.acknowledged.isQuorum() {
		return
	}
	t.awaiting = ""
	if m.Value != t.Set {
		c.out.Printf("ballot %d: %s finished the write of %s", t.ballot, c.port.Name, m.Value)
		return
	}
	c.lastSeen = m.Value
	c.out.Printf("ballot %d: %s wrote %s", t.ballot, c.port.Name, m.Value)
}
