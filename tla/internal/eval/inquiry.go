package eval

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// inquiry takes a false formula apart, in the frame where it was evaluated.
type inquiry struct {
	w     *worker
	fn    *ir.Func
	f     *frame
	depth int
}

const (
	deepestInquiry = 24
	mostWitnesses  = 64
	// inquiryBudget bounds the search for the nearest of many alternatives.
	inquiryBudget = 300_000
)

// value returns the zero Value for a node that cannot be evaluated here.
func (x inquiry) value(n *ir.Node) (v value.Value) {
	m := x.w.m
	m.mu.Lock()
	fn := m.parts[n]
	if fn == nil {
		fn = unit{compiler: m.compilers[plain], fn: x.fn}.eval(n)
		m.parts[n] = fn
	}
	m.mu.Unlock()
	x.w.attempt(func() { v = fn(x.f) })
	return v
}

func (x inquiry) holds(n *ir.Node) bool { return x.value(n) == value.Bool(true) }

// inside calls visit with what n stands for, inside any definitions.
func (x inquiry) inside(n *ir.Node, visit func(inquiry, *ir.Node)) {
	switch x.depth++; {
	case n.Inner() == nil || x.depth > 4*deepestInquiry:
		visit(x, n)
		return
	case n.Op == ir.Let:
		x.f.reset(n)
	case n.Op == ir.Lazy:
		x.f, x.fn = x.f.up(x.fn.Hops(n.Slot.Func)), n.Slot.Func
	default:
		var outer *frame
		if n.Func.Outer != nil {
			outer = x.f.up(x.fn.Hops(n.Func.Outer))
		}
		x.f, x.fn = x.w.enter(n, n.Func, outer), n.Func
		defer x.w.leave()
	}
	x.inside(n.Inner(), visit)
}

// elements returns some elements of a quantifier's set.
func (x inquiry) elements(n *ir.Node) (elems []value.Value) {
	if set := x.value(n.Kids[0]); set.IsValid() {
		x.w.attempt(func() { elems = sets.List(set).Elems() })
	}
	return elems
}

// culprit returns the part of the false node n that is most to blame, with any
// name that n binds set accordingly; or nil.
func (x inquiry) culprit(n *ir.Node) (part *ir.Node, progress int) {
	switch n.Op {
	case ir.Equal: // TRUE = P is a way to keep TLC from branching on P
		for side, kid := range n.Kids {
			if kid.Op == ir.Const && kid.Value == value.Bool(true) {
				return n.Kids[1-side], 0
			}
		}
	case ir.And:
		for i, kid := range n.Kids {
			if !x.holds(kid) {
				return kid, i
			}
		}
	case ir.Implies:
		return n.Kids[1], 0
	case ir.If:
		if x.holds(n.Kids[0]) {
			return n.Kids[1], 0
		}
		return n.Kids[2], 0
	case ir.Case:
		for i := 0; i < len(n.Kids); i += 2 {
			if i+1 == len(n.Kids) || x.holds(n.Kids[i]) {
				return n.Kids[min(i+1, len(n.Kids)-1)], 0
			}
		}
	case ir.Or:
		return n.Kids[x.nearest(len(n.Kids), func(i int) *ir.Node { return n.Kids[i] })], 0
	case ir.Forall:
		for _, x.f.cells[n.Slots[0].Cell] = range x.elements(n) {
			if !x.holds(n.Kids[1]) {
				return n.Kids[1], 0
			}
		}
	case ir.Exists:
		if elems := x.elements(n); len(elems) > 0 {
			try := func(i int) *ir.Node { x.f.cells[n.Slots[0].Cell] = elems[i]; return n.Kids[1] }
			return try(x.nearest(min(len(elems), mostWitnesses), try)), 0
		}
	}
	return nil, 0
}

