package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

// rules are the decisions on which safety rests.
type rules struct {
	firstBallot int
	mayVote     func(n *node, ballot int) bool
	choose      func(lastVote ballotValue, wish demo.Value) demo.Value
	// tallyOf returns the tally in which a vote is counted.
	tallyOf func(v vote) vote
}

var correct = rules{
	firstBallot: 1, // ballot 0 stands for "never voted"
	mayVote:     func(n *node, ballot int) bool { return n.current <= ballot },
	choose: func(lastVote ballotValue, wish demo.Value) demo.Value {
		if lastVote.ballot == 0 {
			return wish
		}
		return lastVote.value
	},
	tallyOf: func(v vote) vote { return v },
}
