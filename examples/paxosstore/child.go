package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/paxosstore/internal/store"
)

// childVariable holds a childConfig in the environment of a node's process.
const childVariable = "PAXOSSTORE_NODE"

type childConfig struct {
	store.Config
	Bug string
}

// serveIfNode does not return in a process that was started as a node.
func serveIfNode() {
	config, isNode := os.LookupEnv(childVariable)
	if !isNode {
		return
	}
	if err := serveNode(config); err != nil {
		fmt.Fprintln(os.Stderr, "paxosstore node:", err)
		os.Exit(1)
	}
	os.Exit(0)
}

// serveNode prints the node's address, and serves until standard input ends.
// That happens however the parent ends, so no node or database outlives it.
func serveNode(configJSON string) (err error) {
	signal.Ignore(demo.StopSignals...)
	signal.Ignore(syscall.SIGPIPE) // the parent may be gone before the address is printed
	var config childConfig
	if err := json.Unmarshal([]byte(configJSON), &config); err != nil {
		return fmt.Errorf("%s: %w", childVariable, err)
	}
	node, err := store.Open(config.Config, bugs.Plant(config.Bug, store.Correct))
	if err != nil {
		return err
	}
	defer func() {
		err = errors.Join(err, node.Close(), os.Remove(config.Path))
		_ = os.Remove(filepath.Dir(config.Path)) // only the last node finds it empty
	}()
	server, err := store.Serve(node)
	if err != nil {
		return err
	}
	fmt.Println(server.Address)
	_, err = io.Copy(io.Discard, os.Stdin)
	return errors.Join(err, server.Close())
}
