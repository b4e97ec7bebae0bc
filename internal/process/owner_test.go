package process

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

func TestTheCollectorStartsOnceARunIsNotSmall(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	percent, limit, before := debug.SetGCPercent(100), debug.SetMemoryLimit(-1), owner
	t.Cleanup(func() {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
		owner = before
	})
	runtime.GC()
	most := Held() + 2*smallRun + 2*ballastSize
	Own(func(error) {})
	Tune(2 * DefaultMemory())
	kept := make([]byte, smallRun)
	for started := false; !started; time.Sleep(100 * time.Microsecond) {
		select {
		case <-owner.started:
			started = true
		default:
		}
		if held := Held(); held > most {
			t.Errorf("%d MB seem to be held", held>>20)
			<-owner.started
		}
	}
	if debug.SetGCPercent(100) < 100 || debug.SetMemoryLimit(-1) != 2*DefaultMemory() {
		t.Error("the collector is off, or has lost the limit that it was given")
	}
	runtime.KeepAlive(kept)
}
