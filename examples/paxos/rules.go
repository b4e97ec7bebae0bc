package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

// rules are the decisions on which safety rests.
type rules struct {
	mayPromise func(a *acceptor, ballot int) bool
	mayVote    func(a *acceptor, ballot int) bool
	isQuorum   func(count int) bool
	// choose returns the value to propose, given the promise with the latest vote.
	choose func(latest promise, wish demo.Value) demo.Value
}

var correct = rules{
	mayPromise: func(a *acceptor, ballot int) bool { return a.promised < ballot },
	mayVote:    func(a *acceptor, ballot int) bool { return a.promised <= ballot },
	isQuorum:   func(count int) bool { return count > len(acceptors)/2 },
	choose: func(latest promise, wish demo.Value) demo.Value {
		if latest.VoteValue != demo.None {
			return latest.VoteValue
		}
		return wish
	},
}
