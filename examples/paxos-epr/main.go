// Paxos-epr elects a leader for each of several terms, on a simulated network.
// Every node proposes, votes and learns. Its spec has tables in place of
// messages; see docs/protocols/paxos-epr.md.
//
//	tlatrace run -- go run ./examples/paxos-epr
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
	"github.com/tlatrace/tlatrace/instrument"
)

const (
	terms = 6
	// maxBallot bounds the spec's tables. A node that reaches it gives up.
	maxBallot = 24
)

var (
	members = []string{"n1", "n2", "n3"}

	program = demo.Program{Name: "paxos-epr", Bugs: bugs.Names(), Run: run}
)

func main() { program.Main() }

func run(_ context.Context, options demo.Options, out *log.Logger) (err error) {
	// The nodes take turns on one goroutine, so one tracer orders them all.
	tracer, err := instrument.New("cluster", instrument.Config{
		Spec:      "paxos-epr",
		Constants: map[string]any{"Node": members, "MaxBallot": maxBallot, "Repaired": true},
		Complete: []string{
			"ballotStart",
			"prepareMsg",
			"proposeMsg",
			"voteMsg",
			"leftBallot",
			"joinedBallot",
			"decision",
		},
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, tracer.Close()) }()

	for i := range terms {
		e := &election{term: fmt.Sprint("term", i+1), rules: bugs.Plant(options.Bug, correct), tracer: tracer}
		network := simnet.New(options.Seed, i)
		var nodes []*node
		var timers []func() bool
		for place := range members {
			n := startNode(e, network, place)
			nodes, timers = append(nodes, n), append(timers, n.campaign)
		}
		if i == 0 {
			stageRace(network, nodes[0], nodes[1])
		}
		network.Run(timers...)
		for _, n := range nodes {
			out.Printf("%s: %s follows %s", e.term, n.port.Name, cmp.Or(n.leader, "no one"))
		}
	}
	return nil
}

// election is what the nodes have in common in one term.
type election struct {
	rules
	term   string
	tracer *instrument.Tracer
}

// stageRace has second overtake first, whose proposal has one vote.
func stageRace(network *simnet.Network, first, second *node) {
	first.campaign()
	network.RoundTrip("n1", "n2", "n3") // they join
	network.RoundTrip("n1", "n2")       // the one vote
	second.campaign()
	network.RoundTrip("n2", "n2", "n3") // they join, and n2 reports that vote
	network.RoundTrip("n1", "n3")       // the old proposal comes too late
	network.RoundTrip("n2", "n3")       // n3 votes, and n2 hears of it
	network.RoundTrip("n3", "n1")       // n1 has now heard of one vote in each ballot
}
