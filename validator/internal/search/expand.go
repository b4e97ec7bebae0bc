package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// firstBatch is how many successors are made before one is tried. Usually the
// first will do, and the rest are never made.
const firstBatch = 3

// mostRepeats is how many choices that lead to known successors also end that batch.
const mostRepeats = 16

// cursor makes the ways in which one explanation can take an event: first with
// no hidden step, then with one, and so on.
type cursor struct {
	event     *event.Event
	layer     []*Node // the explanation, after hidden unlogged steps
	hidden    int
	phase     phase
	passed    *machine.StateSet // states of the layers so far
	footprint *footprint
	start     [1]*Node
}

type phase int

const (
	exhausted phase = iota
	unstarted
	cutShort
	layerDone
)

func (cur *cursor) reset(from *Node, e *event.Event) {
	*cur = cursor{event: e, phase: unstarted}
	cur.start[0] = from
	cur.layer = cur.start[:]
}

// more appends the cursor's next batch to into. The batch may be empty, and may
// repeat earlier ones.
func (c *Context) more(cur *cursor, into []*Node, stop *Stop) []*Node {
	if cur.phase == layerDone {
		c.hideOneMore(cur, stop)
	}
	limit := 0
	if cur.phase == unstarted && !c.Plain && cur.footprint == nil {
		limit = firstBatch
	}
	base := len(into)
	col := &c.collector
	*col = collector{found: into, base: base, limit: limit, footprint: cur.footprint}
	for _, from := range cur.layer {
		for _, way := range cur.event.Ways {
			c.follow(from, cur.event, way, stop)
		}
	}
	switch {
	case col.full():
		cur.phase = cutShort
	case cur.hidden < c.Hidden && len(cur.layer) > 0:
		cur.phase = layerDone
	default:
		cur.phase = exhausted
	}
	c.blame(cur.event, col.found[base:])
	return col.found
}

var anyAction = []int{machine.AnyAction}

func (c *Context) hiddenActions() []int {
	if c.HiddenAre == nil {
		return anyAction
	}
	return c.HiddenAre
}

func (c *Context) hideOneMore(cur *cursor, stop *Stop) {
	if cur.passed == nil {
		cur.passed = &machine.StateSet{}
		cur.passed.Add(cur.layer[0].key(false))
	}
	var layer []*Node
	listed := stop.Unlisted == ""
	for _, from := range cur.layer {
		c.collector = collector{footprint: cur.footprint}
		for _, action := range c.hiddenActions() {
			c.query = machine.Query{Action: action, Logs: c.Complete, Base: from.State, WantArgs: true}
			c.ask(from, cur.event, stop)
		}
		for _, n := range c.collector.found {
			n.Hidden = true
			if key := n.key(false); cur.passed.Index(key) < 0 && c.keepsOrTouches(n, stop, cur.footprint) {
				cur.passed.Add(key)
				layer = append(layer, n)
			}
		}
	}
	if listed {
		stop.UnlistedHidden = stop.Unlisted != ""
	}
	cur.layer, cur.hidden = layer, cur.hidden+1
}

// keepsOrTouches is keeps. Whether a property breaks may depend on any variable,
// so an event that is seen to break one commutes with no other.
func (c *Context) keepsOrTouches(n *Node, stop *Stop, f *footprint) bool {
	if c.keeps(n, stop) {
		return true
	}
	if f != nil {
		f.readAll(n.State)
	}
	return false
}

// ask collects the steps that fit c.query.
func (c *Context) ask(from *Node, e *event.Event, stop *Stop) {
	q, col := &c.query, &c.collector
	q.Matcher = &c.Info.Matcher
	col.from, col.event, col.matched = from, e, false
	pins, known := q.Pins(), len(col.found)
	col.onlyOne = pins && !c.Plain && q.LeadsOneWay()
	if q.Action != event.Stutter {
		if col.footprint != nil {
			col.footprint.learn(func(into *machine.Footprint) { c.Worker.Touch(from.State, q, into) })
		}
		c.Worker.Next(from.State, q, c.collect)
		if q.Unlisted != "" && q.OnlyOpen && !pins && c.LoggedValues != nil {
			q.Hints = c.valuesInPlay(from)
			c.Worker.Next(from.State, q, c.collect)
		}
	}
	nameless := q.Action == machine.AnyAction && len(q.Args) == 0 && len(q.Bind) == 0
	if q.Action == event.Stutter || nameless && !col.full() {
		stays := len(q.Bind) == 0
		for i := 0; i < len(from.State) && stays; i++ {
			stays = q.Fits(i, from.State[i])
		}
		if stays {
			c.collectStep(&machine.Step{Action: event.Stutter, Next: from.State})
		}
	}
	for _, n := range col.found[known:] { // only now, as the worker was busy
		n.residuals = c.monitor.step(c.Worker, from.residuals, from.State, n.State)
		n.residuals = c.monitor.trail(n.residuals, e, from.State, n.State)
	}
	if q.Unlisted != "" && !q.OnlyOpen && (!pins || !col.matched) && stop.Unlisted == "" {
		stop.Unlisted, stop.UnlistedAt = q.Unlisted, e
	}
}

