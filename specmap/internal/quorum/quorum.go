// Package quorum holds the constants that the Paxos encodings have in common.
package quorum

import (
	"math/bits"
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
)

// None is the value of a vote that was never cast.
var None = value.Model("None")

// System is the nodes, quorums, ballots and values of a run.
type System struct {
	Nodes, Quorums, Ballots, Values value.Value
}

// Read takes the constants Quorum, MaxBallot and Value, and nodes by its name.
func Read(m *specmap.Model, nodes string) System {
	const mostNodes = 16 // the majorities are listed
	s := System{Nodes: m.Set(nodes), Ballots: specmap.Nat(), Values: m.SetOr("Value", specmap.AnyBut(None))}
	if m.Has("MaxBallot") {
		last := specmap.Constant[int](m, "MaxBallot")
		if last < 0 || last > 1<<20 {
			m.Failf("MaxBallot must lie between 0 and %d", 1<<20)
		}
		s.Ballots = value.Range(0, last)
	}
	if m.Has("Quorum") {
		s.Quorums = m.Set("Quorum")
		for _, q := range s.Quorums.Elems() {
			if q.Kind() != value.KindSet || !q.SubsetOf(s.Nodes) {
				m.Failf("the quorum %s is not a set of members of %s", q.Brief(80), nodes)
			}
		}
		return s
	}
	if s.Nodes.Len() > mostNodes {
		m.Failf("with more than %d members of %s, Quorum must be given", mostNodes, nodes)
	}
	s.Quorums = majorities(s.Nodes.Elems())
	return s
}

func majorities(nodes []value.Value) value.Value {
	var all []value.Value
	for chosen := range uint(1) << len(nodes) {
		if 2*bits.OnesCount(chosen) > len(nodes) {
			var members []value.Value
			for i, n := range nodes {
				if chosen&(1<<i) != 0 {
					members = append(members, n)
				}
			}
			all = append(all, value.Set(members...))
		}
	}
	return value.Set(all...)
}

// Symmetric declares that the spec tells apart neither values nor, under the
// default quorums, nodes.
func (s System) Symmetric(m *specmap.Model) {
	m.Symmetric(s.Values)
	if !m.Has("Quorum") {
		m.Symmetric(s.Nodes)
	}
}

// Some reports whether a quorum has the property.
func (s System) Some(has func(q value.Value) bool) bool {
	return slices.ContainsFunc(s.Quorums.Elems(), has)
}

// Agrees reports whether all members of some quorum have the property.
func (s System) Agrees(has func(node value.Value) bool) bool {
	return s.Some(func(q value.Value) bool { return All(q, has) })
}

// All reports whether all members of a set have the property.
func All(set value.Value, has func(value.Value) bool) bool {
	for _, e := range set.Elems() {
		if !has(e) {
			return false
		}
	}
	return true
}

// Each returns the function that maps every member of domain to v.
func Each(domain, v value.Value) value.Value {
	return value.FunctionOf(domain, func(value.Value) value.Value { return v })
}

// Models returns the set of model values with these names.
func Models(names ...string) value.Value {
	set := value.Set()
	for _, name := range names {
		set = set.With(value.Model(name))
	}
	return set
}

// Sent returns the messages of one type and ballot.
func Sent(s *specmap.State, msgs specmap.Var[value.Value], kind string, b int) []value.Value {
	return msgs.Where(s, specmap.Is("type", kind), specmap.Is("bal", b))
}

// From returns the messages that members of q sent, and whether each sent one.
func From(q value.Value, messages []value.Value) (theirs []value.Value, all bool) {
	var senders []value.Value
	for _, m := range messages {
		if acc := specmap.Field[value.Value](m, "acc"); q.Has(acc) {
			if theirs = append(theirs, m); !slices.ContainsFunc(senders, acc.Equal) {
				senders = append(senders, acc)
			}
		}
	}
	return theirs, len(senders) == q.Len()
}

// Highest returns the greatest value of a field, or -1, and the messages that
// have it.
func Highest(messages []value.Value, field string) (highest int, having []value.Value) {
	highest = -1
	for _, m := range messages {
		switch n := specmap.Field[int](m, field); {
		case n > highest:
			highest, having = n, []value.Value{m}
		case n == highest:
			having = append(having, m)
		}
	}
	return highest, having
}

// AtMostOne is the invariant on the set of chosen values.
func AtMostOne(s *specmap.State, chosen value.Value) {
	s.Note("chosen", chosen)
	s.Require("at most one value is chosen", chosen.Len() <= 1)
}
