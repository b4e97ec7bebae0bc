package process

import (
	"context"
	"runtime"
	"testing"
	"time"
)

func TestGarbageDoesNotCount(t *testing.T) {
	runtime.GC()
	limit := Held() + 32<<20
	runtime.KeepAlive(make([]byte, limit))
	if IsOver(limit) {
		t.Error("memory that is no longer used is over the limit")
	}
}

func TestWorkThatGrowsOnIsAborted(t *testing.T) {
	aborted := make(chan error, 1)
	go enforce(context.Canceled, 1<<20, nil, func(cause error) { aborted <- cause })
	var kept [][]byte
	for ; len(aborted) == 0 && len(kept) < 100; time.Sleep(Interval) {
		kept = append(kept, make([]byte, 8<<20))
	}
	if cause := <-aborted; cause != context.Canceled || len(kept) == 100 {
		t.Errorf("got %v after %d MB", cause, 8*len(kept))
	}
	runtime.KeepAlive(kept)
}
