package main

import (
	"errors"
	"io"
	"log"
	"math"
	"strconv"

	"go.etcd.io/raft/v3"
	"go.etcd.io/raft/v3/raftpb"

	"github.com/tlatrace/tlatrace/examples/internal/simnet"
)

// node is an application's loop around raft.
type node struct {
	*cluster
	id   uint64
	port simnet.Port
	disk *raft.MemoryStorage // all that survives a restart
	raft *raft.RawNode
}

func nameOf(id uint64) string { return strconv.FormatUint(id, 10) }

func startNode(c *cluster, id uint64) *node {
	n := &node{cluster: c, id: id, disk: raft.NewMemoryStorage()}
	n.port = c.network.Attach(nameOf(id), n.receive)
	first := new(uint64(1))
	c.note(n.disk.ApplySnapshot(&raftpb.Snapshot{
		Metadata: &raftpb.SnapshotMetadata{Index: first, Term: first, ConfState: &raftpb.ConfState{Voters: voters}},
	}))
	c.note(n.disk.SetHardState(&raftpb.HardState{Term: first, Commit: first}))
	n.restart()
	return n
}

func (n *node) restart() { n.trace.asOneStep(n.load) }

func (n *node) load() {
	var err error
	n.raft, err = raft.NewRawNode(&raft.Config{
		ID: n.id, Storage: n.disk, TraceLogger: n.trace,
		ElectionTick: 10, HeartbeatTick: 1, MaxSizePerMsg: math.MaxUint64, MaxInflightMsgs: 256,
		Logger: &raft.DefaultLogger{Logger: log.New(io.Discard, "", 0)},
	})
	n.note(err)
}

func (n *node) isLeader() bool { return n.raft.BasicStatus().RaftState == raft.StateLeader }

// campaign stands in for the election timer, whose randomness raft does not let us seed.
func (n *node) campaign() { n.after(n.raft.Campaign()) }

func (n *node) heartbeat() {
	n.raft.Tick()
	n.after(nil)
}

func (n *node) propose(data string) { n.after(n.raft.Propose([]byte(data))) }

func (n *node) receive(_ string, message any) {
	if m := message.(*raftpb.Message); !n.isLateVoteRequest(m) {
		n.after(n.raft.Step(m))
	}
}

// isLateVoteRequest reports whether m asks for a vote in a term whose leader
// the node knows. Raft refuses it and the spec may grant it, so it gets lost.
func (n *node) isLateVoteRequest(m *raftpb.Message) bool {
	status := n.raft.BasicStatus()
	return m.GetType() == raftpb.MsgVote && m.GetTerm() == status.GetTerm() && status.Lead != raft.None
}

// after saves and then sends what a call to raft has made ready.
func (n *node) after(err error) {
	n.note(err)
	for n.raft.HasReady() {
		ready := n.raft.Ready()
		n.note(n.disk.Append(ready.Entries))
		if !raft.IsEmptyHardState(ready.HardState) {
			n.note(n.disk.SetHardState(n.toSave(ready.HardState)))
		}
		for _, m := range ready.Messages {
			n.port.Send(m, nameOf(m.GetTo()))
		}
		n.raft.Advance(ready)
	}
}

func (c *cluster) note(err error) { c.err = errors.Join(c.err, err) }
