package main

import (
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/exampletest"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/specmap/paxos"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

// cluster is the program's nodes, on a network that delivers only what the spec asks for.
type cluster struct {
	network   *simnet.Network
	proposers []*proposer
}

func driver(r rules) tracetest.Driver[*cluster] {
	return tracetest.Driver[*cluster]{
		Spec: paxos.Spec,
		New: func(start *tracetest.Start) (*cluster, error) {
			tracer, err := instrument.New("cluster", instrument.Config{Writer: start.Trace(), Complete: variables})
			s, c := &slot{rules: r, tracer: tracer}, &cluster{network: simnet.New(1, 0)}
			for _, name := range acceptors {
				startAcceptor(s, c.network, name)
			}
			for place := range proposers {
				c.proposers = append(c.proposers, startProposer(s, c.network, place))
			}
			return c, err
		},
		Actions: map[string]any{
			"Phase1a": (*cluster).phase1a,
			"Phase1b": (*cluster).phase1b,
			"Phase2a": (*cluster).phase2a,
			"Phase2b": (*cluster).phase2b,
		},
		Guarded: []string{"Phase1b", "Phase2a", "Phase2b"},
	}
}

func (c *cluster) owner(b int) *proposer { return c.proposers[b%len(c.proposers)] }

func (c *cluster) phase1a(b int) error {
	p := c.owner(b)
	if p.nextBallot > b {
		return tracetest.ErrSkip // a proposer never goes back
	}
	p.nextBallot = b
	p.retry()
	return nil
}

func (c *cluster) phase1b(a string, b int) {
	c.network.Repeat(a, func(_ string, m any) bool { return m == prepare{"1a", b} })
}

// phase2a gives the proposer first the promises that let it propose v.
func (c *cluster) phase2a(b int, v string) error {
	p := c.owner(b)
	if p.round.ballot != b {
		return tracetest.ErrSkip // it has moved on
	}
	p.wish = demo.Value(v)
	for _, wanted := range []bool{true, false} {
		c.network.Repeat(p.port.Name, func(_ string, message any) bool {
			m, ok := message.(promise)
			return ok && (m.VoteValue == demo.None || m.VoteValue == p.wish) == wanted
		})
	}
	// If they were too few, it is as if they had been lost.
	clear(p.round.promised)
	p.round.latest = promise{VoteBallot: -1}
	return nil
}

func (c *cluster) phase2b(a string, b int) {
	c.network.Repeat(a, func(_ string, message any) bool {
		m, ok := message.(proposal)
		return ok && m.Ballot == b
	})
}

func TestTakesEveryTransition(t *testing.T) {
	if got := driver(correct).Cover(t); got.Taken != got.Transitions {
		t.Errorf("the program took %d of %d transitions", got.Taken, got.Transitions)
	}
}

func TestDriverFindsBugs(t *testing.T) {
	for _, bug := range bugs.Names() {
		t.Run(bug, func(t *testing.T) {
			if got := exampletest.DrivenToFail(t, driver(bugs.Plant(bug, correct)).Cover); got != rejections[bug] {
				t.Errorf("rejected at %+v, want %+v", got, rejections[bug])
			}
		})
	}
}

// The program's own runs never have two ballots so far apart.
func TestDriverFindsWhatSeedsMiss(t *testing.T) {
	const bug = "wrapped-ballot"
	bugs[bug] = func(r *rules) {
		r.mayPromise = func(a *acceptor, ballot int) bool { return a.promised < ballot || a.promised-ballot > 127 }
	}
	defer delete(bugs, bug)

	planted := example
	planted.Program.Bugs, planted.Flags = bugs.Names(), []string{"--bug", bug}
	t.Setenv("TLATRACE_SEEDS", "200")
	planted.IsAccepted(t)

	simulate := func(r rules) func(testing.TB) tracetest.Driven {
		d := driver(r)
		d.Options.Constants = map[string]value.Value{"MaxBallot": value.Int(255)}
		return func(t testing.TB) tracetest.Driven { return d.Simulate(t, 10, 40) }
	}
	simulate(correct)(t)
	if got := exampletest.DrivenToFail(t, simulate(bugs.Plant(bug, correct))); got != rejections["promise-twice"] {
		t.Errorf("rejected at %+v", got)
	}
}
