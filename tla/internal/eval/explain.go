package eval

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// story is what a worker keeps while it explains.
type story struct {
	quiet    bool // the spec's own printing is not repeated
	held     []*ir.Node
	mostHeld int
	deadline int // of worker.spent, past which nothing more is taken apart
	attempts func(*machine.Attempt) bool
	located  diag.Pos
	position int
}

func lineOf(s syntax.Span) diag.Pos {
	at := s.Pos()
	at.Col = 0
	return at
}

func brief(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "..."
}

// guardOf names a conjunct by its text; or, in a built-in module, by its comment.
func (m *Machine) guardOf(n *ir.Node, holds bool, depth int) machine.Guard {
	span := n.Span()
	g := machine.Guard{Text: brief(span.Text(), 110), Pos: lineOf(span), Holds: holds, Depth: depth}
	if m.source.CommentsName && depth == 0 && span.File != nil && span.Comment() != "" {
		g.Text = span.Comment()
	}
	return g
}

func (w *worker) Explain(s machine.State, q *machine.Query, yield func(*machine.Attempt) bool) {
	defer w.placeErrors()
	w.beginSearch(s, q)
	w.quiet, w.held, w.attempts, w.mostHeld = true, w.held[:0], yield, 0
	w.emit = func() bool {
		for i, b := range q.Bind {
			if w.bound&(1<<i) == 0 {
				return w.stopAt(machine.Guard{Text: "the action picks a value named " + b.Name})
			}
		}
		return w.report("", 0, func() []machine.Guard { return nil })
	}
	w.search(w.m.explaining, q)
}

// explanationBudget bounds the work of looking for nearer misses from one state.
const explanationBudget = 5 * inquiryBudget

// report yields an attempt. Progress is how much of the failed guard held.
func (w *worker) report(failed string, progress int, last func() []machine.Guard) bool {
	const perGuard = 100
	action := w.step.Action
	if w.shown.site != nil {
		action = w.shown.site.action
	}
	if w.asked.Action >= 0 {
		action = w.asked.Action
	}
	a := machine.Attempt{Action: action, Held: perGuard*len(w.held) + min(progress, perGuard-1), Failed: failed, Next: w.target}
	a.Reason = func() machine.Reason {
		named := w.m.info.Actions[action]
		r := machine.Reason{Name: named.Name, Pos: named.Pos}
		if w.shown.site != nil && (w.asked.Action < 0 || slices.Contains(w.m.uses[action], w.shown.site)) {
			r.Args = w.shown.values(nil)
		}
		for _, n := range w.held {
			r.Guards = append(r.Guards, w.m.guardOf(n, true, 0))
		}
		ending := last()
		for pair := range slices.Chunk(w.step.Bind, 2) {
			if len(ending) > 0 {
				ending[0].Reads = append(ending[0].Reads, machine.Read{Text: pair[0].Text(), Value: pair[1]})
			}
		}
		r.Guards = append(r.Guards, ending...)
		return r
	}
	return w.attempts(&a) && w.spent < w.deadline+explanationBudget
}

func (w *worker) stopAt(g machine.Guard) bool {
	return w.report(g.Pos.String()+g.Text, 0, func() []machine.Guard { return []machine.Guard{g} })
}

func (w *worker) explainGuard(n *ir.Node, fn *ir.Func, f *frame, holds bool, k actFn) bool {
	if holds && n.Op == ir.Const {
		return k(f)
	}
	if holds {
		w.held = append(w.held, n)
		more := k(f)
		w.held = w.held[:len(w.held)-1]
		return more
	}
	x := inquiry{w, fn, f, 0}
	progress, where := 0, n
	if len(w.held) >= w.mostHeld { // only then can it be the nearest miss
		w.mostHeld = len(w.held)
		progress, where = x.progress(n)
	}
	return w.report(n.Span().Pos().String()+where.Span().Pos().String(), progress, func() []machine.Guard { return x.why(n, 0) })
}

