package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
)

// keys splits ops into groups that seem to touch separate places, such as the
// keys of a store, so that each group can be searched by itself.
//
// The split is a guess, made from what each op touches in one state, and decides
// nothing. An explanation stands once the groups' orders are merged and taken
// together. A failure stands once all that the other groups can do has been seen
// to keep to their own places. Otherwise the ops are searched as a whole.
type keys struct {
	depth  []int       // for each variable, how much of a path tells its keys apart
	owner  map[key]int // the group of each
	groups []*group
	// useless is set once the split has been found wrong.
	useless bool
}

// key is a variable, and a hash of a path in it. Keys whose hashes are equal are just grouped.
type key struct {
	variable int
	path     uint64
}

type group struct {
	ops     []*op
	keys    int
	writers int  // ops that were seen to write
	plain   bool // its ops touch the same places in every state
	part    *part
}

func (k *keys) of(p machine.Place) (key, bool) {
	id := key{variable: p.Var}
	for _, v := range p.Path[:min(len(p.Path), k.depth[p.Var])] {
		id.path = spread(id.path) + match.Blur(v)
	}
	return id, len(p.Path) >= k.depth[p.Var]
}

func (s *solver) findKeys() *keys {
	if s.keys != nil {
		return s.keys
	}
	k := &keys{depth: make([]int, len(s.c.Info.Vars)), owner: map[key]int{}}
	seen, state := make([]bool, len(k.depth)), s.moves.state(s.starts[0].node)
	var classes []*class
	index := map[*class]int{}
	for _, e := range s.ops {
		class := s.moves.shared(e)
		if _, known := index[class]; known {
			continue
		}
		index[class], classes = len(classes), append(classes, class)
		s.moves.probe(state, class)
		for p := range class.touched.own.Places() {
			if !seen[p.Var] || len(p.Path) < k.depth[p.Var] {
				seen[p.Var], k.depth[p.Var] = true, len(p.Path)
			}
		}
	}
	leaders := make([]int, len(classes))
	leader := func(i int) int {
		for ; leaders[i] != i; i = leaders[i] {
			leaders[i] = leaders[leaders[i]]
		}
		return i
	}
	writes := make([]bool, len(classes))
	for i, class := range classes {
		leaders[i] = i
		for p, written := range class.touched.own.Places() {
			id, _ := k.of(p)
			if other, known := k.owner[id]; known {
				leaders[leader(i)] = leader(other)
			} else {
				k.owner[id] = i
			}
			writes[i] = writes[i] || written
		}
	}
	groupOf := map[int]int{}
	for _, e := range s.ops {
		i := index[e.shared]
		g, known := groupOf[leader(i)]
		if !known {
			g, groupOf[leader(i)], k.groups = len(k.groups), len(k.groups), append(k.groups, &group{})
		}
		if k.groups[g].ops = append(k.groups[g].ops, e); writes[i] {
			k.groups[g].writers++
		}
	}
	for id, i := range k.owner {
		k.owner[id] = groupOf[leader(i)]
		k.groups[k.owner[id]].keys++
	}
	for _, g := range k.groups {
		g.plain = s.c.isPlain(g.ops)
	}
	s.keys = k
	return k
}

// isDense guesses that few of g's ops commute, as they all meet in one place.
func (s *solver) isDense(g *group) bool {
	changing := 0
	for _, e := range g.ops {
		if !e.readOnly {
			changing++
		}
	}
	return g.keys <= 1 && (len(s.c.Info.Vars) == 1 || 2*g.writers >= changing)
}

func (s *solver) isList(g *group) bool {
	return g.plain && g.keys == 1 && slices.ContainsFunc(g.ops, s.c.extends)
}

// mayCommute guesses whether tracking footprints will pay, for all the ops together.
func (s *solver) mayCommute() bool {
	switch {
	case s.c.Plain || len(s.c.Info.Temporal) > 0:
		return false
	case s.c.Hidden > 0 || s.clocks && len(s.c.Info.Vars) > 1:
		return true
	}
	groups := slices.DeleteFunc(slices.Clone(s.findKeys().groups), func(g *group) bool { return g.keys == 0 })
	return len(groups) > 1 || len(groups) == 1 && !s.isDense(groups[0])
}

// solveByKey is solve, if it can be settled by searching each group of ops by itself.
// Orders that respect times can nearly always be merged; those of vector clocks cannot.
func (s *solver) solveByKey(due []*op) (out outcome, settled bool) {
	if s.clocks || s.c.Plain || s.c.Hidden > 0 || len(s.c.Info.Temporal) > 0 || s.findKeys().useless {
		return out, false
	}
	touching := slices.DeleteFunc(slices.Clone(s.keys.groups), func(g *group) bool { return g.keys == 0 })
	if len(touching) == 0 || len(touching) == 1 && !s.isList(touching[0]) {
		return out, false
	}
	for _, start := range s.starts {
		var from outcome
		// A group's states are mixtures that the run may never have been in.
		if !tentatively(func() { from, settled = s.solveGroups(start, due) }) || !settled {
			return outcome{}, false
		}
		if from.found != nil {
			return from, true
		}
		never := from.never && (out.stuck == nil || out.never && out.stuck == from.stuck)
		if out.stuck == nil || from.stuck.due > out.stuck.due {
			out, out.never = from, never
		} else {
			out.never, out.breaks = never, out.breaks || from.breaks
		}
		if len(s.starts) > 1 {
			out.erasedBy = nil
		}
	}
	return out, true
}

