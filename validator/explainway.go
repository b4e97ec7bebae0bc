package validator

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// explainWay offers the misses of a walk from its step i on, which begins in the state from.
func (x *explainer) explainWay(w *search.Walk, base *search.Node, from machine.State, i int) {
	part := w.Way[i]
	if part.Action == event.Unknown {
		x.offerText(score{i}, "%s is no action of %s%s",
			part.Name, x.info.Name, diag.Suggest(part.Name, x.info.ActionNames()))
		return
	}
	if part.Action >= 0 && len(part.Args) > len(x.info.Actions[part.Action].Params) {
		x.offerText(score{i}, "%s takes %s, and the event gives %d",
			part.Name, diag.Count(len(x.info.Actions[part.Action].Params), "argument"), len(part.Args))
		return
	}
	if unmet := w.Begin(i, from); unmet != nil {
		x.offerUnmet(score{i}, base, part, unmet, "")
		return
	}
	for _, s := range x.explainRepeats(w, base, from, i) {
		if unmet := w.After(i, s); unmet != nil {
			x.offerUnmet(score{i, 2}, base, spanOf(w, i, unmet), unmet, "")
		} else if i < len(w.Way)-1 && x.attempts < mostAttempts {
			x.explainWay(w, base, s, i+1)
		}
	}
}

// spanOf returns step i of a walk, under the names of all the steps that its unmet after spans.
func spanOf(w *search.Walk, i int, unmet *search.Unmet) event.Part {
	part := w.Way[i]
	for _, after := range part.Terms.After {
		if after.Expr != unmet.Expr {
			continue
		}
		var names []string
		for _, step := range w.Way[i-after.Earlier : i+1] {
			names = append(names, cmp.Or(step.Name, "any action"))
		}
		part.Name = strings.Join(names, " then ")
	}
	return part
}

// explainRepeats offers the misses of step i, in each of its repetitions, and returns a few states in which it ends.
func (x *explainer) explainRepeats(
	w *search.Walk, base *search.Node, from machine.State, i int,
) (ends []machine.State) {
	part := w.Way[i]
	if part.Terms == nil || part.Terms.Until == nil {
		return x.explainStep(w, base, from, i, true)
	}
	var seen machine.StateSet
	for round, layer := 1, []machine.State{from}; len(layer) > 0 && x.attempts < mostAttempts; round++ {
		var next []machine.State
		for _, at := range layer {
			ended := false
			for _, s := range x.explainStep(w, base, at, i, false) {
				unmet := w.Until(i, s)
				if ended = ended || unmet == nil; unmet == nil {
					continue
				}
				note := " after " + diag.Count(round, "step")
				if round == part.Terms.Max {
					note += ", which is its max"
				} else if _, added := seen.Add(s); added && len(next) < mostReached {
					next = append(next, s)
				}
				// The last repetition is the nearest, but less near than one that ends with wrong updates.
				x.offerUnmet(score{i, 1, round - part.Terms.Max - mostAttempts}, base, part, unmet, note)
			}
			if !ended {
				continue
			}
			for _, s := range x.explainStep(w, base, at, i, true) {
				if w.Until(i, s) == nil {
					ends = append(ends, s)
				}
			}
		}
		layer = next
	}
	return ends
}

// explainStep offers the misses of taking step i once, with or without the event's updates, and
// returns a few states that it reaches.
func (x *explainer) explainStep(
	w *search.Walk, base *search.Node, from machine.State, i int, logged bool,
) (reached []machine.State) {
	part := w.Way[i]
	queries, unmet := w.Queries(i, from)
	if unmet != nil {
		x.offerUnmet(score{i}, base, part, unmet, "")
	}
	for _, q := range queries {
		if !logged {
			q.Logs, q.Base, q.Initial = nil, nil, nil
		}
		if part.Action == event.Stutter || part.Action == machine.AnyAction && len(part.Args) == 0 {
			if diffs := differences(x.info, &q, from); len(diffs) > 0 {
				x.offer("stutter", score{i, -1}, func() Reason {
					return Reason{Title: "a step that changes nothing does not fit", Diffs: diffs}
				})
			} else {
				reached = append(reached, from)
			}
		}
		if q.Lenient = true; part.Action != event.Stutter && x.attempts < mostAttempts {
			reached = append(reached, x.explainAction(base, from, &q, i)...)
		}
	}
	return reached
}

// offerUnmet offers a condition of the mapping that is false. The note ends its title.
func (x *explainer) offerUnmet(s score, base *search.Node, part event.Part, unmet *search.Unmet, note string) {
	if unmet.Fault != nil {
		x.offerText(s, "%v", unmet.Fault)
		return
	}
	at, name := unmet.Expr.Pos, cmp.Or(part.Name, "any action")
	x.offer(at.String()+name, s, func() Reason {
		title := fmt.Sprintf("the mapping's %s for %s is false%s", unmet.Key, name, note)
		if unmet.Key == "pick" {
			title = "the mapping's pick finds no argument for " + name
		}
		why := x.search.Worker.(machine.Evaluator).ExplainFalse(unmet.Expr, unmet.Scene)
		why.Pos = at
		return publish(title, why, x.originIn(base, unmet.Scene.Now))
	})
}

// originIn returns a finder of the events that set the values of s, a state on the way from base.
func (x *explainer) originIn(base *search.Node, s machine.State) func(*machine.Place) *Origin {
	return func(p *machine.Place) *Origin {
		if p != nil && !p.In(s).Equal(p.In(base.State)) {
			return &Origin{Call: "an earlier step of this event"}
		}
		return x.instance.history.originOf(x.info, x.path(base), p)
	}
}
