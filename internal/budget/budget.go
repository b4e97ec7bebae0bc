// Package budget ends work that would use too much time or memory.
package budget

import (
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
	go func() {
		var deadline <-chan time.Time
		if timeout > 0 {
			deadline = time.After(timeout)
		}
		tick := time.NewTicker(20 * time.Millisecond)
		defer tick.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-deadline:
				cancel(fmt.Errorf("the search passed --timeout %v", timeout))
			case <-tick.C:
				if memory == 0 {
					memory = DefaultMemory()
				}
				if isOver(memory) {
					cancel(fmt.Errorf("the search passed --max-memory %d MB", memory>>20))
				}
			}
		}
	}()
	return ctx, func() { cancel(context.Canceled) }
}

// isOver reports whether live data, and not just garbage, nearly fills limit.
func isOver(limit int64) bool {
	held := func() int64 {
		samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
		metrics.Read(samples)
		return int64(samples[0].Value.Uint64() + samples[1].Value.Uint64())
	}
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
	for _, source := range []struct {
		file, label string
		unit        int64
	}{
		{"/sys/fs/cgroup/memory.max", "", 1},
		{"/sys/fs/cgroup/memory/memory.limit_in_bytes", "", 1},
		{"/proc/meminfo", "MemTotal:", 1 << 10},
		{"/proc/self/limits", "Max data size", 1},
		{"/proc/self/limits", "Max address space", 1},
	} {
		text, _ := os.ReadFile(source.file) // other systems have none of these
		_, rest, _ := strings.Cut(string(text), source.label)
		if fields := strings.Fields(rest); len(fields) > 0 {
			if n, err := strconv.ParseInt(fields[0], 10, 64); err == nil && n < allowed/source.unit {
				allowed = n * source.unit
			}
		}
	}
	return allowed / 3 * 2
})
