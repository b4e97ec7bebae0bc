package instrument

import (
	"runtime"
	"strconv"
	"sync"
)

var sources sync.Map // program counter to string

// callerOfLog returns the place that called [Event.Log], with the whole
// path that the compiler recorded.
func callerOfLog() string {
	const skip = 4 // Callers, callerOfLog, log and Log
	var pc [1]uintptr
	runtime.Callers(skip, pc[:])
	if known, ok := sources.Load(pc[0]); ok {
		return known.(string)
	}
	frame, _ := runtime.CallersFrames([]uintptr{pc[0]}).Next()
	source := frame.File + ":" + strconv.Itoa(frame.Line)
	sources.Store(pc[0], source)
	return source
}
