package store

import "github.com/tlatrace/tlatrace/instrument"

// newTracer returns nil, which logs nothing, unless TLATRACE_DIR is set. After
// a restart the tracer takes up its clock from the node's earlier files there.
func newTracer(node Config) (*instrument.Tracer, error) {
	config := instrument.Config{
		Spec:      "paxosstore",
		Constants: map[string]any{"Participant": node.Members, "Repaired": true},
		Complete:  []string{"state", "msgs"},
	}
	if node.Votes {
		config.Spec, config.Complete = "paxosstore-votes", append(config.Complete, "votes")
	}
	return instrument.New(node.Name, config)
}

// event describes the step that r has just taken, in which it sent at most one message.
func (r *register) event(action string, sent *Message, args ...any) *instrument.Event {
	n := r.node
	if n.Votes {
		action += "V"
	}
	e := n.tracer.Action(action, args...).Instance(r.key).Update("state", r.views, n.Name)
	if sent != nil {
		e = e.AddElement("msgs", r.inSpec(*sent))
	}
	if own := r.views[n.Name]; n.Votes && own.VoteBallot != noBallot {
		e = e.AddElement("votes", []any{own.VoteBallot, own.VoteValue}, n.Name)
	}
	return e
}

// inSpec returns m as the spec writes it. In paxosstore-votes it has no type.
func (r *register) inSpec(m Message) map[string]any {
	record := map[string]any{"from": m.From, "to": m.To, "state": m.Views}
	if !r.node.Votes {
		record["type"] = m.Type
	}
	return record
}
