package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/tlatrace/tlatrace/examples/internal/simnet"
	"github.com/tlatrace/tlatrace/examples/paxosstore/internal/store"
)

const longestDelay = 4 * time.Millisecond

// relay stands between the nodes. At first it holds their messages, to be
// passed on in a chosen order. Once released it drops, delays and repeats them.
type relay struct {
	server  *store.Server
	forward func(store.Envelope) error
	delayed sync.WaitGroup

	mu                sync.Mutex
	random            *rand.Rand
	held              []store.Envelope
	released, stopped bool
	byCopies          [3]int // how many messages were passed on 0, 1 and 2 times
	failure           error
}

func startRelay(seed uint64, forward func(store.Envelope) error) (r *relay, err error) {
	r = &relay{forward: forward, random: rand.New(rand.NewPCG(seed, 0))}
	r.server, err = store.Serve(r)
	return r, err
}

// Deliver takes a message from its sender.
func (r *relay) Deliver(_ context.Context, e store.Envelope) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case !r.released:
		r.held = append(r.held, e)
	case !r.stopped:
		r.mistreat(e)
	}
	return nil
}

func (r *relay) mistreat(e store.Envelope) {
	copies := simnet.Copies(r.random)
	r.byCopies[copies]++
	for range copies {
		delay := time.Duration(r.random.Int64N(int64(longestDelay)))
		r.delayed.Go(func() {
			time.Sleep(delay)
			err := r.forward(e)
			r.mu.Lock()
			defer r.mu.Unlock()
			r.failure = cmp.Or(r.failure, err)
		})
	}
}

// pass delivers the held messages from senders to receivers, sender by sender.
func (r *relay) pass(senders, receivers []string) error {
	for _, sender := range senders {
		for _, e := range r.take(sender, receivers) {
			if err := r.forward(e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *relay) take(sender string, receivers []string) (taken []store.Envelope) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var kept []store.Envelope
	for _, e := range r.held {
		if e.Message.From == sender && slices.Contains(receivers, e.To) {
			taken = append(taken, e)
		} else {
			kept = append(kept, e)
		}
	}
	r.held = kept
	return taken
}

func (r *relay) release() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, e := range r.held {
		r.mistreat(e)
	}
	r.held, r.released = nil, true
}

func (r *relay) summary() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	lost, once, twice := r.byCopies[0], r.byCopies[1], r.byCopies[2]
	return fmt.Sprintf("of %d messages, %d were dropped and %d repeated", lost+once+twice, lost, twice)
}

// stop waits for the messages on their way, and returns the first failure to deliver one.
func (r *relay) stop() error {
	r.mu.Lock()
	r.stopped = true
	r.mu.Unlock()
	r.delayed.Wait()
	return errors.Join(r.failure, r.server.Close())
}