// valuesInPlay stands in for a set of all values. The spec can tell values
// apart only by equality, so those in the state, those still to be logged, and
// two others are all that can matter.
func (c *Context) valuesInPlay(from *Node) []value.Value {
	if c.openValues == nil {
		c.openValues = append(c.LoggedValues(), value.String("unlogged-1"), value.String("unlogged-2"))
	}
	all := slices.Clone(c.openValues)
	for _, v := range from.State {
		match.Walk(v, func(e value.Value) {
			if e.Kind() <= value.KindModel {
				all = append(all, e)
			}
		})
	}
	return value.Set(all...).Elems()
}

// collector gathers distinct successors.
type collector struct {
	found       []*Node
	base, limit int
	repeats     int
	wanted      func(machine.State) bool // if not nil, other steps are passed over
	seen        *machine.StateSet
	footprint   *footprint

	from             *Node
	event            *event.Event
	onlyOne, matched bool
}

func (col *collector) full() bool {
	return col.limit > 0 && (len(col.found)-col.base >= col.limit || col.repeats >= mostRepeats)
}

func (c *Context) collectStep(step *machine.Step) bool {
	col := &c.collector
	if col.matched = true; col.wanted != nil && !col.wanted(step.Next) {
		return true
	}
	batch := col.found[col.base:]
	if len(batch) > 8 && col.seen == nil {
		col.seen = &machine.StateSet{}
		for _, n := range batch {
			col.seen.Add(n.State)
		}
	}
	// Steps from different states are kept apart: one may break a refinement
	// that the other keeps.
	isSame := func(n *Node) bool { return n.Parent == col.from && n.State.Equal(step.Next) }
	if (col.seen == nil || col.seen.Index(step.Next) >= 0) && slices.ContainsFunc(batch, isSame) {
		col.repeats++
		return !col.full()
	}
	c.spend()
	n := newNode(step.Next)
	n.Parent, n.Event, n.initial = col.from, col.event, col.from.initial
	n.Action, n.Branches, n.Named = step.Action, step.Branches, int32(c.query.Action)
	if c.query.WantArgs {
		n.Args, n.Bind = slices.Clone(step.Args), slices.Clone(step.Bind)
	}
	if col.found = append(col.found, n); col.seen != nil {
		col.seen.Add(n.State)
	}
	return !col.onlyOne && !col.full()
}

func newNode(state machine.State) *Node {
	if len(state) > 4 {
		return &Node{State: slices.Clone(state)}
	}
	both := &struct {
		Node
		room [4]value.Value
	}{}
	both.State = append(both.room[:0:len(state)], state...)
	return &both.Node
}

// passes checks all the steps of n's event.
func (c *Context) passes(n *Node, stop *Stop, f *footprint) bool {
	if !n.First && !n.checked && n.Parent.Inner && !c.passes(n.Parent, stop, f) {
		return false
	}
	return c.keepsOrTouches(n, stop, f)
}

// blame counts what, if logged, would have told siblings apart.
func (c *Context) blame(e *event.Event, siblings []*Node) {
	for i := 1; i < len(siblings); i++ {
		n := siblings[i]
		for v := range n.State {
			if !n.State[v].Equal(siblings[0].State[v]) {
				c.VarChoices[v] += len(n.State) + 1 - differences(n.State, siblings[0].State)
			}
		}
		if e.Name == "" && e.Event.Ways == nil {
			c.NameChoices++
		} else if n.Action >= 0 && len(e.Args) < len(c.Info.Actions[n.Action].Params) {
			c.ArgChoices[n.Action]++
		}
	}
}

func differences(s, t machine.State) (n int) {
	for i := range s {
		if s[i].Hash() != t[i].Hash() {
			n++
		}
	}
	return n
}

// key is all that the future of an explanation depends on.
func (n *Node) key(withInitial bool) machine.State {
	key := n.State
	if n.residuals.IsValid() {
		key = append(slices.Clip(key), n.residuals)
	}
	if withInitial {
		key = append(slices.Clip(key), *n.initial...)
	}
	return key
}
