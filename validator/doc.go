// Package validator decides whether a trace is a behaviour of a spec, and if
// not, finds the first event that no behaviour explains, and why.
//
// [Validate] checks one run, and a [Monitor] one that its own process writes.
// [Probe] says how much an accepted run proves, and [Shrink] cuts down a rejected
// one. [Check], [Simulate] and [GenerateTests] explore a spec by itself.
//
// Package report prints results, and package tracetest validates a test's own run.
package validator
