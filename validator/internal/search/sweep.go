package search

import (
	"math"
	"slices"
)

// sweep searches the orders of a layout's ops for one that takes all that are due.
//
// It takes each op when it falls due, and brings others forward only when that
// leads nowhere. It visits a state and cut once. An op that only reads is taken
// as soon as it fits, since taking it later gains nothing. Of two points that
// differ only in floating ops, that which has used fewer can do all that the
// other can.
type sweep struct {
	*part
	due []*slot
	// exact marks the chains whose counts must be equal for two points to compare.
	exact []bool
	// reuse lets a floating op be taken any number of times. Such a sweep is far
	// smaller, and what it cannot reach the true one cannot.
	reuse bool
	// accept says whether a point that has taken all that is due ends the sweep.
	accept func(*point) bool
	// visit, if set, sees each new point.
	visit func(*point)

	queue  queue[*point]
	seen   map[uint64]*point
	writes []int32 // how many ops that are not read-only lie before each level
	ready  []*slot
	room   []point
	counts []int32
	pruning

	work     int // points made
	deepest  int // the highest level
	arrivals []*point
	count    int // of the points at that level
	found    *point
	assumed  bool // a point was dropped for having used a floating op that is due
}

// point is a state, and the ops that were taken to reach it.
type point struct {
	cut    []int32
	parent *point
	via    *slot
	alike  *point // the next with the same hash
	start  *standing
	node   *Node // once it has been asked for

	hash        uint64 // of the exact part of cut
	state, move int32
	level       int32 // the position in due of the first op that is not taken
	taken       int32 // counts the fixed ops that are not read-only,
	used        int32 // and this the floating ones that were brought forward
	seed        int32 // see persistent.go
	stage       stage
}

// stage says what has yet to be tried from a point.
type stage int8

const (
	likeliest stage = iota
	others
	floating
	outdone // nothing: a better point has been found
)

const mostArrivals = 24

// newSweep returns a sweep in which floating ops that are due at or before the level strict count as any other.
func (p *part) newSweep(due []*op, strict int) *sweep {
	w := &sweep{part: p, seen: map[uint64]*point{}, exact: make([]bool, len(p.chains)), deepest: -1}
	for chain := range w.exact {
		w.exact[chain] = chain < p.fixed || p.c.Plain
	}
	w.due, w.writes = make([]*slot, 0, len(due)), make([]int32, 1, len(due)+1)
	for _, e := range due {
		s := p.slot(e)
		if s == nil {
			continue
		}
		writes := w.writes[len(w.due)]
		if !e.readOnly && int(s.chain) < p.fixed {
			writes++
		}
		w.exact[s.chain] = w.exact[s.chain] || len(w.due) <= strict
		w.due, w.writes = append(w.due, s), append(w.writes, writes)
	}
	return w
}

// sure returns the first level that a floating op is due at, if the sweep takes it for optional.
func (w *sweep) sure() int {
	if i := slices.IndexFunc(w.due, func(e *slot) bool { return !w.exact[e.chain] }); i >= 0 {
		return i
	}
	return math.MaxInt
}

func (w *sweep) begin(starts []*standing) {
	for _, start := range slices.Backward(starts) {
		p := w.newPoint()
		p.start, p.state = start, w.moves.state(start.node)
		clear(p.cut)
		for _, e := range start.taken {
			if s := w.slot(e); s != nil {
				w.advance(p, w.head(p.cut, int(s.chain))) // alike ops stand in for each other
			}
		}
		w.enter(p)
	}
}

// newPoint returns a point that is kept only if enter keeps it.
func (w *sweep) newPoint() *point {
	if len(w.room) == 0 {
		size := min(16+w.work, 1024)
		w.room, w.counts = make([]point, size), make([]int32, size*len(w.chains))
	}
	w.room[0] = point{cut: w.counts[:len(w.chains):len(w.chains)]}
	return &w.room[0]
}

func spread(n uint64) uint64 {
	n = (n + 1) * 0x9e3779b97f4a7c15
	return (n ^ n>>29) * 0xbf58476d1ce4e5b9
}

// advance counts e as taken at p.
func (w *sweep) advance(p *point, e *slot) {
	switch {
	case int(e.chain) < w.fixed:
		if !e.readOnly {
			p.taken++
		}
	case int(p.level) == len(w.due) || w.due[p.level] != e:
		if p.used++; w.reuse && !w.exact[e.chain] {
			return
		}
	}
	if p.cut[e.chain]++; w.exact[e.chain] {
		p.hash += spread(uint64(e.chain))
	}
}

// read takes the read-only ops that fit at p, and tells each, unless nil, of them.
func (w *sweep) read(p *point, each func(*slot, int32)) {
	for again := w.reads; again; {
		again = false
		for chain := range w.fixed {
			for e := w.head(p.cut, chain); e != nil && e.readOnly && e.waitsFor(p.cut) < 0; e = w.head(p.cut, chain) {
				ways := w.moves.of(p.state, e.class)
				if ways.from == ways.to {
					break
				}
				if e.fitted, again = true, true; each != nil {
					each(e, ways.from)
				}
				w.advance(p, e)
			}
		}
	}
}

