// Package cassandra encodes Cassandra's lightweight transactions. See
// docs/protocols/cassandra.md.
package cassandra

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Spec follows Cassandra.tla.
var Spec = &specmap.Encoding{
	Name: "cassandra", Doc: "Cassandra's lightweight transactions (compare-and-set)", Build: build,
	FS: specs.FS, Modules: []string{"Cassandra.tla"},
	Small: map[string]value.Value{
		"Acceptor": quorum.Models("a1", "a2"), "Value": quorum.Models("v1", "v2"),
		"MaxBallot": value.Int(1), "Repaired": value.Bool(true),
	},
}

var (
	bare      = value.Fields("type", "bal")
	withValue = value.Fields("type", "bal", "val")
	reply     = value.Fields("type", "acc", "bal", "val")
	promise   = value.Fields("type", "acc", "bal", "maxAccBal", "maxAccVal", "maxComBal", "maxComVal")
	result    = value.Fields("type", "acc", "bal", "value", "version")
	repair    = value.Fields("type", "value", "version")
	cell      = value.Fields("value", "version")
	request   = value.Fields("expVal", "setVal")

	field = specmap.Field[value.Value]
	str   = value.String
)

type cluster struct {
	quorum.System
	repaired, readRepair bool
	operator             string

	maxBal                                     specmap.Var[int]
	maxAccBal, maxAccVal, maxComBal, maxComVal specmap.Var[value.Value]
	dataResult, balValue, msgs                 specmap.Var[value.Value]
}

func build(m *specmap.Model) {
	c := &cluster{System: quorum.Read(m, "Acceptor")}
	c.Ballots = value.Range(0, specmap.Constant[int](m, "MaxBallot"))
	c.repaired, c.readRepair = specmap.ConstantOr(m, "Repaired", false), specmap.ConstantOr(m, "ReadRepair", false)
	c.operator = specmap.ConstantOr(m, "Operator", "=")
	if !slices.Contains([]string{"=", "/=", "<", "<=", ">", ">="}, c.operator) {
		m.Failf("Operator must be one of =, /=, <, <=, > and >=, not %q", c.operator)
	}
	c.Symmetric(m)

	each := func(name string, v value.Value) specmap.Var[value.Value] {
		return specmap.NewVar[value.Value](m, name, quorum.Each(c.Nodes, v))
	}
	c.maxBal = specmap.NewVar[int](m, "maxBal", quorum.Each(c.Nodes, value.Int(-1)))
	c.maxAccBal, c.maxAccVal = each("maxAccBal", value.Int(-1)), each("maxAccVal", quorum.None)
	c.maxComBal, c.maxComVal = each("maxComBal", value.Int(-1)), each("maxComVal", quorum.None)
	c.dataResult = each("dataResult", cell.New(quorum.None, value.Int(0)))
	c.balValue = specmap.NewVar[value.Value](m, "balValue",
		quorum.Each(c.Ballots, request.New(quorum.None, quorum.None)))
	c.msgs = specmap.NewVar[value.Value](m, "msgs", value.Set())

	a := specmap.Arg[value.Value]{Name: "a", In: c.Nodes}
	b := specmap.Arg[value.Value]{Name: "b", In: c.Ballots}
	specmap.Action3(m, "CAS", specmap.Arg[value.Value]{Name: "ev", In: c.Values},
		specmap.Arg[value.Value]{Name: "sv", In: c.Values}, b, c.cas)
	specmap.Action1(m, "Propose", b, c.propose)
	specmap.Action1(m, "Result", b, c.result)
	specmap.Action1(m, "Commit", b, c.commit)
	specmap.Action1(m, "Promise", a, c.promise)
	specmap.Action1(m, "Read", a, c.read)
	specmap.Action1(m, "Accept", a, c.accept)
	specmap.Action1(m, "Ack", a, c.ack)
	specmap.Action1(m, "Repair", a, c.repair)

	m.Invariant("CommitIsChosen", c.commitIsChosen)
	m.Invariant("OneProposal", c.oneProposal)
	m.Invariant("NoLostUpdate", c.noLostUpdate)
}

func (c *cluster) sent(s *specmap.State, kind string, b value.Value) []value.Value {
	return quorum.Sent(s, c.msgs, kind, b.Int())
}

func (c *cluster) decisions(s *specmap.State, b value.Value) int {
	return len(c.sent(s, "Propose", b)) + len(c.sent(s, "Terminate", b))
}

func (c *cluster) satisfies(stored, expected value.Value) bool {
	if stored.Equal(quorum.None) {
		return true
	}
	if c.operator == "=" || c.operator == "/=" {
		return stored.Equal(expected) == (c.operator == "=")
	}
	order := stored.BigInt().Cmp(expected.BigInt())
	return order < 0 && c.operator[0] == '<' || order > 0 && c.operator[0] == '>' || order == 0 && len(c.operator) == 2
}

// unfinished returns the promises that report the latest accepted proposal, if
// no commit is as late.
func unfinished(promises []value.Value) []value.Value {
	accepted, reports := quorum.Highest(promises, "maxAccBal")
	if committed, _ := quorum.Highest(promises, "maxComBal"); accepted > committed {
		return reports
	}
	return nil
}

func (c *cluster) cas(s *specmap.State, ev, sv, b value.Value) {
	prepare := bare.New(str("Prepare"), b)
	s.Require("ballot b is unused", !c.msgs.Has(s, prepare))
	c.msgs.Add(s, prepare)
	c.balValue.At(b).Set(s, request.New(ev, sv))
}

