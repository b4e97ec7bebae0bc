package search

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// list prunes the sweeps of ops that only compare, overwrite or extend one string
// or sequence. Overlapping extensions would otherwise be tried in every order,
// each with a state of its own.
//
// Until it is overwritten, a value can only become one that it begins. So values
// that begin none that is compared are all alike, and a point is doomed if an op
// ahead of it wants a value that neither its own nor one still to be written begins.
type list struct {
	*part
	place  machine.Place
	wanted []wanted
	// For each state: the one that stands for it, and the positions in wanted of what it begins.
	states map[int32]*listState
	spent  map[value.Kind]*listState // those that begin nothing
	index  map[*class]int            // in wanted
	writes []*slot
	saves  map[*slot][]*slot // for a comparison, the writes before it that begin its value
}

type wanted struct {
	logged value.Value
	elems  []value.Value // not nil if it may stand for a sequence
}

type listState struct {
	state  int32
	length int
	begins []int
}

// accessOf says how e uses the state. It is Compares with no value for an event that does not use it.
func (c *Context) accessOf(e *event.Event) (kind machine.AccessKind, compared value.Value) {
	if e.Evaluates() || slices.ContainsFunc(e.Logs, func(log machine.Log) bool { return log.Known }) {
		return machine.Varied, compared
	}
	kind, stutters := machine.Compares, false
	for _, way := range e.Ways {
		switch p := way[0]; {
		case len(way) > 1:
			return machine.Varied, compared
		case p.Action == event.Stutter:
			stutters = true
		case p.Action < 0 || kind != machine.Compares || compared.IsValid():
			return machine.Varied, compared
		default:
			access := c.Info.Actions[p.Action].Access
			if kind = access.Kind; kind == machine.Compares {
				if !c.Info.Actions[p.Action].ReadOnly || access.Arg >= len(p.Args) || !p.Args[access.Arg].IsValid() {
					return machine.Varied, compared
				}
				compared = p.Args[access.Arg]
			}
		}
	}
	if stutters && compared.IsValid() {
		return machine.Varied, compared
	}
	return kind, compared
}

// isPlain reports whether each of ops touches the same places in every state.
func (c *Context) isPlain(ops []*op) bool {
	return !slices.ContainsFunc(ops, func(e *op) bool {
		kind, _ := c.accessOf(e.Event)
		return kind == machine.Varied
	})
}

func (c *Context) extends(e *op) bool {
	kind, _ := c.accessOf(e.Event)
	return kind == machine.Extends
}

// newList returns nil unless the ops of p, which are plain and have been probed, all use one place.
func newList(p *part) *list {
	l := &list{
		part: p, place: machine.Place{Var: -1}, states: map[int32]*listState{}, spent: map[value.Kind]*listState{},
		index: map[*class]int{}, saves: map[*slot][]*slot{},
	}
	for _, e := range p.slots {
		for place := range e.class.touched.own.Places() {
			if l.place.Var < 0 {
				l.place = place
			} else if place.Var != l.place.Var || !slices.EqualFunc(place.Path, l.place.Path, value.Value.Equal) {
				return nil
			}
		}
		kind, compared := p.c.accessOf(e.Event)
		if _, known := l.index[e.class]; compared.IsValid() && !known {
			w := wanted{logged: compared}
			if compared.Kind() == value.KindArray || compared.IsSequence() {
				w.elems = append([]value.Value{}, compared.Elems()...)
			} else if compared.Kind() == value.KindNull {
				w.elems = []value.Value{}
			}
			l.index[e.class], l.wanted = len(l.wanted), append(l.wanted, w)
		} else if kind == machine.Overwrites {
			l.writes = append(l.writes, e)
		}
	}
	if l.place.Var < 0 {
		return nil
	}
	return l
}

// mayBegin reports whether v may begin what is wanted, given that its first from elements do.
func (l *list) mayBegin(v value.Value, from int, w wanted) bool {
	switch kind := w.logged.Kind(); {
	case v.Kind() == value.KindString && kind == value.KindString:
		return from <= len(w.logged.Text()) && strings.HasPrefix(w.logged.Text()[from:], v.Text()[from:])
	case v.IsSequence() && w.elems != nil:
		for i := from; i < v.Len(); i++ {
			if i >= len(w.elems) || !l.c.Info.Matcher.Matches(w.elems[i], v.Get(value.Int(i+1))) {
				return false
			}
		}
	}
	return true
}

// of describes a state. If before is not nil, the state extends that one.
func (l *list) of(state int32, before *listState) *listState {
	if known := l.states[state]; known != nil {
		return known
	}
	v, s := l.place.In(l.moves.nodes[state].State), &listState{state: state}
	if v.Kind() == value.KindString {
		s.length = len(v.Text())
	} else if v.IsSequence() {
		s.length = v.Len()
	}
	if before != nil && before.length <= s.length {
		for _, i := range before.begins {
			if l.mayBegin(v, before.length, l.wanted[i]) {
				s.begins = append(s.begins, i)
			}
		}
	} else {
		for i, w := range l.wanted {
			if l.mayBegin(v, 0, w) {
				s.begins = append(s.begins, i)
			}
		}
	}
	if s.begins == nil && (v.Kind() == value.KindString || v.IsSequence()) {
		if l.spent[v.Kind()] == nil {
			l.spent[v.Kind()] = s
		}
		s = l.spent[v.Kind()]
	}
	l.states[state] = s
	return s
}

// after returns the state that stands for to, which e leads to from from.
func (l *list) after(from int32, e *slot, to int32) int32 {
	if known := l.states[to]; known != nil {
		return known.state
	}
	if l.c.extends(e.op) {
		return l.of(to, l.of(from, nil)).state
	}
	return l.of(to, nil).state
}

func (s *listState) mayBecome(wanted int) bool {
	_, found := slices.BinarySearch(s.begins, wanted)
	return found
}

// isDoomed reports whether no explanation that goes on from p takes g.
func (l *list) isDoomed(p *point, g *slot) bool {
	wanted, compares := l.index[g.class]
	if !compares || g.isTaken(p.cut) || l.of(p.state, nil).mayBecome(wanted) {
		return false
	}
	saves, known := l.saves[g]
	for i := 0; i < len(l.writes) && !known; i++ {
		if e := l.writes[i]; !l.precedes(g.op, e.op) && l.begins(p.state, e, wanted) {
			saves = append(saves, e)
		}
	}
	l.saves[g] = saves
	return !slices.ContainsFunc(saves, func(e *slot) bool { return !e.isTaken(p.cut) })
}

// begins reports whether the write e may begin what is wanted. It writes the same in any state.
func (l *list) begins(state int32, e *slot, wanted int) bool {
	if e.wrote == nil {
		ways := l.moves.of(state, e.class)
		e.wrote = []*listState{}
		for i := ways.from; i < ways.to; i++ {
			e.wrote = append(e.wrote, l.of(l.moves.all[i].state, nil))
		}
	}
	return slices.ContainsFunc(e.wrote, func(s *listState) bool { return s.mayBecome(wanted) })
}

// isHopeless reports whether p cannot get past the deepest level.
func (w *sweep) isHopeless(p *point) bool {
	const near = 32
	last := min(w.deepest, len(w.due)-1)
	if w.list == nil || last < 0 {
		return false
	}
	doomed := func(g *slot) bool { return w.list.isDoomed(p, g) }
	ahead := w.due[min(int(p.level), last):min(int(p.level)+near, last)]
	return doomed(w.due[last]) || slices.ContainsFunc(ahead, doomed)
}
