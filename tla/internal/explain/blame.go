package explain

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// blamer takes a false formula apart, in the frame where it was evaluated.
type blamer struct {
	*Explainer
	expr.Scope
	primed  bool // it looks at the next state
	choices int  // how many disjunctions it lies in, of those that show each disjunct
}

func (e *Explainer) in(s expr.Scope) blamer { return blamer{Explainer: e, Scope: s} }

// inside calls visit with what n stands for, inside any definitions.
func (x blamer) inside(n *ir.Node, visit func(blamer, *ir.Node)) {
	x.Inside(n, func(in expr.Scope, n *ir.Node) {
		x.Scope = in
		visit(x, n)
	})
}

const (
	deepestInquiry = 24
	mostWitnesses  = 64
	// blameBudget bounds the search for the nearest of many alternatives.
	blameBudget = 300_000
)

// elements returns some elements of a quantifier's set.
func (x blamer) elements(n *ir.Node) (elems []value.Value) {
	if set := x.Value(n.Kids[0]); set.IsValid() {
		x.w.Attempt(func() { elems = sets.List(set).Elems() })
	}
	return elems
}

// culprit returns the part of the false node n that is most to blame, with any
// name that n binds set accordingly; or nil.
func (x blamer) culprit(n *ir.Node) (part *ir.Node, progress int) {
	switch n.Op {
	case ir.Equal: // TRUE = P is a way to keep TLC from branching on P
		for side, kid := range n.Kids {
			if kid.Op == ir.Const && kid.Value == value.Bool(true) {
				return n.Kids[1-side], 0
			}
		}
	case ir.And:
		for i, kid := range n.Kids {
			if !x.Holds(kid) {
				return kid, i
			}
		}
	case ir.Implies:
		return n.Kids[1], 0
	case ir.If:
		if x.Holds(n.Kids[0]) {
			return n.Kids[1], 0
		}
		return n.Kids[2], 0
	case ir.Case:
		for i := 0; i < len(n.Kids); i += 2 {
			if i+1 == len(n.Kids) || x.Holds(n.Kids[i]) {
				return n.Kids[min(i+1, len(n.Kids)-1)], 0
			}
		}
	case ir.Or:
		return n.Kids[x.nearest(len(n.Kids), func(i int) *ir.Node { return n.Kids[i] })], 0
	case ir.Forall:
		for _, x.Frame.Cells[n.Slots[0].Cell] = range x.elements(n) {
			if !x.Holds(n.Kids[1]) {
				return n.Kids[1], 0
			}
		}
	case ir.Exists:
		if elems := x.elements(n); len(elems) > 0 {
			try := func(i int) *ir.Node { x.Frame.Cells[n.Slots[0].Cell] = elems[i]; return n.Kids[1] }
			return try(x.nearest(min(len(elems), mostWitnesses), try)), 0
		}
	}
	return nil, 0
}

// nearest returns the alternative that gets furthest. One that keeps a variable
// which the step changes comes last.
func (x blamer) nearest(count int, alternative func(i int) *ir.Node) (best int) {
	furthest := -2
	for i := 0; i < count && count > 1 && x.w.Spent < x.deadline; i++ {
		n := alternative(i)
		progress := -1
		if !slices.ContainsFunc(x.w.Program.VariablesIn(n.Keeps), func(i int) bool {
			return x.w.Next[i].IsValid() && !x.w.Next[i].Equal(x.w.Now[i])
		}) {
			progress, _ = x.progress(n)
		}
		if progress > furthest {
			best, furthest = i, progress
		}
	}
	return best
}

// progress counts the conjuncts that hold on the way to the innermost part of n
// that fails, and returns that part.
func (x blamer) progress(n *ir.Node) (held int, where *ir.Node) {
	where = n
	x.inside(n, func(x blamer, n *ir.Node) {
		if x.w.Spend(16); x.Depth > deepestInquiry || x.w.Spent > x.deadline {
			return
		}
		if part, before := x.culprit(n); part != nil {
			held, where = x.progress(part)
			held += before
		}
	})
	return held, where
}

// why returns the false node n as a guard, followed by the parts that are to blame.
func (x blamer) why(n *ir.Node, depth int) []machine.Guard {
	guards := []machine.Guard{x.guardOf(n, false, depth)}
	if n.ActionName() != "" {
		guards[0].Action = x.call(n)
	}
	x.descend(n, &guards)
	return guards
}

