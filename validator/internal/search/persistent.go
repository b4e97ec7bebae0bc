package search

import "math"

// smallestSet returns a persistent set within that of the earliest event. Taking
// first what leads up to a race keeps it from being shuffled with the race.
func (s *concurrent) smallestSet(ready []*ordered) (best []bool) {
	fewest := math.MaxInt
	for _, seed := range ready {
		if fewest == 1 || best != nil && !best[seed.chain] {
			continue
		}
		set, size := make([]bool, len(s.chains)), 0
		set[seed.chain] = true
		for grew := len(ready) > 1; grew; {
			grew = s.widen(set)
		}
		for _, e := range ready {
			if set[e.chain] {
				size++
			}
		}
		if size < fewest {
			best, fewest = set, size
		}
	}
	return best
}

// widen adds the chains that must be tried beside the chosen ones, and reports
// whether there were any.
func (s *concurrent) widen(chosen []bool) (grew bool) {
	for c := range s.chains {
		e := s.head(s.cut, c)
		if !chosen[c] || e == nil {
			continue
		}
		if blocker := e.waitsFor(s.cut); blocker >= 0 {
			grew, chosen[blocker] = grew || !chosen[blocker], true
			continue
		}
		for other := range s.chains {
			if !chosen[other] && s.races(e, other) {
				grew, chosen[other] = true, true
			}
		}
	}
	return grew
}

// rivalry is what is known of one event's races with one chain.
type rivalry struct {
	until     int // the chain has a rival at the place before this; that stays true
	clearFrom int // and none from this place on,
	asOf      int // while concurrent.learnt is still this
}

// races reports whether the rest of a chain has an event that may come before e
// and does not commute with it.
func (s *concurrent) races(e *ordered, chain int) bool {
	if e.rivals == nil {
		e.rivals = make([]rivalry, len(s.chains))
	}
	known, from := &e.rivals[chain], s.cut[chain]
	if from < known.until || known.asOf == s.learnt && from >= known.clearFrom {
		return from < known.until
	}
	everything := s.c.Plain || len(s.c.Info.Temporal) > 0
	for i, f := range s.chains[chain][from:] {
		const long = 32 // past this, one look at the whole chain may save many
		if f.needs[e.chain] > e.place || i == long && !e.touched.own.Conflicts(f.touched.chain) {
			break
		}
		if everything || e.touched.own.Conflicts(&f.touched.own) {
			known.until = f.place + 1
			return true
		}
	}
	known.clearFrom, known.asOf = from, s.learnt
	return false
}
