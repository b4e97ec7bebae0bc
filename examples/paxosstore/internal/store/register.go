package store

import "github.com/tlatrace/tlatrace/examples/internal/demo"

// register is a node's part in the consensus on one key.
type register struct {
	node    *Node
	key     string
	views   Views
	pending *proposal // the latest request, until it is answered
	outbox  []Message
}

type proposal struct {
	offer   demo.Value
	unset   bool // a read has found that the key has no value
	outcome chan demo.Value
}

func newRegister(n *Node, key string) *register {
	r := &register{node: n, key: key, views: Views{}}
	for _, member := range n.Members {
		r.views[member] = View{Promise: noBallot, VoteBallot: noBallot}
	}
	return r
}

func (r *register) propose(p *proposal) {
	r.pending = p
	if r.chosen() == demo.None {
		r.prepare()
	}
}

// prepare starts the node's lowest ballot above its promise.
func (r *register) prepare() {
	me := r.node.Name
	own := r.views[me]
	own.Promise++
	for !r.owns(own.Promise) {
		own.Promise++
	}
	r.views[me] = own
	sent := r.tell("Prepare", r.node.Members...)
	r.event("Prepare", sent, me, own.Promise).Log()
}

// accept proposes a value by voting for it.
func (r *register) accept(ballot int, value demo.Value) {
	me := r.node.Name
	r.views[me] = View{r.views[me].Promise, ballot, value}
	sent := r.tell("Accept", r.node.Members...)
	r.event("Accept", sent, me, ballot, value).Log()
}

// onMessage catches up on the sender, and promises and votes as it did.
func (r *register) onMessage(m Message) {
	me := r.node.Name
	theirs, known, own := m.Views[m.From], r.views[m.From], r.views[me]

	known.Promise = max(known.Promise, theirs.Promise)
	if known.VoteBallot < theirs.VoteBallot {
		known.VoteBallot, known.VoteValue = theirs.VoteBallot, theirs.VoteValue
	}
	if r.node.rules.MayFollow(own, theirs.VoteBallot) {
		own.VoteBallot, own.VoteValue = theirs.VoteBallot, theirs.VoteValue
	}
	own.Promise = max(own.Promise, theirs.Promise)
	r.views[m.From], r.views[me] = known, own

	var sent *Message
	if stale := m.Views[me]; stale.Promise < own.Promise || stale.VoteBallot < own.VoteBallot {
		sent = r.tell("ACK", m.From)
	}
	r.event("OnMessage", sent, me).Bind("m", r.inSpec(m)).Log()
}

// advance proposes a value once a quorum has promised a ballot of this node.
func (r *register) advance() {
	if r.pending == nil {
		return
	}
	rules, own := r.node.rules, r.views[r.node.Name]
	for _, view := range r.views {
		ballot := view.Promise
		promised := r.views.where(func(v View) bool { return v.Promise == ballot })
		if !r.owns(ballot) || !rules.MayLead(own, ballot) || !r.isQuorum(promised) {
			continue
		}
		// The two specs differ in whose votes count.
		voters := r.views
		if r.node.Votes {
			voters = promised
		}
		if value := rules.Choose(voters.latestVote(), r.pending.offer); value != demo.None {
			r.accept(ballot, value)
		} else {
			r.pending.unset = true
		}
		return
	}
}

// answer ends the pending request, if its outcome is known.
func (r *register) answer() {
	if value := r.chosen(); r.pending != nil && (value != demo.None || r.pending.unset) {
		r.pending.outcome <- value
		r.pending = nil
	}
}

// chosen returns the value that a quorum is seen to vote for in one ballot, or None.
func (r *register) chosen() demo.Value {
	for _, vote := range r.views {
		alike := r.views.where(func(v View) bool { return v.VoteBallot == vote.VoteBallot })
		if vote.VoteBallot != noBallot && r.isQuorum(alike) {
			return vote.VoteValue
		}
	}
	return demo.None
}

// owns reports whether a ballot is this node's. They are dealt out in turn.
func (r *register) owns(ballot int) bool {
	return ballot != noBallot && r.node.Members[ballot%len(r.node.Members)] == r.node.Name
}

func (r *register) isQuorum(v Views) bool { return len(v) >= r.node.rules.Quorum(len(r.node.Members)) }

func (r *register) tell(kind string, receivers ...string) *Message {
	m := Message{Type: kind, From: r.node.Name, To: map[string]struct{}{}, Views: r.views.clone()}
	for _, member := range receivers {
		m.To[member] = struct{}{}
	}
	r.outbox = append(r.outbox, m)
	return &m
}
