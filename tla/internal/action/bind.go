package action

import (
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

// This file decides which quantifier takes a value that an event binds to a name: on
// each way through the action, the first of those with the least sites.Rank.

// part is a part of Next, where it stands.
type part struct {
	node     *ir.Node
	site     *sites.Site
	distance sites.Distance
	then     *part // the next of the conjuncts that follow, in a list of them
}

// rivals returns the quantifiers over a name in p and in all that follow it. p may be nil.
func (p *part) rivals(name string) sites.Rivals {
	found := sites.NoRivals
	for ; p != nil; p = p.then {
		found = found.And(p.distance.Rivals(p.node, p.site, name))
	}
	return found
}

// before returns a compiler for what is followed by n.
func (a compiler) before(n *ir.Node, at *sites.Site) compiler {
	a.following = &part{n, at, a.distance, a.following}
	return a
}

// claim is the best quantifier so far for one of the event's bindings.
type claim struct {
	rank  sites.Rank
	wrong value.Value // what it picked, if that is not what the event says
}

// unmet returns the index of a binding that the way has not met, or -1.
func (w *Worker) unmet() int {
	return slices.IndexFunc(w.claims, func(c claim) bool { return c.rank == sites.Never || c.wrong.IsValid() })
}

// binder is a quantifier, or the best of those in a guard, that may take a binding.
type binder struct {
	name  string
	rank  sites.Rank
	later func() sites.Rivals
}

// role is what a binder does with a binding.
type role int

const (
	ignores role = iota
	takes
	tries // it takes the binding unless a better one comes, which only some ways have
)

// roleIn returns the binder's role on the way in hand, and the index of its binding.
func (b *binder) roleIn(w *Worker) (role, int) {
	i := w.Asked.BindIndex(b.name)
	if i < 0 || w.claims[i].rank <= b.rank {
		return ignores, i
	}
	switch later := b.later(); {
	case later.Sure < b.rank:
		return ignores, i
	case later.Best < b.rank:
		return tries, i
	}
	return takes, i
}

// binder returns nil for a quantifier that no binding reaches.
func (a compiler) binder(n *ir.Node, at *sites.Site, name string) *binder {
	if a.reach == noQuantifiers {
		return nil
	}
	following := a.before(n.Kids[1], at.Kid(1)).following
	return &binder{name, a.distance.Rank(n), sync.OnceValue(func() sites.Rivals { return following.rivals(name) })}
}

// takingApart returns body, held to the bindings of the names in n, which is \E <<a, b>> \in S.
func (a compiler) takingApart(n *ir.Node, at *sites.Site, body actFn) actFn {
	slot := n.Slots[0]
	for place, name := range slot.Parts {
		b, inner := a.binder(n, at, name), body
		if b == nil {
			break
		}
		body = func(w *Worker, f *expr.Frame) bool {
			if len(w.claims) == 0 {
				return inner(w, f)
			}
			role, i := b.roleIn(w)
			if role == ignores {
				return inner(w, f)
			}
			earlier, part := w.claims[i], f.Cells[slot.Cell].Get(value.Int(place+1))
			w.claims[i] = claim{rank: b.rank}
			if part.IsValid() && !w.Asked.Matcher.Matches(w.Asked.Bind[i].Value, part) {
				w.claims[i].wrong = part
			}
			more := role == takes && w.claims[i].wrong.IsValid() && w.Watcher == nil || inner(w, f)
			w.claims[i] = earlier
			return more
		}
	}
	return body
}

// searchable returns test, which is the guard n, or a search of n when one of its
// quantifiers may take a binding.
func (a compiler) searchable(n *ir.Node, test, k actFn) actFn {
	if a.reach != stepQuantifiers || !a.program.validating || !hasPicks(n) {
		return test
	}
	binders := sync.OnceValue(func() (all []*binder) {
		_, names := sites.Picks(n)
		for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
			later := sync.OnceValue(func() sites.Rivals { return a.following.rivals(name) })
			all = append(all, &binder{name, a.distance.Rivals(n, nil, name).Best, later})
		}
		return all
	})
	a.reach = allQuantifiers
	search := expr.Later(a.Program, func() actFn { return a.form(n, nil, k) })
	return func(w *Worker, f *expr.Frame) bool {
		if len(w.claims) == 0 {
			return test(w, f)
		}
		for _, b := range binders() {
			if role, _ := b.roleIn(w); role != ignores {
				return search.Get()(w, f)
			}
		}
		return test(w, f)
	}
}

func hasPicks(n *ir.Node) bool {
	_, names := sites.Picks(n)
	return names != nil
}

// noter compiles whether a step is to say what the quantifier b picked. An explanation
// says all; a step that may become an event says only what, read back, goes to b again.
func (a compiler) noter(b *binder) func(*Worker) bool {
	if b == nil || a.within.action < 0 || a.reach == allQuantifiers {
		return func(*Worker) bool { return false }
	}
	isBest := sync.OnceValue(func() bool { return a.within.whole.rivals(b.name).Best == b.rank })
	return func(w *Worker) bool { return w.Watcher != nil || w.Asked.WantArgs && isBest() }
}
