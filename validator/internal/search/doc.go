// Package search looks for a behaviour of a spec that explains a trace.
//
// [Linear] takes events one at a time. It follows one explanation depth first
// and goes back only when that one stops, so a trace that leaves no choice is
// checked in constant memory. [Ordered] does the same for events that are only
// partly ordered, by vector clocks or by times.
//
// Each shortcut has a file, and [Config.Plain] switches all of them off for tests:
//
//   - symmetry.go tries once the states that differ only in interchangeable names.
//   - repair.go takes a hidden step only when an event needs it.
//   - certainfailure.go stops going back when no open choice could help.
//   - trim.go, forget.go and idle.go let go of the past.
//   - moves.go asks the spec once for events that say the same.
//   - persistent.go tries one order of events that commute.
//   - keys.go searches apart the events that touch separate places.
//   - lists.go and local.go rule out orders by what operations compare and overwrite.
package search
