package search

import (
	"context"
	"fmt"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Node is the last state of an explanation.
type Node struct {
	State  machine.State // nil once it lies too far back to keep
	Parent *Node         // nil for a first state, or once the past is settled
	Event  *event.Event  // the event that the step belongs to, or precedes

	Action   int // event.Stutter for a first state too
	Args     []value.Value
	Bind     []value.Value
	Branches uint64
	Named    int32 // the action that was asked for, which may be a group
	Hidden   bool
	First    bool
	Inner    bool // a step of its event, but not the last

	initial   *machine.State
	residuals value.Value // what each temporal property still asks of the run
	checked   bool
	settled   bool
}

// Config is what all the searches over one trace share.
type Config struct {
	Info      *machine.Info
	Complete  []machine.Log
	Hidden    int   // unlogged steps allowed before each event
	HiddenAre []int // the actions that they may be; nil for any
	MaxStates int
	Record    bool // keep every step, with its arguments
	Plain     bool // take no shortcuts: the reference for tests
	Window    int  // if not 0, a small number that stands for each threshold; for tests
	// Settle receives the steps of the explanation in order, once no other is left.
	Settle func(*Node)
	// LoggedValues returns what the rest of the trace mentions.
	LoggedValues func() []value.Value
	// Tick is called now and then.
	Tick func()
}

// Context holds a Config, and what the searches have spent and learnt.
type Context struct {
	Config
	Worker machine.Worker
	States int
	// VarChoices and ArgChoices count, for each variable and each action, the
	// explanations that were opened because it, or an argument, was not logged.
	VarChoices, ArgChoices []int
	NameChoices            int
	// Taking is the event that a search over orders last asked the spec about.
	Taking *event.Event

	ctx        context.Context
	query      machine.Query
	collector  collector
	collect    func(*machine.Step) bool
	openValues []value.Value
	monitor    monitor
	symmetry   *symmetry
	marks      marker
	ordered    int // how many searches over orders there are
}

// NewContext returns a Context for one goroutine.
func NewContext(ctx context.Context, worker machine.Worker, config Config) *Context {
	c := &Context{Config: config, Worker: worker, ctx: ctx}
	c.VarChoices, c.ArgChoices = make([]int, len(c.Info.Vars)), make([]int, len(c.Info.Actions))
	c.collect = c.collectStep
	c.monitor = newMonitor(c.Info.Temporal)
	return c
}

func (c *Context) spend() {
	if c.States++; c.MaxStates > 0 && c.States > c.MaxStates {
		panic(&machine.Interrupted{Cause: fmt.Errorf("the search passed --max-states %d", c.MaxStates)})
	}
	if c.States%256 != 0 {
		return
	}
	if c.ctx.Err() != nil {
		panic(&machine.Interrupted{Cause: context.Cause(c.ctx)})
	}
	if c.Tick != nil {
		c.Tick()
	}
}

// Stop is what is known of the event that no explanation has got past.
type Stop struct {
	Event    *event.Event
	Arrivals []*Node // some of the explanations that reach it
	Count    int     // how many do
	Broken   *machine.Broken
	Breaking *Node // the step that fits the event but breaks Broken
	// Fault is of a mapping's expression that could not be evaluated. It matters only if nothing else fits.
	Fault *diag.Error
	// Of partly ordered events, Taken counts those of the first arrival, and Next
	// lists some that could follow it.
	Taken int
	Next  []*event.Event

	// Unlisted names what could not be searched fully, at UnlistedAt. If it is
	// set, an explanation may have been missed.
	Unlisted   string
	UnlistedAt *event.Event
	// UnlistedHidden says that it was a hidden step before that event.
	UnlistedHidden bool
}

func (s *Stop) moveTo(e *event.Event) {
	s.Event, s.Arrivals, s.Count, s.Broken, s.Breaking, s.Fault = e, s.Arrivals[:0], 0, nil, nil, nil
}

func (s *Stop) arrive(n *Node) {
	if s.Count++; len(s.Arrivals) < 24 {
		s.Arrivals = append(s.Arrivals, n)
	}
}

// keeps checks a step's properties, once, and notes a break at the stop.
func (c *Context) keeps(n *Node, stop *Stop) bool {
	if n.checked {
		return true
	}
	var from machine.State
	scope := machine.All
	if !n.First {
		from = n.Parent.State
	} else if n.Event != nil && n.Event.Starts == tracefmt.MidRun {
		scope = machine.States
	}
	broken := c.Worker.Check(from, n.State, scope)
	if n.checked = broken == nil; n.checked {
		return true
	}
	// An invariant outranks a refinement, so that the kind does not depend on
	// the order of the search.
	atStop := n.Event == stop.Event && !n.Hidden || n.First && n.Event == nil && stop.Count == 0
	if atStop && (stop.Broken == nil || stop.Broken.Kind != machine.Invariant && broken.Kind == machine.Invariant) {
		stop.Broken, stop.Breaking = broken, n
	}
	return false
}
