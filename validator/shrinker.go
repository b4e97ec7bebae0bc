package validator

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"hash/maphash"
	"maps"
	"math"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// shrinker removes events from a rejected run for as long as the failure stays.
//
// Few events can go alone: without a send, its receive is no step. So each
// removal is followed by a replay that also drops the events which the spec no
// longer allows. That finds the groups with no knowledge of messages. A replay
// only proposes; a whole validation of what is left decides.
//
// Events are known by their index in the run.
type shrinker struct {
	ctx     context.Context
	run     *loaded
	options Options
	// progress is told how many events are left.
	progress func(Progress)

	failure *Failure
	target  int   // the event that is rejected
	setters []int // those that set what the failed guard read, of which one must stay
	strict  bool
	kept    []int // the smallest trace so far
	refused map[uint64]bool
	seed    maphash.Seed
	// confirm, if set, has a last say on each smaller trace.
	confirm func(kept []int) bool
	// wasted counts the events replayed since one was last removed. The work ends
	// at patience, since a trace of which nothing can go takes quadratic time.
	wasted, patience int

	// These serve replays. Events with no rank take no part in one.
	config search.Config
	worker machine.Worker
	rank   map[int]int // the place in an order that explains the events
	looked map[int]*event.Event
}

func newShrinker(ctx context.Context, run *loaded, whole *validation) *shrinker {
	f := whole.result.Failure
	s := &shrinker{
		ctx: ctx, run: run, options: whole.options, failure: f, target: f.Event - 1,
		seed: maphash.MakeSeed(), config: whole.search.Config, worker: run.session.Machine.NewWorker(ctx),
		rank: map[int]int{}, looked: map[int]*event.Event{}, progress: whole.options.Progress,
	}
	// A copy can leave more choices open than the run did. One that is much harder is passed over.
	s.options.Record, s.options.Progress, s.options.MaxStates = false, nil, 4*whole.search.States+20_000
	s.config.Record, s.config.Settle, s.config.Tick, s.config.MaxStates = false, nil, nil, s.options.MaxStates
	s.setStrict(false)

	failing := run.events[s.target]
	inOrder := failing.VClock == nil && !failing.Timed
	for i, e := range run.events {
		if e.Instance == failing.Instance && (i <= s.target || !inOrder) {
			s.kept = append(s.kept, i)
		}
	}
	if s.patience = max(1<<20, 64*len(s.kept)); whole.options.Timeout > 0 {
		s.patience = math.MaxInt
	}
	explained := slices.Clone(s.kept[:len(s.kept)-1])
	if !inOrder {
		explained = s.explainedOrder()
		if !s.accept(append(slices.Sorted(slices.Values(explained)), s.target)) {
			explained = nil // the failure depends on events that no order gets to
		}
	}
	for rank, index := range explained {
		s.rank[index] = rank
		s.looked[index], _ = run.session.Names.Look(run.events[index], index+1) // it has been looked up before
	}
	return s
}

// explainedOrder returns the partly ordered events that the search got past, in the order in which it did.
func (s *shrinker) explainedOrder() (order []int) {
	options := s.options
	options.Record = true
	for _, step := range s.run.check(s.ctx, options, s.copyOf(s.kept)).result.Steps {
		if step.Event != nil && step.State != nil && !step.Hidden && s.kept[step.Number-1] != s.target {
			order = append(order, s.kept[step.Number-1])
		}
	}
	return slices.Compact(order)
}

var errNoProgress = errors.New("nothing could be removed for a long time; give --timeout to try for longer")

// stopped returns the reason if the work must end early.
func (s *shrinker) stopped() error {
	if s.wasted > s.patience {
		return errNoProgress
	}
	return context.Cause(s.ctx)
}

// shrink removes what it can. An event that is left alone, such as a proposal with
// no quorum, tells no story, so then it looks for a short one of how that came about.
func (s *shrinker) shrink() {
	const longestStory = 25
	start := s.kept
	if s.removeAll(); len(s.kept) > 1 {
		return
	}
	alone := s.kept
	s.kept = start
	s.setStrict(true)
	if s.removeAll(); len(s.kept) > longestStory {
		s.kept, s.wasted = alone, 0
	}
	s.setStrict(false)
}

