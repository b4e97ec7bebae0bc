package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/paxosstore/internal/store"
)

const (
	clients = 3
	// A client waits longer after each try, so that rivals leave each other room.
	patience  = 15 * time.Millisecond
	mostTries = 50
)

// workload has clients compete to write each key, and then reads the keys back.
type workload struct {
	cluster *cluster
	out     *log.Logger
	seed    uint64
	keys    []string
	told    [clients][]demo.Value // what each client heard that each key holds
}

func newWorkload(c *cluster, s settings, out *log.Logger) *workload {
	w := &workload{cluster: c, out: out, seed: s.Seed}
	for i := range s.keys {
		w.keys = append(w.keys, fmt.Sprint("k", i+1))
	}
	return w
}

func offerOf(client int, key string) demo.Value {
	return demo.Value(fmt.Sprintf("%s-by-c%d", key, client+1))
}

func (w *workload) write(ctx context.Context) error {
	members := w.cluster.members
	group, ctx := errgroup.WithContext(ctx)
	for client := range clients {
		group.Go(func() error {
			random := rand.New(rand.NewPCG(w.seed, uint64(client)+1))
			anyNode := func() string { return members[random.IntN(len(members))] }
			for i, key := range w.keys {
				if client == 0 && i == len(w.keys)/2 {
					victim := anyNode()
					w.out.Printf("killing and restarting %s", victim)
					group.Go(w.cluster.nodes[victim].killAndRestart)
				}
				value, err := w.settle(ctx, anyNode, key, offerOf(client, key))
				if err != nil {
					return err
				}
				w.told[client] = append(w.told[client], value)
			}
			return nil
		})
	}
	return group.Wait()
}

// readBack checks that each key holds an offer, and that all clients and nodes say the same.
func (w *workload) readBack(ctx context.Context) error {
	for i, key := range w.keys {
		want := w.told[0][i]
		var offers []demo.Value
		for client, told := range w.told {
			offers = append(offers, offerOf(client, key))
			if told[i] != want {
				return fmt.Errorf("%s: c1 was told %q, but c%d was told %q", key, want, client+1, told[i])
			}
		}
		if !slices.Contains(offers, want) {
			return fmt.Errorf("%s holds %q, which no client wrote", key, want)
		}
		for _, node := range w.cluster.members {
			got, err := w.settle(ctx, func() string { return node }, key, demo.None)
			if err != nil {
				return err
			}
			if got != want {
				return fmt.Errorf("%s: the clients were told %q, but %s reads %q", key, want, node, got)
			}
		}
	}
	return nil
}

// settle asks until a node knows the key's value.
func (w *workload) settle(
	ctx context.Context,
	pickNode func() string,
	key string,
	offer demo.Value,
) (demo.Value, error) {
	for try := 1; try <= mostTries; try++ {
		outcome, err := w.cluster.propose(ctx, pickNode(),
			store.Request{Key: key, Offer: offer, Wait: time.Duration(try) * patience})
		if err != nil || outcome.Settled {
			return outcome.Value, err
		}
	}
	return demo.None, fmt.Errorf("%s: no outcome after %d tries", key, mostTries)
}
