package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A hand-written trace spec does not say which of its actions a line means. That is
// read off its guards: a test of a line's field against constant strings asks for a
// kind of event, and the variables through which lines are found are its cursor.

// reader watches a trace spec.
type reader struct {
	*Explainer
	way     []reading // of each guard so far, the failed one too
	cursor  uint64    // the variables that all guards which read a line have in common
	finders uint64    // the variables through which lines are found
	misses  []*miss
	kinds   []kindTest // those that failed first on their way
	ahead   *onward    // nil unless ways are followed past a guard that fails
}

// reading is what one guard made of the trace.
type reading struct {
	line    machine.Line
	selects bool // it depends on no variable but the cursor
	accepts bool // a test of the line's kind held
	refuses *kindTest
}

// kindTest is a false comparison of a line's field with constant strings.
type kindTest struct {
	line   machine.Line
	field  string
	found  value.Value
	wanted []string
}

type miss struct {
	machine.Obstacle
	site     *sites.Site
	key      string // tells the reasons apart
	prospect prospect
}

// Obstacles says why the steps from s do not take the lines that they look at.
func (e *Explainer) Obstacles(s machine.State, q *machine.Query) machine.Obstacles {
	r := &reader{Explainer: e, cursor: math.MaxUint64}
	found, ended := r.watch(s, q)
	if ended && found.Lines != nil {
		further := &reader{Explainer: e, cursor: r.cursor, finders: r.finders, ahead: &onward{}}
		if _, ended := further.watch(s, q); ended {
			r = further
			r.narrow()
		}
	}
	for _, m := range r.misses {
		if m.Fit == machine.OtherEvent && ended {
			m.Unknown = r.unknown(m.Line)
		}
		found.Failed = append(found.Failed, m.Obstacle)
	}
	return found
}

// watch gathers the misses, and reports whether it saw every way.
func (r *reader) watch(s machine.State, q *machine.Query) (found machine.Obstacles, ended bool) {
	const mostAttempts, mostPassed = 20_000, 200
	attempts := 0
	r.start(func(a *machine.Attempt) bool {
		attempts++
		if r.ahead.isPast() {
			r.ahead.end(r.way, a.Failed == "")
			return attempts < mostAttempts
		}
		i := slices.IndexFunc(r.way, func(read reading) bool { return read.line.Line > 0 })
		if i >= 0 && !slices.Contains(found.Lines, r.way[i].line) {
			found.Lines = append(found.Lines, r.way[i].line)
		}
		if a.Failed != "" {
			r.offer(a)
		} else if len(found.Passed) < mostPassed {
			found.Passed = append(found.Passed, slices.Clone(a.Next))
		}
		return attempts < mostAttempts
	})
	r.w.Watch(s, q, r)
	for _, m := range r.misses {
		r.refine(m)
	}
	return found, attempts < mostAttempts && r.w.Spent < r.deadline+explanationBudget
}

// Guard implements action.Watcher.
func (r *reader) Guard(n *ir.Node, in expr.Scope, holds bool, rest func() bool) bool {
	line, finders := in.FirstLookUp(n)
	read := reading{line: line, selects: n.Vars&^(r.cursor&r.finders) == 0}
	if read.line.Line > 0 {
		if r.ahead == nil {
			r.cursor, r.finders = r.cursor&n.Vars, r.finders|finders
		}
		if holds {
			read.accepts = testsKind(n)
		} else {
			r.in(in).judge(n, &read)
		}
	}
	depth := len(r.way)
	r.mostHeld, r.way = 0, append(r.way, read) // a short way can be the nearest here
	defer func() { r.way = r.way[:depth] }()
	switch {
	case r.ahead.isPast():
		return r.pass(holds, rest)
	case r.ahead != nil && !holds && read.refuses == nil:
		r.lookPast(in.Frame, rest)
		defer func() { r.ahead.prospect = unclear }()
	}
	return r.Explainer.Guard(n, in, holds, rest)
}

// offer keeps a failed attempt if it is the nearest of its kind.
func (r *reader) offer(a *machine.Attempt) {
	m := &miss{Obstacle: machine.Obstacle{Fit: machine.ReadsNoLine, Held: a.Held}, site: r.w.Site()}
	for _, read := range r.way {
		if m.Line.Line == 0 && read.line.Line > 0 {
			m.Line, m.Fit = read.line, machine.AnyEvent
		}
		// Of several lines that a way reads, it means the first whose kind it asks for.
		if read.accepts {
			m.Line, m.Fit = read.line, machine.SameEvent
			break
		} else if read.refuses != nil {
			m.Line, m.Fit, r.kinds = read.line, machine.OtherEvent, append(r.kinds, *read.refuses)
		}
	}
	if r.ahead != nil {
		m.prospect = r.ahead.prospect
	}
	m.key = fmt.Sprint(m.Line.Pos, m.Line.Index, m.prospect, a.Action, a.Failed)
	i := slices.IndexFunc(r.misses, func(known *miss) bool { return known.key == m.key })
	if i < 0 {
		m.Reason, r.misses = a.Reason(), append(r.misses, m)
	} else if known := r.misses[i]; cmp.Or(cmp.Compare(m.Fit, known.Fit), m.Held-known.Held) > 0 {
		m.Reason, r.misses[i] = a.Reason(), m
	}
}

