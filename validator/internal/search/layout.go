package search

import (
	"cmp"
	"slices"
	"sort"
)

// layout deals ops into chains, each of which is taken in order. A set of taken
// ops is then a cut: one count for each chain. With times there are about as
// many chains as ops overlap, however many loggers there are.
//
// An op floats if no other need wait for it. Floating ops that are alike share a
// chain, since the one that starts first can stand in for the others.
type layout struct {
	ordering
	slots  []*slot // in the order in which the ops were given
	chains [][]*slot
	fixed  int // the chains from here on float
}

// slot is an op in a layout.
type slot struct {
	*op
	chain, place int32
	needs        []need // beyond those of the op before it in its chain
	class        *class
	rivals       []rivalry
	wrote        []*listState
	fitted       bool // it has been seen to fit some state
}

// need says how many ops of a chain must be taken first.
type need struct{ chain, count int32 }

// lay lays out ops. Floating ones are alike if classOf, unless nil, says so.
func (o ordering) lay(ops []*op, floats func(*op) bool, classOf func(*op) *class) *layout {
	l := &layout{ordering: o, slots: make([]*slot, len(ops))}
	room := make([]slot, len(ops))
	var fixed, floating []*slot
	for i, e := range ops {
		if room[i].op, l.slots[i] = e, &room[i]; floats(e) {
			floating = append(floating, l.slots[i])
		} else {
			fixed = append(fixed, l.slots[i])
		}
	}
	var chainOf map[string]int32
	if o.clocks {
		chainOf = l.chainByLogger(fixed)
	} else {
		l.chainByTime(fixed)
	}
	l.fixed = len(l.chains)
	l.chainAlike(floating, classOf)
	l.findNeeds(chainOf)
	return l
}

func (l *layout) add(e *slot, chain int) {
	if chain == len(l.chains) {
		l.chains = append(l.chains, nil)
	}
	e.chain, e.place = int32(chain), int32(len(l.chains[chain]))
	l.chains[chain] = append(l.chains[chain], e)
}

func (l *layout) last(chain int) *op { return l.chains[chain][len(l.chains[chain])-1].op }

// A logger's own count orders its events, whatever order they were written in.
func (l *layout) chainByLogger(slots []*slot) map[string]int32 {
	slices.SortStableFunc(slots, func(a, b *slot) int { return cmp.Compare(a.own, b.own) })
	chainOf := map[string]int32{}
	for _, e := range slots {
		chain, known := chainOf[e.Logger]
		if !known {
			chain = int32(len(l.chains))
			chainOf[e.Logger] = chain
		} else if last := l.last(int(chain)); last.own == e.own {
			panic(e.Pos().Errorf("the vclock of %s repeats its own count, %d, from line %d",
				e.Logger, e.own, last.Line))
		}
		l.add(e, int(chain))
	}
	return chainOf
}

func (l *layout) chainByTime(slots []*slot) {
	slices.SortStableFunc(slots, func(a, b *slot) int { return cmp.Compare(a.Begin, b.Begin) })
	for _, e := range slots {
		chain := 0
		for chain < len(l.chains) && !l.precedes(l.last(chain), e.op) {
			chain++
		}
		l.add(e, chain)
	}
}

// chainAlike keeps to the order of slots, so that an op never waits for one that is ranked later.
func (l *layout) chainAlike(slots []*slot, classOf func(*op) *class) {
	chainsOf := map[*class][]int{}
	for _, e := range slots {
		if classOf == nil {
			l.add(e, len(l.chains))
			continue
		}
		class := classOf(e.op)
		i := slices.IndexFunc(chainsOf[class], func(chain int) bool {
			return l.last(chain).Optional == e.Optional && l.startsNoLater(l.last(chain), e.op)
		})
		if i < 0 {
			i, chainsOf[class] = len(chainsOf[class]), append(chainsOf[class], len(l.chains))
		}
		l.add(e, chainsOf[class][i])
	}
}

func (l *layout) findNeeds(chainOf map[string]int32) {
	// known[c] is how much of chain c the last op of the chain `by` needed.
	known := make([]struct{ by, count int32 }, l.fixed)
	var needs []need
	look := func(e *slot, c int32) {
		k := &known[c]
		if k.by != e.chain {
			k.by, k.count = e.chain, 0
		}
		if rest := l.chains[c][k.count:]; c != e.chain && len(rest) > 0 && l.precedes(rest[0].op, e.op) {
			more := 1
			if len(rest) > 1 && l.precedes(rest[1].op, e.op) {
				more = sort.Search(len(rest), func(i int) bool { return !l.precedes(rest[i].op, e.op) })
			}
			k.count += int32(more)
			needs = append(needs, need{c, k.count})
		}
	}
	for _, chain := range l.chains {
		for _, e := range chain {
			if l.clocks {
				for logger := range e.VClock {
					if c, has := chainOf[logger]; has {
						look(e, c)
					}
				}
				slices.SortFunc(needs, func(a, b need) int { return int(a.chain - b.chain) })
			} else {
				for c := range int32(l.fixed) {
					look(e, c)
				}
			}
			e.needs, needs = slices.Clip(needs), needs[len(needs):]
			if cap(needs) < 8 {
				needs = make([]need, 0, 256)
			}
		}
	}
}

// slot returns e's slot, or nil. The ops must have been given by rank.
func (l *layout) slot(e *op) *slot {
	if i := e.rank; i < len(l.slots) && l.slots[i].op == e {
		return l.slots[i]
	}
	i := sort.Search(len(l.slots), func(i int) bool { return l.slots[i].rank >= e.rank })
	if i < len(l.slots) && l.slots[i].op == e {
		return l.slots[i]
	}
	return nil
}

func (l *layout) head(cut []int32, chain int) *slot {
	if int(cut[chain]) == len(l.chains[chain]) {
		return nil
	}
	return l.chains[chain][cut[chain]]
}

// waitsFor returns a chain that must move before e, the head of its own, can; or -1.
func (e *slot) waitsFor(cut []int32) int {
	for _, n := range e.needs {
		if cut[n.chain] < n.count {
			return int(n.chain)
		}
	}
	return -1
}

func (e *slot) isTaken(cut []int32) bool { return e.place < cut[e.chain] }

func (e *slot) isReady(cut []int32) bool { return e.place == cut[e.chain] && e.waitsFor(cut) < 0 }
