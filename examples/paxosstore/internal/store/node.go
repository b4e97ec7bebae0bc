// Package store is one node of a replicated key-value store. A key is written
// once, and the nodes agree on its value by PaxosStore's protocol.
package store

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/instrument"
)

// Config describes a node.
type Config struct {
	Name    string
	Members []string          // in the same order at every node
	Peers   map[string]string // where to reach each other member
	Path    string            // of its database
	Votes   bool              // follow paxosstore-votes, not paxosstore
}

// Node is a running node. It is safe for concurrent use.
type Node struct {
	Config
	rules  Rules
	client *Client

	mu        sync.Mutex // held for a whole step, its event included
	registers map[string]*register
	disk      *disk
	tracer    *instrument.Tracer
}

// Open starts a node, from what it had saved if it ran before.
func Open(config Config, rules Rules) (*Node, error) {
	disk, err := openDisk(config.Path)
	if err != nil {
		return nil, err
	}
	tracer, err := newTracer(config)
	if err != nil {
		return nil, errors.Join(err, disk.close())
	}
	return &Node{
		Config:    config,
		rules:     rules,
		client:    NewClient(),
		registers: map[string]*register{},
		disk:      disk,
		tracer:    tracer,
	}, nil
}

// Close waits for the step in progress, and releases the node's files.
func (n *Node) Close() error {
	n.mu.Lock()
	defer n.mu.Unlock()
	return errors.Join(n.disk.close(), n.tracer.Close())
}

// Request asks for a key's value, and offers one in case it has none.
type Request struct {
	Key   string
	Offer demo.Value // None only reads
	Wait  time.Duration
}

// Outcome answers a Request.
type Outcome struct {
	Settled bool // if not, ask again
	Value   demo.Value
}

// Propose starts a ballot, unless the key's value is known, and waits for it.
func (n *Node) Propose(ctx context.Context, request Request) (Outcome, error) {
	p := &proposal{offer: request.Offer, outcome: make(chan demo.Value, 1)}
	if err := n.step(ctx, request.Key, func(r *register) { r.propose(p) }); err != nil {
		return Outcome{}, err
	}
	select {
	case value := <-p.outcome:
		return Outcome{Settled: true, Value: value}, nil
	case <-time.After(request.Wait):
		return Outcome{}, nil
	case <-ctx.Done():
		return Outcome{}, ctx.Err()
	}
}

// Envelope carries a message to one node.
type Envelope struct {
	To, Key string
	Message Message
	Clock   instrument.Token // orders the sender's events before the receiver's
}

// Deliver takes in a message from another node.
func (n *Node) Deliver(ctx context.Context, e Envelope) error {
	n.tracer.Receive(e.Clock)
	return n.step(ctx, e.Key, func(r *register) { r.onMessage(e.Message) })
}

// step changes a register, and sends its messages once the change is saved.
func (n *Node) step(ctx context.Context, key string, change func(*register)) error {
	outbox, err := n.apply(key, change)
	if err != nil {
		return err
	}
	clock := n.tracer.Token()
	var sending sync.WaitGroup
	for peer, address := range n.Peers {
		sending.Go(func() {
			for _, m := range outbox {
				if _, addressed := m.To[peer]; addressed {
					// A failure is a lost message, which the protocol survives.
					_ = n.client.Deliver(ctx, address, Envelope{peer, key, m, clock})
				}
			}
		})
	}
	sending.Wait()
	return nil
}

func (n *Node) apply(key string, change func(*register)) (outbox []Message, err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	r, err := n.register(key)
	if err != nil {
		return nil, err
	}
	before := r.views.clone()
	change(r)
	r.advance()
	if n.rules.MustSave(before, r.views, n.Name) {
		if err := n.disk.save(key, r.views); err != nil {
			delete(n.registers, key) // so that no later step builds on what was not saved
			return nil, err
		}
	}
	r.answer()
	outbox, r.outbox = r.outbox, nil
	return outbox, nil
}

func (n *Node) register(key string) (*register, error) {
	if r, ok := n.registers[key]; ok {
		return r, nil
	}
	r := newRegister(n, key)
	if err := n.disk.load(key, &r.views); err != nil {
		return nil, err
	}
	n.registers[key] = r
	return r, nil
}
