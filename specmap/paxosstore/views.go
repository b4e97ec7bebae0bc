package paxosstore

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/value"
)

// view is what one participant knows of another.
type view struct {
	maxBal, maxVBal int
	maxVVal         value.Value
}

var (
	viewShape                         = value.Fields("maxBal", "maxVBal", "maxVVal")
	maxBalKey, maxVBalKey, maxVValKey = value.String("maxBal"), value.String("maxVBal"), value.String("maxVVal")
	fromKey, toKey, stateKey          = value.String("from"), value.String("to"), value.String("state")
)

func viewOf(v value.Value) view {
	return view{v.At(maxBalKey).Int(), v.At(maxVBalKey).Int(), v.At(maxVValKey)}
}

func (v view) record() value.Value {
	return viewShape.New(value.Int(v.maxBal), value.Int(v.maxVBal), v.maxVVal)
}

// views follows PaxosStoreViews.tla.
type views struct {
	quorum.System
	order       []value.Value
	repaired    bool
	state, msgs specmap.Var[value.Value]
	p, v        specmap.Arg[value.Value]
	b           specmap.Arg[int]
}

func declareViews(m *specmap.Model) *views {
	w := &views{System: quorum.Read(m, "Participant"), order: m.List("Participant")}
	w.repaired = specmap.ConstantOr(m, "Repaired", false)
	blank := view{-1, -1, quorum.None}.record()
	w.state = specmap.NewVar[value.Value](m, "state", quorum.Each(w.Nodes, quorum.Each(w.Nodes, blank)))
	w.msgs = specmap.NewVar[value.Value](m, "msgs", value.Set())
	w.p = specmap.Arg[value.Value]{Name: "p", In: w.Nodes}
	w.b = specmap.Arg[int]{Name: "b", In: w.Ballots}
	w.v = specmap.Arg[value.Value]{Name: "v", In: w.Values}
	m.Symmetric(w.Values)
	m.Invariant("Consistency", w.consistency)
	return w
}

func (w *views) view(s *specmap.State, p, q value.Value) view { return viewOf(w.state.At(p, q).Get(s)) }

func (w *views) requireOwner(s *specmap.State, p value.Value, b int) bool {
	owner := w.order[b%len(w.order)]
	s.Note("the ballot's owner", owner)
	return s.Require("ballot belongs to p", owner.Equal(p))
}

// prepare is the part of Prepare that both specs have.
func (w *views) prepare(s *specmap.State, p value.Value, b int) bool {
	w.requireOwner(s, p, b)
	s.Require("b is above p's promise", w.view(s, p, p).maxBal < b)
	w.state.At(p, p, maxBalKey).Set(s, value.Int(b))
	return s.Holds()
}

func (w *views) promised(s *specmap.State, p value.Value, b int, members value.Value) bool {
	return quorum.All(members, func(q value.Value) bool { return w.view(s, p, q).maxBal == b })
}

func (w *views) requirePromises(s *specmap.State, p value.Value, b int) bool {
	s.Require("a quorum has promised b", w.Some(func(q value.Value) bool { return w.promised(s, p, b, q) }))
	return !w.repaired && s.Holds() || s.Require("p has promised nothing above b", w.view(s, p, p).maxBal <= b)
}

func (w *views) latestAmong(s *specmap.State, p, v, voters value.Value) bool {
	latest := -1
	for _, q := range voters.Elems() {
		latest = max(latest, w.view(s, p, q).maxVBal)
	}
	return latest == -1 || slices.ContainsFunc(voters.Elems(), func(q value.Value) bool {
		vote := w.view(s, p, q)
		return vote.maxVBal == latest && vote.maxVVal.Equal(v)
	})
}

func (w *views) vote(s *specmap.State, p value.Value, b int, v value.Value) {
	w.state.At(p, p).Set(s, view{w.view(s, p, p).maxBal, b, v}.record())
}

// updateState has q take in the message m. It returns the sender's own view,
// whether q adopts its vote, and whether the sender is behind on q.
func (w *views) updateState(s *specmap.State, q, m value.Value) (pp view, adopts, behind bool) {
	p := m.At(fromKey)
	pp, seen, own := viewOf(m.At(stateKey, p)), w.view(s, q, p), w.view(s, q, q)
	adopts = own.maxBal <= pp.maxVBal

	before := seen
	seen.maxBal = max(seen.maxBal, pp.maxBal)
	if seen.maxVBal < pp.maxVBal {
		seen.maxVBal, seen.maxVVal = pp.maxVBal, pp.maxVVal
	}
	if seen != before {
		w.state.At(q, p).Set(s, seen.record())
	}
	if q.Equal(p) {
		own = seen
	}

	before = own
	own.maxBal = max(own.maxBal, pp.maxBal)
	if adopts {
		own.maxVBal, own.maxVVal = pp.maxVBal, pp.maxVVal
	}
	if own != before {
		w.state.At(q, q).Set(s, own.record())
	}
	known := viewOf(m.At(stateKey, q))
	return pp, adopts, s.Branch("the sender is behind", known.maxBal < own.maxBal || known.maxVBal < own.maxVBal)
}

func (w *views) consistency(s *specmap.State) {
	var room [4]value.Value
	chosen := room[:0]
	for _, p := range w.Nodes.Elems() {
		known := w.state.At(p).Get(s)
		for _, v := range known.Elems() {
			vote := viewOf(v)
			if vote.maxVBal != -1 && !slices.ContainsFunc(chosen, vote.maxVVal.Equal) &&
				w.Agrees(func(r value.Value) bool {
					other := known.At(r)
					return other.At(maxVBalKey).Int() == vote.maxVBal && other.At(maxVValKey).Equal(vote.maxVVal)
				}) {
				chosen = append(chosen, vote.maxVVal)
			}
		}
	}
	quorum.AtMostOne(s, value.Set(chosen...))
}
