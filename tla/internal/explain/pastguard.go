package explain

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
)

// An action may test the line only after the spec's own guards, and may tell its events by
// anything, such as a number or a field's presence. So a way that fails is followed on, to see
// whether the guards that depend on nothing but the line would have let it through.

// prospect is what the line makes of a way that has failed.
type prospect int

const (
	unclear  prospect = iota
	declined          // the guard that failed depends on the line alone
	ruledOut          // a later such guard would fail too
	suited            // only the state is against it
)

// onward is what has been seen past a guard that failed.
type onward struct {
	following bool
	prospect  prospect
	way       []reading // the whole of that which had the prospect
}

func (o *onward) isPast() bool { return o != nil && o.following }

// end notes a way that the line has not ruled out.
func (o *onward) end(way []reading, passed bool) {
	if o.prospect == suited {
		return
	}
	o.prospect, o.way = unclear, slices.Clone(way)
	if passed && slices.ContainsFunc(way, func(read reading) bool { return read.selects && read.line.Line > 0 }) {
		o.prospect = suited
	}
}

// lookPast follows the way past its last guard, which failed, and adds to it what the rest would read.
func (r *reader) lookPast(f *expr.Frame, rest func() bool) {
	o, failed, cells := r.ahead, r.way[len(r.way)-1], slices.Clone(f.Cells)
	*o = onward{following: true, prospect: ruledOut}
	if !r.w.Onward(rest) {
		o.end(r.way, false)
	}
	copy(f.Cells, cells) // the guard has yet to be taken apart
	if o.following = false; o.way != nil {
		r.way = o.way
	}
	if failed.selects {
		o.prospect = declined
	}
}

// pass takes the last guard of a way that has failed already.
func (r *reader) pass(holds bool, rest func() bool) bool {
	o, read := r.ahead, r.way[len(r.way)-1]
	if holds || !read.selects && read.refuses == nil {
		return rest() && o.prospect != suited
	}
	if o.way == nil {
		o.way = slices.Clone(r.way)
	}
	return r.w.Spent < r.deadline+explanationBudget
}

// narrow drops the misses that a line cannot mean, where there is one that it can.
func (r *reader) narrow() {
	meant := slices.DeleteFunc(slices.Clone(r.misses), func(m *miss) bool {
		return m.prospect != suited || m.Fit <= machine.Silent
	})
	r.misses = slices.DeleteFunc(r.misses, func(m *miss) bool {
		return m.Fit != machine.Silent && slices.ContainsFunc(meant, func(better *miss) bool {
			isRival := m.Fit == machine.SameEvent && !better.liesIn(m)
			return m.Line == better.Line && (m.prospect == ruledOut || m.prospect == declined && !isRival)
		})
	})
}

// liesIn reports whether m's way had reached the action at which the other ended, or a part of it.
func (m *miss) liesIn(other *miss) bool {
	for s := m.site; s != nil; s = s.Parent {
		if s == other.site {
			return true
		}
	}
	return other.site == nil
}
