package store

import (
	"cmp"
	"maps"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
)

// Rules are the decisions on which safety rests.
type Rules struct {
	Quorum func(members int) int
	// MayLead reports whether a node may propose a value in its own ballot.
	MayLead func(own View, ballot int) bool
	// MayFollow reports whether a node may copy another's vote.
	MayFollow func(own View, ballot int) bool
	// Choose returns the value to propose.
	Choose func(latestVote, offer demo.Value) demo.Value
	// MustSave reports whether a step by the node self must reach the disk.
	MustSave func(before, after Views, self string) bool
}

// Correct are the protocol's rules.
var Correct = Rules{
	Quorum:    func(members int) int { return members/2 + 1 },
	MayLead:   func(own View, ballot int) bool { return own.Promise <= ballot && own.VoteBallot < ballot },
	MayFollow: func(own View, ballot int) bool { return own.Promise <= ballot },
	Choose:    func(latestVote, offer demo.Value) demo.Value { return cmp.Or(latestVote, offer) },
	MustSave:  func(before, after Views, _ string) bool { return !maps.Equal(before, after) },
}