func (s *shrinker) removeAll() {
	for before := 0; before != len(s.kept) && s.stopped() == nil; {
		before = len(s.kept)
		s.removeActors()
		s.removeStretches()
		if before == len(s.kept) {
			s.removePairs()
		}
	}
}

// removeActors tries without each logger, and without all the events that have one name as an argument.
func (s *shrinker) removeActors() {
	groups := map[string][]int{}
	for _, index := range s.kept {
		e := s.run.events[index]
		names := []string{"logger " + cmp.Or(e.Logger, e.File)}
		for _, arg := range e.Args {
			if arg.IsValid() && (arg.Kind() == value.KindString || arg.Kind() == value.KindModel) {
				names = append(names, arg.Text())
			}
		}
		for _, name := range names {
			groups[name] = append(groups[name], index)
		}
	}
	names := slices.Sorted(maps.Keys(groups))
	slices.SortStableFunc(names, func(a, b string) int { return len(groups[b]) - len(groups[a]) })
	const most = 32 // the smaller groups are found sooner as stretches
	for _, name := range names[:min(len(names), most)] {
		s.remove(groups[name]...)
	}
}

// removeStretches tries without each half of the trace, then each quarter, and so on down to single events.
func (s *shrinker) removeStretches() {
	for size := len(s.kept); size > 0; size = min(size/2, len(s.kept)) {
		for start := 0; start < len(s.kept) && s.stopped() == nil; {
			if !s.remove(s.kept[start:min(start+size, len(s.kept))]...) {
				start += size
			}
		}
	}
}

// removePairs finds, in a short trace, events that can go only together, such as one that undoes another.
func (s *shrinker) removePairs() {
	const longest = 40
	for i := 0; i < len(s.kept) && len(s.kept) <= longest; i++ {
		for j := i + 1; j < len(s.kept); j++ {
			if s.remove(s.kept[i], s.kept[j]) || j > i+1 && s.remove(s.kept[i:j+1]...) {
				return
			}
		}
	}
}

// remove reports whether some events, with all that then becomes impossible, could go.
func (s *shrinker) remove(indexes ...int) bool {
	gone := map[int]bool{}
	for _, index := range indexes {
		gone[index] = index != s.target && s.run.events[index].Starts == ""
	}
	rest := slices.DeleteFunc(slices.Clone(s.kept), func(index int) bool { return gone[index] })
	if len(rest) == len(s.kept) || s.stopped() != nil || !s.keepsSetter(rest) {
		return false
	}
	s.wasted += len(rest)
	if machine.Try(func() { s.replay(rest, gone) }) != nil {
		return false
	}
	return s.accept(slices.DeleteFunc(rest, func(index int) bool { return gone[index] }))
}

// replay adds to gone the events that are no longer steps.
func (s *shrinker) replay(indexes []int, gone map[int]bool) {
	order := slices.DeleteFunc(slices.Clone(indexes), func(index int) bool { return s.looked[index] == nil })
	slices.SortFunc(order, func(a, b int) int { return s.rank[a] - s.rank[b] })
	c := search.NewContext(s.ctx, s.worker, s.config)
	l := c.NewLinear()
	for _, index := range order {
		before, fits := l.Head(), false
		// A step that cannot be evaluated in this new state is dropped as well.
		err := machine.Try(func() { fits = l.Feed(s.looked[index]) })
		if interrupted, ok := errors.AsType[*machine.Interrupted](err); ok {
			panic(interrupted)
		}
		if gone[index] = !fits; fits {
			continue
		}
		if l = c.NewLinear(); before != nil {
			l = c.Resume(before)
		}
	}
}

// accept makes a trace the smallest so far, if it shows the failure.
func (s *shrinker) accept(kept []int) bool {
	var bytes []byte
	for _, index := range kept {
		bytes = binary.AppendUvarint(bytes, uint64(index))
	}
	key := maphash.Bytes(s.seed, bytes) // a collision could only cost a removal
	if s.refused[key] || !s.keepsSetter(kept) {
		return false
	}
	r := s.run.check(s.ctx, s.options, s.copyOf(kept)).result
	if r.Verdict != Rejected || !s.isSameFailure(kept, r.Failure) || s.confirm != nil && !s.confirm(kept) {
		s.refused[key] = true
		return false
	}
	if s.kept, s.wasted = kept, 0; s.progress != nil {
		s.progress(Progress{Events: len(kept)})
	}
	return true
}