// try takes e from p, and reports whether it fits.
func (w *sweep) try(p *point, e *slot) bool {
	ways := w.moves.of(p.state, e.class)
	for i := ways.to - 1; i >= ways.from && w.found == nil; i-- {
		way := &w.moves.all[i]
		state := way.state
		if w.list != nil {
			state = w.list.after(p.state, e, state)
		}
		if state == p.state && !w.exact[e.chain] && (int(p.level) == len(w.due) || w.due[p.level].chain != e.chain) {
			w.assumed = w.assumed || !e.Optional
			continue
		}
		if way.taken {
			w.c.spend()
		}
		way.taken = true
		next := w.newPoint()
		copy(next.cut, p.cut)
		next.parent, next.via, next.move, next.state = p, e, i, state
		next.hash, next.level, next.taken, next.used = p.hash, p.level, p.taken, p.used
		w.advance(next, e)
		w.enter(next)
	}
	e.fitted = e.fitted || ways.from < ways.to
	return ways.from < ways.to
}

// enter keeps p, unless a point that is known can do all that it can.
func (w *sweep) enter(p *point) {
	w.read(p, nil)
	for int(p.level) < len(w.due) && w.due[p.level].isTaken(p.cut) {
		p.level++
	}
	hash := p.hash + spread(uint64(p.level)<<32|uint64(p.state)+1<<24)
	first := w.seen[hash]
	for link := &first; *link != nil; {
		switch known := *link; {
		case known.state != p.state || known.level != p.level:
		case w.outdoes(known, p):
			return
		case w.outdoes(p, known):
			known.stage, *link = outdone, known.alike
			w.seen[hash] = first
			continue
		}
		link = &(*link).alike
	}
	p.alike, w.seen[hash] = first, p
	w.room, w.counts = w.room[1:], w.counts[len(w.chains):]
	if w.work++; int(p.level) > w.deepest {
		w.deepest, w.arrivals, w.count = int(p.level), w.arrivals[:0], 0
	}
	if int(p.level) == w.deepest {
		if w.count++; len(w.arrivals) < mostArrivals {
			w.arrivals = append(w.arrivals, p)
		}
		// With clocks the longest would be one that lets the other loggers run to their ends.
		if first := w.arrivals[0]; !w.clocks && p.used <= first.used && p.taken > first.taken {
			w.arrivals[0], w.arrivals[len(w.arrivals)-1] = p, first
		}
	}
	if w.visit != nil {
		w.visit(p)
	}
	if int(p.level) == len(w.due) && w.found == nil && (w.accept == nil || w.accept(p)) {
		w.found = p
	}
	w.push(p)
}

func (w *sweep) outdoes(a, b *point) bool {
	assumes := false
	for chain, count := range a.cut {
		if count != b.cut[chain] {
			if w.exact[chain] || count > b.cut[chain] {
				return false
			}
			assumes = assumes || !w.chains[chain][0].Optional
		}
	}
	w.assumed = w.assumed || assumes
	return true
}

// push queues p. Bringing ops forward is put off a little, or a wrong turn would
// be followed to the end of the trace. Using up a floating op is put off more.
func (w *sweep) push(p *point) {
	const perLevel, perUse = 4, 64
	used := int64(p.used)
	if p.stage == floating {
		used++
	}
	w.queue.push(perLevel*int64(p.level)-int64(p.taken-w.writes[p.level])-perUse*used, p)
}

// step tries something more, and reports whether there was anything.
func (w *sweep) step() bool {
	if w.unpark(); w.found != nil || w.queue.len() == 0 {
		return false
	}
	switch p := w.queue.pop(); {
	case p.stage == outdone || w.isHopeless(p):
	case w.tracked:
		w.expandPersistent(p)
	default:
		w.expandAll(p)
	}
	return true
}

func (w *sweep) expandAll(p *point) {
	if p.stage == likeliest {
		if p.stage = others; int(p.level) < len(w.due) && w.due[p.level].isReady(p.cut) && !w.due[p.level].readOnly {
			w.push(p)
			w.try(p, w.due[p.level])
			return
		}
	}
	from, to := w.fixed, len(w.chains)
	if p.stage == others {
		if from, to = 0, w.fixed; w.fixed < len(w.chains) {
			p.stage = floating
			w.push(p)
		}
	}
	for _, e := range slices.Backward(w.readyAt(p, from, to)) {
		if !e.readOnly || int(e.chain) >= w.fixed {
			w.try(p, e)
		}
	}
}

// readyAt lists the ops of some chains that could come next, as they fall due.
func (w *sweep) readyAt(p *point, from, to int) []*slot {
	w.ready = w.ready[:0]
	for chain := from; chain < to; chain++ {
		if e := w.head(p.cut, chain); e != nil && e.waitsFor(p.cut) < 0 {
			w.ready = append(w.ready, e)
		}
	}
	slices.SortFunc(w.ready, func(a, b *slot) int { return a.due - b.due })
	return w.ready
}
