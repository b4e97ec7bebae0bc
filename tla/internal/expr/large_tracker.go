package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/affected"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// tracker lets a binder over a large set start from an earlier evaluation, and look
// only at the elements that are new or in doubt. Any earlier one will do, whatever
// state it was made in, since the two are compared by their values.
type tracker struct {
	uses    []affected.Use
	sources []EvalFn // of each use
	names   []EvalFn // that are bound outside; they tell which earlier evaluation is nearest
	slides  bool     // the element is only a position, so the results move with a queue's entries
	primed  uint64   // the variables whose next values are read
	id      int
}

// version is one evaluation of a binder. It is never changed.
type version struct {
	set     value.Value
	sources []value.Value
	graph   value.Value // the body's value at each element; for a filter, those that pass
	image   bag         // of the graph's values
}

// history is what a worker remembers of one binder.
type history struct {
	byNames     map[uint64]*record
	latest      *version
	lastWitness value.Value // of any record
	// After so many evaluations in a row that gained nothing, some are made untracked.
	misses, pause int
}

type record struct {
	version  *version
	witness  value.Value // the element that last settled a quantifier
	widening *widening
}

// tracker compiles the tracker of the binder n, when it is first needed. That is nil if
// the body cannot be tracked.
func (u Unit) tracker(n *ir.Node, harmless affected.Trend) *Delayed[*tracker] {
	return Later(u.Program, func() *tracker {
		slot, body := n.Slots[0], n.Kids[len(n.Kids)-1]
		if len(n.Slots) > 1 || !u.takesShortcuts() {
			return nil
		}
		uses, slides, ok := affected.InBody(len(u.Program.Vars), slot, body, harmless)
		if !ok {
			return nil
		}
		t := u.before(slot).newTracker(n, uses)
		t.primed, t.slides = primedIn(body), slides && n.Op != ir.Filter
		return t
	})
}

// primedIn returns the variables whose next values n may read.
func primedIn(n *ir.Node) (primed uint64) {
	n.Walk(func(part *ir.Node) bool {
		if part.Level >= ir.ActionLevel &&
			(part.Op == ir.Prime || part.Op == ir.Unchanged || part.Op == ir.Compose || part.Func != nil) {
			primed |= part.Vars
		}
		return true
	})
	return primed
}

func (u Unit) newTracker(n *ir.Node, uses []affected.Use) *tracker {
	t := &tracker{uses: uses, id: u.Program.newCache()}
	for _, use := range uses {
		t.sources = append(t.sources, u.source(use))
	}
	seen := map[*ir.Slot]bool{}
	n.Walk(func(part *ir.Node) bool {
		for _, own := range part.Slots {
			seen[own] = true
		}
		if part.Op == ir.Bound && !seen[part.Slot] {
			seen[part.Slot], t.names = true, append(t.names, u.Eval(part))
		}
		return true
	})
	return t
}

func (u Unit) source(of affected.Use) EvalFn {
	if of.Within == nil {
		return u.Eval(of.Source)
	}
	open, read := u.Opener(of.Within), u.Program.Unit(u.Purpose, of.Within.Func).Eval(of.Source)
	return func(f *Frame) value.Value {
		v := read(open(f))
		f.w.Leave()
		return v
	}
}

// tracking is a tracked evaluation that is under way.
type tracking struct {
	*tracker
	*history
	*record
	old, now version
}

// start returns nil if this evaluation is to go untracked.
func (t *tracker) start(f *Frame) *tracking {
	const mostRecords = 1024
	// To read a variable ahead of the body could give it a value.
	if t == nil || slices.Contains(f.w.Now, value.Value{}) {
		return nil
	}
	for i := 0; t.primed != 0 && i < len(f.w.Next); i++ {
		if t.primed&ir.Bit(i) != 0 && !f.w.Next[i].IsValid() {
			return nil
		}
	}
	c := f.w.cache(t.id)
	if c.history == nil {
		c.history = &history{byNames: map[uint64]*record{}}
	}
	h := c.history
	if h.pause > 0 {
		h.pause--
		return nil
	}
	var key uint64
	for _, name := range t.names {
		key = key*31 + name(f).Hash()
	}
	r := h.byNames[key]
	if r == nil {
		if len(h.byNames) == mostRecords {
			clear(h.byNames)
		}
		r = &record{version: h.latest}
		h.byNames[key] = r
	}
	return &tracking{tracker: t, history: h, record: r}
}

// changes returns the elements of set that the body must be evaluated for, beyond
// t.old. Where that would take more work than so many evaluations, they are all of them.
func (t *tracking) changes(f *Frame, set value.Value, work int) value.Value {
	t.now = version{set: set, sources: t.read(f)}
	if t.version != nil {
		t.old = *t.version
		d := affected.NewDoubts(set, 2*work)
		if t.slide(&d) && d.Add(t.uses, t.old.sources, t.now.sources) {
			changed := sets.Lacking(set, t.old.set).Union(d.Elements())
			t.score(changed.Len() < set.Len()/2)
			return changed
		}
		t.score(false)
	}
	t.old = version{}
	return set
}

// read evaluates the sources. One that fails stays zero.
func (t *tracker) read(f *Frame) []value.Value {
	values := make([]value.Value, len(t.sources))
	for i := 0; i < len(values); i++ {
		f.w.Attempt(func() {
			for ; i < len(values); i++ {
				values[i] = t.sources[i](f)
			}
		})
	}
	return values
}

// score notes whether tracking paid. Pauses come after every other miss, so that
// each is followed by two evaluations that are near one another.
func (h *history) score(paid bool) {
	const patience, longest = 8, 256
	if paid {
		h.misses = 0
	} else if h.misses++; h.misses >= patience && h.misses%2 == 0 {
		h.pause = min(h.misses, longest)
	}
}

func (t *tracking) finish() {
	t.version = new(t.now)
	t.latest = t.version
}

// slide renumbers t.old, if entries have left the front of a sequence that the body reads.
func (t *tracking) slide(d *affected.Doubts) bool {
	if !t.slides {
		return true
	}
	by := affected.Dropped(t.uses, t.old.sources, t.now.sources)
	if by == 0 {
		return true
	}
	old := &t.old
	lo, hi, ok := bounds(old.set)
	if !ok || old.graph.IsValid() && (lo != 1 || by > hi) {
		return false
	}
	old.set = value.Range(max(lo-by, 1), hi-by)
	if old.graph.IsValid() {
		old.image, old.graph = old.image.withoutFront(old.graph, by), old.graph.Slice(by, hi)
	}
	old.sources, ok = d.Slide(t.uses, old.sources, by)
	return ok
}

// bounds reports whether a set is an interval of natural numbers.
func bounds(set value.Value) (lo, hi int, ok bool) {
	lo, hi, ok = set.Bounds()
	return lo, hi, ok && lo >= 0 && hi == hi<<2>>2 && hi-lo+1 == set.Len()
}
