package main

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.etcd.io/raft/v3"
	"go.etcd.io/raft/v3/raftpb"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
)

var update = flag.Bool("update", false, "rewrite the traces in testdata")

// departures are the shortest runs in which a correct raft leaves its spec.
var departures = []struct {
	name     string
	play     func(*cluster)
	line     int // the first that the spec cannot match
	conjunct string
}{
	{"restart", func(c *cluster) {
		c.nodes[0].campaign()
		c.nodes[0].load()
	}, 10, "currentTerm'[i] = logline.event.state.term"},
	{"late-vote", func(c *cluster) {
		leader, follower := c.nodes[0], c.nodes[2]
		var held []*raftpb.Message
		c.network.Attach("3", func(_ string, m any) { held = append(held, m.(*raftpb.Message)) })
		leader.campaign()
		c.network.RoundTrip("1", "3", "2")
		c.network.RoundTrip("1", "3")
		leader.heartbeat()
		c.network.RoundTrip("1", "3")
		voteRequest, entries, heartbeat := held[0], held[1], held[2]
		for _, m := range []*raftpb.Message{heartbeat, voteRequest, entries} {
			follower.after(follower.raft.Step(m))
		}
	}, 33, "votedFor[i] = logline.event.state.vote"},
}

func tracePath(name string) string { return filepath.Join("testdata", name+".ndjson") }

func TestRaftWritesTheKeptTraces(t *testing.T) {
	if !raft.StateTraceDeployed {
		t.Skip("raft logs its steps only under -tags with_tla")
	}
	for _, d := range departures {
		var trace bytes.Buffer
		c := startCluster(demo.Options{}, &trace)
		if d.play(c); c.err != nil {
			t.Fatal(c.err)
		}
		if *update {
			if err := os.WriteFile(tracePath(d.name), trace.Bytes(), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if kept, err := os.ReadFile(tracePath(d.name)); err != nil || !bytes.Equal(kept, trace.Bytes()) {
			t.Errorf("%s is not what raft writes (%v):\n%s", tracePath(d.name), err, &trace)
		}
	}
}

func TestTheSpecRejectsTheKeptTraces(t *testing.T) {
	for _, d := range departures {
		var report strings.Builder
		if check(t.Context(), tracePath(d.name), &report) == nil {
			t.Errorf("%s is accepted", d.name)
		}
		expectRejection(t, report.String(), d.line, d.conjunct)
	}
}
