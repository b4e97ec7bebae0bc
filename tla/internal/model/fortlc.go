package model

import (
	"cmp"
	"context"
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/kinds"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Overrides returns what stands for each constant, and for any replaced definition.
func (m *Machine) Overrides() map[*syntax.Decl]ir.Override { return m.lowerer.Overrides }

// Formulas are the parts of a spec that a trace spec is built from.
type Formulas struct {
	Init, Always, AtFirst, EachStep []*ir.Node
	Next                            *ir.Node
}

// Formulas returns the parts, or an error if one depends on names around it.
func (m *Machine) Formulas() (all Formulas, err error) {
	take := func(x *expr.Formula) *ir.Node {
		if x.Open && x.Node.Outermost != ir.Closed {
			err = x.Node.Span().Pos().Errorf(
				"this formula lies under a quantifier, so it cannot be written out by itself",
			)
		}
		return x.Node
	}
	all.Next = take(m.next)
	for _, x := range m.init {
		all.Init = append(all.Init, take(x))
	}
	lists := map[moment]*[]*ir.Node{always: &all.Always, atFirst: &all.AtFirst, eachStep: &all.EachStep}
	for _, p := range m.properties {
		*lists[p.when] = append(*lists[p.when], take(p.Formula))
	}
	return all, err
}

// Unlistable returns no kinds if the set n can be listed. Otherwise it returns a constant set that
// includes n, and names the kinds of value that can be tested for membership in it.
func (m *Machine) Unlistable(ctx context.Context, n *ir.Node) (set value.Value, kinds []string) {
	w := m.newWorker(ctx)
	w.Begin(nil, nil)
	cells := slices.MaxFunc(m.lowerer.Funcs, func(a, b *ir.Func) int { return a.Cells - b.Cells }).Cells
	for ; !n.IsConstant() && (n.Op == ir.Minus || n.Op == ir.Filter); n = n.Kids[0] {
	}
	owner := &ir.Func{Cells: cells}
	n.Walk(func(part *ir.Node) bool {
		if part.Slot != nil {
			owner = part.Slot.Func
		}
		return true
	})
	if !n.IsConstant() {
		return set, nil
	}
	set = rootOf(w, owner).Value(n)
	if set.Kind() != value.KindRule || sets.Size(set) <= limits.SetSize {
		return set, nil
	}
	for _, probe := range []struct {
		kind    string
		members []value.Value
	}{
		{"int", []value.Value{value.Int(0), value.Int(1), value.Int(1 << 20), value.Int(-1)}},
		{"string", []value.Value{value.String("")}}, {"set", []value.Value{value.Set()}},
	} {
		if w.Attempt(func() {
			if slices.ContainsFunc(probe.members, set.Has) {
				kinds = append(kinds, probe.kind)
			}
		}); kinds != nil {
			return set, kinds
		}
	}
	return set, []string{"function"}
}

// Uses returns the places in Next at which an action is used.
func (m *Machine) Uses(action int) []*sites.Site { return m.actions.Sites.Uses(action) }

// ComputesWithLarge is [kinds.ComputesWithLarge], over the spec and its mapping's expressions.
func (m *Machine) ComputesWithLarge(in kinds.Inputs) ([]*match.Kinds, *ir.Node) {
	m.actions.Exprs.Lock()
	defer m.actions.Exprs.Unlock()
	return kinds.ComputesWithLarge(m.lowerer, in)
}

// IntegerOutside returns a number that the spec or its mapping writes, or works out from
// constants, and that lies outside those bounds; or nil.
func (m *Machine) IntegerOutside(ctx context.Context, lowest, highest int) (found *ir.Node) {
	w := m.newWorker(ctx)
	w.Begin(nil, nil)
	w.Quiet = true
	for _, fn := range m.lowerer.Funcs {
		fn.Body.Walk(func(n *ir.Node) bool {
			isNumeral := n.Op == ir.Const && n.Src != nil && n.Src.Kind == syntax.Number
			if isNumeral || n.Op == ir.Native && kinds.IsArithmetic(n.Name) && n.IsConstant() {
				v := w.RootScope(fn).Value(n)
				if i, isSmall := v.SmallInt(); v.Kind() == value.KindInt && (!isSmall || i < lowest || i > highest) {
					found = cmp.Or(found, n)
				}
			}
			return found == nil
		})
	}
	return found
}