// showsEach reports whether n is a disjunction whose every disjunct is to be shown.
// Of a choice between actions, and deep inside other disjunctions, only the nearest is.
func (x blamer) showsEach(n *ir.Node) bool {
	const deepestChoice = 3
	if n.Op != ir.Or || len(n.Kids) < 2 || x.choices >= deepestChoice || x.Depth > deepestInquiry {
		return false
	}
	hasAction := false
	n.Walk(func(part *ir.Node) bool {
		hasAction = hasAction || part.ActionName() != ""
		return !hasAction && part.Level == ir.ActionLevel
	})
	return !hasAction
}

// disjuncts adds each disjunct of the false node n, with why it fails.
func (x blamer) disjuncts(n *ir.Node, depth int, guards *[]machine.Guard) {
	const mostGuards = 40 // past which a disjunct is not taken apart
	x.choices++
	for _, kid := range n.Kids {
		if len(*guards) < mostGuards {
			*guards = append(*guards, x.why(kid, depth)...)
			continue
		}
		g := x.guardOf(kid, false, depth)
		g.Reads = x.reads(kid)
		*guards = append(*guards, g)
	}
}

func (x blamer) call(n *ir.Node) string {
	var args []string
	for _, arg := range n.Args {
		if arg != nil && arg.Op == ir.Lazy {
			arg = arg.Slot.Def
		}
		if arg != nil {
			args = append(args, x.Value(arg).Brief(80))
		}
	}
	if args == nil {
		return n.Name
	}
	return n.Name + "(" + strings.Join(args, ", ") + ")"
}

// descend adds to the last of guards, which is n, what it read or why it fails.
func (x blamer) descend(outer *ir.Node, guards *[]machine.Guard) {
	last := len(*guards) - 1
	depth := (*guards)[last].Depth
	addReads := func(reads ...machine.Read) { (*guards)[last].Reads = append((*guards)[last].Reads, reads...) }
	if outer.Op == ir.Let && outer.Def != nil && x.IsLibrary(outer.Def) {
		addReads(x.reads(outer)...)
		return
	}
	x.inside(outer, func(x blamer, n *ir.Node) {
		if n.Op == ir.Prime && n.Kids[0].Core().Op != ir.Var && !x.primed {
			x.primed = true
			expr.Primed(func(*expr.Frame) value.Value {
				x.descend(n.Kids[0], guards)
				return value.Value{}
			})(x.Frame)
			return
		}
		if n.Op == ir.Enabled && !x.primed {
			if nearest := x.disabled(n); nearest != nil {
				for _, g := range nearest {
					g.Depth += depth + 1
					*guards = append(*guards, g)
				}
				return
			}
		}
		if x.showsEach(n) {
			x.disjuncts(n, depth+1, guards)
			return
		}
		var part *ir.Node
		if x.Depth <= deepestInquiry {
			part, _ = x.culprit(n)
		}
		switch {
		case part == nil && n != outer:
			*guards = append(*guards, x.why(n, depth+1)...)
			return
		case part == nil:
			addReads(x.witness(n)...)
			addReads(x.reads(n)...)
			addReads(x.differences(n)...)
			return
		case n.Op == ir.Forall || n.Op == ir.Exists:
			addReads(machine.Read{Text: n.Slots[0].Name, Value: x.Frame.Cells[n.Slots[0].Cell]})
		case n.Op == ir.And:
			for _, kid := range n.Kids[:slices.Index(n.Kids, part)] {
				*guards = append(*guards, x.guardOf(kid, true, depth+1))
			}
		}
		// A list, or the next name of one quantifier, needs no line of its own.
		isList := part.Op == ir.And || part.Op == ir.Or && (n.Op != ir.And || !x.showsEach(part))
		if isList || part.Src == n.Src || part.Op == ir.Let && part.Def == nil {
			*guards = append(*guards, machine.Guard{Depth: depth})
			at := len(*guards) - 1
			x.descend(part, guards)
			addReads((*guards)[at].Reads...)
			*guards = slices.Delete(*guards, at, at+1)
			return
		}
		*guards = append(*guards, x.why(part, depth+1)...)
	})
}
