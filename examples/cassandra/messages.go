package main

import "github.com/tlatrace/tlatrace/examples/internal/demo"

// The tags give each field its name in the spec.
type (
	// notice is a Prepare, Read or Terminate.
	notice struct {
		Type   string `tla:"type"`
		Ballot int    `tla:"bal"`
	}
	// order is a Propose or Commit.
	order struct {
		Type   string     `tla:"type"`
		Ballot int        `tla:"bal"`
		Value  demo.Value `tla:"val"`
	}
	// receipt answers an order: an Accept or Ack.
	receipt struct {
		Type    string     `tla:"type"`
		Replica string     `tla:"acc"`
		Ballot  int        `tla:"bal"`
		Value   demo.Value `tla:"val"`
	}
	promise struct {
		Type            string     `tla:"type"`
		Replica         string     `tla:"acc"`
		Ballot          int        `tla:"bal"`
		AcceptedBallot  int        `tla:"maxAccBal"`
		AcceptedValue   demo.Value `tla:"maxAccVal"`
		CommittedBallot int        `tla:"maxComBal"`
		CommittedValue  demo.Value `tla:"maxComVal"`
	}
	result struct {
		Type    string     `tla:"type"`
		Replica string     `tla:"acc"`
		Ballot  int        `tla:"bal"`
		Value   demo.Value `tla:"value"`
		Version int        `tla:"version"`
	}
	repair struct {
		Type    string     `tla:"type"`
		Value   demo.Value `tla:"value"`
		Version int        `tla:"version"`
	}
)

type cell struct {
	Value   demo.Value `tla:"value"`
	Version int        `tla:"version"`
}

// request asks for Set to be written if the cell is empty or holds Expect.
type request struct {
	Expect demo.Value `tla:"expVal"`
	Set    demo.Value `tla:"setVal"`
}

// replicaSet is logged as a set.
type replicaSet map[string]struct{}

func (s replicaSet) isQuorum() bool { return len(s) > len(replicas)/2 }
