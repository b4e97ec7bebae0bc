package main

import (
	"go.etcd.io/raft/v3/raftpb"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
)

var bugs = demo.Bugs[rules]{
	"forget-vote": func(r *rules) {
		r.toSave = func(state *raftpb.HardState) *raftpb.HardState {
			return &raftpb.HardState{Term: state.Term, Commit: state.Commit}
		}
	},
}