// explainCondition stops at an IF or CASE that leads away from the named action.
func (w *worker) explainCondition(n *ir.Node, fn *ir.Func, f *frame) bool {
	g := w.m.guardOf(n.Kids[0], false, 0)
	g.Text, g.Reads = "the branch on "+g.Text+" leads to this action", inquiry{w, fn, f, 0}.reads(n.Kids[0])
	return w.stopAt(g)
}

func (w *worker) explainArgument(n *ir.Node, i int, v value.Value) bool {
	return w.stopAt(machine.Guard{
		Text: fmt.Sprintf("%s is what Next passes to %s", n.Def.Params[i].Name, n.Name), Pos: lineOf(n.Span()),
		Reads: []machine.Read{{Text: "logged", Value: w.asked.Args[i]}, {Text: "passed", Value: v}},
	})
}

func (w *worker) explainNoChoice(n *ir.Node, set, logged value.Value) bool {
	name, text := n.Slots[0].Name, brief(n.Kids[0].Span().Text(), 80)
	g := machine.Guard{Text: "there is some " + name + ` \in ` + text, Pos: lineOf(n.Span())}
	if logged.IsValid() {
		g.Text, g.Reads = name+` \in `+text, []machine.Read{{Text: "logged " + name, Value: logged}}
	}
	g.Reads = append(g.Reads, machine.Read{Text: text, Value: set})
	if root := n.Kids[0].Core(); root.Op == ir.Var && logged.IsValid() {
		g.Reads[1].Place = &machine.Place{Var: root.Index, Path: []value.Value{logged}}
	}
	return w.stopAt(g)
}

func (w *worker) explainNoValue(n *ir.Node, variable int, set value.Value) bool {
	g := w.m.guardOf(n, false, 0)
	if g.Reads = []machine.Read{{Text: n.Kids[1].Span().Text(), Value: set}}; w.logged(variable).IsValid() {
		g.Reads = append(g.Reads, machine.Read{Text: "logged " + w.m.info.Vars[variable] + "'", Value: w.logged(variable)})
	}
	return w.stopAt(g)
}

func (w *worker) explainChanged(n *ir.Node, variable int) bool {
	g := w.m.guardOf(n, false, 0)
	g.Reads = changes(w.m.info.Vars[variable], w.now[variable], w.next[variable])
	return w.stopAt(g)
}

func (w *worker) explainFormula(x *formula) machine.Reason {
	quiet := w.quiet
	w.quiet = true
	defer func() { w.quiet = quiet }()
	n, at := x.node, inquiry{w, x.fn, w.home(x), 0}
	reason := machine.Reason{Name: x.name, Pos: lineOf(n.Span())}
	if n.Def != nil {
		reason.Pos = lineOf(n.Def.Span)
	}
	// The formula's own name says nothing new, so the guards start inside it.
	at.inside(n, func(at inquiry, n *ir.Node) {
		for n.Op == ir.And {
			n = n.Kids[max(slices.IndexFunc(n.Kids, func(kid *ir.Node) bool { return !at.holds(kid) }), 0)]
		}
		reason.Guards = at.why(n, 0)
	})
	return reason
}

func (w *worker) ExplainBroken(b *machine.Broken, s, t machine.State) []machine.Reason {
	defer w.placeErrors()
	p := w.m.properties[b.ID]
	if w.begin(t, nil); p.when != eachStep {
		return []machine.Reason{w.explainFormula(p.formula)}
	}
	w.begin(s, t)
	w.quiet = true
	step := w.m.guardOf(p.node, false, 1)
	step.Depth = 0
	subscript := inquiry{w, p.fn, w.home(p.formula), 0}
	subscript.parts(p.node.Kids[1].Kids[0], func(name string, before, after value.Value) {
		step.Reads = append(step.Reads, changes(name, before, after)...)
	})
	nearest := machine.Reason{Name: strings.TrimSpace(brief(p.node.Kids[0].Span().Text(), 60)), Guards: subscript.why(p.node.Kids[0], 0)}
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
	return []machine.Reason{{Name: p.name, Pos: step.Pos, Guards: []machine.Guard{step}}, nearest}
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