// nearest returns the alternative that gets furthest. One that keeps a variable
// which the step changes comes last.
func (x inquiry) nearest(count int, alternative func(i int) *ir.Node) (best int) {
	furthest := -2
	for i := 0; i < count && count > 1 && x.w.spent < x.w.deadline; i++ {
		n := alternative(i)
		progress := -1
		if !slices.ContainsFunc(x.w.m.variablesIn(n.Keeps), func(i int) bool { return x.w.next[i].IsValid() && !x.w.next[i].Equal(x.w.now[i]) }) {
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
func (x inquiry) progress(n *ir.Node) (held int, where *ir.Node) {
	where = n
	x.inside(n, func(x inquiry, n *ir.Node) {
		if x.w.spend(16); x.depth > deepestInquiry || x.w.spent > x.w.deadline {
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
func (x inquiry) why(n *ir.Node, depth int) []machine.Guard {
	guards := []machine.Guard{x.w.m.guardOf(n, false, depth)}
	if actionName(n) != "" {
		guards[0].Action = x.call(n)
	}
	x.descend(n, &guards)
	return guards
}

func (x inquiry) call(n *ir.Node) string {
	var args []string
	for _, arg := range n.Args {
		if arg != nil && arg.Op == ir.Lazy {
			arg = arg.Slot.Def
		}
		if arg != nil {
			args = append(args, x.value(arg).Brief(80))
		}
	}
	if args == nil {
		return n.Name
	}
	return n.Name + "(" + strings.Join(args, ", ") + ")"
}

// descend adds to the last of guards, which is n, what it read or why it fails.
func (x inquiry) descend(outer *ir.Node, guards *[]machine.Guard) {
	last := len(*guards) - 1
	depth := (*guards)[last].Depth
	addReads := func(reads ...machine.Read) { (*guards)[last].Reads = append((*guards)[last].Reads, reads...) }
	if outer.Op == ir.Let && outer.Def != nil && x.w.m.isLibrary(outer.Def) {
		addReads(x.reads(outer)...)
		return
	}
	x.inside(outer, func(x inquiry, n *ir.Node) {
		var part *ir.Node
		if x.depth <= deepestInquiry {
			part, _ = x.culprit(n)
		}
		switch {
		case part == nil && n != outer:
			*guards = append(*guards, x.why(n, depth+1)...)
			return
		case part == nil:
			addReads(x.witness(n)...)
			addReads(x.reads(n)...)
			return
		case n.Op == ir.Forall || n.Op == ir.Exists:
			addReads(machine.Read{Text: n.Slots[0].Name, Value: x.f.cells[n.Slots[0].Cell]})
		case n.Op == ir.And:
			for _, kid := range n.Kids[:slices.Index(n.Kids, part)] {
				*guards = append(*guards, x.w.m.guardOf(kid, true, depth+1))
			}
		}
		// A list, or the next name of one quantifier, needs no line of its own.
		if part.Op == ir.And || part.Op == ir.Or || part.Src == n.Src || part.Op == ir.Let && part.Def == nil {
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

// witness finds, for ~\E x \in S : P, the x that makes it false.
func (x inquiry) witness(n *ir.Node) (reads []machine.Read) {
	if n.Op != ir.Not {
		return nil
	}
	x.inside(n.Kids[0], func(x inquiry, n *ir.Node) {
		if n.Op != ir.Exists {
			return
		}
		for _, e := range x.elements(n) {
			if x.f.cells[n.Slots[0].Cell] = e; x.holds(n.Kids[1]) {
				read := machine.Read{Text: n.Slots[0].Name, Value: e, Place: x.place(n.Kids[0])}
				if reads = append(reads, read); read.Place != nil {
					read.Place.Path = append(read.Place.Path, e)
				}
				return
			}
		}
	})
	return reads
}

func (x inquiry) place(n *ir.Node) *machine.Place {
	p := pathOf(n)
	if p.root.Op != ir.Var || !(unit{fn: x.fn}).inFrame(n) {
		return nil
	}
	place := &machine.Place{Var: p.root.Index}
	for _, key := range p.keys {
		place.Path = append(place.Path, x.value(key))
	}
	return place
}

// reads lists the values of the names and paths in n.
func (x inquiry) reads(n *ir.Node) (reads []machine.Read) {
	var visit func(n *ir.Node, depth int)
	show := func(n *ir.Node) {
		text, v := brief(n.Span().Text(), 80), x.value(n)
		if v.IsValid() && text != v.Brief(80) && v.Kind() != value.KindRule {
			reads = append(reads, machine.Read{Text: text, Value: v, Place: x.place(n)})
		}
	}
	visit = func(n *ir.Node, depth int) {
		parts := n.Kids
		switch n.Op {
		case ir.Const, ir.Var, ir.Bound, ir.Param, ir.Index, ir.Prime, ir.Call, ir.Apply:
			show(n)
			return
		case ir.Lazy:
			if show(n); x.place(n) == nil && n.Slot.Func == x.fn && depth < 3 && n.Level > ir.ConstantLevel {
				visit(n.Slot.Def, depth+1)
			}
			return
		case ir.Let:
			show(n)
			parts = nil
			for _, arg := range n.Args {
				if arg != nil && arg.Op == ir.Lazy && slices.Contains(n.Slots, arg.Slot) {
					arg = arg.Slot.Def
				}
				if arg != nil {
					parts = append(parts, arg)
				}
			}
		case ir.Forall, ir.Exists, ir.Choose, ir.Filter, ir.Function, ir.Map, ir.Except, ir.Lambda, ir.Enabled:
			if n.Op != ir.Forall && n.Op != ir.Exists && n.Op != ir.Lambda {
				show(n)
			}
			if parts = n.Kids[:1]; n.Op == ir.Lambda || n.Op == ir.Enabled {
				return
			}
		case ir.Native:
			if !syntax.IsInfix(n.Name) && n.Name != "-." && n.Effects&ir.Volatile == 0 && n.Name != "TLCSet" {
				show(n)
			}
		}
		for _, part := range parts {
			visit(part, depth)
		}
	}
	visit(n, 0)
	if n.Op == ir.Not {
		n = n.Kids[0]
	}
	if n.Op == ir.In { // what matters is who added or removed this member
		for _, read := range reads {
			if read.Place != nil && read.Text == brief(n.Kids[1].Span().Text(), 80) {
				read.Place.Path = append(read.Place.Path, x.value(n.Kids[0]))
			}
		}
	}
	return reads
}

// parts calls visit for each component of a subscript, before and after the step.
func (x inquiry) parts(n *ir.Node, visit func(name string, before, after value.Value)) {
	if n.Core().Op == ir.Tuple {
		x.inside(n, func(x inquiry, tuple *ir.Node) {
			for _, kid := range tuple.Kids {
				x.parts(kid, visit)
			}
		})
		return
	}
	after := primed(func(*frame) value.Value { return x.value(n) })(x.f)
	if before := x.value(n); before.IsValid() && after.IsValid() {
		visit(n.Span().Text(), before, after)
	}
}
