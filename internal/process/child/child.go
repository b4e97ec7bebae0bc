// Package child runs a command so that it gets our signals and leaves nothing
// running behind it.
package child

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// Signals are those that ask a process to end.
var Signals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}

// How long a process that was asked to end may take. Where nothing reaps orphans, as in
// many containers, one that has ended cannot be told from one that has not.
const (
	grace      = time.Second
	shortGrace = 250 * time.Millisecond // when somebody waits for a verdict
)

// Wait starts cmd and waits for it. The first signal that we get is passed on,
// and a second kills it. It returns the error of starting it, and the error of
// running it.
func Wait(cmd *exec.Cmd) (startErr, runErr error) { return Run(context.Background(), cmd, func() {}) }

// Run is Wait, but when ctx ends it asks the command to end, and soon kills it.
// It calls leftSome if the command ends unasked, and leaves processes that have to be stopped.
func Run(ctx context.Context, cmd *exec.Cmd, leftSome func()) (startErr, runErr error) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, Signals...)
	defer signal.Stop(signals)
	cmd.WaitDelay = grace // for pipes that a stray grandchild holds open
	family := isolate(cmd)
	if err := cmd.Start(); err != nil {
		return err, nil
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	unwanted := ctx.Done()
	var overdue <-chan time.Time
	for first := true; ; first = false {
		select {
		case <-unwanted:
			unwanted, overdue = nil, time.After(shortGrace)
			family.signal(syscall.SIGTERM)
		case <-overdue:
			family.signal(os.Kill)
		case err := <-done:
			patience := grace
			if ctx.Err() != nil {
				patience = shortGrace
			}
			if family.end(patience) && first {
				leftSome()
			}
			if errors.Is(err, exec.ErrWaitDelay) { // the command itself did well
				return nil, nil
			}
			return nil, err
		case s := <-signals:
			if !first {
				s = os.Kill
			}
			family.signal(s)
		}
	}
}
