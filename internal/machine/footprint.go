package machine

import (
	"iter"
	"slices"

	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Footprint is all that an event has been seen to read and write. Two events
// whose footprints do not conflict commute.
type Footprint struct {
	reads, writes []touch
	// Growth counts the additions that said something new.
	Growth int
}

// touch is a place. If its keys are logged ones, it is every place that they may stand for.
type touch struct {
	Place
	logged bool
	blurs  []uint64 // of each key
}

// Read adds a place that was read.
func (f *Footprint) Read(variable int, path ...value.Value) { f.add(&f.reads, variable, path, false) }

// Write adds a place that was written.
func (f *Footprint) Write(variable int, path ...value.Value) { f.add(&f.writes, variable, path, false) }

// ReadLogged is Read for a path whose keys are as a trace gives them.
func (f *Footprint) ReadLogged(variable int, path ...value.Value) {
	f.add(&f.reads, variable, path, true)
}

// WriteLogged is Write for such a path.
func (f *Footprint) WriteLogged(variable int, path ...value.Value) {
	f.add(&f.writes, variable, path, true)
}

func (f *Footprint) add(to *[]touch, variable int, path []value.Value, logged bool) {
	const most = 256 // past this a coarse footprint is cheaper than a fine one
	if logged {
		if i := slices.IndexFunc(path, match.HasNull); i >= 0 {
			path = path[:i]
		}
	}
	t := touch{Place: Place{variable, path}, logged: logged && len(path) > 0}
	for i := range *to {
		if (*to)[i].covers(&t) {
			return
		}
	}
	if len(*to) > most {
		t.Path, t.logged = nil, false
	}
	kept := touch{Place{variable, slices.Clone(t.Path)}, t.logged, make([]uint64, len(t.Path))}
	for i, key := range t.Path {
		kept.blurs[i] = match.Blur(key)
	}
	*to = append(slices.DeleteFunc(*to, func(old touch) bool { return kept.covers(&old) }), kept)
	f.Growth++
}

func (t *touch) covers(u *touch) bool {
	n := len(t.Path)
	return t.Var == u.Var && n <= len(u.Path) && (t.logged || !u.logged || n == 0) &&
		slices.EqualFunc(t.Path, u.Path[:n], value.Value.Equal)
}

// meets reports whether one of two places may lie within the other.
func (t *touch) meets(u *touch) bool {
	if t.Var != u.Var {
		return false
	}
	for i := range min(len(t.Path), len(u.Path)) {
		if t.blurs[i] != u.blurs[i] {
			return false
		}
		if a, b := t.Path[i], u.Path[i]; !a.Equal(b) && (!t.logged && !u.logged || !match.MayMeet(a, b)) {
			return false
		}
	}
	return true
}

// Conflicts reports whether one of f and g writes what the other touches.
func (f *Footprint) Conflicts(g *Footprint) bool {
	return overlap(f.writes, g.writes) || overlap(f.writes, g.reads) || overlap(f.reads, g.writes)
}

func overlap(a, b []touch) bool {
	for i := range a {
		for j := range b {
			if a[i].meets(&b[j]) {
				return true
			}
		}
	}
	return false
}

// Places yields each place in f, and whether it was written.
func (f *Footprint) Places() iter.Seq2[Place, bool] {
	return func(yield func(Place, bool) bool) {
		for i, places := range [][]touch{f.reads, f.writes} {
			for _, p := range places {
				if !yield(p.Place, i == 1) {
					return
				}
			}
		}
	}
}
