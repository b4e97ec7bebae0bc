// Cassandra has clients compete for one cell by compare-and-set, as Cassandra's
// lightweight transactions do, on a simulated network. See
// docs/protocols/cassandra.md.
//
//	tlatrace run -- go run ./examples/cassandra
package main

import (
	"context"
	"errors"
	"log"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
	"github.com/tlatrace/tlatrace/instrument"
)

// maxBallot bounds the spec's table of ballots. The run ends when they are spent.
const maxBallot = 40

var (
	replicas = []string{"a1", "a2", "a3"}

	program = demo.Program{Name: "cassandra", Bugs: bugs.Names(), Run: run}
)

func main() { program.Main() }

// cluster is what the nodes have in common.
type cluster struct {
	rules
	tracer *instrument.Tracer
	out    *log.Logger
	clock  int // the next ballot; Cassandra takes unique timestamps
}

func run(_ context.Context, options demo.Options, out *log.Logger) (err error) {
	// The nodes take turns on one goroutine, so one tracer orders them all.
	tracer, err := instrument.New("cluster", instrument.Config{
		Spec:      "cassandra",
		Constants: map[string]any{"Acceptor": replicas, "MaxBallot": maxBallot, "Repaired": true, "ReadRepair": true},
		Complete: []string{
			"maxBal",
			"maxAccBal",
			"maxAccVal",
			"maxComBal",
			"maxComVal",
			"dataResult",
			"balValue",
			"msgs",
		},
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, tracer.Close()) }()

	c := &cluster{rules: bugs.Plant(options.Bug, correct), tracer: tracer, out: out}
	network := simnet.New(options.Seed, 0)
	for _, name := range replicas {
		startReplica(c, network, name)
	}
	first, second := startCoordinator(c, network, "c1"), startCoordinator(c, network, "c2")
	stageRace(network, first, second)
	network.Run(first.begin, second.begin)
	return nil
}

// stageRace has second finish a write that first left half done, and then read
// from a replica that missed it.
func stageRace(network *simnet.Network, first, second *coordinator) {
	first.begin()
	network.RoundTrip("c1", "a1", "a2") // promises
	network.RoundTrip("c1", "a1", "a2") // the read
	network.RoundTrip("c1", "a1")       // one replica accepts

	second.begin()
	network.RoundTrip("c2", "a1", "a2") // promises, which report that
	network.RoundTrip("c1", "a2")       // the old proposal comes too late
	network.RoundTrip("c2", "a1", "a2") // they accept
	network.RoundTrip("c2", "a1", "a2") // they commit

	second.begin()
	network.RoundTrip("c2", "a2", "a3") // promises
	network.RoundTrip("c2", "a2", "a3") // the read, on which they differ
	network.RoundTrip("c2", "a2", "a3") // the repair
}
