package main

import (
	"context"

	"github.com/tlatrace/tlatrace/examples/paxosstore/internal/store"
)

// stageRaces takes the first node through the corners of the protocol that
// random faults reach only now and then.
func stageRaces(ctx context.Context, c *cluster, key string) error {
	p1, p2, others, rest := c.members[:1], c.members[1:2], c.members[1:], c.members[2:]
	write := func(client int) func() error {
		return func() error {
			_, err := c.propose(ctx, c.members[client], store.Request{Key: key, Offer: offerOf(client, key)})
			return err
		}
	}
	pass := func(senders, receivers []string) func() error {
		return func() error { return c.relay.pass(senders, receivers) }
	}

	for _, step := range []func() error{
		// p1 crashes in a ballot, and hears the answers only after starting another.
		write(0), c.nodes[p1[0]].killAndRestart, pass(p1, others),
		write(0), pass(others, p1), pass(p1, others),
		// p2 overtakes it, and casts a vote that no one hears of.
		write(1), pass(p2, rest), pass(rest, p2),
		// p1 learns of that vote from a promise, and must propose its value.
		write(0), pass(p1, others), pass(others, p1),
		// p2 overtakes it again, and this time p1 promises and then votes.
		write(1), pass(p2, rest), pass(rest, p2), pass(p2, p1),
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
