// Package expr compiles a spec's expressions to closures, and evaluates them.
//
// An expression becomes a function of a [Frame]. A [Program] holds what is
// compiled, and is shared; a [Worker] holds all that changes, for one goroutine.
// Footprints and explanations come from other compilations of the same nodes
// (see [Purpose]), so the usual one pays nothing for them.
//
// An expression that cannot be evaluated panics; faults.go has the rules.
package expr
