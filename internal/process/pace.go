package process

import (
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

const (
	// roomyPercent is by how much the heap may grow between collections while memory is no concern.
	roomyPercent = 300
	// tightPercent is by how much it always may.
	tightPercent = 50
	// modestHeap is the size beyond which memory is worth more than the time of collecting.
	modestHeap = 340 << 20
)

// Economize has the collector work harder as the heap gets large, if the process is ours.
// That suits a long run whose state grows, which would otherwise take four times its size.
var Economize = sync.OnceFunc(func() {
	if owner.ballast == nil {
		return
	}
	go func() {
		live, percent := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, roomyPercent
		for range time.Tick(Interval) {
			metrics.Read(live)
			if wanted := percentFor(int64(live[0].Value.Uint64())); wanted != percent {
				percent = wanted
				debug.SetGCPercent(percent)
			}
		}
	}()
})

func percentFor(live int64) int {
	return int(min(max(100*(modestHeap-live)/max(live, 1), tightPercent), roomyPercent))
}
