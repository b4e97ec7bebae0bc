package validator

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// lookBack adds to a rejection what the failing event alone does not show: how the
// other explanations ended, and what would have let the run go on. It searches
// again, within a fixed number of states, and says nothing of what it cannot finish.
func (v *validation) lookBack() {
	in, f := v.first, v.result.Failure
	if f == nil || in.linear == nil || in.stop.Broken != nil || len(in.stop.Arrivals) == 0 ||
		in.stop.Event.Starts != "" {
		return
	}
	path := in.history.leadingTo(in.stop.Arrivals[0])
	others := v.otherWays(path, in.stop.Event)
	if cut := others.Cut; cut != nil {
		_ = machine.Try(func() { v.explainCut(f, path, cut) })
	} else if len(f.Hints) == 0 {
		f.Hints = v.bridgeHint(in.stop)
	}
	for _, end := range others.Ended {
		_ = machine.Try(func() { v.explainEnd(f, path, end) })
	}
}

// sideSearch returns a context for a search whose outcome changes no verdict.
func (v *validation) sideSearch(adjust func(*search.Config)) *search.Context {
	config := v.search.Config
	config.Settle, config.Tick, config.MaxStates = nil, nil, 10_000
	adjust(&config)
	return search.NewContext(v.ctx, v.search.Worker, config)
}

// otherWays looks as far back along path, which is newest first, as it can afford.
func (v *validation) otherWays(path []*search.Node, failing *event.Event) (others search.Others) {
	hadChoices := v.search.Hidden > 0 || slices.Max(append(slices.Clone(v.search.VarChoices), 0)) > 0
	for _, steps := range []int{4, 32, 256, len(path)} {
		if steps > 256 && !hadChoices {
			break
		}
		c := v.sideSearch(func(*search.Config) {})
		if machine.Try(func() { others = c.Others(path[:min(steps, len(path))], failing) }) != nil ||
			steps >= len(path) {
			break
		}
	}
	return others
}

func (v *validation) explainCut(f *Failure, path []*search.Node, cut *search.Cut) {
	var from machine.State
	where := "in its first state"
	if n := cut.Breaking; !n.First {
		from, where = n.Parent.State, "at "+n.Event.Pos().String()
	}
	reasons := explainBroken(v.search.Worker, cut.Broken, from, cut.Breaking.State, nil)
	reasons[0].Title = fmt.Sprintf("another explanation%s would fit this event, but breaks %s %s",
		v.contrast(path, cut.Breaking), cut.Broken.Name, where)
	f.Reasons = append(f.Reasons, reasons...)
	f.Hints = append(f.Hints, fmt.Sprintf("if the program took that way, its fault is to break %s %s", cut.Broken.Name,
		where))
}

func (v *validation) explainEnd(f *Failure, path []*search.Node, end search.Ending) {
	x := v.newExplainer(v.first, &search.Stop{Event: end.Event})
	x.paths[end.Last] = []*search.Node{} // it is no part of the history, so no value has an origin
	for _, way := range end.Event.Ways {
		x.explainWay(v.search.Walk(end.Last, end.Event, way), end.Last, end.Last.State, 0)
	}
	if reasons := x.nearest(); reasons != nil {
		reasons[0].Title = fmt.Sprintf("another explanation%s ended at %s: %s",
			v.contrast(path, end.Last), end.Event.Pos(), reasons[0].Title)
		f.Reasons = append(f.Reasons, reasons[0])
	}
}

// contrast says how n differs from the state that path has after the same event.
func (v *validation) contrast(path []*search.Node, n *search.Node) string {
	const most = 2
	i := slices.IndexFunc(path, func(ours *search.Node) bool { return ours.Event == n.Event && !ours.Hidden })
	if i < 0 {
		return ""
	}
	var c comparison
	for k, name := range v.info.Vars {
		c.add(name, path[i].State[k], n.State[k])
	}
	var parts []string
	for _, d := range c.diffs {
		if len(parts) < most && d.Logged != absent && len(d.Logged) <= 40 {
			parts = append(parts, d.Path+" = "+d.Logged)
		}
	}
	if parts == nil {
		return ""
	}
	return ", with " + strings.Join(parts, " and ") + ","
}

// bridgeHint looks for a few unlogged steps after which the failing event would pass.
func (v *validation) bridgeHint(stop *search.Stop) []string {
	const most = 3
	for more := 1; more <= most; more++ {
		var calls []string
		err := machine.Try(func() {
			l := v.sideSearch(func(c *search.Config) {
				c.Hidden, c.HiddenAre, c.Complete, c.Record, c.MaxStates = c.Hidden+more, nil, nil, true, 2000
			}).Resume(stop.Arrivals[0])
			if !l.Feed(stop.Event) {
				return
			}
			for n := l.Head(); n.Parent != nil; n = n.Parent {
				if n.Hidden {
					calls = slices.Insert(calls, 0, callOf(v.info, n))
				}
			}
		})
		if calls != nil {
			return []string{fmt.Sprintf("it would pass after %s: %s; is a line missing?",
				diag.Count(len(calls), "unlogged step"), strings.Join(calls, ", "))}
		}
		if err != nil {
			break
		}
	}
	return nil
}
