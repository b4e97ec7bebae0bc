package search

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// overlapping returns n calls, as they start, that each overlap about width others
// and take effect at a random moment. next makes the call that takes effect next.
func overlapping(n, width int, next func(r *rand.Rand) *tracefmt.Event) (raw []*tracefmt.Event) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range n {
		e := during(width+i-r.IntN(width), width+i+r.IntN(width), next(r))
		e.Logger, raw = fmt.Sprint("request ", i), append(raw, e)
	}
	slices.SortStableFunc(raw, func(a, b *tracefmt.Event) int { return int(a.Begin - b.Begin) })
	return raw
}

// registerCalls makes calls of which some time out, half of those with no effect.
func registerCalls(timeouts int) func(*rand.Rand) *tracefmt.Event {
	x := 0
	return func(r *rand.Rand) *tracefmt.Event {
		before, v := x, r.IntN(3)
		e := []*tracefmt.Event{call("Read", x), call("Write", v), call("Swap", x, v)}[r.IntN(3)]
		if e.Name != "Read" {
			x = v
		}
		if r.IntN(100) < timeouts {
			if unknown(e); r.IntN(2) == 0 {
				x = before
			}
		}
		return e
	}
}

// spoil makes the last read but a few want a value that was never written, and returns the verdict.
func spoil(raw []*tracefmt.Event, name string, wrong ...any) string {
	i := len(raw) - 30
	for raw[i].Name != name || raw[i].Outcome != tracefmt.Done {
		i--
	}
	raw[i].Args, raw[i].End = call(name, wrong...).Args, raw[i+20].Begin
	return fmt.Sprint("step at ", i+1)
}

// The budgets stand in for a clock: a search without the shortcuts would far exceed them.
func TestCallsThatTimedOutAreNotPermuted(t *testing.T) {
	const size = 1500
	s := open(t, register, "")
	for _, farEnds := range []bool{false, true} {
		raw := overlapping(size, 4, registerCalls(10))
		for _, e := range raw {
			if farEnds && e.Outcome == tracefmt.Unknown {
				e.Name = strings.NewReplacer("Swap", "Attempt", "Read", "Stuttering").Replace(e.Name)
				if e.Outcome, e.End = tracefmt.Done, 1<<62; e.Name == "Stuttering" {
					e.Args = nil
				}
			}
		}
		config := Config{MaxStates: 100 * size}
		if r := s.ordered(s.look(raw), 0, Promised, config, nil); r.verdict != accepted {
			t.Errorf("far ends %v: got %s", farEnds, r.verdict)
		}
		want := spoil(raw, "Read", 3)
		if r := s.ordered(s.look(raw), 0, Promised, config, nil); r.verdict != want {
			t.Errorf("far ends %v: got %s, want %s", farEnds, r.verdict, want)
		}
	}
}

func TestKeysAreFoundAndAppendsAreNotPermuted(t *testing.T) {
	const size = 1000
	s := open(t, strings.Replace(store, `{"j", "k"}`, `{"j", "k", "l", "m"}`, 1), "")
	texts := map[string]string{}
	raw := overlapping(size, 20, func(r *rand.Rand) *tracefmt.Event {
		k, v := string("jklm"[r.IntN(4)]), fmt.Sprint(r.IntN(1000), " ")
		switch roll := r.IntN(20); {
		case roll == 0:
			texts[k] = v
			return call("Put", k, v)
		case roll < 13:
			texts[k] += v
			return call("Extend", k, v)
		}
		return call("Get", k, texts[k])
	})
	config := Config{MaxStates: 100 * size}
	if r := s.ordered(s.look(raw), 0, Promised, config, nil); r.verdict != accepted {
		t.Errorf("got %s", r.verdict)
	}
	raw = append(raw, during(2*size, 2*size, call("Get", "l", texts["l"]+"?")))
	if r := s.ordered(s.look(raw), 0, Promised, config, nil); r.verdict != fmt.Sprint("step at ", size+1) {
		t.Errorf("got %s", r.verdict)
	}
}

func TestWhatIsHeldDoesNotFollowTheLength(t *testing.T) {
	const size = 20_000
	s := open(t, register, "")
	raw := overlapping(size, 3, registerCalls(0))
	events := s.look(raw)
	watermark := func(fed int) Promise { return Promise{Before: events[(fed-1)/100*100].Begin} }
	for name, r := range map[string]*run{
		"guessed":  s.ordered(events, 0, Guessed, Config{}, nil),
		"assumed":  s.ordered(events, 0, Assumed, Config{}, nil),
		"promised": s.ordered(events[:size/10], 0, Promised, Config{}, watermark),
	} {
		if r.verdict != accepted || r.readsOf != 1 || r.most > r.fed/3 || len(r.settled) != r.fed+1 {
			t.Errorf("%s: %s after %d reads, with %d of %d events held and %d steps",
				name, r.verdict, r.readsOf, r.most, r.fed, len(r.settled))
		}
	}
}

