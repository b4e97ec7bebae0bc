package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

// ballotValue is a vote or a proposal. The zero value stands for none.
type ballotValue struct {
	ballot int
	value  demo.Value
}

// The spec has no messages, so these are never logged.
type (
	invitation struct{ ballot int }
	joining    struct {
		ballot   int
		lastVote ballotValue
	}
	proposal ballotValue
	vote     ballotValue
)

// nodeSet is logged as a set.
type nodeSet map[string]struct{}

func (s nodeSet) isQuorum() bool { return len(s) > len(members)/2 }
