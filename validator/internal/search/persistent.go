package search

import (
	"math"
	"slices"
	"sort"
)

// pruning lets a sweep try only a persistent set of ops from each point: one, and
// whatever conflicts with one in the set. Conflicts come from footprints, which
// are learnt as ops run. So a point that left an op untried is parked, and is
// looked at again once more has been learnt. When none is left to look at, the
// sweep has tried an order equivalent to every other.
type pruning struct {
	parked   []*point
	parkedAt int // what had been learnt when the first of them was parked
	unparked int // the work done when they were last looked at
	chosen   []bool
	best     []bool
}

func (w *sweep) unpark() {
	// Waiting for some work to be done keeps the cost of looking again within that work.
	idle := w.queue.len() == 0 || w.work-w.unparked >= 2*len(w.parked)
	if len(w.parked) > 0 && w.parkedAt != w.moves.learnt && idle {
		for _, p := range w.parked {
			w.push(p)
		}
		w.parked, w.unparked = w.parked[:0], w.work
	}
}

func (w *sweep) expandPersistent(p *point) {
	ready := w.readyAt(p, 0, len(w.chains))
	if len(ready) == 0 {
		return
	}
	if p.stage == likeliest {
		p.stage, p.seed = others, w.smallestSet(p, ready)
		i := slices.IndexFunc(ready, func(e *slot) bool { return w.best[e.chain] })
		if i >= 0 && w.isFixedOrDue(p, ready[i]) {
			if len(ready) > 1 {
				w.push(p)
			}
			w.try(p, ready[i])
			return
		}
	}
	w.persistentSet(p, p.seed)
	untried, moved := slices.Clone(ready), false
	slices.Reverse(untried)
	for len(untried) > 0 {
		before := len(untried)
		untried = slices.DeleteFunc(untried, func(e *slot) bool {
			// A floating op's move may be outdone at once, and so does not count.
			moved = w.chosen[e.chain] && w.try(p, e) && w.isFixedOrDue(p, e) || moved
			return w.chosen[e.chain]
		})
		if w.widen(p, w.chosen) || len(untried) < before {
			continue
		}
		if moved {
			if len(w.parked) == 0 {
				w.parkedAt = w.moves.learnt
			}
			w.parked = append(w.parked, p)
			return
		}
		// If all of a set are stuck the others still run, to show their footprints:
		// one of them may be what enables it.
		w.chosen[untried[len(untried)-1].chain] = true
	}
}

func (w *sweep) isFixedOrDue(p *point, e *slot) bool {
	return int(e.chain) < w.fixed || int(p.level) < len(w.due) && w.due[p.level] == e
}

// persistentSet leaves in w.chosen the chains of the set that grows from one.
func (w *sweep) persistentSet(p *point, seed int32) {
	w.chosen = slices.Grow(w.chosen[:0], len(w.chains))[:len(w.chains)]
	clear(w.chosen)
	for w.chosen[seed] = true; w.widen(p, w.chosen); {
	}
}

// smallestSet leaves in w.best a persistent set within that of the op that is
// due, and returns its seed. Taking first what leads up to a race keeps it from
// being shuffled with the race.
func (w *sweep) smallestSet(p *point, ready []*slot) (best int32) {
	fewest := math.MaxInt
	consider := func(seed int32) {
		w.persistentSet(p, seed)
		size := 0
		for _, e := range ready {
			if w.chosen[e.chain] {
				size++
			}
		}
		if size < fewest {
			best, fewest, w.best, w.chosen = seed, size, w.chosen, w.best
		}
	}
	if int(p.level) < len(w.due) {
		consider(w.due[p.level].chain)
	} else {
		consider(ready[0].chain)
	}
	for _, e := range ready {
		if fewest > 1 && w.best[e.chain] && e.chain != best && int(e.chain) < w.fixed {
			consider(e.chain)
		}
	}
	return best
}

// widen adds the chains that must be tried beside the chosen ones, and reports
// whether there were any.
func (w *sweep) widen(p *point, chosen []bool) (grew bool) {
	for c := range w.chains {
		e := w.head(p.cut, c)
		if !chosen[c] || e == nil {
			continue
		}
		if blocker := e.waitsFor(p.cut); blocker >= 0 {
			grew, chosen[blocker] = grew || !chosen[blocker], true
			continue
		}
		for other := range w.chains {
			if !chosen[other] && w.races(e, other, int(p.cut[other])) {
				grew, chosen[other] = true, true
			}
		}
	}
	return grew
}

// rivalry is what is known of one op's races with one chain.
type rivalry struct {
	until     int // the chain has a rival at the place before this; that stays true
	clearFrom int // and none from this place on,
	asOf      int // while one more than moves.learnt is still this
	follower  int // one more than the place of the first op that must come later, or 0 if that is not known
}

// races reports whether a chain has an op, at or after the place from, that may
// come before e and does not commute with it.
func (w *sweep) races(e *slot, chain, from int) bool {
	if e.rivals == nil {
		e.rivals = make([]rivalry, len(w.chains))
	}
	known, own := &e.rivals[chain], &e.class.touched.own
	if from < known.until || known.asOf == w.moves.learnt+1 && from >= known.clearFrom {
		return from < known.until
	}
	ops := w.chains[chain]
	if known.follower == 0 {
		known.follower = 1 + sort.Search(len(ops), func(i int) bool { return w.precedes(e.op, ops[i].op) })
	}
	for i, f := range ops[from:max(from, known.follower-1)] {
		const long = 32 // past this, one look at the whole chain may save many
		if i == long && !own.Conflicts(f.class.touched.chain) {
			break
		}
		if own.Conflicts(&f.class.touched.own) {
			known.until = int(f.place) + 1
			return true
		}
	}
	known.clearFrom, known.asOf = from, w.moves.learnt+1
	return false
}