func (c *cluster) promise(s *specmap.State, a value.Value) {
	m, ok := c.msgs.Pick(s, "m", specmap.Is("type", "Prepare"))
	if ok && s.Require("the ballot is above a's promise", c.maxBal.At(a).Get(s) < field(m, "bal").Int()) {
		c.maxBal.At(a).Set(s, field(m, "bal").Int())
		c.msgs.Add(s, promise.New(str("Promise"), a, field(m, "bal"),
			c.maxAccBal.At(a).Get(s), c.maxAccVal.At(a).Get(s), c.maxComBal.At(a).Get(s), c.maxComVal.At(a).Get(s)))
	}
}

func (c *cluster) propose(s *specmap.State, b value.Value) {
	s.Require("nothing is proposed at b yet", len(c.sent(s, "Propose", b)) == 0)
	if c.repaired {
		s.Require("b has not begun to read", len(c.sent(s, "Read", b)) == 0)
	}
	q, ok := s.Pick("Q", c.Quorums)
	if !ok {
		return
	}
	promises, all := quorum.From(q, c.sent(s, "Promise", b))
	if !s.Require("a quorum has promised b", all) {
		return
	}
	if reports := unfinished(promises); !s.Branch("a proposal is in progress", reports != nil) {
		c.msgs.Add(s, bare.New(str("Read"), b))
	} else if m, ok := s.Pick("m", value.Set(reports...)); ok {
		c.msgs.Add(s, withValue.New(str("Propose"), b, field(m, "maxAccVal")))
	}
}

func (c *cluster) read(s *specmap.State, a value.Value) {
	if m, ok := c.msgs.Pick(s, "m", specmap.Is("type", "Read")); ok {
		data := c.dataResult.At(a).Get(s)
		c.msgs.Add(s, result.New(str("Result"), a, field(m, "bal"), field(data, "value"), field(data, "version")))
	}
}

func (c *cluster) result(s *specmap.State, b value.Value) {
	if c.repaired {
		s.Require("b has not decided yet", c.decisions(s, b) == 0)
	}
	q, ok := s.Pick("Q", c.Quorums)
	if !ok {
		return
	}
	replies, all := quorum.From(q, c.sent(s, "Result", b))
	s.Require("a quorum has answered the read", all)
	version, newest := quorum.Highest(replies, "version")
	if c.repaired {
		promises, all := quorum.From(q, c.sent(s, "Promise", b))
		committed, _ := quorum.Highest(promises, "maxComBal")
		s.Require("that quorum has promised b", all)
		s.Require("its promises show nothing in progress", unfinished(promises) == nil)
		s.Require("the read is as new as every commit they report", version > committed)
	}
	m, ok := s.Pick("m", value.Set(newest...))
	if !ok {
		return
	}
	stored, wanted := field(m, "value"), c.balValue.At(b).Get(s)
	if s.Branch("the condition holds", c.satisfies(stored, field(wanted, "expVal"))) {
		c.msgs.Add(s, withValue.New(str("Propose"), b, field(wanted, "setVal")))
	} else {
		c.msgs.Add(s, bare.New(str("Terminate"), b))
	}
	differs := func(other value.Value) bool { return !field(other, "value").Equal(stored) }
	if c.readRepair && s.Branch("the replicas differ", slices.ContainsFunc(replies, differs)) {
		c.msgs.Add(s, repair.New(str("Repair"), stored, value.Int(version)))
	}
}

func (c *cluster) repair(s *specmap.State, a value.Value) {
	m, ok := c.msgs.Pick(s, "m", specmap.Is("type", "Repair"))
	if !ok {
		return
	}
	if c.repaired {
		s.Require("the repair is newer than a's cell",
			field(c.dataResult.At(a).Get(s), "version").Int() < field(m, "version").Int())
	}
	c.dataResult.At(a).Set(s, cell.New(field(m, "value"), field(m, "version")))
}

// obey picks a message that a's promise lets it act on, and answers it.
func (c *cluster) obey(s *specmap.State, a value.Value, kind, answer string) (b, v value.Value, ok bool) {
	m, ok := c.msgs.Pick(s, "m", specmap.Is("type", kind))
	if !ok {
		return b, v, false
	}
	b, v = field(m, "bal"), field(m, "val")
	s.Require("a has promised nothing above the ballot", c.maxBal.At(a).Get(s) <= b.Int())
	c.maxBal.At(a).Set(s, b.Int())
	c.msgs.Add(s, reply.New(str(answer), a, b, v))
	return b, v, s.Holds()
}

func (c *cluster) accept(s *specmap.State, a value.Value) {
	if b, v, ok := c.obey(s, a, "Propose", "Accept"); ok {
		c.maxAccBal.At(a).Set(s, b)
		c.maxAccVal.At(a).Set(s, v)
	}
}

func (c *cluster) commit(s *specmap.State, b value.Value) {
	s.Require("b is not committed yet", len(c.sent(s, "Commit", b)) == 0)
	q, ok := s.Pick("Q", c.Quorums)
	if !ok {
		return
	}
	accepts, all := quorum.From(q, c.sent(s, "Accept", b))
	s.Require("a quorum has accepted b", all)
	values := value.Set(field(c.balValue.At(b).Get(s), "setVal"))
	if c.repaired {
		values = value.Set()
		for _, m := range accepts {
			values = values.With(field(m, "val"))
		}
	}
	if v, ok := s.Pick("v", values); ok {
		c.msgs.Add(s, withValue.New(str("Commit"), b, v))
	}
}

func (c *cluster) ack(s *specmap.State, a value.Value) {
	if b, v, ok := c.obey(s, a, "Commit", "Ack"); ok {
		version := b
		if !c.repaired {
			version = field(c.dataResult.At(a).Get(s), "version")
		}
		c.maxComBal.At(a).Set(s, b)
		c.maxComVal.At(a).Set(s, v)
		c.dataResult.At(a).Set(s, cell.New(v, value.Int(version.Int()+1)))
	}
}
