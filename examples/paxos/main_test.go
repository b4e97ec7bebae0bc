package main

import (
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/exampletest"
	"github.com/tlatrace/tlatrace/specmap/paxos"
)

var example = exampletest.Example{Program: program, Spec: paxos.Spec}

func TestIsAccepted(t *testing.T) { example.IsAccepted(t) }

func TestReplays(t *testing.T) { example.Replays(t) }

var rejections = map[string]exampletest.Rejection{
	"promise-twice":  {Action: "Phase1b", Guard: "b is above a's promise"},
	"broken-promise": {Action: "Phase2b", Guard: "a has promised nothing above b"},
	"small-quorum":   {Action: "Phase2a", Guard: "a quorum has promised b"},
	"ignore-votes":   {Action: "Phase2a", Guard: "v is the value of that quorum's highest vote"},
}

func TestBugs(t *testing.T) { example.RejectsBugs(t, rejections) }
