package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

var bugs = demo.Bugs[rules]{
	"broken-promise": func(r *rules) {
		r.mayObey = func(r *replica, m order) bool { return r.accepted.Ballot <= m.Ballot }
	},
	"blind-repair": func(r *rules) {
		r.mayRepair = func(cell, repair) bool { return true }
	},
	"skip-unfinished": func(r *rules) {
		r.mustFinish = func(*transaction) bool { return false }
	},
	"read-one": func(r *rules) {
		r.readIsDone = func(t *transaction) bool { return len(t.results) > 0 }
	},
	"commit-own-value": func(r *rules) {
		r.toCommit = func(t *transaction, _ demo.Value) demo.Value { return t.Set }
	},
}
