// Package budget ends work that would use too much time or memory.
package budget

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Watch returns a context that ends, with the reason as its cause, after
// timeout or once the process holds more than memory bytes. Zero means no
// timeout, and the default memory.
func Watch(ctx context.Context, timeout time.Duration, memory int64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	finished := make(chan struct{})
	go func() {
		if memory > 0 && memory > DefaultMemory() {
			tune(memory)
		}
		memory = cmp.Or(memory, DefaultMemory())
		var deadline <-chan time.Time
		if timeout > 0 {
			deadline = time.After(timeout)
		}
		for tick := time.Tick(interval); ctx.Err() == nil; {
			select {
			case <-ctx.Done():
			case <-deadline:
				cancel(fmt.Errorf("the search passed --timeout %v", timeout))
			case <-tick:
				if isOver(memory) {
					cancel(fmt.Errorf("the search passed --max-memory %d MB", memory/1e6))
				}
			}
		}
		if owner.abort != nil {
			enforce(context.Cause(ctx), memory, finished, owner.abort)
		}
	}()
	return ctx, sync.OnceFunc(func() {
		close(finished)
		cancel(context.Canceled)
	})
}

const interval = 20 * time.Millisecond

func held() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() + samples[1].Value.Uint64())
}

// isOver reports whether live data, and not just garbage, nearly fills limit.
func isOver(limit int64) bool {
	if held() < limit/10*9 {
		return false
	}
	runtime.GC()
	return held() > limit/10*7
}

// DefaultMemory is 4 GB, or two thirds of what the machine, the container, the
// process's limits or GOMEMLIMIT allow if that is less.
var DefaultMemory = sync.OnceValue(func() int64 {
	allowed := int64(6 << 30)
	if os.Getenv("GOMEMLIMIT") != "" {
		allowed = min(allowed, debug.SetMemoryLimit(-1))
	}
	const unlimited = 1 << 60
	// Go reserves a great many addresses that it never fills.
	addresses := number("/proc/self/limits", "Max address space", unlimited) - number("/proc/self/status", "VmSize:", 0)<<10
	return min(allowed,
		number("/sys/fs/cgroup/memory.max", "", unlimited),
		number("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", unlimited),
		number("/proc/meminfo", "MemTotal:", unlimited>>10)<<10,
		number("/proc/self/limits", "Max data size", unlimited),
		max(addresses/2, 48<<20),
	) / 3 * 2
})

// number returns the number after label in one of Linux's files, or else missing.
func number(file, label string, missing int64) int64 {
	text, _ := os.ReadFile(file) // other systems have none of them
	_, rest, _ := strings.Cut(string(text), label)
	if fields := strings.Fields(rest); len(fields) > 0 {
		if n, err := strconv.ParseInt(fields[0], 10, 64); err == nil {
			return n
		}
	}
	return missing
}