func TestARejectionByTimeWaitsForTheWatermark(t *testing.T) {
	s := open(t, register, "")
	events := s.look([]*tracefmt.Event{
		during(10, 20, call("Write", 1)), during(30, 40, call("Read", 2)), during(35, 50, call("Write", 3)),
		during(41, 60, call("Write", 2)),
	})
	o := s.context(Config{}).NewOrdered(1, Promised)
	for _, e := range events[:3] {
		o.Feed(e)
	}
	if !o.Check(Promise{}) || !o.Check(Promise{Before: 41}) {
		t.Fatal("the read was rejected while a write could still overlap it")
	}
	if o.Check(Promise{Before: 42}) || failure(&o.Stop) != "step at 2" {
		t.Fatal("the read was not rejected once nothing could help it")
	}
	if o.Stop.Taken != 2 || !slices.Equal(o.Stop.Next, events[1:2]) {
		t.Errorf("the longest order has %d events, and then\n%s", o.Stop.Taken, show(o.Stop.Next))
	}
	if late := lateIn(machine.Try(func() { o.Feed(events[3]) })); late == nil || late.Event != events[3] {
		t.Errorf("a broken promise gave %v", late)
	}
}

func TestARejectionByClocksWaitsForEveryLogger(t *testing.T) {
	s := open(t, register, "")
	type clock = map[string]int
	events := s.look([]*tracefmt.Event{
		clocked("a", clock{"a": 1}, call("Read", 2)),
		clocked("b", clock{"b": 1}, call("Write", 1)),
		clocked("b", clock{"a": 1, "b": 2}, call("Write", 2)),
		clocked("c", clock{"a": 1, "c": 1}, call("Write", 2)),
	})
	o := s.context(Config{}).NewOrdered(0, Promised)
	o.Expect("b")
	o.Expect("c")
	for i, waiting := range [][]string{{"b", "c"}, {"b", "c"}, {"c"}} {
		if !o.Feed(events[i]) || !o.Check(Promise{Loggers: true}) || !slices.Equal(o.Waiting(), waiting) {
			t.Fatalf("after %d events: rejected, or waiting for %v", i+1, o.Waiting())
		}
	}
	if !o.Feed(events[3]) || !o.Check(Promise{}) {
		t.Fatal("the read was rejected while a new logger could still help it")
	}
	if o.Check(Promise{Loggers: true}) || failure(&o.Stop) != "step at 1" || len(o.Events()) != 4 {
		t.Error("the read was not rejected once every logger had heard of it")
	}
}

func TestAnEventThatPrecedesForgottenOnesIsLate(t *testing.T) {
	s := open(t, register, "")
	var raw []*tracefmt.Event
	for i := range 40 {
		raw = append(raw, during(10+2*i, 11+2*i, call("Read", 0)))
	}
	events, config := s.look(append(raw, during(1, 2, call("Write", 1)))), Config{Window: 8}
	untrue := func(fed int) Promise { return Promise{After: min(fed, 40)} }
	if r := s.ordered(events, 0, Promised, config, untrue); !strings.HasPrefix(r.verdict, "t:41 came too late") {
		t.Errorf("with no way to read it again: got %s", r.verdict)
	}
	if r := s.ordered(events, 0, Guessed, config, nil); r.verdict != "step at 1" || r.readsOf != 3 {
		t.Errorf("got %s after %d reads", r.verdict, r.readsOf)
	}
}

func TestEventsThatCannotBeOrderedAreErrors(t *testing.T) {
	s := open(t, register, "")
	type clock = map[string]int
	for want, raw := range map[string][]*tracefmt.Event{
		"t:2: in a trace ordered by time": {during(1, 2, call("Bump")), call("Bump")},
		"t:1: in a trace with vector":     {clocked("a", clock{"b": 1}, call("Bump"))},
		"t:2: the vclock of a repeats": {
			clocked("a", clock{"a": 1}, call("Bump")), clocked("a", clock{"a": 1}, call("Bump")),
		},
		"t:1: the clocks put this event both": {
			clocked("a", clock{"a": 1, "b": 1}, call("Bump")), clocked("b", clock{"a": 1, "b": 1}, call("Bump")),
		},
		"step at 1": {unknown(during(1, 2, call("Wirte", 1)))},
	} {
		if r := s.ordered(s.look(raw), 0, Promised, Config{}, nil); !strings.HasPrefix(r.verdict, want) {
			t.Errorf("got %s, want %s", r.verdict, want)
		}
	}
}
