package validator

import (
	"fmt"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// explainer turns a stop into a Failure. It runs the failing event again,
// slowly, so the search itself need record nothing.
type explainer struct {
	*validation
	instance *instance
	stop     *search.Stop
	paths    map[*search.Node][]*search.Node
	misses   []*miss
	fixes    map[string]string // by the key of a miss, for a value that differs only in kind
	attempts int
	brief    bool // only the reasons are wanted
}

// miss is the nearest attempt among those that fail for one reason.
type miss struct {
	key    string
	score  score
	reason Reason
}

// score orders misses: later parts of a sequence, then attempts whose guards
// all hold, then fewer wrong updates or more guards.
type score [3]int

const (
	mostAttempts = 50_000
	mostReasons  = 5
	mostReached  = 4 // states from which the rest of a sequence is tried
)

func (v *validation) newExplainer(in *instance, stop *search.Stop) *explainer {
	return &explainer{
		validation: v, instance: in, stop: stop,
		paths: map[*search.Node][]*search.Node{}, fixes: map[string]string{},
	}
}

func (x *explainer) path(n *search.Node) []*search.Node {
	if x.paths[n] == nil {
		x.paths[n] = x.instance.history.leadingTo(n)
	}
	return x.paths[n]
}

func (x *explainer) failure() *Failure {
	e := x.stop.Event
	f := &Failure{
		Kind: machine.NoStep, File: e.File, Line: e.Line, Event: e.Number, Action: e.Name, Call: loggedCall(x.info, e,
			true),
		Logger: e.Logger, Instance: e.Instance, Source: e.Source, Desc: e.Desc, TraceID: e.TraceID, SpanID: e.SpanID,
		Explanations: x.stop.Count,
	}
	if e.HasClock {
		f.Clock = new(e.Clock)
	}
	if broken := x.stop.Broken; broken != nil {
		f.Kind, f.Property = broken.Kind, broken.Name
	}
	// The verdict is settled. Attempts that the search cut short may not be
	// evaluable, and that must not change it.
	if err := machine.Try(func() { x.gather(f) }); err != nil && len(x.misses) == 0 && len(f.Reasons) == 0 {
		f.Hints = append(f.Hints, "the explanation could not be finished: "+err.Error())
	}
	f.Reasons = append(f.Reasons, x.nearest()...)
	if len(x.misses) > 0 && x.fixes[x.misses[0].key] != "" {
		f.Hints = append(f.Hints, x.fixes[x.misses[0].key])
	}
	f.nameGuard()
	f.Order = x.order()
	return f
}

func (x *explainer) nearest() (reasons []Reason) {
	slices.SortStableFunc(x.misses, func(a, b *miss) int { return slices.Compare(b.score[:], a.score[:]) })
	for _, m := range x.misses[:min(len(x.misses), mostReasons)] {
		reasons = append(reasons, m.reason)
	}
	return reasons
}

func (f *Failure) nameGuard() {
	if len(f.Reasons) == 0 {
		return
	}
	first := f.Reasons[0]
	if f.Kind == machine.Refinement {
		first = f.Reasons[min(1, len(f.Reasons)-1)] // the abstract spec's own guard
	}
	if i := slices.IndexFunc(first.Guards, func(g Guard) bool { return !g.Holds }); i >= 0 {
		f.Guard = first.Guards[i].Text
	}
}

func (x *explainer) gather(f *Failure) {
	e := x.stop.Event
	switch {
	case x.stop.Broken != nil:
		n := x.stop.Breaking
		var from machine.State
		if !n.First && n.Parent != nil {
			from = n.Parent.State
		}
		f.Reasons = explainBroken(x.search.Worker, x.stop.Broken, from, n.State, func(p *machine.Place) *Origin {
			return x.instance.history.originOf(x.info, x.path(n), p)
		})
	case e.Starts == tracefmt.Initial:
		x.explainFirstState()
	default:
		for _, from := range x.stop.Arrivals {
			for _, way := range e.Ways {
				x.explainWay(x.search.Walk(from, e, way), from, from.State, 0)
			}
		}
		if !x.brief {
			f.WouldFit = x.wouldFit()
		}
	}
}

func explainBroken(w machine.Worker, b *machine.Broken, from, to machine.State,
	origin func(*machine.Place) *Origin) (reasons []Reason) {
	if b.Kind == machine.Liveness {
		return []Reason{{Title: b.Name + " does not hold"}}
	}
	for i, r := range w.ExplainBroken(b, from, to) {
		title := b.Name + " does not hold"
		if i > 0 {
			title = "the nearest abstract step, " + formatCall(r.Name, nil, r.Args) + ", is not enabled"
		}
		reasons = append(reasons, publish(title, r, origin))
	}
	return reasons
}

func publish(title string, r machine.Reason, origin func(*machine.Place) *Origin) Reason {
	const mostReads = 12
	reason := Reason{Title: title, File: r.Pos.File, Line: r.Pos.Line}
	for _, g := range r.Guards {
		guard := Guard{Text: g.Text, Holds: g.Holds, File: g.Pos.File, Line: g.Pos.Line, Depth: g.Depth}
		for _, read := range g.Reads {
			shown := Read{Text: read.Text, Value: read.Value.Brief(400)}
			if len(guard.Reads) == mostReads || slices.ContainsFunc(guard.Reads, func(r Read) bool {
				return r.Text == shown.Text && r.Value == shown.Value
			}) {
				continue
			}
			if origin != nil {
				shown.SetBy = origin(read.Place)
			}
			guard.Reads = append(guard.Reads, shown)
		}
		reason.Guards = append(reason.Guards, guard)
	}
	return reason
}

// offer keeps a miss if it is the nearest of its kind.
func (x *explainer) offer(key string, s score, reason func() Reason) {
	i := slices.IndexFunc(x.misses, func(m *miss) bool { return m.key == key })
	if i < 0 {
		x.misses = append(x.misses, &miss{key, s, reason()})
	} else if m := x.misses[i]; slices.Compare(s[:], m.score[:]) > 0 {
		m.score, m.reason = s, reason()
	}
}

func (x *explainer) offerText(s score, format string, args ...any) {
	title := fmt.Sprintf(format, args...)
	x.offer(title, s, func() Reason { return Reason{Title: title} })
}

// explainAction offers each attempt at q, and returns a few states it reaches.
func (x *explainer) explainAction(
	base *search.Node, from machine.State, q *machine.Query, done int,
) (reached []machine.State) {
	origin := x.originIn(base, from)
	titled := func(a *machine.Attempt, key, ending string) Reason {
		r := a.Reason()
		x.fixes[key] = argumentFix(r)
		name := r.Name
		if len(q.Args) < len(r.Args) || q.Action == machine.AnyAction { // say what the search filled in
			name = formatCall(r.Name, nil, r.Args)
		}
		return publish(name+ending, r, origin)
	}
	x.search.Worker.Explain(from, q, func(a *machine.Attempt) bool {
		name := x.info.Actions[a.Action].Name
		if key := name + "\x00" + a.Failed; a.Asserted {
			x.offer(key, score{done, 1, 0}, func() Reason { return titled(a, key, " fails an assertion") })
		} else if a.Failed != "" {
			x.offer(key, score{done, 0, a.Held}, func() Reason { return titled(a, key, " is not enabled") })
		} else if c := compare(x.info, q, a.Next); len(c.diffs) > 0 {
			x.offer(key, score{done, 1, -weight(c.diffs)}, func() Reason {
				reason := titled(a, key, " is enabled, but does not make the logged updates")
				reason.Diffs, x.fixes[key] = c.diffs, c.fix
				return reason
			})
		} else if len(reached) < mostReached {
			reached = append(reached, slices.Clone(a.Next))
		}
		x.attempts++
		return x.attempts < mostAttempts
	})
	return reached
}

func (x *explainer) explainFirstState() {
	q := &machine.Query{Logs: x.search.FirstLogs(x.stop.Event), Matcher: &x.info.Matcher, Lenient: true}
	x.search.Worker.Init(q, func(s machine.State) bool {
		against := *q
		against.Base = s
		c := compare(x.info, &against, s)
		x.offer("", score{0, 0, -weight(c.diffs)}, func() Reason {
			x.fixes[""] = c.fix
			return Reason{Title: "the first state is no initial state", Diffs: c.diffs}
		})
		x.attempts++
		return x.attempts < mostAttempts
	})
}
