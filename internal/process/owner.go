package process

import (
	"os"
	"runtime"
	"runtime/debug"
	"time"
)

const ballastSize = 12 << 20

// owner is set once, before any work, if the process is ours and no library user's.
var owner struct {
	abort   func(cause error)
	tunes   bool
	ballast []byte
}

// Own tunes the collector for a process that does nothing but our work. Should
// some work carry on far past its budget, abort is called to end the process.
func Own(abort func(cause error)) {
	owner.abort = abort
	if os.Getenv("GOGC") != "" {
		return
	}
	// A search makes much garbage and often keeps little. The ballast is never
	// touched, so it takes addresses and no real memory.
	if memory := DefaultMemory(); memory > 256<<20 {
		debug.SetGCPercent(-1)
		owner.ballast = make([]byte, ballastSize)
		preferHugePages(min(memory/4, 256<<20))
		debug.SetGCPercent(roomyPercent)
	}
	owner.tunes = os.Getenv("GOMEMLIMIT") == ""
	Tune(DefaultMemory())
}

// Tune has the collector keep within memory, if the process is ours.
func Tune(memory int64) {
	if owner.tunes {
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
