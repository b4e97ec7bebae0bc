package main

import (
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/exampletest"
	"github.com/tlatrace/tlatrace/specmap/paxosepr"
)

var example = exampletest.Example{Program: program, Spec: paxosepr.Spec}

func TestIsAccepted(t *testing.T) { example.IsAccepted(t) }

func TestReplays(t *testing.T) { example.Replays(t) }

func TestBugs(t *testing.T) {
	example.RejectsBugs(t, map[string]exampletest.Rejection{
		"ballot-zero":        {Action: "Phase1a", Guard: "ballot 0 is not used"},
		"vote-after-leaving": {Action: "Phase2b", Guard: "n has not left b"},
		"ignore-votes":       {Action: "Phase2a", Guard: "v is one that the spec offers"},
		"mix-ballots":        {Action: "Learn", Guard: "all of Q voted for v at b"},
	})
}
