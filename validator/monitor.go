package validator

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/tlatrace/tlatrace/internal/input/tail"
	"github.com/tlatrace/tlatrace/internal/process"
	"github.com/tlatrace/tlatrace/specmap"
)

// MonitorOptions adjust a [Monitor].
type MonitorOptions struct {
	// Options are those of [Validate]. MaxMemory counts the whole process; its
	// default is added to what the process holds when the monitor starts.
	Options
	// Buffer is how many bytes may wait to be checked, 16 MB by default. If the
	// check falls further behind, its verdict is inconclusive.
	Buffer int
	// OnFailure, if set, is called once, on the monitor's goroutine, as soon as the
	// run is rejected or can no longer be accepted. It must not call Close.
	OnFailure func(*Result)
}

// Monitor checks the lines that are written to it, on a goroutine of its own. It
// is the Writer for a program's tracers, or with a mapping for its log handler.
// Many goroutines may write to it, each a whole number of lines at a time.
type Monitor struct {
	pipe *tail.Pipe
	done chan struct{}

	mu       sync.Mutex
	progress Progress
	result   *Result
}

// NewMonitor starts to check a run against spec. Ending ctx abandons the check.
func NewMonitor(ctx context.Context, spec specmap.Spec, options MonitorOptions) *Monitor {
	const name = "monitor"
	m := &Monitor{pipe: tail.NewPipe(name, cmp.Or(max(options.Buffer, 0), 16<<20)), done: make(chan struct{})}
	o := options.Options
	o.Live, o.Shard = new(*cmp.Or(o.Live, &Live{})), nil
	o.Live.pipe = m.pipe
	o.MaxMemory = cmp.Or(o.MaxMemory, process.Held()+process.DefaultMemory())
	o.Progress = func(p Progress) {
		m.mu.Lock()
		m.progress = p
		m.mu.Unlock()
		if options.Progress != nil {
			options.Progress(p)
		}
	}
	go func() {
		defer close(m.done)
		r := validateSafely(ctx, spec, name, o)
		m.pipe.Discard()
		m.mu.Lock()
		m.result, m.progress = r, Progress{Events: r.Events}
		m.mu.Unlock()
		if r.Verdict != Accepted && options.OnFailure != nil {
			options.OnFailure(r)
		}
	}()
	return m
}

// validateSafely keeps a panic, as of a user's encoding, from ending the program that is watched.
func validateSafely(ctx context.Context, spec specmap.Spec, name string, options Options) (r *Result) {
	defer func() {
		if cause := recover(); cause != nil {
			r = &Result{Trace: name}
			r.stop(fmt.Errorf("the check panicked: %v", cause))
		}
	}()
	return Validate(ctx, spec, []string{name}, options)
}

// Write copies p. It never waits for the check and never fails. Once there is a
// verdict, p is dropped.
func (m *Monitor) Write(p []byte) (int, error) { return m.pipe.Write(p) }

// Counts returns how many events have been checked, how many bytes wait, and the
// verdict, which is empty while the check goes on.
func (m *Monitor) Counts() (events, unread int64, verdict string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.result != nil {
		verdict = string(m.result.Verdict)
	}
	return int64(m.progress.Events), m.pipe.Unread(), verdict
}

// Close ends the run, waits until all of it is checked, and returns the result.
func (m *Monitor) Close() *Result {
	m.pipe.End(io.EOF)
	<-m.done
	return m.result
}
