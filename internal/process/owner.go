package process

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"time"
)

const (
	ballastSize = 12 << 20
	// A run that allocates less than smallRun is over before tuning would pay.
	smallRun = 3 << 20
)

// owner is set once, before any work, if the process is ours and no library user's.
var owner struct {
	abort   func(cause error)
	tunes   bool
	started chan struct{} // closed once the collector runs; nil if that is not ours to say

	limit   int64
	ballast [][]byte
}

// tuning guards the owner's limit, and hides from Held the array that is made only to be advised on.
var tuning sync.Mutex

// Own tunes the collector for a process that does nothing but our work. Should
// some work carry on far past its budget, abort is called to end the process.
func Own(abort func(cause error)) {
	owner.abort = abort
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(-1)
	owner.tunes, owner.started = os.Getenv("GOMEMLIMIT") == "", make(chan struct{})
	go startCollector()
}

// startCollector waits until the run has shown that it is not a small one, which needs no collector.
func startCollector() {
	defer close(owner.started)
	const pause, patience = 2 * time.Millisecond, 100
	for range patience {
		if time.Sleep(pause); Held() > smallRun {
			break
		}
	}
	memory := DefaultMemory()
	Tune(memory)
	if memory <= 256<<20 {
		debug.SetGCPercent(100)
		return
	}
	tuning.Lock()
	defer tuning.Unlock()
	// A search makes much garbage and often keeps little. The ballast is never touched, so it takes addresses
	// and no real memory. An array that starts on a used page is cleared whole, so a small one goes first.
	const first = 1 << 20
	owner.ballast = [][]byte{make([]byte, first), make([]byte, ballastSize-first)}
	preferHugePages(min(memory/4, 256<<20))
	debug.SetGCPercent(roomyPercent)
}

// Tune has the collector keep within memory, or any more that it was allowed before, if the process is ours.
func Tune(memory int64) {
	tuning.Lock()
	defer tuning.Unlock()
	if owner.tunes && memory > owner.limit {
		owner.limit = memory
		debug.SetMemoryLimit(memory)
	}
}

// Enforce waits for work that was told to stop. If the process is ours, it aborts when the work goes on or grows.
func Enforce(cause error, memory int64, finished <-chan struct{}) {
	if owner.abort != nil {
		enforce(cause, memory, finished, owner.abort)
	}
}

func enforce(cause error, memory int64, finished <-chan struct{}, abort func(error)) {
	const grace = 30 * time.Second // for explaining how far a large search got
	deadline, ceiling := time.After(grace), max(memory, Held())+max(memory/10, 64<<20)
	for tick := time.Tick(Interval); ; {
		select {
		case <-finished:
			return
		case <-deadline:
			abort(cause)
			return
		case <-tick:
			if Held() > ceiling {
				if runtime.GC(); Held() > ceiling {
					abort(cause)
					return
				}
			}
		}
	}
}
