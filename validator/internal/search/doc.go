// Package search looks for a behaviour of a spec that explains a trace.
//
// [Linear] takes events one at a time. It follows one explanation depth first
// and goes back only when that one stops, so a trace that leaves no choice is
// checked in constant memory. [Ordered] does the same for events that are only
// partly ordered, by vector clocks or by times.
package search