// refine uses what all the ways together have shown: the cursor, and the kind of event.
func (r *reader) refine(m *miss) {
	for s := m.site; s != nil && m.Fit > machine.Silent; s = s.Parent {
		if r.cursor != 0 && s.Node.Keeps&r.cursor == r.cursor {
			m.Fit = machine.Silent
		}
	}
	if m.site == nil || m.site.Parent == nil || m.Fit != machine.ReadsNoLine && m.Fit != machine.AnyEvent {
		return
	}
	for _, kind := range r.kinds {
		if (m.Line.Line == 0 || m.Line == kind.line) && mentions(m.site.Node, kind.found) {
			m.Line, m.Fit = kind.line, machine.NamesEvent
			return
		}
	}
}

// unknown says that no action takes the kind of event that a line has; or else "".
func (r *reader) unknown(line machine.Line) string {
	if slices.ContainsFunc(r.misses, func(m *miss) bool { return m.Line == line && m.Fit > machine.Silent }) {
		return ""
	}
	var first *kindTest
	var known []string
	for _, kind := range r.kinds {
		if first == nil && kind.line == line {
			first = &kind
		}
		if first != nil && kind.found.Equal(first.found) {
			known = append(known, kind.wanted...)
		}
	}
	if first == nil || mentions(r.Sites.Root.Node, first.found) {
		return ""
	}
	slices.Sort(known)
	return first.noAction() + diag.Suggest(first.found.Text(), slices.Compact(known))
}

func (t *kindTest) noAction() string {
	return fmt.Sprintf("no action takes a line in which %s = %s", t.field, t.found.Brief(80))
}

// Unknown returns an obstacle if the false constraint x knows nothing of the kind of event that a line has.
func (e *Explainer) Unknown(x *expr.Formula) (_ machine.Obstacle, found bool) {
	at := e.in(e.w.ScopeOf(x))
	read := reading{line: at.FirstLine(x.Node)}
	if read.line.Line == 0 || at.Holds(x.Node) {
		return machine.Obstacle{}, false
	}
	if at.judge(x.Node, &read); read.accepts || read.refuses == nil || mentions(x.Node, read.refuses.found) {
		return machine.Obstacle{}, false
	}
	return machine.Obstacle{Line: read.line, Unknown: read.refuses.noAction()}, true
}

// judge finds out whether the false guard n fails on the line's kind, or after it.
func (x blamer) judge(n *ir.Node, read *reading) {
	x.inside(n, func(x blamer, n *ir.Node) {
		if field, constant := kindSides(n); field != nil && x.FirstLine(field) == read.line {
			read.refuses = &kindTest{line: read.line, field: field.Span().Brief(60), found: x.Value(field)}
			match.Walk(x.Value(constant), func(v value.Value) {
				if v.Kind() == value.KindString {
					read.refuses.wanted = append(read.refuses.wanted, v.Text())
				}
			})
			if read.refuses.found.Kind() != value.KindString || read.refuses.wanted == nil {
				read.refuses = nil
			}
			return
		}
		if x.Depth > deepestInquiry {
			return
		}
		if part, before := x.culprit(n); part != nil {
			read.accepts = read.accepts || n.Op == ir.And && slices.ContainsFunc(n.Kids[:before], testsKind)
			x.judge(part, read)
		}
	})
}

// kindSides returns the sides of n if it compares a field with a constant that holds strings.
func kindSides(n *ir.Node) (field, constant *ir.Node) {
	for side := 0; n.Op == ir.Equal && side < 2 || n.Op == ir.In && side < 1; side++ {
		field, constant = n.Kids[side], n.Kids[1-side]
		hasString := contains(constant, func(part *ir.Node) bool { return part.Value.Kind() == value.KindString })
		if field.Core().Op == ir.Index && constant.IsConstant() && hasString {
			return field, constant
		}
	}
	return nil, nil
}

// testsKind reports whether a guard that holds may have found a line to be of some kind.
func testsKind(guard *ir.Node) bool {
	if guard.Def != nil && guard.Def.IsRecursive {
		return false
	}
	switch n := guard.Core(); n.Op {
	case ir.And, ir.Or:
		return slices.ContainsFunc(n.Kids, testsKind)
	case ir.If, ir.Case, ir.Implies, ir.Exists:
		return slices.ContainsFunc(n.Kids[1:], testsKind)
	default:
		field, _ := kindSides(n)
		return field != nil
	}
}

// AsksEnabled reports whether n has an ENABLED in it.
func AsksEnabled(n *ir.Node) bool {
	return contains(n, func(part *ir.Node) bool { return part.Op == ir.Enabled })
}

func mentions(n *ir.Node, v value.Value) bool {
	return contains(n, func(part *ir.Node) bool { return part.Op == ir.Const && part.Value.Equal(v) })
}

// contains reports whether some part of n, or of the definitions that it uses, passes a test.
func contains(n *ir.Node, test func(*ir.Node) bool) (found bool) {
	seen := map[*ir.Func]bool{}
	var visit func(part *ir.Node) bool
	visit = func(part *ir.Node) bool {
		if found = found || test(part); !found && part.Func != nil && !seen[part.Func] {
			seen[part.Func] = true
			part.Func.Body.Walk(visit)
		}
		return !found
	}
	n.Walk(visit)
	return found
}
