package merge

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records"
)

// timed makes an event of "START END" or of one instant. A question mark before it says that it never ended.
func timed(t *testing.T, text string) *Facts {
	t.Helper()
	text, endless := strings.CutPrefix(text, "?")
	start, end, _ := strings.Cut(text, " ")
	e := &Facts{Timed: true, Endless: endless, Written: &Interval{}, Begin: new(int64), End: new(int64)}
	var err error
	if *e.Begin, *e.End, err = e.Written.Read(start, end); err != nil {
		t.Fatal(err)
	}
	return e
}

// run merges the files, and returns the events, and any warnings and error as text.
func run(options Options, files ...[]*Facts) (events []*Facts, said string) {
	options.Warn = func(warning error) { said += "warning " + warning.Error() }
	m := New[*Facts](len(files), options)
	for i, file := range files {
		for line, e := range file {
			e.At = diag.Pos{File: string(rune('a' + i)), Line: line + 1}
			m.Add(i, records.Record{}, e, *e)
		}
		m.End(i)
	}
	for {
		e, err := m.Next()
		if errors.Is(err, io.EOF) {
			return events, said
		} else if err != nil {
			return events, said + "error " + err.Error()
		}
		events = append(events, e)
	}
}

func TestUnits(t *testing.T) {
	const never, date = math.MaxInt64, "2023-11-14T22:13:20Z" // 1.7e9 seconds
	for _, c := range []struct {
		name    string
		options Options
		times   string
		want    []int64 // each start and end, from the first start
		said    string
	}{
		{name: "seconds", times: "1 2.5,3", want: []int64{0, 15e8, 2e9, 2e9}},
		{name: "units since the epoch", times: "1.7e9,1700000000001,1.700000000000002e15,1.7e+18," + date,
			want: []int64{0, 0, 1e6, 1e6, 2e3, 2e3, 0, 0, 0, 0}},
		{name: "two sizes", times: "5e9 6e9,101e9", want: []int64{0, 1e9, 96e9, 96e9},
			said: "warning a:2: by their size, the run's times lie years apart; they were read in one unit, nano"},
		{name: "an end of another size", times: "99999999999 100000000001", want: []int64{0, 2}, said: "warning"},
		{name: "fractions", times: "99999999999.5,100000000001", want: []int64{0, 0, 15e8, 15e8}, said: "warning"},
		{name: "one size", times: "0,2e8", want: []int64{0, 0, 2e17, 2e17}},
		{name: "one size and a skew", options: Options{Skew: 1}, times: "0,2e8", want: []int64{0, 0, 2e17, 2e17},
			said: "warning a:2"},
		{name: "far from a date of our day", options: Options{Skew: 1}, times: "1.7e12,1.8e12",
			want: []int64{0, 0, 1e17, 1e17}, said: "warning a:2"},
		{name: "too late for seconds", times: "15e9,21e9", want: []int64{0, 0, 6e9, 6e9}, said: "warning"},
		{name: "another origin", times: "15e9,15000000001", want: []int64{0, 0, 1e9, 1e9}},
		{name: "past 64 bits", times: "1e20,100000000000000000007", want: []int64{0, 0, 7, 7}},
		{name: "negative", times: "-5 -4,0", want: []int64{0, 1e9, 5e9, 5e9}},
		{name: "far ends", times: "0 9223372036854775807,0 Infinity,0 9999-12-31T00:00:00Z,0 1e10",
			want: []int64{0, never, 0, never, 0, never, 0, never}},
		{name: "stated", options: Options{TimeUnit: time.Millisecond}, times: "5e9,101e9",
			want: []int64{0, 0, 96e15, 96e15}},
		{name: "crossing after the first", options: Options{Timely: true}, times: "99999999999,100000000001",
			want: []int64{0, 0, 2e9, 2e9}, said: "warning a:2"},
		{name: "an end goes with its start", options: Options{Timely: true},
			times: "100000000001,99999999990 99999999995", want: []int64{0, 0, -11e6, -6e6}, said: "warning a:2"},
		{name: "fractions far apart", times: "1.5,100000000001.5", want: []int64{0, 0, 1e14, 1e14}, said: "warning"},
		{name: "overflow after the first", options: Options{Timely: true}, times: "0,2e10", want: []int64{0, 0},
			said: "error a:2: the event starts centuries away"},
		{name: "live, but judged at its end", options: Options{Live: true}, times: "0,2e10",
			want: []int64{0, 0, 2e10, 2e10}, said: "warning"},
		{name: "text and numbers", times: date + ",1e9", want: []int64{0, 0, -7e17, -7e17},
			said: "warning a:2: the run has times as text and as numbers"},
		{name: "backwards", times: "2 1", said: "error a:1: the event ends before it starts"},
		{name: "an ignored end", times: "?2 1", want: []int64{0, -1e9}},
	} {
		var file []*Facts
		for text := range strings.SplitSeq(c.times, ",") {
			file = append(file, timed(t, text))
		}
		events, said := run(c.options, file)
		var got []int64
		for _, e := range events {
			got = append(got, *e.Begin-*events[0].Begin, *e.End-*events[0].Begin)
		}
		if fmt.Sprint(got) != fmt.Sprint(c.want) || !strings.HasPrefix(said, c.said) || c.said == "" && said != "" {
			t.Errorf("%s: got %v %s\nwant %v %s", c.name, got, said, c.want, c.said)
		}
	}
}

func TestFewEventsAreHeldBack(t *testing.T) {
	for first, want := range map[int]int{0: enoughEvents, 1_700_000_000_000: 1} {
		m, added := New[*Facts](1, Options{}), 0
		for e := (*Facts)(nil); e == nil; added++ {
			next := timed(t, fmt.Sprint(first+added))
			m.Add(0, records.Record{}, next, *next)
			e, _ = m.Next()
		}
		if added != want {
			t.Errorf("from %d, the first event came after %d, not %d", first, added, want)
		}
	}
}

func TestParseTime(t *testing.T) {
	for text, want := range map[string]string{
		"1.5": "1500000000 <nil>", "1970-01-01T01:00:01+0100": "1000000000 <nil>", "soon": "neither",
		"0001-01-01T00:00:00Z": "not between", "15e9": "not between",
	} {
		if got := fmt.Sprint(ParseTime(text)); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestOrder(t *testing.T) {
	at := func(clock, seq int) *Facts { return &Facts{Logger: "p", HasClock: true, Clock: clock, Seq: seq} }
	vector := func(p, q int) *Facts { return &Facts{VClock: map[string]int{"p": p, "q": q}} }
	for want, files := range map[string][][]*Facts{
		"b:1 a:1 b:2 ":                        {{at(2, 0)}, {at(1, 0), at(2, 0)}},
		"b:1 a:1 ":                            {{vector(1, 1)}, {vector(0, 1)}},
		"b:1 a:1 a:2 ":                        {{timed(t, "2"), timed(t, "3")}, {timed(t, "1")}},
		"b:1 b:2 ":                            {{}, {{}, {}}},
		"error b:1: the event has no clock":   {{at(1, 0)}, {{}}},
		"a:1 error a:2: the clock goes back":  {{at(2, 0), at(1, 0)}, {at(3, 0)}},
		"a:1 error a:2: a gap in seq":         {{at(1, 1), at(2, 3)}},
		"a:1 a:2 error a:3: seq of logger \"": {{at(1, 1), at(2, 2), at(3, 2)}},
	} {
		events, said := run(Options{}, files...)
		var got string
		for _, e := range events {
			got += e.At.String() + " "
		}
		if got += said; !strings.HasPrefix(got, want) || said == "" && got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
