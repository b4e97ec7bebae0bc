package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tlatrace/tlatrace/examples/paxosstore/internal/store"
)

// cluster is the nodes' processes, and the relay through which they talk.
type cluster struct {
	members []string
	nodes   map[string]*process
	dir     string
	client  *store.Client
	relay   *relay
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
	if c.dir, err = os.MkdirTemp("", "paxosstore-"); err != nil {
		return nil, err
	}
	for i := range s.nodes {
		c.members = append(c.members, fmt.Sprint("p", i+1))
	}
	for i, name := range c.members {
		config := childConfig{Config: store.Config{
			Name: name, Members: c.members, Peers: map[string]string{}, Path: filepath.Join(c.dir, name+".db"), Votes: s.votes,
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
	return errors.Join(err, os.RemoveAll(c.dir))
}

// propose returns an unsettled outcome if the node is down.
func (c *cluster) propose(ctx context.Context, node string, request store.Request) (outcome store.Outcome, err error) {
	if err := ctx.Err(); err != nil {
		return outcome, err
	}
	err = c.nodes[node].call(func(address string) (err error) {
		// A call that was given up would leave its step running after it.
		outcome, err = c.client.Propose(context.WithoutCancel(ctx), address, request)
		return err
	})
	return outcome, err
}

// deliver loses the message if its receiver is down.
func (c *cluster) deliver(e store.Envelope) error {
	return c.nodes[e.To].call(func(address string) error { return c.client.Deliver(context.Background(), address, e) })
}
