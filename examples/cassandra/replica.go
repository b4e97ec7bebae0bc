package main

import "github.com/tlatrace/tlatrace/examples/internal/simnet"

type replica struct {
	*cluster
	port                simnet.Port
	promised            int
	accepted, committed order
	stored              cell
	answers             map[int]result // by ballot
}

func startReplica(c *cluster, network *simnet.Network, name string) {
	r := &replica{
		cluster:   c,
		promised:  -1,
		accepted:  order{Ballot: -1},
		committed: order{Ballot: -1},
		answers:   map[int]result{},
	}
	r.port = network.Attach(name, r.receive)
}

func (r *replica) receive(from string, message any) {
	switch m := message.(type) {
	case notice:
		if m.Type == "Prepare" {
			r.onPrepare(from, m)
		} else {
			r.onRead(from, m)
		}
	case order:
		if m.Type == "Propose" {
			r.onPropose(from, m)
		} else {
			r.onCommit(from, m)
		}
	case repair:
		r.onRepair(m)
	}
}

func (r *replica) onPrepare(from string, m notice) {
	if m.Ballot <= r.promised {
		return
	}
	me := r.port.Name
	r.promised = m.Ballot
	reply := promise{
		"Promise",
		me,
		m.Ballot,
		r.accepted.Ballot,
		r.accepted.Value,
		r.committed.Ballot,
		r.committed.Value,
	}
	r.tracer.Action("Promise", me).Bind("m", m).
		Update("maxBal", r.promised, me).
		AddElement("msgs", reply).Log()
	r.port.Send(reply, from)
}

// onRead gives each ballot one answer. The spec's Result weighs every answer
// that was sent, and a coordinator cannot weigh one that was lost.
func (r *replica) onRead(from string, m notice) {
	reply, answered := r.answers[m.Ballot]
	if !answered {
		reply = result{"Result", r.port.Name, m.Ballot, r.stored.Value, r.stored.Version}
		r.answers[m.Ballot] = reply
		r.tracer.Action("Read", r.port.Name).Bind("m", m).AddElement("msgs", reply).Log()
	}
	r.port.Send(reply, from)
}

func (r *replica) onPropose(from string, m order) {
	if !r.mayObey(r, m) {
		return
	}
	me := r.port.Name
	r.promised, r.accepted = m.Ballot, m
	reply := receipt{"Accept", me, m.Ballot, m.Value}
	r.tracer.Action("Accept", me).Bind("m", m).
		Update("maxBal", r.promised, me).
		Update("maxAccBal", r.accepted.Ballot, me).
		Update("maxAccVal", r.accepted.Value, me).
		AddElement("msgs", reply).Log()
	r.port.Send(reply, from)
}

func (r *replica) onCommit(from string, m order) {
	if !r.mayObey(r, m) {
		return
	}
	me := r.port.Name
	r.promised, r.committed, r.stored = m.Ballot, m, cell{m.Value, m.Ballot + 1}
	reply := receipt{"Ack", me, m.Ballot, m.Value}
	r.tracer.Action("Ack", me).Bind("m", m).
		Update("maxBal", r.promised, me).
		Update("maxComBal", r.committed.Ballot, me).
		Update("maxComVal", r.committed.Value, me).
		Update("dataResult", r.stored, me).
		AddElement("msgs", reply).Log()
	r.port.Send(reply, from)
}

func (r *replica) onRepair(m repair) {
	if !r.mayRepair(r.stored, m) {
		return
	}
	r.stored = cell{m.Value, m.Version}
	r.tracer.Action("Repair", r.port.Name).Bind("m", m).Update("dataResult", r.stored, r.port.Name).Log()
}
