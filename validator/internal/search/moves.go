package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// moves remembers where events lead. Many orders pass through one state, and
// many events say the same, so the spec is asked once for each state and class.
type moves struct {
	c           *Context
	stop        *Stop // receives what could not be searched fully
	withInitial bool  // the first state is part of a state's key

	states machine.StateSet
	nodes  []*Node // one for each state
	known  map[moveKey]span
	all    []move
	alike  map[uint64][]*class
	// classes counts them. learnt grows whenever a footprint does.
	classes int32
	learnt  int

	asked  Stop // of the last question to the spec
	cursor cursor
	batch  []*Node
}

type moveKey struct{ state, class int32 }

type span struct{ from, to int32 }

// move is one way to take an event. Its node is a pattern for those of explanations.
type move struct {
	node  *Node
	state int32
	taken bool // it has been paid for once
}

// class is some events that say the same.
type class struct {
	id      int32
	event   *event.Event
	touched footprint
	// A tracked class learns its footprint as it goes. Others list the states
	// that their footprint may not cover.
	tracked   bool
	untouched []int32
	breaks    bool // a step of it has been seen to break a property
}

func (c *Context) newMoves(stop *Stop, withInitial bool) *moves {
	return &moves{
		c: c, stop: stop, withInitial: withInitial,
		known: map[moveKey]span{}, alike: map[uint64][]*class{},
	}
}

// newClass returns a class whose footprint also goes into whole, unless that is nil.
func (m *moves) newClass(e *event.Event, whole *machine.Footprint) *class {
	m.classes++
	k := &class{id: m.classes, event: e, tracked: whole != nil}
	if k.touched.chain, k.touched.learnt = whole, &m.learnt; whole == nil {
		k.touched.chain = &k.touched.own
	}
	m.c.touchLogged(e, &k.touched)
	return k
}

// shared returns the class of all the ops that say what e says.
func (m *moves) shared(e *op) *class {
	if e.shared != nil {
		return e.shared
	}
	hash := uint64(e.Ways[0][0].Action)
	e.Mentions(func(v value.Value) { hash = hash*0x9e3779b97f4a7c15 + v.Hash() })
	i := slices.IndexFunc(m.alike[hash], func(k *class) bool { return saySame(k.event, e.Event) })
	if i >= 0 {
		e.shared = m.alike[hash][i]
	} else if e.shared = m.newClass(e.Event, nil); !m.c.Plain && saySame(e.Event, e.Event) {
		m.alike[hash] = append(m.alike[hash], e.shared)
	}
	return e.shared
}

// saySame is false for an event whose mapping looks at its line.
func saySame(a, b *event.Event) bool {
	same := func(a, b []value.Value) bool {
		return slices.EqualFunc(a, b, func(v, w value.Value) bool {
			return v == w || v.IsValid() && w.IsValid() && v.Kind() == w.Kind() && v.Equal(w)
		})
	}
	sameBinding := func(a, b tracefmt.Binding) bool {
		return a.Name == b.Name && same([]value.Value{a.Value}, []value.Value{b.Value})
	}
	samePart := func(p, q event.Part) bool {
		return p.Action == q.Action && same(p.Args, q.Args) && slices.EqualFunc(p.Bind, q.Bind, sameBinding)
	}
	sameUpdate := func(u, v tracefmt.Update) bool {
		return u.Op == v.Op && same(u.Path, v.Path) && same(u.Args, v.Args)
	}
	sameWay := func(p, q []event.Part) bool { return slices.EqualFunc(p, q, samePart) }
	return !a.Evaluates() && !b.Evaluates() && slices.EqualFunc(a.Ways, b.Ways, sameWay) &&
		slices.EqualFunc(a.Logs, b.Logs, func(p, q machine.Log) bool {
			return p.Known == q.Known && slices.EqualFunc(p.Updates, q.Updates, sameUpdate)
		})
}

// readOnly reports whether no step that fits e changes anything.
func (c *Context) readOnly(e *event.Event) bool {
	if c.Plain || c.Hidden > 0 || len(c.Info.Temporal) > 0 {
		return false
	}
	mayChange := func(p event.Part) bool {
		return p.Action == machine.AnyAction || p.Action >= 0 && !c.Info.Actions[p.Action].ReadOnly
	}
	return !slices.ContainsFunc(e.Ways, func(way []event.Part) bool { return slices.ContainsFunc(way, mayChange) })
}

// state returns the number of n's state.
func (m *moves) state(n *Node) int32 {
	i, added := m.states.Add(n.key(m.withInitial))
	if added {
		m.nodes = append(m.nodes, n)
	}
	return int32(i)
}

// of returns the positions in m.all of the ways in which a state can take an event of k.
func (m *moves) of(state int32, k *class) span {
	key := moveKey{state, k.id}
	found, known := m.known[key]
	if known {
		return found
	}
	var f *footprint
	if k.tracked {
		f = &k.touched
	} else {
		k.untouched = append(k.untouched, state)
	}
	found.from = int32(len(m.all))
	for _, n := range m.ask(m.nodes[state], k.event, f) {
		next := state
		if n.residuals.IsValid() || !slices.Equal(n.State, m.nodes[state].State) {
			next = m.state(n)
		}
		if !slices.ContainsFunc(m.all[found.from:][:min(len(m.all)-int(found.from), 8)], func(known move) bool {
			return known.state == next
		}) {
			m.all = append(m.all, move{node: n, state: next})
		}
	}
	found.to, k.breaks = int32(len(m.all)), k.breaks || m.asked.Broken != nil
	m.known[key] = found
	return found
}

// touch brings k's footprint up to date.
func (m *moves) touch(k *class) {
	for _, state := range k.untouched {
		m.ask(m.nodes[state], k.event, &k.touched)
	}
	k.untouched = nil
}

// ask returns the steps that take e from from and break nothing. They last until the next call.
func (m *moves) ask(from *Node, e *event.Event, f *footprint) []*Node {
	m.c.Taking = e
	m.asked.moveTo(e)
	m.cursor.reset(from, e)
	m.cursor.footprint, m.cursor.phase, m.batch = f, cutShort, m.batch[:0]
	for m.cursor.phase != exhausted {
		m.batch = m.c.more(&m.cursor, m.batch, &m.asked)
	}
	if m.asked.Unlisted != "" && m.stop.Unlisted == "" {
		m.stop.Unlisted, m.stop.UnlistedAt = m.asked.Unlisted, m.asked.UnlistedAt
		m.stop.UnlistedHidden = m.asked.UnlistedHidden
	}
	return slices.DeleteFunc(m.batch, func(n *Node) bool { return !m.c.passes(n, &m.asked, f) })
}

// graft returns the steps of pattern, which start in a state like that of onto, as steps of e from onto.
func graft(pattern, onto *Node, e *event.Event) *Node {
	if before := pattern.Parent; before.Hidden || before.Inner {
		onto = graft(before, onto, e)
	}
	n := newNode(pattern.State) // a state of its own, or it would keep every pattern alive
	state := n.State
	*n = *pattern
	n.State, n.Parent, n.Event, n.initial = state, onto, e, onto.initial
	return n
}

// probe learns what k touches in a state where none of its events need ever run.
func (m *moves) probe(state int32, k *class) {
	stop := m.stop
	defer func() { m.stop = stop }()
	m.stop = &Stop{}
	tentatively(func() { m.ask(m.nodes[state], k.event, &k.touched) })
}
