// Package explain says why an action cannot be taken, or a formula is false: which
// conjunct fails, and the values that it read.
package explain

import (
	"fmt"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/action"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Spec is what an explanation needs to know of a spec.
type Spec struct {
	Sites *sites.Tree
	// IsLibrary tells the definitions of the standard modules, which are not looked into.
	IsLibrary func(*syntax.Decl) bool
	// CommentsName makes a guard go by the comment at the end of its line.
	CommentsName bool
}

// Explainer explains on one worker.
type Explainer struct {
	Spec
	w        *action.Worker
	deadline int // of the worker's Spent, past which nothing more is taken apart

	held      []*ir.Node // the guards on the way so far
	mostHeld  int
	assertion []machine.Guard // why the latest Assert failed
	attempts  func(*machine.Attempt) bool
}

// New returns an explainer that evaluates with w.
func New(spec Spec, w *action.Worker) *Explainer { return &Explainer{Spec: spec, w: w} }

// Attempts yields every way through the actions that q asks for, failed or not.
func (e *Explainer) Attempts(s machine.State, q *machine.Query, yield func(*machine.Attempt) bool) {
	e.start(yield)
	e.w.Watch(s, q, e)
}

func (e *Explainer) start(yield func(*machine.Attempt) bool) {
	e.held, e.mostHeld, e.attempts, e.deadline = e.held[:0], 0, yield, e.w.Spent+blameBudget
}

// guardOf names a conjunct by its text; or, in a built-in module, by its comment.
func (e *Explainer) guardOf(n *ir.Node, holds bool, depth int) machine.Guard {
	span := n.Span()
	g := machine.Guard{Text: span.Brief(110), Pos: span.LinePos(), Holds: holds, Depth: depth}
	if e.CommentsName && depth == 0 && span.File != nil && span.Comment() != "" {
		g.Text = span.Comment()
	}
	return g
}

// explanationBudget bounds the work of looking for nearer misses from one state.
const explanationBudget = 5 * blameBudget

// report completes and yields an attempt, whose Held is how much of the failed guard held.
func (e *Explainer) report(a machine.Attempt, last func() []machine.Guard) bool {
	const perGuard = 100
	index := e.w.Step.Action
	if e.w.Site() != nil {
		index = e.w.Site().Action
	}
	if e.w.Asked.Action >= 0 {
		index = e.w.Asked.Action
	}
	a.Action, a.Next, a.Held = index, e.w.Target, perGuard*len(e.held)+min(a.Held, perGuard-1)
	a.Reason = func() machine.Reason {
		var r machine.Reason
		if index < len(e.Sites.Actions) { // a spec of assumptions alone has none
			r.Name, r.Pos = e.Sites.Actions[index].Name, e.Sites.Actions[index].Pos
		}
		if e.w.Site() != nil && (e.w.Asked.Action < 0 || slices.Contains(e.Sites.Uses(index), e.w.Site())) {
			r.Args = e.w.Args()
		}
		for _, n := range e.held {
			r.Guards = append(r.Guards, e.guardOf(n, true, 0))
		}
		ending := last()
		for pair := range slices.Chunk(e.w.Step.Bind, 2) {
			if len(ending) > 0 {
				ending[0].Reads = append(ending[0].Reads, machine.Read{Text: pair[0].Text(), Value: pair[1]})
			}
		}
		r.Guards = append(r.Guards, ending...)
		return r
	}
	return e.attempts(&a) && e.w.Spent < e.deadline+explanationBudget
}

func (e *Explainer) stopAt(g machine.Guard) bool {
	failed := machine.Attempt{Failed: g.Pos.String() + g.Text}
	return e.report(failed, func() []machine.Guard { return []machine.Guard{g} })
}

// Guard implements action.Watcher, as do the methods below.
func (e *Explainer) Guard(n *ir.Node, in expr.Scope, holds bool, rest func() bool) bool {
	if holds && n.Op == ir.Const {
		return rest()
	}
	if holds {
		e.held = append(e.held, n)
		more := rest()
		e.held = e.held[:len(e.held)-1]
		return more
	}
	x := e.in(in)
	progress, where := 0, n
	if len(e.held) >= e.mostHeld { // only then can it be the nearest miss
		e.mostHeld = len(e.held)
		progress, where = x.progress(n)
	}
	failed := n.Span().Pos().String() + where.Span().Pos().String()
	return e.report(machine.Attempt{Failed: failed, Held: progress}, func() []machine.Guard {
		return x.why(n, 0)
	})
}

// WrongBranch stops at an IF or CASE that leads away from the named action.
func (e *Explainer) WrongBranch(n *ir.Node, in expr.Scope) bool {
	g := e.guardOf(n.Kids[0], false, 0)
	g.Text, g.Reads = "the branch on "+g.Text+" leads to this action", e.in(in).reads(n.Kids[0])
	return e.stopAt(g)
}

func (e *Explainer) WrongArgument(n *ir.Node, i int, v value.Value) bool {
	return e.stopAt(machine.Guard{
		Text: fmt.Sprintf("%s is what Next passes to %s", n.Def.Params[i].Name, n.Name), Pos: n.Span().LinePos(),
		Reads: []machine.Read{{Text: "logged", Value: e.w.Asked.Args[i]}, {Text: "passed", Value: v}},
	})
}

func (e *Explainer) NoChoice(n *ir.Node, set, logged value.Value) bool {
	name, text := n.Slots[0].Name, n.Kids[0].Span().Brief(80)
	g := machine.Guard{Text: "there is some " + name + ` \in ` + text, Pos: n.Span().LinePos()}
	if logged.IsValid() {
		g.Text, g.Reads = name+` \in `+text, []machine.Read{{Text: "logged " + name, Value: logged}}
	}
	g.Reads = append(g.Reads, machine.Read{Text: text, Value: set})
	if root := n.Kids[0].Core(); root.Op == ir.Var && logged.IsValid() {
		g.Reads[1].Place = &machine.Place{Var: root.Index, Path: []value.Value{logged}}
	}
	return e.stopAt(g)
}

func (e *Explainer) NoValue(n *ir.Node, variable int, set value.Value) bool {
	g := e.guardOf(n, false, 0)
	if g.Reads = []machine.Read{{Text: n.Kids[1].Span().Text(), Value: set}}; e.w.Logged(variable).IsValid() {
		g.Reads = append(g.Reads, machine.Read{Text: "logged " + e.w.Program.Vars[variable] + "'",
			Value: e.w.Logged(variable)})
	}
	return e.stopAt(g)
}

func (e *Explainer) Changes(n *ir.Node, variable int) bool {
	g := e.guardOf(n, false, 0)
	g.Reads = changes(e.w.Program.Vars[variable], e.w.Now[variable], e.w.Next[variable])
	return e.stopAt(g)
}

func (e *Explainer) Passed() bool {
	return e.report(machine.Attempt{}, func() []machine.Guard { return nil })
}

func (e *Explainer) Unbound(b tracefmt.Binding, picked value.Value) bool {
	if !picked.IsValid() {
		return e.stopAt(machine.Guard{Text: "the action picks a value named " + b.Name})
	}
	return e.stopAt(machine.Guard{
		Text:  "the " + b.Name + " that is picked is the logged one",
		Reads: []machine.Read{{Text: "logged", Value: b.Value}, {Text: "picked", Value: picked}},
	})
}
