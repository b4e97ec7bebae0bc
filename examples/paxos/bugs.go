package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

var bugs = demo.Bugs[rules]{
	"promise-twice": func(r *rules) {
		r.mayPromise = func(a *acceptor, ballot int) bool { return a.promised <= ballot }
	},
	"broken-promise": func(r *rules) {
		r.mayVote = func(a *acceptor, ballot int) bool { return a.voteBallot <= ballot }
	},
	"small-quorum": func(r *rules) {
		r.isQuorum = func(count int) bool { return count >= len(acceptors)/2 }
	},
	"ignore-votes": func(r *rules) {
		r.choose = func(_ promise, wish demo.Value) demo.Value { return wish }
	},
}
