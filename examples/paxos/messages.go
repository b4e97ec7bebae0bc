package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

// The tags give each field its name in the spec.
type (
	prepare struct {
		Type   string `tla:"type"` // 1a
		Ballot int    `tla:"bal"`
	}
	promise struct {
		Type       string     `tla:"type"` // 1b
		Acceptor   string     `tla:"acc"`
		Ballot     int        `tla:"bal"`
		VoteBallot int        `tla:"mbal"`
		VoteValue  demo.Value `tla:"mval"`
	}
	proposal struct {
		Type   string     `tla:"type"` // 2a
		Ballot int        `tla:"bal"`
		Value  demo.Value `tla:"val"`
	}
	vote struct {
		Type     string     `tla:"type"` // 2b
		Acceptor string     `tla:"acc"`
		Ballot   int        `tla:"bal"`
		Value    demo.Value `tla:"val"`
	}
)
