// Package shortcuts lets a test switch off the ways in which values and the
// evaluator avoid repeating work, to show that they change no result.
package shortcuts

import "sync/atomic"

var off atomic.Bool

// On reports whether shortcuts may be taken. They always may, outside [Without].
func On() bool { return !off.Load() }

// Without runs f with the shortcuts switched off in the whole process.
func Without(f func()) {
	defer off.Store(off.Swap(true))
	f()
}
