package merge

import (
	"math"
	"math/big"
	"time"
)

const (
	year = 365 * 24 * float64(time.Hour)
	// No run lasts this long, so times that lie further apart are being misread.
	yearsApart = 2 * year

	// A run's first events settle its unit, if they are this many and span no longer than this.
	enoughEvents = 10_000
	modestSpan   = 7 * 24 * float64(time.Hour)
)

// timeScale settles what the numbers among a run's times mean. Each is read in the unit that its size
// suggests, unless a unit is stated, or that would put the times years apart.
type timeScale struct {
	options *Options
	settled bool
	unit    time.Duration // of every number; 0 if each goes by its size
	first   *stamp
	origin  *big.Int // nil, unless the times would not fit in 64 bits

	seen             int
	earliest, latest float64 // of the starts seen, by their size
	warned           bool
}

// see notes an event while the unit is open, and reports whether no more need be seen.
func (s *timeScale) see(e *Facts) (enough bool) {
	if e.Written == nil || s.options.TimeUnit != 0 {
		return s.seen == 0
	}
	start := e.Written.start
	at := start.roughly()
	if s.seen++; s.seen == 1 {
		s.earliest, s.latest = at, at
		// Whole seconds of our day could as well be the first nanoseconds of a monotonic clock.
		return s.options.Timely || s.options.Live && e.VClock != nil || start.text ||
			at > 45*year && at < 130*year && (start.unit < time.Second || start.rat != nil)
	}
	s.earliest, s.latest = min(s.earliest, at), max(s.latest, at)
	return s.seen >= enoughEvents && s.latest-s.earliest <= modestSpan
}

// settle chooses the unit by the events that were seen.
func (s *timeScale) settle(events []*Facts) {
	if s.settled, s.unit = true, s.options.TimeUnit; s.unit != 0 {
		return
	}
	var first, apart *Facts
	var mixed, dated, fractions bool
	earliest, latest := s.earliest, s.latest
	least, most := math.Inf(1), math.Inf(-1) // of the numbers as they stand
	for _, e := range events {
		if e.Written == nil {
			continue
		}
		if first == nil {
			first = e
		}
		for _, t := range []stamp{e.Written.start, e.endOrStart(s.latest + yearsApart)} {
			earliest, latest = min(earliest, t.roughly()), max(latest, t.roughly())
			least, most = min(least, t.size()), max(most, t.size())
			mixed, dated = mixed || t.unit != first.Written.start.unit, dated || t.text
			fractions = fractions || t.rat != nil && !t.rat.IsInt()
			if apart == nil && math.Abs(t.roughly()-first.Written.start.roughly()) > yearsApart/2 {
				apart = e
			}
		}
	}
	switch {
	case latest-earliest <= yearsApart || dated:
	case !mixed && max(latest, -earliest) < math.MaxInt64:
		if s.options.Skew > 0 { // with none, only the order of the times counts
			s.warn(apart, first.Written.start.unit)
		}
	case fractions:
		s.unit = first.Written.start.unit
		for s.unit > 1 && (most-least)*float64(s.unit) > yearsApart {
			s.unit /= 1000
		}
		s.warn(apart, s.unit)
	default:
		s.unit = time.Nanosecond // the unit of monotonic clocks
		s.warn(apart, s.unit)
	}
}

// endOrStart returns the end, unless it is ignored, or so late that it only says "never".
func (e *Facts) endOrStart(never float64) stamp {
	if e.Endless || e.Written.end.roughly() > never {
		return e.Written.start
	}
	return e.Written.end
}

var unitNames = map[time.Duration]string{
	time.Second: "seconds", time.Millisecond: "milliseconds", time.Microsecond: "microseconds", 1: "nanoseconds",
}

func (s *timeScale) warn(e *Facts, unit time.Duration) {
	if !s.warned {
		s.warned = true
		s.options.warn(e.At.Errorf("by their size, the run's times lie years apart; they were read in one unit, %s; "+
			"state the unit with --time-unit", unitNames[unit]))
	}
}

// apply gives an event its final times.
func (s *timeScale) apply(e *Facts) error {
	if e.Written == nil {
		return nil
	}
	start, end := e.Written.start, e.endOrStart(math.Inf(1))
	if s.first == nil {
		s.first = &start
		if unit := s.unitOf(e, start, false); !start.text && math.Abs(start.size()*float64(unit)) > 8e18 {
			s.origin = start.exactly(unit)
		}
	}
	var fits bool
	unit := s.unitOf(e, start, false)
	if *e.Begin, fits = start.since(s.origin, unit); !fits {
		return e.At.Errorf("the event starts centuries away from the others; " +
			"was its time ever set? If so, state the unit with --time-unit")
	}
	if !e.Endless {
		if unit == start.unit || end.text { // else the start was misread by its size, and so would the end be
			unit = s.unitOf(e, end, true)
		}
		if *e.End, _ = end.since(s.origin, unit); *e.End < *e.Begin {
			return e.At.Errorf("the event ends before it starts")
		}
	}
	return nil
}

// unitOf returns the unit of a time. One that comes after the unit was settled may still cross into
// another size.
func (s *timeScale) unitOf(e *Facts, t stamp, isEnd bool) time.Duration {
	if s.unit != 0 && !t.text {
		return s.unit
	}
	switch after := t.roughly() - s.first.roughly(); {
	case math.Abs(after) <= yearsApart, isEnd && after > 0 && e.Written.start.unit == s.first.unit:
	case t.text != s.first.text:
		if !s.warned && !isEnd {
			s.warned = true
			s.options.warn(e.At.Errorf("the run has times as text and as numbers, and they lie years apart; " +
				"a number beside text must count from 1970"))
		}
	case t.unit != s.first.unit && (!isEnd || after < 0), !isEnd && !t.text && s.options.Skew > 0:
		s.warn(e, s.first.unit)
		return s.first.unit
	}
	return t.unit
}
