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
