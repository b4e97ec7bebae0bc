package validator

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/input/live"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// promises works out, for a live run that is only partly ordered, what can no longer arrive.
type promises struct {
	needed bool // some event has a vector clock or times
	exact  bool // the input itself says what is still to come
	kept   search.Promise
	// unripe is how things stood after each batch that is younger than the lateness.
	unripe []moment
	now    moment
	long   []longEvent

	told      int // the count of events when the searches were last told
	held      int // by them all, then
	notBefore time.Time
	stalled   stall
}

// moment is how far the input had got at some time.
type moment struct {
	at         time.Time
	count      int
	start, end int64 // the latest so far
	timed      bool
}

// longEvent took longer than the lateness, so its end may only stand for "never". It is
// believed once as much time has passed.
type longEvent struct {
	*event.Event
	read time.Time
}

func (e longEvent) took() time.Duration { return time.Duration(e.End - e.Begin) }

// stall is a wait for the loggers that a verdict needs.
type stall struct {
	on    string
	since time.Time
	named bool
}

func (p *promises) see(events []*event.Event, lateness *time.Duration) {
	for _, e := range events {
		if p.needed = p.needed || e.Timed || e.VClock != nil; lateness != nil {
			p.now.see(e, *lateness)
			if took := uint64(e.End - e.Begin); e.Timed && e.VClock == nil && !e.Optional &&
				took > uint64(*lateness) && took < uint64(24*time.Hour) {
				p.long = append(p.long, longEvent{e, time.Now()})
			}
		}
	}
}

// see notes the times of an event. One that ends far in the future never returned.
func (m *moment) see(e *event.Event, lateness time.Duration) {
	if !e.Timed || e.VClock != nil {
		return
	}
	end := e.End
	if e.Optional || uint64(end-e.Begin) > uint64(lateness) {
		end = e.Begin
	}
	if !m.timed {
		m.timed, m.start, m.end = true, e.Begin, end
	}
	m.start, m.end = max(m.start, e.Begin), max(m.end, end)
}

// advance takes in a batch. A line is written within lateness of its event's start, so
// what is that much older than a line, or than a time when nothing was left, is all in.
func (p *promises) advance(b *batch, lateness, skew time.Duration) {
	if b.count > p.now.count {
		p.now.at, p.now.count = b.at, b.count
		p.unripe = append(p.unripe, p.now)
	}
	raise := func(before int64) {
		if p.kept.Before == 0 || before > p.kept.Before {
			p.kept.Before = before
		}
	}
	wait := lateness + 2*skew
	if start := p.now.start - int64(wait); p.now.timed && start <= p.now.start {
		raise(start)
	}
	for ; len(p.unripe) > 0 && b.status.Cleared.Sub(p.unripe[0].at) >= wait; p.unripe = p.unripe[1:] {
		if ripe := p.unripe[0]; !ripe.timed {
			p.kept.After = ripe.count
		} else if end := ripe.end + int64(skew) + 1; end > ripe.end {
			raise(end)
		}
	}
	p.long = slices.DeleteFunc(p.long, func(e longEvent) bool {
		if b.status.Cleared.Sub(e.read) >= e.took()+wait {
			raise(e.End + int64(skew) + 1)
		}
		return e.End+int64(skew) < p.kept.Before
	})
}

// keepPromises has the searches judge what has become certain. Each time looks at
// all that they hold, so it waits for as many new events, or for a multiple of its cost.
func (v *validation) keepPromises(b *batch) {
	w, p := v.watch, &v.watch.promises
	if w.Lateness != nil {
		var skew time.Duration
		if v.options.Skew != nil {
			skew = *v.options.Skew
		}
		p.advance(b, *w.Lateness, skew)
	}
	if b.next != 0 {
		p.kept.Before, p.exact = b.next, true
	}
	start := time.Now()
	if b.count-p.told < max(p.held/2, len(v.instances)) && start.Before(p.notBefore) {
		return
	}
	p.kept.Loggers = b.status.Loggers != nil
	p.told, p.held = b.count, 0
	for _, in := range v.instances {
		if in.ordered != nil {
			for _, logger := range b.status.Loggers {
				in.ordered.Expect(logger)
			}
		}
	}
	promise, awaited := p.kept, ""
	if len(p.long) > 0 && !p.exact {
		e := p.long[0]
		awaited = fmt.Sprintf("events that may overlap %s, which took %v, longer than --lateness", e.Pos(), e.took())
	}
	if e := b.open; e != nil && e.Begin < promise.Before {
		promise.Before, awaited = e.Begin, fmt.Sprintf("the end of the call at %s:%d", e.File, e.Line)
	}
	if promise != (search.Promise{}) {
		v.promise(promise)
	}
	v.nameAwaited(awaited)
	p.notBefore = time.Now().Add(max(4*time.Since(start), 20*time.Millisecond))
}

// nameAwaited says, once it has lasted, what keeps events from being judged.
func (v *validation) nameAwaited(on string) {
	const advice = "; --lateness limits the wait"
	w, p := v.watch, &v.watch.promises
	for _, in := range v.instances {
		if in.ordered == nil || in.stop != nil || in.ordered.Held() == 0 {
			continue
		}
		switch p.held += in.ordered.Held(); {
		case on != "" || w.Lateness != nil || p.exact || w.status.Holding:
		case !p.kept.Loggers || in.ordered.Events()[0].VClock == nil:
			on = "the end of the input: until then, an event may come that ran before those in hand" + advice
		case len(in.ordered.Waiting()) > 0:
			on = fmt.Sprintf("the logger %s, whose next event may run before those in hand",
				strings.Join(in.ordered.Waiting(), " and ")) + advice
		}
	}
	if on != p.stalled.on {
		p.stalled = stall{on: on, since: time.Now()}
	}
	if s := &p.stalled; on != "" && !s.named && time.Since(s.since) > live.Silence {
		s.named = true
		w.notice("waiting for " + on)
	}
}
