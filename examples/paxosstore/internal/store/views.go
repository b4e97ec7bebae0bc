package store

import (
	"maps"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
)

// View is a member's promise and latest vote. The tags are the spec's names.
type View struct {
	Promise    int        `tla:"maxBal"`
	VoteBallot int        `tla:"maxVBal"`
	VoteValue  demo.Value `tla:"maxVVal"`
}

// noBallot is below every ballot.
const noBallot = -1

// Views is what one node knows of each member, itself included.
type Views map[string]View

// Message tells other members all that its sender knows of a key.
type Message struct {
	Type  string // Prepare, Accept or ACK
	From  string
	To    map[string]struct{}
	Views Views
}

func (v Views) clone() Views { return maps.Clone(v) }

// where returns the views that pass a test.
func (v Views) where(test func(View) bool) Views {
	passed := v.clone()
	maps.DeleteFunc(passed, func(_ string, view View) bool { return !test(view) })
	return passed
}

// latestVote returns the value voted for in the highest ballot, or None.
func (v Views) latestVote() demo.Value {
	latest := View{VoteBallot: noBallot}
	for _, view := range v {
		if view.VoteBallot > latest.VoteBallot {
			latest = view
		}
	}
	return latest.VoteValue
}
