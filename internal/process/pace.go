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
	// leastRoom is the garbage that may always gather between collections.
	leastRoom = 20 << 20
)

// Economize has the collector work harder as the heap gets large, if the process is ours.
// That suits a long run whose state grows, which would otherwise take four times its size.
// A run whose state stays small keeps to the memory of a short one.
var Economize = sync.OnceFunc(func() {
	if owner.started == nil {
		return
	}
	go func() {
		if <-owner.started; owner.ballast == nil {
			return
		}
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

// percentFor returns the room for garbage as a share of the live heap, in which the ballast counts.
func percentFor(live int64) int {
	live = max(live, ballastSize)
	roomy := max((live-ballastSize)*roomyPercent/100, leastRoom)
	room := max(min(roomy, modestHeap-live), live*tightPercent/100)
	return int(100 * room / live)
}
