package main

import (
	"context"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"slices"
	"time"
)

type measurement struct {
	time, cpu       time.Duration
	exit, megabytes int
	stopped         bool
}

// measure runs a process, for at most limit unless that is zero.
func measure(limit time.Duration, dir string, env []string, program string, args ...string) measurement {
	ctx := context.Background()
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	start := time.Now()
	if _ = cmd.Run(); cmd.ProcessState == nil { // the exit code says the rest
		return measurement{exit: 127}
	}
	m := measurement{time: time.Since(start), exit: cmd.ProcessState.ExitCode(), stopped: ctx.Err() != nil}
	m.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	peak := reflect.ValueOf(cmd.ProcessState.SysUsage()).Elem().FieldByName("Maxrss")
	if peak.IsValid() { // Windows has none
		if m.megabytes = int(peak.Int() >> 10); runtime.GOOS == "darwin" {
			m.megabytes >>= 10
		}
	}
	return m
}

// typical returns the middle one of three runs.
func typical(dir string, env []string, program string, args ...string) measurement {
	var runs []measurement
	for range 3 {
		runs = append(runs, measure(0, dir, env, program, args...))
	}
	slices.SortFunc(runs, func(a, b measurement) int { return int(a.time - b.time) })
	return runs[1]
}
