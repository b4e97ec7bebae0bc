package budget

import (
	"context"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestWatchNamesTheBudgetThatRanOut(t *testing.T) {
	kept := make([]byte, 8<<20)
	for flag, limit := range map[string]struct {
		timeout time.Duration
		memory  int64
	}{"--timeout 1ms": {time.Millisecond, 1 << 40}, "--max-memory 4 MB": {0, 4e6}} {
		ctx, cancel := Watch(t.Context(), limit.timeout, limit.memory)
		<-ctx.Done()
		if cancel(); !strings.Contains(context.Cause(ctx).Error(), flag) {
			t.Errorf("got %v, want %s", context.Cause(ctx), flag)
		}
	}
	runtime.KeepAlive(kept)
}

func TestGarbageDoesNotCount(t *testing.T) {
	runtime.GC()
	limit := held() + 32<<20
	runtime.KeepAlive(make([]byte, limit))
	if isOver(limit) {
		t.Error("memory that is no longer used is over the limit")
	}
}

func TestWorkThatGrowsOnIsAborted(t *testing.T) {
	aborted := make(chan error, 1)
	go enforce(context.Canceled, 1<<20, nil, func(cause error) { aborted <- cause })
	var kept [][]byte
	for ; len(aborted) == 0 && len(kept) < 100; time.Sleep(interval) {
		kept = append(kept, make([]byte, 8<<20))
	}
	if cause := <-aborted; cause != context.Canceled || len(kept) == 100 {
		t.Errorf("got %v after %d MB", cause, 8*len(kept))
	}
	runtime.KeepAlive(kept)
}
