// Paxos fills the slots of a log, each by classic single-decree Paxos, on a
// simulated network. See docs/protocols/paxos.md.
//
//	tlatrace run -- go run ./examples/paxos
package main

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
	"github.com/tlatrace/tlatrace/instrument"
)

const slots = 6

var (
	acceptors = []string{"a1", "a2", "a3"}
	proposers = []string{"p1", "p2", "p3"}
	variables = []string{"maxBal", "maxVBal", "maxVVal", "msgs"}

	program = demo.Program{Name: "paxos", Bugs: bugs.Names(), Run: run}
)

func main() { program.Main() }

func run(_ context.Context, options demo.Options, out *log.Logger) (err error) {
	// The nodes take turns on one goroutine, so one tracer orders them all.
	tracer, err := instrument.New("cluster", instrument.Config{
		Spec:      "paxos",
		Constants: map[string]any{"Acceptor": acceptors},
		Complete:  variables,
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, tracer.Close()) }()

	for i := range slots {
		s := &slot{name: fmt.Sprint("slot", i+1), rules: bugs.Plant(options.Bug, correct), tracer: tracer}
		network := simnet.New(options.Seed, i)
		for _, name := range acceptors {
			startAcceptor(s, network, name)
		}
		var rivals []*proposer
		var timers []func() bool
		for place := range proposers {
			p := startProposer(s, network, place)
			rivals, timers = append(rivals, p), append(timers, p.retry)
		}
		if i == 0 {
			stageRace(network, rivals[0], rivals[1])
		}
		network.Run(timers...)
		for _, p := range rivals {
			out.Printf("%s: %s learnt %s", s.name, p.port.Name, p.chosen)
		}
	}
	return nil
}

// slot is what the nodes that decide one slot have in common.
type slot struct {
	rules
	name   string
	tracer *instrument.Tracer
}

// stageRace has second overtake first, whose proposal has one vote.
func stageRace(network *simnet.Network, first, second *proposer) {
	first.retry()
	network.RoundTrip("p1", "a1", "a2") // promises
	network.RoundTrip("p1", "a1")       // the one vote
	second.retry()
	network.RoundTrip("p2", "a1", "a2") // promises, which report that vote
	network.RoundTrip("p1", "a2")       // the old proposal comes too late
}
