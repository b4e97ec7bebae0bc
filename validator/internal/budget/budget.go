// Package budget ends work that would use too much time or memory.
package budget

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/tlatrace/tlatrace/internal/process"
)

// Watch returns a context that ends, with the reason as its cause, after
// timeout or once the process holds more than memory bytes. Zero means no
// timeout, and the default memory.
func Watch(ctx context.Context, timeout time.Duration, memory int64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	finished := make(chan struct{})
	go func() {
		if memory > 0 && memory > process.DefaultMemory() {
			process.Tune(memory)
		}
		limit := func() int64 { // a short run never needs the default, which takes several files to find
			if memory == 0 {
				return process.DefaultMemory()
			}
			return memory
		}
		var deadline <-chan time.Time
		if timeout > 0 {
			deadline = time.After(timeout)
		}
		for tick := time.Tick(process.Interval); ctx.Err() == nil; {
			select {
			case <-ctx.Done():
			case <-deadline:
				cancel(fmt.Errorf("the search passed --timeout %v", timeout))
			case <-tick:
				if process.IsOver(limit()) {
					cancel(fmt.Errorf("the search passed --max-memory %d MB", limit()/1e6))
				}
			}
		}
		select {
		case <-finished:
		default:
			process.Enforce(context.Cause(ctx), limit(), finished)
		}
	}()
	return ctx, sync.OnceFunc(func() {
		close(finished)
		cancel(context.Canceled)
	})
}
