package sites

import (
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// Rank orders the quantifiers that could take a name which an event binds. The
// least takes it: the action's own, then those of its helpers, the nearest first,
// and last those of Next. At each distance one over steps beats one in a guard.
// Then one that stands directly in a definition beats one in its LET.
type Rank int

// Never is the rank of a quantifier that does not exist.
const Never Rank = math.MaxInt

// Distance says how far a part of Next lies from the action that an event names.
type Distance struct {
	target *Site       // nil if the event names none
	action syntax.Span // the definition of the action, once it is entered
	uses   int         // of definitions, since then
	inLet  bool        // it lies in a LET definition of the last one
}

// DistanceTo returns the distance of Next from a use of an action; with nil, from
// whichever action is taken.
func DistanceTo(target *Site) Distance {
	const outside = 1 << 20
	return Distance{target: target, uses: outside}
}

// Into returns the distance of what lies inside n, which stands at the site at.
func (d Distance) Into(n *ir.Node, at *Site) Distance {
	switch {
	case n.Def == nil:
		d.inLet = d.inLet || n.Op == ir.Lazy || n.Op == ir.Call
	case at != nil && (at == d.target || d.target == nil && at.Listed && at.Parent != nil):
		d.action, d.uses, d.inLet = n.Def.Span, 0, false
		if body := n.Def.Body; body != nil {
			d.action = body.Span
		}
	default:
		d.uses, d.inLet = d.uses+1, false
	}
	return d
}

// Rank returns the rank of the quantifier n, which lies at d.
func (d Distance) Rank(n *ir.Node) Rank {
	rank, text := Rank(4*d.uses), n.Span()
	if text.File == d.action.File && d.action.Start <= text.Start && text.Start < d.action.End {
		rank = Rank(min(d.uses, 1)) // though it be in a LET, or handed to a helper
	}
	if d.inLet {
		rank |= 1
	}
	if n.Level < ir.ActionLevel {
		rank += 2
	}
	return rank
}

// Rivals says which quantifiers over a name a step through some formula meets.
type Rivals struct {
	Best Rank // the least on any way through it
	Sure Rank // no way is without one at least as good
}

// NoRivals is what a formula without such quantifiers has.
var NoRivals = Rivals{Never, Never}

// And returns the rivals of two formulas that must both hold.
func (r Rivals) And(other Rivals) Rivals {
	return Rivals{min(r.Best, other.Best), min(r.Sure, other.Sure)}
}

// Rivals finds the quantifiers over a name in n, which lies at d and stands at the site at.
func (d Distance) Rivals(n *ir.Node, at *Site, name string) Rivals { return d.rivals(n, at, name, 0) }

func (d Distance) rivals(n *ir.Node, at *Site, name string, depth int) Rivals {
	d, found := d.Into(n, at), NoRivals
	in := func(i int) Rivals { return d.rivals(n.Kids[i], at.Kid(i), name, depth+1) }
	switch {
	case depth > 200:
	case n.Inner() != nil:
		return d.rivals(n.Inner(), at.Kid(Inner), name, depth+1)
	case n.Op == ir.Exists:
		if found = in(1); slices.Contains(n.Slots[0].Names(), name) || n.Slots[0].Name == name {
			found = found.And(Rivals{d.Rank(n), d.Rank(n)})
		}
	case n.Op == ir.Implies:
		found.Best = in(1).Best
	case n.Op == ir.And || n.Op == ir.Compose:
		for i := range n.Kids {
			found = found.And(in(i))
		}
	case len(n.Kids) > 0 && n.IsArm(len(n.Kids)-1):
		found.Sure = 0
		for i := range n.Kids {
			if n.IsArm(i) && (!d.target.liesBelow(at) || d.target.liesAtOrBelow(at.Kid(i))) {
				arm := in(i)
				found = Rivals{min(found.Best, arm.Best), max(found.Sure, arm.Sure)}
			}
		}
	}
	return found
}

func (s *Site) liesBelow(other *Site) bool { return s != nil && s.Parent.liesAtOrBelow(other) }

func (s *Site) liesAtOrBelow(other *Site) bool { return s != nil && (s == other || s.liesBelow(other)) }
