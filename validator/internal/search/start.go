package search

import (
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// firstNodes returns the states in which a run can start, given its first event.
func (c *Context) firstNodes(e *event.Event) (nodes []*Node) {
	if e.Starts == tracefmt.MidRun {
		state, initial := machine.ReadMidrun(c.Worker, c.Info, c.FirstLogs(e), e.Pos())
		return []*Node{c.firstNode(e, state, initial)}
	}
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
		n := c.firstNode(e, s, nil)
		seen.Add(n.State)
		nodes = append(nodes, n)
		return true
	})
	if q.Unlisted != "" && (len(nodes) == 0 || !q.Pins()) {
		panic(e.Pos().Errorf(
			"the initial value of %s ranges over an infinite set; log the first state, or bound the set", q.Unlisted))
	}
	if len(nodes) == 0 && e.Starts != tracefmt.Initial {
		panic(e.Pos().Errorf("%s has no initial state with these constants", c.Info.Name))
	}
	return nodes
}

// firstNode starts a run in s, which unless initial is given is its initial state.
func (c *Context) firstNode(e *event.Event, s, initial machine.State) *Node {
	n := newNode(s)
	if initial == nil {
		initial = n.State
	}
	n.First, n.Action, n.initial, n.residuals = true, event.Stutter, &initial, c.monitor.start()
	if e.Starts != "" {
		n.Event = e
	}
	return n
}
