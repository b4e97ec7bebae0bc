package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tlatrace/tlatrace/examples/paxosstore/internal/store"
	"github.com/tlatrace/tlatrace/instrument"
)

// cluster is the nodes' processes, and the relay through which they talk.
type cluster struct {
	members []string
	nodes   map[string]*process
	dir     string
	client  *store.Client
	relay   *relay
	history *instrument.Tracer // of the clients; nil unless it is asked for
}

func startCluster(s settings) (_ *cluster, err error) {
	c := &cluster{nodes: map[string]*process{}, client: store.NewClient()}
	if c.relay, err = startRelay(s.Seed, c.deliver); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, c.stop())
		}
	}()
	if s.history != "" {
		if c.history, err = instrument.New("clients", instrument.Config{Dir: s.history}); err != nil {
			return nil, err
		}
	}
	if c.dir, err = os.MkdirTemp("", "paxosstore-"); err != nil {
		return nil, err
	}
	for i := range s.nodes {
		c.members = append(c.members, fmt.Sprint("p", i+1))
	}
	for i, name := range c.members {
		config := childConfig{Config: store.Config{
			Name: name, Members: c.members, Peers: map[string]string{},
			Path: filepath.Join(c.dir, name+".db"), Votes: s.votes,
		}}
		for _, peer := range c.members {
			if peer != name {
				config.Peers[peer] = c.relay.server.Address
			}
		}
		if i == 0 {
			config.Bug = s.Bug
		}
		c.nodes[name] = &process{config: config}
		if err := c.nodes[name].start(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *cluster) stop() error {
	err := c.relay.stop()
	for _, p := range c.nodes {
		err = errors.Join(err, p.stop())
	}
	return errors.Join(err, c.history.Close(), os.RemoveAll(c.dir))
}

// propose returns an unsettled outcome if the node is down.
func (c *cluster) propose(ctx context.Context, node string, request store.Request) (outcome store.Outcome, err error) {
	if err := ctx.Err(); err != nil {
		return outcome, err
	}
	end := c.record(request)
	defer func() { end(outcome) }()
	err = c.nodes[node].call(func(address string) (err error) {
		// A call that was given up would leave its step running after it.
		outcome, err = c.client.Propose(context.WithoutCancel(ctx), address, request)
		return err
	})
	return outcome, err
}

// record begins a request in the history, as a step of examples/histories/WriteOnce.tla.
func (c *cluster) record(request store.Request) (end func(store.Outcome)) {
	offer := string(request.Offer)
	call := c.history.Action("Offer", offer).Instance(request.Key).Begin()
	return func(outcome store.Outcome) {
		if outcome.Settled {
			call.Done(c.history.Action("Learn", offer, string(outcome.Value)))
		} else {
			call.Unknown() // its ballot may still win
		}
	}
}

// deliver loses the message if its receiver is down.
func (c *cluster) deliver(e store.Envelope) error {
	return c.nodes[e.To].call(func(address string) error { return c.client.Deliver(context.Background(), address, e) })
}
