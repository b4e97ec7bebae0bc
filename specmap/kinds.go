package specmap

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// kinds describes what each variable holds. Go code cannot be read as a module
// can, so it runs the actions, always in the same way, and notes what they write.
func (c *compiled) kinds() []*match.Kinds {
	const mostWalks, idleWalks, stepsPerAction = 200, 8, 12
	s := sampler{
		worker: c.newWorker(context.Background()), random: rand.New(rand.NewPCG(1, 2)),
		kinds: make([]*match.Kinds, len(c.initial)),
	}
	s.note(nil, c.initial)
	furthest := c.initial
	for walk, idle := 0, 0; walk < mostWalks && idle < idleWalks; walk, idle = walk+1, idle+1 {
		now := furthest // what led somewhere new may lead further
		if walk%2 == 0 {
			if now = s.pick(s.worker.Init); now == nil {
				now = c.initial
			}
			s.note(nil, now)
		}
		for range stepsPerAction * len(c.actions) {
			if next := s.step(now, s.random.IntN(len(c.actions))); next != nil {
				if s.note(now, next) {
					furthest, idle = next, 0
				}
				now = next
			}
		}
	}
	return s.kinds
}

type sampler struct {
	worker *worker
	random *rand.Rand
	kinds  []*match.Kinds
}

// note adds what a step changed, and reports whether any of it was new.
func (s *sampler) note(before, after machine.State) (isNew bool) {
	for i, v := range after {
		if before != nil {
			if v = added(before[i], v); !v.IsValid() {
				continue
			}
		}
		wider := s.kinds[i].Or(match.KindsOf(v))
		s.kinds[i], isNew = wider, isNew || wider != s.kinds[i]
	}
	return isNew
}

// added returns next without most of what it shares with old, or nothing if that is all.
func added(old, next value.Value) value.Value {
	switch {
	case old.Equal(next):
		return value.Value{}
	case old.Kind() == value.KindSet && next.Kind() == value.KindSet:
		return next.Minus(old)
	}
	return next
}

func (s *sampler) step(from machine.State, action int) machine.State {
	return s.pick(func(q *machine.Query, yield func(machine.State) bool) {
		q.Action = action
		s.worker.Next(from, q, func(step *machine.Step) bool { return yield(step.Next) })
	})
}

// pick returns one of the first states that list yields, or nil.
func (s *sampler) pick(list func(*machine.Query, func(machine.State) bool)) (picked machine.State) {
	const most = 12
	q := &machine.Query{Matcher: &s.worker.s.c.info.Matcher}
	q.Hints = append(slices.Clone(value.Range(0, 3).Elems()), match.Sample)
	seen := 0
	_ = machine.Try(func() { // an action that fails on these values shows nothing
		list(q, func(state machine.State) bool {
			if seen++; s.random.IntN(seen) == 0 {
				picked = slices.Clone(state)
			}
			return seen < most
		})
	})
	return picked
}
