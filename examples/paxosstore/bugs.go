package main

import (
	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/paxosstore/internal/store"
)

// A bug is planted in the first node only, as when a bad build is rolled out.
var bugs = demo.Bugs[store.Rules]{
	"forget-promise": func(r *store.Rules) {
		r.MustSave = func(before, after store.Views, self string) bool {
			return before[self].VoteBallot != after[self].VoteBallot
		}
	},
	"strict-compare": func(r *store.Rules) {
		r.MayFollow = func(own store.View, ballot int) bool { return own.Promise < ballot }
	},
	"small-quorum": func(r *store.Rules) {
		r.Quorum = func(members int) int { return members / 2 }
	},
	"ignore-votes": func(r *store.Rules) {
		r.Choose = func(_, offer demo.Value) demo.Value { return offer }
	},
	"overtaken-proposer": func(r *store.Rules) {
		r.MayLead = func(own store.View, ballot int) bool { return own.VoteBallot < ballot }
	},
	"propose-twice": func(r *store.Rules) {
		r.MayLead = func(own store.View, ballot int) bool { return own.Promise <= ballot }
	},
}
