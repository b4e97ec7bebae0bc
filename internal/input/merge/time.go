package merge

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/tlatrace/tlatrace/internal/lazy"
)

// stamp is a time as it was written. What a number means is settled for the whole run: see timeScale.
type stamp struct {
	n    int64
	rat  *big.Rat      // in place of n, for a fraction or a number past 64 bits
	unit time.Duration // as its size suggests
	text bool          // it was RFC 3339, so its unit is certain
}

var decimal = lazy.Regexp(`^-?\d+(\.\d+)?([eE][+-]?\d{1,3})?$`)

const longestNumber = 800

func parseStamp(text string) (s stamp, err error) {
	if s.n, err = strconv.ParseInt(text, 10, 64); err != nil {
		if text == "Infinity" { // as Python writes it
			text = "1e300"
		}
		if len(text) > longestNumber || !decimal().MatchString(text) {
			return parseDate(text)
		}
		s.rat, _ = new(big.Rat).SetString(text)
	}
	s.unit = time.Second
	for limit, size := 1e11, s.size(); size >= limit && s.unit > 1; limit *= 1000 {
		s.unit /= 1000
	}
	return s, nil
}

func parseDate(text string) (stamp, error) {
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05.999999999Z0700"} {
		switch t, err := time.Parse(layout, text); {
		case err != nil:
		case time.Unix(0, t.UnixNano()).Equal(t):
			return stamp{n: t.UnixNano(), unit: 1, text: true}, nil
		case t.Unix() > 0: // as the end of an operation that never returned
			return stamp{rat: new(big.Rat).SetFloat64(float64(t.Unix()) * 1e9), unit: 1, text: true}, nil
		default:
			return stamp{}, errOutOfRange(text)
		}
	}
	return stamp{}, fmt.Errorf("%.40q is neither an RFC 3339 time nor a number", text)
}

func errOutOfRange(text string) error {
	return fmt.Errorf("%.40q is not between the years 1678 and 2262; was the time ever set?", text)
}

func (s stamp) size() float64 {
	if s.rat == nil {
		return float64(s.n)
	}
	size, _ := s.rat.Float64()
	return size
}

// roughly returns the nanoseconds that s is by its size.
func (s stamp) roughly() float64 { return s.size() * float64(s.unit) }

// exactly returns the nanoseconds that s is in a unit, cut to a whole number.
func (s stamp) exactly(unit time.Duration) *big.Int {
	r := new(big.Rat).SetInt64(s.n)
	if s.rat != nil {
		r.Set(s.rat)
	}
	r.Mul(r, big.NewRat(int64(unit), 1))
	return new(big.Int).Quo(r.Num(), r.Denom())
}

// since returns the nanoseconds from origin, which is nil for zero, to s in a unit. If they do not fit, it
// returns the nearest that do.
func (s stamp) since(origin *big.Int, unit time.Duration) (nanoseconds int64, fits bool) {
	if most := math.MaxInt64 / int64(unit); s.rat == nil && origin == nil && -most <= s.n && s.n <= most {
		return s.n * int64(unit), true
	}
	n := s.exactly(unit)
	if origin != nil {
		n.Sub(n, origin)
	}
	if n.IsInt64() {
		return n.Int64(), true
	}
	return int64(n.Sign()) * math.MaxInt64, false
}

// ParseTime reads one time by itself, as nanoseconds.
func ParseTime(text string) (int64, error) {
	s, err := parseStamp(text)
	if err != nil {
		return 0, err
	}
	nanoseconds, fits := s.since(nil, s.unit)
	if !fits {
		return 0, errOutOfRange(text)
	}
	return nanoseconds, nil
}

// Times is embedded in a public event, and so stays out of its API.
type Times struct {
	Written *Interval
}

// Interval is an event's start and end as they were written.
type Interval struct{ start, end stamp }

// Read takes a start and an end as a log writes them; with one of them empty, the event is an instant. It
// returns their nanoseconds as their size suggests, which serve until a Merger has settled them.
func (t *Interval) Read(start, end string) (begins, ends int64, err error) {
	first, err := parseStamp(cmp.Or(start, end))
	if err != nil {
		return 0, 0, fmt.Errorf(`"start": %w`, err)
	}
	last, err := parseStamp(cmp.Or(end, start))
	if err != nil {
		return 0, 0, fmt.Errorf(`"end": %w`, err)
	}
	t.start, t.end = first, last
	begins, _ = first.since(nil, first.unit)
	ends, _ = last.since(nil, last.unit)
	return begins, ends, nil
}
