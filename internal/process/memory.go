// Package process measures and tunes the memory of the running process.
package process

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Interval is how often memory is looked at.
const Interval = 20 * time.Millisecond

// Held returns the bytes of the heap and the stacks that are in use, garbage included.
func Held() int64 {
	tuning.Lock()
	defer tuning.Unlock()
	samples := []metrics.Sample{
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/stacks:bytes"},
	}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() + samples[1].Value.Uint64())
}

// IsOver reports whether live data, and not just garbage, nearly fills limit.
func IsOver(limit int64) bool {
	if Held() < limit/10*9 {
		return false
	}
	runtime.GC()
	return Held() > limit/10*7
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
	addresses := number("/proc/self/limits", "Max address space", unlimited) - number("/proc/self/status",
		"VmSize:", 0)<<10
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
