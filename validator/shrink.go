package validator

import (
	"bytes"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
)

// Shrunk says what became of a run that was shrunk.
type Shrunk struct {
	// From is the number of events in the whole run.
	From int `json:"from"`
	// Kept gives each event that is left, with its place and number in that run.
	Kept []Origin `json:"kept"`
	// Mapped says that the small trace holds lines of the program's own log, and
	// so needs the mapping. Otherwise it is in the trace format.
	Mapped bool `json:"mapped,omitempty"`
	// Unfinished is the reason if the work was stopped, so that more might go.
	Unfinished string `json:"unfinished,omitempty"`
}

// Shrink validates a run as [Validate] does. If the run is rejected, it writes
// to out a small trace of some of its events, which is rejected at the same
// event for the same reason. That trace is a story that the spec allows up to
// its last step, and not a run that happened.
//
// The result is then the verdict on the small trace, with [Result.Shrunk] set,
// and it cites the lines of the run. For any other verdict nothing is written.
// If ctx or Options.Timeout ends the work, the smallest trace so far is written.
// With no Timeout the work also ends after a long time with nothing removed.
// Options.Progress is also told how many events are left. Options.Shard does not apply.
func Shrink(ctx context.Context, spec specmap.Spec, paths []string, out io.Writer, options Options) *Result {
	ctx, cancel := budget.Watch(ctx, options.Timeout, options.MaxMemory)
	defer cancel()
	options.Shard, options.Output = nil, nil // a spec would print for every copy
	source := &shrinkSource{spec: spec, paths: paths, options: options}
	if options.Stdin != nil && options.Mapping != nil {
		options.Stdin = io.TeeReader(options.Stdin, &source.stdin)
	}
	if lookup := options.Lookup; lookup != nil {
		options.Lookup = func(name string) (found specmap.Spec, err error) {
			source.spec, err = lookup(name)
			return source.spec, err
		}
	}
	v := &validation{ctx: ctx, options: options, result: &Result{Trace: strings.Join(paths, " ")}}
	run, err := v.load(spec, paths)
	if err != nil {
		v.result.stop(err)
		v.settleWarnings()
		return v.result
	}
	whole := run.check(ctx, options, run.events)
	v.result, whole.result.Unmatched = whole.result, run.session.Unmatched()
	if v.settleWarnings(); v.result.Verdict != Rejected {
		return v.result
	}
	s := newShrinker(ctx, run, whole)
	start := s.kept
	s.shrink()
	if !s.isWritable(source, s.kept) {
		// A mapping can read a line by those before it, so what is left of a log may say something else.
		s.kept, s.wasted = start, 0
		s.confirm = func(kept []int) bool { return s.isWritable(source, kept) }
		s.shrink()
	}
	r, err := s.publish(source, out)
	if err != nil {
		v.result.stop(err)
		return v.result
	}
	r.Warnings, r.Unmatched = v.result.Warnings, v.result.Unmatched
	return r
}

// shrinkSource is what is needed to read a run again, or a small trace of it.
type shrinkSource struct {
	spec    specmap.Spec
	paths   []string
	options Options
	stdin   bytes.Buffer
}

// publish writes the smallest trace, and returns the verdict on it.
func (s *shrinker) publish(source *shrinkSource, out io.Writer) (*Result, error) {
	shrunk := &Shrunk{From: len(s.run.events)}
	if err := s.stopped(); err != nil {
		shrunk.Unfinished = err.Error()
	}
	ctx := context.WithoutCancel(s.ctx) // these events have been checked within the budget before
	options, events := s.options, s.copyOf(s.kept)
	options.Record, options.MaxStates = true, 0
	r := s.run.check(ctx, options, events).result
	calls := map[int]string{}
	for _, step := range r.Steps {
		if !step.Hidden {
			calls[step.Number] = strings.TrimPrefix(calls[step.Number]+" then "+step.Call, " then ")
		}
	}
	for i, e := range events {
		shrunk.Kept = append(shrunk.Kept, Origin{File: e.File, Line: e.Line, Event: s.kept[i] + 1, Call: calls[i+1]})
	}
	text, mapped, err := s.encode(source, s.kept)
	if shrunk.Mapped = mapped; err == nil {
		_, err = out.Write(text)
	}
	if r.Shrunk, r.Coverage = shrunk, nil; !source.options.Record { // a story covers nothing
		r.Steps = nil
	}
	return r, err
}

// copyOf returns the events at those indexes as a trace with no lost lines.
func (s *shrinker) copyOf(kept []int) []*tracefmt.Event {
	events, counts := make([]*tracefmt.Event, len(kept)), map[string][]int{}
	for i, index := range kept {
		events[i] = s.run.events[index]
		if e := events[i]; e.VClock != nil {
			counts[e.Logger] = append(counts[e.Logger], e.VClock[e.Logger])
		}
	}
	for _, list := range counts {
		slices.Sort(list)
	}
	for i, e := range events {
		if e.VClock == nil {
			continue
		}
		// Counting only the events that are kept leaves the order among them as it was.
		renumbered := *e
		renumbered.VClock, events[i] = map[string]int{}, &renumbered
		for logger, count := range e.VClock {
			if before, _ := slices.BinarySearch(counts[logger], count+1); before > 0 {
				renumbered.VClock[logger] = before
			}
		}
	}
	return events
}
