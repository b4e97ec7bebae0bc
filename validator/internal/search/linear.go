package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Linear searches the explanations of one instance's events, in their order.
type Linear struct {
	Stop Stop
	// Trust, if it is Guessed, lets old choices be dropped untried. A failure that
	// one of them might have avoided then ends the search with [Late].
	Trust Trust

	c *Context
	// frames has one entry for each event back to the oldest open choice.
	frames []*frame
	spare  *frame
	window int
	fed    int
	holds  bool // it settles nothing
	// mentioned is the number of the last event that names each symmetric value.
	mentioned map[value.Value]int
	scanned   int
	usesInit  bool

	// Of the frames that were dropped with a choice open: whether it was lost, how
	// many in a row there were, and the variables that it may have left differing.
	guessed bool
	carried int
	open    variables
	// Of the newest event: the states spent before it, how many more it may cost
	// before the next rescue, and whether nothing can get past it.
	began, patience int
	hopeless        bool
}

// frame holds the explanations that end with one event.
type frame struct {
	number  int // how many events were fed up to that one
	current *Node
	pending []*Node
	cursor  cursor // makes more, from the frame before
	dead    *machine.StateSet
}

// NewLinear returns a search that has seen no event.
func (c *Context) NewLinear() *Linear { return &Linear{c: c, window: cmp.Or(c.Window, 2048)} }

// Resume returns a search that goes on from n alone.
func (c *Context) Resume(n *Node) *Linear {
	l, start := c.NewLinear(), *n
	start.Parent = nil
	l.frames = []*frame{{current: &start}}
	return l
}

// Head returns the explanation in hand, which is not yet settled.
func (l *Linear) Head() *Node {
	if len(l.frames) == 0 {
		return nil
	}
	if len(l.Stop.Arrivals) > 0 && l.frames[len(l.frames)-1].current == nil {
		return l.Stop.Arrivals[0]
	}
	return l.frames[len(l.frames)-1].current
}

// Open returns how many explanations wait to be tried.
func (l *Linear) Open() (n int) {
	for _, f := range l.frames {
		n += len(f.pending)
	}
	return n + 1
}

// Mentions calls visit with each value in the events that may be taken again.
func (l *Linear) Mentions(visit func(value.Value)) {
	for _, f := range l.frames {
		if e := f.cursor.event; e != nil {
			e.Mentions(visit)
		}
	}
}

// Feed reports whether some explanation gets past e. After false, Stop says why.
func (l *Linear) Feed(e *event.Event) bool {
	l.fed++
	if !l.holds {
		l.trim() // first, so that what it finds broken is not laid at e
	}
	l.Stop.moveTo(e)
	l.usesInit = l.usesInit || usesInit(e)
	if l.frames == nil {
		l.frames = []*frame{{pending: l.c.firstNodes(e)}}
		slices.Reverse(l.frames[0].pending)
		l.open = differing(l.frames[0].pending)
		if e.Starts != "" {
			l.frames[0].number = l.fed
		}
		if !l.run(0, nil) || e.Starts != "" {
			return l.frames[0].current != nil
		}
		l.Stop.moveTo(e) // a good first state exists, so a bad one is no failure
	} else if e.Starts != "" {
		panic(e.Pos().Errorf("only the first event of a run can give its first state"))
	}
	f := l.spare
	if l.spare = nil; f == nil {
		f = &frame{}
	}
	*f = frame{number: l.fed, pending: f.pending[:0]}
	from := l.frames[len(l.frames)-1].current
	f.cursor.reset(from, e)
	l.Stop.arrive(from)
	l.frames = append(l.frames, f)
	l.began, l.patience = l.c.States, 0
	if l.run(len(l.frames)-1, nil) {
		return true
	}
	if l.guessed && !l.hopeless && !l.failsAnyway() {
		late(e, Assumed)
	}
	return false
}

