package explore

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
)

func errUnlisted(name string) *diag.Error {
	return diag.Pos{}.Errorf("%s ranges over a set that is infinite or too large to list; a check needs a smaller one",
		name)
}

// expansion is what one state of a batch leads to.
type expansion struct {
	fresh   []candidate // not seen before this batch
	targets []int
	broken  *machine.Broken
	last    machine.State
}

type candidate struct{ state, key machine.State }

// inBatches searches breadth first. The states of a batch are expanded on all
// threads and their successors then added in order, so the result, and the
// counterexample, do not depend on the number of threads.
func (x *explorer) inBatches() {
	const batchSize = 2048
	expansions := make([]expansion, batchSize)
	for lo := 0; lo < len(x.states) && x.out.Broken == nil; {
		hi := min(lo+batchSize, len(x.states))
		for x.levels[hi-1] != x.levels[lo] { // one level at a time keeps counterexamples shortest
			hi--
		}
		batch, known := expansions[:hi-lo], len(x.states)
		x.inParallel(lo, len(batch), func(h *hand, i int) { x.expand(h, lo+i, &batch[i]) })
		for i := range batch {
			e := &batch[i]
			if e.broken != nil && (x.out.Broken == nil || e.last == nil && x.out.Broken.Kind != Deadlock) {
				x.fail(e.broken, lo+i, e.last)
			}
			for _, c := range batch[i].fresh {
				if id, _ := x.add(c.state, c.key, lo+i); x.graph != nil {
					batch[i].targets = append(batch[i].targets, id)
				}
			}
		}
		if x.out.Broken == nil || x.out.Broken.Kind == machine.Refinement {
			x.checkNew(known)
		}
		if x.graph != nil && x.out.Broken == nil {
			x.graph.grow(len(x.states))
			edges := make([][]edge, len(batch))
			x.inParallel(
				lo,
				len(batch),
				func(h *hand, i int) { edges[i] = x.graph.edges(h, x, lo+i, batch[i].targets) },
			)
			for i := range edges {
				x.graph.setEdges(lo+i, edges[i])
			}
		}
		if lo = hi; x.Progress != nil {
			x.Progress(len(x.states), len(x.states)-lo)
		}
	}
}

func (x *explorer) expand(h *hand, id int, e *expansion) {
	*e = expansion{fresh: e.fresh[:0], targets: e.targets[:0]}
	s := x.states[id]
	h.query.Matcher = &x.info.Matcher
	next := h.successors(s)
	if len(next) == 0 && !x.NoDeadlock {
		e.broken = &machine.Broken{Kind: Deadlock}
	}
	for _, t := range next {
		scope := machine.All // a state outside the constraints is checked, but not kept
		if h.allows(s, t) {
			scope = machine.Steps
			key := h.key(t)
			if target := x.keys.Index(key); target >= 0 {
				e.targets = append(e.targets, target)
			} else if state := slices.Clone(t); len(key) > 0 && &key[0] == &t[0] {
				e.fresh = append(e.fresh, candidate{state, state})
			} else {
				e.fresh = append(e.fresh, candidate{state, key})
			}
		}
		if e.broken = h.Check(s, t, scope); e.broken != nil {
			e.last = slices.Clone(t)
			return
		}
	}
}

// checkNew checks the invariants of the states from the first on.
func (x *explorer) checkNew(first int) {
	broken := make([]*machine.Broken, len(x.states)-first)
	x.inParallel(first, len(broken), func(h *hand, i int) {
		broken[i] = h.Check(x.states[x.parents[first+i]], x.states[first+i], machine.States)
	})
	if i := slices.IndexFunc(broken, func(b *machine.Broken) bool { return b != nil }); i >= 0 {
		x.fail(broken[i], first+i, nil)
	}
}

// inParallel calls work for 0..n-1, which stand for the states from base on. If calls fail, it panics as the first did.
func (x *explorer) inParallel(base, n int, work func(h *hand, i int)) {
	const run = 16 // neighbours share much, which each worker's caches profit from
	var next atomic.Int64
	errs, at := make([]error, len(x.workers)), make([]int, len(x.workers))
	loop := func(w int) {
		errs[w] = machine.Try(func() {
			for start := int(next.Add(run)) - run; start < n; start = int(next.Add(run)) - run {
				for i := start; i < min(start+run, n); i++ {
					at[w] = i
					work(x.workers[w], i)
				}
			}
		})
	}
	var wg sync.WaitGroup
	for w := 1; w < len(x.workers) && w*run < n; w++ {
		wg.Go(func() { loop(w) })
	}
	loop(0)
	wg.Wait()
	first := -1
	for w, err := range errs {
		if err != nil && (first < 0 || at[w] < at[first]) {
			first = w
		}
	}
	if first >= 0 {
		x.inHand = base + at[first]
		panic(errs[first])
	}
}
