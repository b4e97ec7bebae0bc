package explain

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// witness finds, for ~\E x \in S : P, the x that makes it false.
func (x blamer) witness(n *ir.Node) (reads []machine.Read) {
	if n.Op != ir.Not {
		return nil
	}
	x.inside(n.Kids[0], func(x blamer, n *ir.Node) {
		if n.Op != ir.Exists {
			return
		}
		for _, e := range x.elements(n) {
			if x.Frame.Cells[n.Slots[0].Cell] = e; x.Holds(n.Kids[1]) {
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

func (x blamer) place(n *ir.Node) *machine.Place {
	p := n.Path()
	if x.primed || p.Root.Op != ir.Var || !n.PathLiesIn(x.Func) {
		return nil
	}
	place := &machine.Place{Var: p.Root.Index}
	for _, key := range p.Keys {
		place.Path = append(place.Path, x.Value(key))
	}
	return place
}

// reads lists the values of the names and paths in n.
func (x blamer) reads(n *ir.Node) (reads []machine.Read) {
	var visit func(n *ir.Node, depth int)
	show := func(n *ir.Node) {
		text, v := n.Span().Brief(80), x.Value(n)
		if x.primed && n.Level == ir.StateLevel {
			text += "'"
		}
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
			if show(n); x.place(n) == nil && n.Slot.Func == x.Func && depth < 3 && n.Level > ir.ConstantLevel {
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
			if read.Place != nil && read.Text == n.Kids[1].Span().Brief(80) {
				read.Place.Path = append(read.Place.Path, x.Value(n.Kids[0]))
			}
		}
	}
	return reads
}

// parts calls visit for each component of a subscript, before and after the step.
func (x blamer) parts(n *ir.Node, visit func(name string, before, after value.Value)) {
	if n.Core().Op == ir.Tuple {
		x.inside(n, func(x blamer, tuple *ir.Node) {
			for _, kid := range tuple.Kids {
				x.parts(kid, visit)
			}
		})
		return
	}
	after := expr.Primed(func(*expr.Frame) value.Value { return x.Value(n) })(x.Frame)
	if before := x.Value(n); before.IsValid() && after.IsValid() {
		visit(n.Span().Text(), before, after)
	}
}

// changes lists the parts of a value that a step changes.
func changes(name string, before, after value.Value) (reads []machine.Read) {
	whole := machine.State{before, after}
	for _, u := range match.Diff(before, after) {
		text := name + match.Subscripts(u.Path)
		reads = append(reads,
			machine.Read{Text: text, Value: machine.Place{Path: u.Path}.In(whole)},
			machine.Read{Text: text + "'", Value: machine.Place{Var: 1, Path: u.Path}.In(whole)})
	}
	return reads
}

// differences says where the sides of a false equation part, if they are functions with one domain.
func (x blamer) differences(n *ir.Node) (reads []machine.Read) {
	const most = 3
	var visit func(path []value.Value, left, right value.Value)
	visit = func(path []value.Value, left, right value.Value) {
		switch {
		case left.Equal(right) || len(reads) == 2*most:
		case left.Kind() == value.KindFunction && right.Kind() == value.KindFunction &&
			left.Domain().Equal(right.Domain()):
			for _, key := range left.Domain().Sorted() {
				visit(append(path, key), left.Get(key), right.Get(key))
			}
		case path != nil:
			at := match.Subscripts(path)
			reads = append(reads, machine.Read{Text: "(left)" + at, Value: left},
				machine.Read{Text: "(right)" + at, Value: right})
		}
	}
	if n.Op == ir.Equal {
		visit(nil, x.Value(n.Kids[0]), x.Value(n.Kids[1]))
	}
	return reads
}