// solveGroups keeps the groups abreast, so that none is searched past the place where another is stuck.
func (s *solver) solveGroups(start *standing, due []*op) (out outcome, settled bool) {
	starts, races := []*standing{start}, make([]*race, len(s.keys.groups))
	var behind queue[*race]
	s.c.marks.set(due)
	for i, g := range s.keys.groups {
		if g.part == nil {
			if g.part = s.newPart(g.ops, !s.isList(g) && !s.isDense(g)); s.isList(g) {
				g.part.list = newList(g.part)
			}
			if g.plain && g.keys == 1 {
				g.part.erases = s.erasers(g.part, true)
			}
		}
		own := slices.DeleteFunc(slices.Clone(g.ops), func(e *op) bool { return !s.c.marks.has(e) })
		slices.SortFunc(own, func(a, b *op) int { return a.due - b.due })
		if races[i] = g.part.newRace(starts, own, nil); races[i].found == nil {
			behind.push(-int64(races[i].stuck().due), races[i])
		}
	}
	for behind.len() > 0 {
		r := behind.pop()
		if s.reached(r); !r.further() {
			out = r.failure()
			before := due[:slices.Index(due, out.stuck)]
			if s.keys.useless = !s.keepApart(r, start, append(slices.Clip(before), out.stuck)); s.keys.useless {
				return out, false
			}
			if slices.ContainsFunc(s.keys.groups, func(g *group) bool { return !g.plain }) {
				out.erasedBy = nil // they may keep apart only after this start
			}
			arrival := s.merge(start, races, before)
			out.arrivals = []*standing{arrival}
			return out, arrival != nil
		}
		if r.found == nil {
			behind.push(-int64(r.stuck().due), r)
		}
	}
	out.found = s.merge(start, races, due)
	return out, out.found != nil
}

// keepApart reports whether the groups keep to their own keys, in all that they
// can do before all of due are taken. The failed race has seen all that its own can.
func (s *solver) keepApart(failed *race, start *standing, due []*op) bool {
	k := s.keys
	var h horizon
	h.add(s.ordering, due)
	for i, g := range k.groups {
		p := g.part
		// Whether a property breaks may depend on the other groups.
		if p == failed.part && slices.ContainsFunc(p.slots, func(e *slot) bool { return e.class.breaks }) {
			return false
		}
		if g.plain {
			continue
		}
		if p != failed.part {
			ops := slices.DeleteFunc(slices.Clone(g.ops), func(e *op) bool { return h.precedes(s.ordering, e) })
			p = s.newPart(ops, p.tracked)
			slices.SortFunc(ops, func(a, b *op) int { return a.due - b.due })
			p.exhaust([]*standing{start}, slices.DeleteFunc(ops, s.floats), math.MaxInt, nil)
		}
		for _, e := range p.slots {
			s.moves.touch(e.class)
			for place := range e.class.touched.own.Places() {
				id, whole := k.of(place)
				if owner, owned := k.owner[id]; !whole || owned && owner != i {
					return false
				}
				k.owner[id] = i
			}
		}
	}
	return true
}

// merge takes the best orders of the races together. It returns nil unless that takes all of due.
func (s *solver) merge(start *standing, races []*race, due []*op) *standing {
	type entry struct {
		*op
		at          int64 // no op of its group before it starts later
		race, place int
	}
	var entries []entry
	for i, r := range races {
		at, first := int64(math.MinInt64), len(entries)
		r.retrace(cmp.Or(r.found, r.arrivals[0]), func(_ *point, e *slot, _ int32) {
			at = max(at, e.Begin)
			entries = append(entries, entry{e.op, at, i, len(entries) - first})
		})
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.at, b.at) })
	marks, order, placed := &s.c.marks, []*op{}, make([]int, len(races))
	marks.set(start.taken)
	waiting := slices.DeleteFunc(slices.Clone(s.ops), func(e *op) bool { return e.Optional })
	slices.SortFunc(waiting, func(a, b *op) int { return a.due - b.due })
	isNext := func(e entry) bool {
		for len(waiting) > 0 && marks.has(waiting[0]) {
			waiting = waiting[1:]
		}
		for i := 0; i < len(waiting) && waiting[i].End <= e.Begin; i++ {
			if !marks.has(waiting[i]) && s.precedes(waiting[i], e.op) {
				return false
			}
		}
		return e.place == placed[e.race]
	}
	for i := slices.IndexFunc(entries, isNext); i >= 0; i = slices.IndexFunc(entries, isNext) {
		e := entries[i]
		copy(entries[1:], entries[:i])
		entries, order, e.mark = entries[1:], append(order, e.op), marks.stamp
		placed[e.race]++
	}
	if slices.ContainsFunc(due, func(e *op) bool { return !marks.has(e) }) {
		return nil
	}
	return s.c.inOrder([]*standing{start}, order, false)
}
