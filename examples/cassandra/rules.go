package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

// rules are the decisions on which safety rests.
type rules struct {
	mayObey    func(r *replica, m order) bool
	mayRepair  func(stored cell, m repair) bool
	mustFinish func(t *transaction) bool
	readIsDone func(t *transaction) bool
	toCommit   func(t *transaction, accepted demo.Value) demo.Value
}

var correct = rules{
	mayObey:    func(r *replica, m order) bool { return r.promised <= m.Ballot },
	mayRepair:  func(stored cell, m repair) bool { return stored.Version < m.Version },
	mustFinish: func(t *transaction) bool { return t.lastAccepted.Ballot > t.lastCommitted },
	readIsDone: func(t *transaction) bool { return len(t.results) == len(t.promised) },
	toCommit:   func(_ *transaction, accepted demo.Value) demo.Value { return accepted },
}
