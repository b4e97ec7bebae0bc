package search

import (
	"maps"
	"slices"
)

// arrivals is what has been heard from the loggers.
type arrivals struct {
	fed                   int
	firstStart, lastStart int64
	// latest holds each logger's newest event, or nil if it has only been heard of.
	// It is for vector clocks alone.
	latest map[string]*op
}

func (o *Ordered) noteArrival(e *op) {
	if o.fed++; o.fed == 1 || e.Begin > o.lastStart {
		o.lastStart = e.Begin
	}
	if o.clocks {
		if last := o.latest[e.Logger]; last == nil || last.own < e.own {
			o.latest[e.Logger] = e
		}
	}
}

// Expect says that a logger may write, so that [Promise.Loggers] waits for it.
func (o *Ordered) Expect(logger string) {
	if _, known := o.latest[logger]; !known {
		o.latest[logger] = nil
	}
}

// expectMentioned expects the loggers that some clock counts.
func (o *Ordered) expectMentioned() {
	for _, e := range o.ops {
		if o.latest[e.Logger] == e {
			for logger := range e.VClock {
				o.Expect(logger)
			}
		}
	}
}

// closed returns the first of the due ops, as far as every event to come follows them.
func (o *Ordered) closed(p Promise) []*op {
	due := o.ranked()
	o.expectMentioned()
	heard := map[string]int{} // how much of a logger all the loggers have heard
	allHeard := func(e *op) bool {
		if e.own <= heard[e.Logger] {
			return true
		}
		least := o.latest[e.Logger].own
		for _, last := range o.latest {
			if last == nil || last.VClock[e.Logger] < e.own {
				return false
			}
			least = min(least, last.VClock[e.Logger])
		}
		heard[e.Logger] = least
		return true
	}
	n := slices.IndexFunc(due, func(e *op) bool {
		switch {
		case e.Number <= p.After:
			return false
		case o.clocks:
			return !p.Loggers || !allHeard(e)
		}
		return p.Before == 0 || !o.surelyBefore(e.End, p.Before)
	})
	if n < 0 {
		return due
	}
	return due[:n]
}

// Waiting names the loggers whose vector clocks have yet to reach the first event that is not judged.
func (o *Ordered) Waiting() (loggers []string) {
	if due := o.ranked(); o.clocks && !o.failed && o.judged < len(due) {
		e := due[o.judged]
		o.expectMentioned()
		for _, logger := range slices.Sorted(maps.Keys(o.latest)) {
			if last := o.latest[logger]; last == nil || last.VClock[e.Logger] < e.own {
				loggers = append(loggers, logger)
			}
		}
	}
	return loggers
}
