// Package expr compiles a spec's expressions to closures, and evaluates them.
//
// An expression becomes a function of a [Frame]. A [Program] holds what is
// compiled, and is shared; a [Worker] holds all that changes, for one goroutine.
// Footprints and explanations come from other compilations of the same nodes
// (see [Purpose]), so the usual one pays nothing for them.
//
// The files narrow_* spare a binder the elements for which its body cannot hold.
// The files large_* let an operator on a large collection start from an earlier result.
//
// An expression that cannot be evaluated panics; faults.go has the rules.
package expr