// Finish reports whether an explanation of all the events has the temporal
// properties, taking the run as ended.
func (l *Linear) Finish() bool {
	ends := func(n *Node) bool { return l.c.ends(n, &l.Stop) }
	last := len(l.frames) - 1
	l.Stop.moveTo(l.Stop.Event)
	head := l.frames[last].current
	if ends(head) {
		return true
	}
	liveness := l.Stop.Broken
	l.patience = math.MaxInt // the event fits
	l.bury(last)
	if l.run(last, ends) {
		return true
	}
	if l.guessed {
		late(l.Stop.Event, Assumed)
	}
	l.Stop.Broken, l.Stop.Breaking, l.Stop.Arrivals = liveness, head, []*Node{head}
	return false
}

func (c *Context) ends(n *Node, stop *Stop) bool {
	name := c.unmetAtEnd(n)
	if name != "" {
		stop.Broken, stop.Breaking = &machine.Broken{Kind: machine.Liveness, Name: name}, n
	}
	return name == ""
}

// run goes on from frame i until the last frame has an explanation.
func (l *Linear) run(i int, accept func(*Node) bool) bool {
	last := len(l.frames) - 1
	for {
		f := l.frames[i]
		switch f.current = l.next(f); {
		case f.current == nil && (i == 0 || l.hopeless):
			return false
		case f.current == nil:
			i--
			l.bury(i)
		case i < last:
			if i++; i == last {
				l.Stop.arrive(f.current)
			}
			l.frames[i].cursor.reset(f.current, l.frames[i].cursor.event)
		case accept == nil || accept(f.current):
			return true
		default:
			l.bury(i)
		}
	}
}

// next returns an explanation of f's event that has not been tried.
func (l *Linear) next(f *frame) *Node {
	for {
		for len(f.pending) == 0 {
			if l.c.States > l.began && f == l.frames[len(l.frames)-1] && len(l.frames) > 1 {
				if l.rescue(); len(f.pending) > 0 {
					break
				}
			}
			if f.cursor.phase == exhausted || l.hopeless {
				return nil
			}
			f.pending = l.c.more(&f.cursor, f.pending, &l.Stop)
			slices.Reverse(f.pending)
		}
		last := len(f.pending) - 1
		n := f.pending[last]
		f.pending[last], f.pending = nil, f.pending[:last]
		if (f.dead == nil || f.dead.Index(l.key(f, n)) < 0) && l.c.passes(n, &l.Stop, nil) {
			return n
		}
	}
}

// bury records that the explanation in hand at frame i leads nowhere.
func (l *Linear) bury(i int) {
	f := l.frames[i]
	if f.dead == nil {
		f.dead = &machine.StateSet{}
	}
	f.dead.Add(l.key(f, f.current))
}

// key is what decides whether n gets past the newest event. Symmetric values
// that no event from f to that one names can be renamed freely: if a state
// stops on the way, so does each renaming of it.
func (l *Linear) key(f *frame, n *Node) machine.State {
	key := n.key(l.usesInit)
	// What a property still asks of each value cannot be renamed with the state.
	if l.c.Plain || len(l.c.Info.Temporal) > 0 || l.c.Info.Asymmetric != nil && l.c.Info.Asymmetric.Load() {
		return key
	}
	if l.c.symmetry == nil {
		l.c.symmetry = newSymmetry(l.c.Info.Alike())
	}
	if len(l.c.symmetry.class) == 0 {
		return key
	}
	l.scanMentions()
	return l.c.symmetry.canonical(key, func(v value.Value) bool { return l.mentioned[v] <= f.number })
}

func (l *Linear) scanMentions() {
	if l.mentioned == nil {
		l.mentioned = map[value.Value]int{}
	}
	first := len(l.frames)
	for first > 0 && l.frames[first-1].number > l.scanned {
		first--
	}
	for _, f := range l.frames[first:] {
		if e := f.cursor.event; e != nil {
			l.c.symmetry.named(e, func(v value.Value) { l.mentioned[v] = f.number })
		}
		l.scanned = f.number
	}
}

func usesInit(e *event.Event) bool {
	for _, v := range e.Vars {
		if slices.ContainsFunc(v.Updates, func(u tracefmt.Update) bool { return u.Op == "Init" || u.Op == "InitRec" }) {
			return true
		}
	}
	return slices.ContainsFunc(e.Computed, func(u terms.Update) bool { return u.Op == "Init" || u.Op == "InitRec" })
}
