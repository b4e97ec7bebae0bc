package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"

	"go.etcd.io/raft/v3/raftpb"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
)

// turns is how many things happen to the cluster from outside.
const turns = 24

var voters = []uint64{1, 2, 3}

// rules are the application's decisions on which raft's safety rests.
type rules struct {
	toSave func(*raftpb.HardState) *raftpb.HardState
}

var correct = rules{toSave: func(state *raftpb.HardState) *raftpb.HardState { return state }}

type cluster struct {
	rules
	network *simnet.Network
	random  *rand.Rand
	trace   *traceLog
	nodes   []*node
	turn    int
	err     error
}

func startCluster(options demo.Options, trace io.Writer) *cluster {
	c := &cluster{
		rules:   bugs.Plant(options.Bug, correct),
		network: simnet.New(options.Seed, 0),
		random:  rand.New(rand.NewPCG(options.Seed, 1)),
		trace:   newTraceLog(trace),
	}
	c.network.AtMostOnce = true // the trace spec has no step that repeats a message
	for _, id := range voters {
		c.nodes = append(c.nodes, startNode(c, id))
	}
	return c
}

// run takes the cluster through its turns, until no message is in flight.
func (c *cluster) run(out *log.Logger) error {
	// Every run has a node restart just after it has voted.
	c.nodes[0].campaign()
	c.network.RoundTrip("1", "2")
	c.nodes[1].restart()

	c.network.Run(c.disturb)
	for _, n := range c.nodes {
		status := n.raft.BasicStatus()
		out.Printf("node %d: %s in term %d, %d entries committed",
			n.id, status.RaftState, status.GetTerm(), status.GetCommit())
	}
	return errors.Join(c.err, c.trace.err)
}

// disturb takes one turn, and reports whether more are to come.
func (c *cluster) disturb() bool {
	c.turn++
	anyNode := c.nodes[c.random.IntN(len(c.nodes))]
	var leaders []*node // a deposed one may not know it yet
	for _, n := range c.nodes {
		if n.isLeader() {
			leaders = append(leaders, n)
		}
	}
	switch chance := c.random.Float64(); {
	case len(leaders) == 0 || chance < 0.15:
		anyNode.campaign()
	case chance < 0.25:
		anyNode.restart()
	case chance < 0.50:
		leaders[c.random.IntN(len(leaders))].heartbeat()
	default:
		leaders[c.random.IntN(len(leaders))].propose(fmt.Sprint("entry ", c.turn))
	}
	return c.turn < turns
}
