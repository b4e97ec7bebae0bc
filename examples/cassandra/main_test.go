package main

import (
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/exampletest"
	"github.com/tlatrace/tlatrace/specmap/cassandra"
)

var example = exampletest.Example{Program: program, Spec: cassandra.Spec}

func TestIsAccepted(t *testing.T) { example.IsAccepted(t) }

func TestReplays(t *testing.T) { example.Replays(t) }

func TestBugs(t *testing.T) {
	example.RejectsBugs(t, map[string]exampletest.Rejection{
		"broken-promise":   {Action: "Accept", Guard: "a has promised nothing above the ballot"},
		"blind-repair":     {Action: "Repair", Guard: "the repair is newer than a's cell"},
		"skip-unfinished":  {Action: "Propose", Update: `(a member of msgs)["type"]`},
		"read-one":         {Action: "Result", Guard: "a quorum has answered the read"},
		"commit-own-value": {Action: "Commit", Guard: "v is one that the spec offers"},
	})
}
