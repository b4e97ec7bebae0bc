package alter

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Run is a run that was recorded.
type Run struct {
	trace  *input.Trace
	lines  []input.Line
	events []*tracefmt.Event
	// before counts the events that precede each line. It is nil if a line can affect another's event.
	before []int
}

// NewRun returns the run that a trace recorded while it gave those events.
func NewRun(trace *input.Trace, recording *input.Recording, events []*tracefmt.Event) *Run {
	r := &Run{trace: trace, lines: recording.Paired(events), events: events, before: []int{0}}
	for i, l := range r.lines {
		if joins(l) {
			r.before = nil
			break
		}
		if r.before = append(r.before, r.before[i]); l.Event != nil {
			r.before[i+1]++
		}
	}
	return r
}

func joins(l input.Line) bool {
	return l.Role != mapping.Whole || l.Event != nil && l.Event.Terms != nil && l.Event.Terms.Rule.Remembers
}

// Place returns where a line stands.
func (r *Run) Place(line int) (file string, number int) {
	return r.lines[line].File, r.lines[line].Line
}

func (r *Run) describe(i int) mapping.Description {
	l := r.lines[i]
	switch {
	case r.trace.Mapper != nil:
		return r.trace.Mapper.Describe(l.Text)
	case l.Event == nil:
		return mapping.Description{}
	case l.Event.Starts != "":
		return mapping.Description{JSON: l.Text, Kind: "(the first state)"}
	}
	return mapping.Description{JSON: l.Text, Kind: cmp.Or(l.Event.Name, "(no name)")}
}

// neighbour returns the next line of the same instance, or -1 if a swap with it would change nothing.
// That is so wherever clocks or times, and not the lines' places, give the order.
func (r *Run) neighbour(i int) int {
	const farthest = 1000
	e := r.lines[i].Event
	if e == nil || e.VClock != nil || e.Timed {
		return -1
	}
	for k := i + 1; k < min(len(r.lines), i+farthest); k++ {
		if next := r.lines[k]; next.Event != nil && next.Event.Instance == e.Instance {
			if r.lines[i].Role == next.Role && sameStep(e, next.Event) {
				break
			}
			return k
		}
	}
	return -1
}

func sameStep(a, b *tracefmt.Event) bool {
	if a.Terms != nil && a.Terms.Rule.Evaluates {
		return a.Terms.Line == b.Terms.Line
	}
	return a.Name == b.Name && a.Logger == b.Logger && a.Outcome == b.Outcome &&
		reflect.DeepEqual(a.Step, b.Step) && reflect.DeepEqual(a.Vars, b.Vars) && reflect.DeepEqual(a.Ways, b.Ways)
}

// Copy is the run with its events from From up to To replaced by Events.
type Copy struct {
	From, To int
	Events   []*tracefmt.Event
}

// Apply returns the copy that an alteration makes. The error is that of reading it.
func (r *Run) Apply(a Alteration) (Copy, error) {
	l, end := r.lines[a.Line], a.Line+1
	var instead []input.Line
	switch a.Op {
	case Doubled:
		instead = []input.Line{l, l}
	case Swapped:
		end = r.neighbour(a.Line) + 1
		instead = slices.Clone(r.lines[a.Line:end])
		instead[0], instead[len(instead)-1] = instead[len(instead)-1], instead[0]
	case Changed:
		d := r.describe(a.Line)
		changed, err := r.trace.Reread(l, d.Prefix+d.JSON[:a.field.at]+a.To+d.JSON[a.field.at+len(a.From):])
		if err != nil {
			return Copy{}, err
		}
		instead = []input.Line{changed}
	}
	recounts := l.Event != nil && l.Event.VClock != nil && (a.Op == Dropped || a.Op == Doubled)
	if r.before != nil && !recounts && !slices.ContainsFunc(instead, joins) {
		events, err := r.trace.Rejoin(instead)
		return Copy{r.before[a.Line], r.before[end], events}, err
	}
	lines := slices.Concat(r.lines[:a.Line], instead, r.lines[end:])
	if recounts {
		recount(lines, a.Line, l.Event, len(instead)-1)
	}
	events, err := r.trace.Rejoin(lines)
	isPart := func(l input.Line) bool { return l.Role != mapping.Whole }
	return r.differenceOf(events, isPart(l) || slices.ContainsFunc(lines, isPart)), err
}

// recount corrects the vector clocks after e, which stood at lines[at], was dropped (-1) or doubled (1):
// a program that made that mistake would have counted the events that it logged.
func recount(lines []input.Line, at int, e *tracefmt.Event, by int) {
	own := e.VClock[e.Logger]
	for i, l := range lines {
		isOriginal := i == at && by > 0
		if l.Event != nil && !isOriginal && own > 0 && l.Event.VClock[e.Logger] >= own {
			later := *l.Event
			later.VClock = maps.Clone(later.VClock)
			later.VClock[e.Logger] += by
			lines[i].Event = &later
		}
	}
}

// differenceOf leaves out the events at both ends that are as they were. Unless lines were joined,
// an event follows from little, which is far quicker to compare.
func (r *Run) differenceOf(events []*tracefmt.Event, joined bool) Copy {
	same := func(a, b *tracefmt.Event) bool {
		if a.Line != b.Line || a.File != b.File || a.Text != b.Text {
			return false
		}
		if joined || a.Terms == nil {
			return a == b || reflect.DeepEqual(a, b)
		}
		return a.Terms.Line == b.Terms.Line && a.Terms.Previous == b.Terms.Previous && maps.Equal(a.VClock, b.VClock)
	}
	from, to, end := 0, len(r.events), len(events)
	for from < min(to, end) && same(r.events[from], events[from]) {
		from++
	}
	for from < min(to, end) && same(r.events[to-1], events[end-1]) {
		to, end = to-1, end-1
	}
	return Copy{from, to, events[from:end]}
}
