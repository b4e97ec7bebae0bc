package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// failsLocally reports whether r's deepest level is seen, within some steps, to be
// impassable whatever came before the nth latest op that erases the past.
//
// Each explanation takes that op, and is then in one known state. Of the ops that
// overlap it, any may have been taken by then, so each is allowed to do nothing.
func (s *solver) failsLocally(r *race, nth, steps int) (fails bool) {
	stuck := r.stuck()
	if stuck == nil || r.erases == nil {
		return false
	}
	var eraser *slot
	for i := r.deepest - 1; i >= 0 && nth > 0; i-- {
		if e := r.due[i]; r.erases(e) && s.precedes(e.op, stuck.op) {
			eraser, nth = e, nth-1
		}
	}
	hasTaken := func(start *standing) bool { return slices.Contains(start.taken, eraser.op) }
	if nth > 0 || slices.ContainsFunc(r.starts, hasTaken) {
		return false
	}
	var all horizon
	var ops, due []*op
	for _, e := range r.due[:r.deepest+1] {
		all.add(s.ordering, []*op{e.op})
	}
	for _, e := range r.slots {
		x := e.op
		if e == eraser || s.precedes(x, eraser.op) || all.precedes(s.ordering, x) {
			continue
		}
		if !x.Optional && !s.precedes(eraser.op, x) {
			x = skippable(x)
		}
		ops = append(ops, x)
		at, isDue := slices.BinarySearchFunc(r.due, x.due, func(d *slot, due int) int { return d.due - due })
		if isDue && at <= r.deepest {
			due = append(due, x)
		}
	}
	slices.SortFunc(due, func(a, b *op) int { return a.due - b.due })
	tentatively(func() {
		var starts []*standing
		ways := s.moves.of(s.moves.state(r.starts[0].node), eraser.class)
		for _, way := range s.moves.all[ways.from:ways.to] {
			starts = append(starts, &standing{node: way.node})
		}
		if len(starts) == 0 || eraser.class.breaks {
			return
		}
		p := s.newPart(ops, false)
		if r.list != nil {
			p.list = newList(p)
		}
		local := p.newRace(starts, due, nil)
		for local.stepsLeft = steps; local.found == nil && local.further(); {
		}
		breaks := func(e *slot) bool { return e.class.breaks }
		fails = local.found == nil && local.stepsLeft > 0 && !slices.ContainsFunc(p.slots, breaks)
	})
	if fails {
		r.erasedBy = eraser.op
	}
	return fails
}

// skippable returns an op like e that may also change nothing.
func skippable(e *op) *op {
	stutter := []event.Part{{Step: &tracefmt.Step{Name: tracefmt.Stuttering}, Action: event.Stutter}}
	loose, copied := *e, *e.Event
	copied.Logs = make([]machine.Log, len(e.Logs))
	if copied.Ways = append(slices.Clip(e.Ways), stutter); e.readOnly {
		copied.Ways = [][]event.Part{stutter}
	}
	loose.Event, loose.shared = &copied, nil
	return &loose
}

// erasers returns a test for the ops of p that leave one state, whatever came
// before; or nil. Either they set all of the only variable, or p is plain and has one key.
func (s *solver) erasers(p *part, plain bool) func(*slot) bool {
	logs := func(e *slot) bool {
		return e.Evaluates() || slices.ContainsFunc(e.Logs, func(log machine.Log) bool { return log.Known })
	}
	if s.c.Plain || s.c.Hidden > 0 || len(s.c.Info.Temporal) > 0 || p.tracked || !plain && len(s.c.Info.Vars) > 1 ||
		slices.ContainsFunc(p.slots, logs) {
		return nil
	}
	var key []value.Value // groups are made by hashes
	for _, e := range p.slots {
		for place := range e.class.touched.own.Places() {
			if !plain {
				break
			}
			own := place.Path[:s.keys.depth[place.Var]]
			if key != nil && !slices.EqualFunc(key, own, value.Value.Equal) {
				return nil
			}
			key = own
		}
	}
	return func(e *slot) bool {
		if kind, _ := s.c.accessOf(e.Event); kind != machine.Overwrites || len(e.Ways) > 1 {
			return false
		}
		writes := 0
		for place := range e.class.touched.own.Places() {
			if writes++; plain && len(place.Path) != s.keys.depth[place.Var] || !plain && len(place.Path) > 0 {
				return false
			}
		}
		return writes == 1
	}
}
