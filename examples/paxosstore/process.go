package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
)

// process is the parent's handle on a node.
type process struct {
	config childConfig

	// calls is held for reading during each call to the node, and for writing
	// while the node is down. A node takes steps only during calls, so it is
	// never killed between logging a step and saving it.
	calls   sync.RWMutex
	command *exec.Cmd // nil while it is down
	stdin   io.Closer
	address string
}

func (p *process) start() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	config, err := json.Marshal(p.config)
	if err != nil {
		return err
	}
	command := exec.Command(self)
	command.Env = append(os.Environ(), childVariable+"="+string(config))
	command.Stderr = os.Stderr
	if p.stdin, err = command.StdinPipe(); err != nil {
		return err
	}
	stdout, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	p.command = command
	if _, err := fmt.Fscanln(stdout, &p.address); err != nil {
		return fmt.Errorf("%s did not start: %w", p.config.Name, err)
	}
	return nil
}

// call runs do with the node's address, unless the node is down.
func (p *process) call(do func(address string) error) error {
	if !p.calls.TryRLock() {
		return nil
	}
	defer p.calls.RUnlock()
	if p.address == "" { // a restart failed
		return nil
	}
	return do(p.address)
}

// killAndRestart gives the node no chance to tidy up.
func (p *process) killAndRestart() error {
	p.calls.Lock()
	defer p.calls.Unlock()
	if err := p.command.Process.Kill(); err != nil {
		return err
	}
	_ = p.command.Wait() // it reports the kill
	p.command, p.address = nil, ""
	return p.start()
}

func (p *process) stop() error {
	if p.command == nil {
		return nil
	}
	if err := errors.Join(p.stdin.Close(), p.command.Wait()); err != nil {
		return fmt.Errorf("%s: %w", p.config.Name, err)
	}
	return nil
}
