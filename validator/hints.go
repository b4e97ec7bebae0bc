package validator

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// wouldFit lists calls of the event's action that are enabled, changing as few
// of its arguments as will do. For an unknown action it lists any that fit.
func (x *explainer) wouldFit() (calls []string) {
	e := x.stop.Event
	if len(x.stop.Arrivals) == 0 || e.Event.Ways != nil || e.Ways[0][0].Action == event.Stutter {
		return nil
	}
	from := x.stop.Arrivals[0]
	walk := x.search.Walk(from, e, e.Ways[0])
	if t := walk.Way[0].Terms; t != nil && (t.After != nil || t.Until != nil) || walk.Begin(0, from.State) != nil {
		return nil // the spec alone cannot say what would fit
	}
	queries, _ := walk.Queries(0, from.State)
	if len(queries) != 1 {
		return nil
	}
	logged := queries[0]
	logged.WantArgs, logged.Hints = true, nearIntegers(slices.Concat(logged.Args, from.State))
	try := func(action int, args []value.Value, lenient bool) {
		q := logged
		q.Action, q.Args, q.Lenient = action, args, lenient
		if action == machine.AnyAction || len(args) == 0 { // several infinite sets would multiply the hints
			q.Hints = nil
		}
		steps := 0
		x.search.Worker.Next(from.State, &q, func(s *machine.Step) bool {
			call := formatCall(x.info.Actions[s.Action].Name, nil, s.Args)
			isLogged := s.Action == logged.Action && len(s.Args) >= len(logged.Args) && slices.EqualFunc(logged.Args,
				s.Args[:len(logged.Args)], q.Matcher.Matches)
			if !isLogged && len(calls) < mostReasons && !slices.Contains(calls, call) {
				calls = append(calls, call)
			}
			steps++
			return len(calls) < mostReasons && steps < 1000
		})
	}
	wrongUpdate := slices.ContainsFunc(x.misses, func(m *miss) bool { return m.score[1] > 0 })
	for _, lenient := range []bool{false, true} {
		if logged.Action < 0 || len(calls) > 0 || lenient && wrongUpdate {
			break
		}
		for i := range logged.Args {
			args := slices.Clone(logged.Args)
			args[i] = value.Value{}
			try(logged.Action, args, lenient)
		}
		if len(calls) == 0 && len(logged.Args) > 1 {
			try(logged.Action, nil, lenient)
		}
	}
	if len(calls) == 0 && logged.Action != machine.AnyAction && len(e.Vars) > 0 {
		try(machine.AnyAction, nil, false)
	}
	return calls
}

// nearIntegers suggests members of infinite sets: what the small ones among
// values hold, and the integers just above those.
func nearIntegers(values []value.Value) (hints []value.Value) {
	const small = 4000
	for _, v := range values {
		if len(v.Brief(small)) >= small {
			continue
		}
		match.Walk(v, func(part value.Value) {
			if hints = append(hints, part); part.Kind() == value.KindInt {
				n, _ := part.SmallInt()
				hints = append(hints, value.Range(min(n, 1<<30), min(n, 1<<30)+5).Elems()...)
			}
		})
	}
	return value.Set(slices.DeleteFunc(hints, func(v value.Value) bool { return !v.IsValid() })...).Elems()
}

// nearby is how many events on each side of a failure might be swapped with it.
const nearby = 4

// recent returns the last few steps before the failure, newest first.
func (x *explainer) recent() []*search.Node {
	if len(x.stop.Arrivals) == 0 {
		return nil
	}
	path := x.path(x.stop.Arrivals[0])
	return path[:min(len(path), nearby+1)]
}

// swapHints looks for an order, which Lamport clocks cannot rule out, in which
// the failing event would pass.
func (v *validation) swapHints(in *instance) []string {
	e, config := in.stop.Event, v.search.Config
	config.Settle, config.Tick, config.MaxStates = nil, nil, 10_000
	passes := func(from *search.Node, events []*event.Event) (ok bool) {
		_ = machine.Try(func() { // a hint that cannot be worked out is not given
			l := search.NewContext(v.ctx, v.search.Worker, config).Resume(from)
			ok = !slices.ContainsFunc(events, func(e *event.Event) bool { return !l.Feed(e) })
		})
		return ok
	}
	hint := func(where string, other *event.Event) []string {
		return []string{
			fmt.Sprintf(
				"the event would pass if it came %s %s (%s, by %s); if the two are concurrent, log vector clocks",
				where,
				other.Pos(),
				loggedCall(v.info, other, false),
				cmp.Or(other.Logger, other.File),
			),
		}
	}
	sameLogger := func(a, b *event.Event) bool { return cmp.Or(a.Logger, a.File) == cmp.Or(b.Logger, b.File) }
	for i, later := range in.followed {
		if sameLogger(later, e) || len(in.preceded) == 0 {
			break
		}
		if passes(in.preceded[0], append(slices.Clone(in.followed[:i+1]), e)) {
			return hint("after", later)
		}
	}
	order := []*event.Event{e}
	for i := 1; i < len(in.preceded); i++ {
		earlier := in.preceded[i-1]
		if earlier.Hidden || earlier.Inner || earlier.Event == nil || sameLogger(earlier.Event, e) ||
			in.preceded[i].Inner {
			break
		}
		if order = slices.Insert(order, 1, earlier.Event); passes(in.preceded[i], order) {
			return hint("before", earlier.Event)
		}
	}
	return nil
}
