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
	tightPercent = 20
	// thrift is how many times its room for garbage a run may have allocated. A run that keeps most of
	// what it makes can afford little room, but one that makes much garbage would do nothing but collect.
	thrift = 50
	// modestHeap is the size beyond which memory is worth more than the time of collecting.
	modestHeap = 340 << 20
	// Up to ampleHeap it may still grow by a third, or a run that keeps much would collect without a pause.
	ampleHeap = 420 << 20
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
		heap, percent := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/heap/allocs:bytes"}}, roomyPercent
		for range time.Tick(Interval) {
			metrics.Read(heap)
			live, allocated := int64(heap[0].Value.Uint64()), int64(heap[1].Value.Uint64())
			if wanted := percentFor(live, allocated); wanted != percent {
				percent = wanted
				debug.SetGCPercent(percent)
			}
		}
	}()
})

// percentFor returns the room for garbage as a share of the live heap, in which the ballast counts.
func percentFor(live, allocated int64) int {
	live = max(live, ballastSize)
	roomy := max((live-ballastSize)*roomyPercent/100, leastRoom)
	tight := max(live*tightPercent/100, min(allocated/thrift, live))
	room := min(roomy, max(modestHeap-live, min(live/3, ampleHeap-live), tight))
	return int(100 * room / live)
}
