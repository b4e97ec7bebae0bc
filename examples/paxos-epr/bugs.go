package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

var bugs = demo.Bugs[rules]{
	"ballot-zero": func(r *rules) { r.firstBallot = 0 },
	"vote-after-leaving": func(r *rules) {
		r.mayVote = func(n *node, ballot int) bool { return n.lastVote.ballot <= ballot }
	},
	"ignore-votes": func(r *rules) {
		r.choose = func(_ ballotValue, wish demo.Value) demo.Value { return wish }
	},
	"mix-ballots": func(r *rules) {
		r.tallyOf = func(v vote) vote { return vote{value: v.value} }
	},
}
