package tracetest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/internal/runs"
)

// watchDeadline reports on the run if the test has not ended shortly before its
// deadline, at which go test ends the process with no cleanups.
func (c *check) watchDeadline(t testing.TB) (stop func()) {
	deadline, ok := deadlineOf(t)
	if !ok {
		return func() {}
	}
	left := time.Until(deadline)
	lead := min(left/3, 5*time.Second)
	reported := make(chan struct{})
	timer := time.AfterFunc(left-lead, func() {
		defer close(reported)
		ctx, cancel := context.WithDeadlineCause(context.Background(), deadline.Add(-lead/4), errDeadline)
		defer cancel()
		c.reportUnfinished(ctx, os.Stderr, t.Name()) // what t.Log holds back is lost at the deadline
	})
	return func() {
		if !timer.Stop() {
			<-reported
			os.Remove(c.page) // the test has ended after all
		}
	}
}

var errDeadline = errors.New("the test's deadline is near")

func deadlineOf(t testing.TB) (deadline time.Time, ok bool) {
	// Inside a synctest bubble there is no real time, and Deadline panics.
	defer func() { _ = recover() }()
	if timed, has := t.(interface{ Deadline() (time.Time, bool) }); has {
		return timed.Deadline()
	}
	return deadline, false
}

func (c *check) reportUnfinished(ctx context.Context, out io.Writer, test string) {
	// This comes first, in case the validation does not end in time.
	_, _ = fmt.Fprintf(out, "tracetest: %s is about to time out; its trace is in %s\n", test, c.dir)
	text := "tracetest: it has written no trace"
	if !runs.IsEmpty(c.dir) {
		before := runs.Size(c.dir)
		var err error
		if text, err = c.judge(ctx, true); err != nil {
			text += fmt.Sprintf("\ntracetest: %v", err)
		}
		if runs.Size(c.dir) != before {
			text += "\nthe test is still logging, so the last events that were read may lack their causes"
		}
	}
	_, _ = fmt.Fprintln(out, text) // there is nowhere else to report to
}
