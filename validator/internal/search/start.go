package search

import (
	"github.com/tlatrace/tlatrace/internal/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// firstNodes returns the states in which a run can start, given its first event.
func (c *Context) firstNodes(e *event.Event) (nodes []*Node) {
	q := &machine.Query{Matcher: &c.Info.Matcher}
	if e.Starts == tracefmt.Initial {
		q.Logs = c.FirstLogs(e)
	}
	var seen machine.StateSet
	c.Worker.Init(q, func(s machine.State) bool {
		if seen.Index(s) >= 0 {
			return true
		}
		c.spend()
		n := newNode(s)
		seen.Add(n.State)
		initial := n.State
		n.First, n.Action, n.initial, n.residuals = true, event.Stutter, &initial, c.monitor.start()
		if e.Starts != "" {
			n.Event = e
		}
		nodes = append(nodes, n)
		return e.Starts != tracefmt.MidRun
	})
	if q.Unlisted != "" && (len(nodes) == 0 || !q.Pins()) {
		panic(e.Pos().Errorf("the initial value of %s ranges over an infinite set; log the first state, or bound the set", q.Unlisted))
	}
	if len(nodes) == 0 && e.Starts != tracefmt.Initial {
		panic(e.Pos().Errorf("%s has no initial state with these constants", c.Info.Name))
	}
	if e.Starts == tracefmt.MidRun {
		nodes[0].State = c.loggedState(e, nodes[0].State)
	}
	return nodes
}

// loggedState reads a state from the middle of a run. An initial state shows
// which plain arrays are sets.
func (c *Context) loggedState(e *event.Event, initial machine.State) machine.State {
	state := make(machine.State, len(initial))
	for i, log := range c.FirstLogs(e) {
		if len(log.Updates) == 0 || match.OnlyObserves(log.Updates) && len(log.Updates[0].Path) > 0 {
			panic(e.Pos().Errorf("a run that starts midway must log every variable, and %s is not logged", c.Info.Vars[i]))
		}
		var misfit *match.Misfit
		if state[i], misfit = c.Info.Matcher.Apply(log.Updates, match.Sides{Initial: initial[i], Current: initial[i]}); misfit != nil {
			panic(e.Pos().Errorf("%s%v", c.Info.Vars[i], misfit))
		}
	}
	return state
}
