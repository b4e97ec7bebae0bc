package explain

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Formula says why x is false, in the worker's view.
func (e *Explainer) Formula(x *expr.Formula) machine.Reason {
	quiet := e.w.Quiet
	e.w.Quiet, e.deadline = true, e.w.Spent+blameBudget
	defer func() { e.w.Quiet = quiet }()
	n, at := x.Node, e.in(e.w.ScopeOf(x))
	reason := machine.Reason{Name: x.Name, Pos: n.Span().LinePos()}
	if n.Def != nil {
		reason.Pos = n.Def.LinePos()
	}
	if reason.Guards = at.failedAssert(n); reason.Guards != nil {
		return reason
	}
	// The formula's own name says nothing new, so the guards start inside it.
	at.inside(n, func(at blamer, n *ir.Node) {
		for n.Op == ir.And {
			n = n.Kids[max(slices.IndexFunc(n.Kids, func(kid *ir.Node) bool { return !at.Holds(kid) }), 0)]
		}
		reason.Guards = at.why(n, 0)
	})
	return reason
}

// Condition says why x is false, as for an action: the conjuncts that hold, and then the first that fails.
func (e *Explainer) Condition(x *expr.Formula) (guards []machine.Guard) {
	e.w.Quiet, e.deadline = true, e.w.Spent+blameBudget
	var visit func(at blamer, n *ir.Node)
	visit = func(at blamer, n *ir.Node) {
		switch {
		case n.Op == ir.Let && n.Def == nil:
			at.Frame.Reset(n)
			visit(at, n.Kids[0])
		case n.Op == ir.And:
			for _, kid := range n.Kids {
				if !at.Holds(kid) {
					visit(at, kid)
					return
				}
				guards = append(guards, e.guardOf(kid, true, 0))
			}
		default:
			guards = append(guards, at.why(n, 0)...)
		}
	}
	visit(e.in(e.w.ScopeOf(x)), x.Node)
	return guards
}

// Step says why the step from s to t breaks p, which has the form [A]_v.
func (e *Explainer) Step(p *expr.Formula, s, t machine.State) []machine.Reason {
	e.w.Begin(s, t)
	e.w.Quiet, e.deadline = true, e.w.Spent+blameBudget
	if guards := e.in(e.w.ScopeOf(p)).failedAssert(p.Node); guards != nil {
		return []machine.Reason{{Name: p.Name, Pos: guards[0].Pos, Guards: guards}}
	}
	step := e.guardOf(p.Node, false, 1)
	step.Depth = 0
	subscript := e.in(e.w.ScopeOf(p))
	subscript.parts(p.Node.Kids[1].Kids[0], func(name string, before, after value.Value) {
		step.Reads = append(step.Reads, changes(name, before, after)...)
	})
	nearest := machine.Reason{Name: strings.TrimSpace(p.Node.Kids[0].Span().Brief(60)),
		Guards: subscript.why(p.Node.Kids[0], 0)}
	for _, g := range nearest.Guards {
		for i := range g.Reads {
			g.Reads[i].Place = nil // the caller knows the history of t, not of s
		}
	}
	// The innermost action on the way down is the one that nearly fits.
	for i, g := range slices.Backward(nearest.Guards) {
		if g.Action != "" && i+1 < len(nearest.Guards) {
			nearest.Name, nearest.Pos, nearest.Guards = g.Action, g.Pos, nearest.Guards[i+1:]
			for k := range nearest.Guards {
				nearest.Guards[k].Depth -= g.Depth + 1
			}
			break
		}
	}
	return []machine.Reason{{Name: p.Name, Pos: step.Pos, Guards: []machine.Guard{step}}, nearest}
}
