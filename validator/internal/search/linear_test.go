package search

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

const channel = `
CONSTANT Last
VARIABLES net, got, sent, mood
Init == net = {} /\ got = 0 /\ sent = 0 /\ mood \in {0, 1}
Send == sent < Last /\ sent' = sent + 1 /\ net' = net \cup {sent'} /\ UNCHANGED <<got, mood>>
Lose(m) == m \in net /\ net' = net \ {m} /\ UNCHANGED <<got, sent, mood>>
Oldest(m) == m \in net /\ (\A k \in net : k >= m) /\ net' = net \ {m} /\ got' = m /\ UNCHANGED <<sent, mood>>
Newest(m) == m \in net /\ (\A k \in net : k <= m) /\ net' = net \ {m} /\ got' = m /\ UNCHANGED <<sent, mood>>
Some == (\E m \in net : m > got) /\ UNCHANGED <<net, got, sent, mood>>
Sulk == mood' \in {0, 1} /\ UNCHANGED <<net, got, sent>>
Mood(v) == mood = v /\ UNCHANGED <<net, got, sent, mood>>
Sent(n) == sent = n /\ UNCHANGED <<net, got, sent, mood>>
Next == Send \/ Some \/ Sulk \/ \E m \in 0..Last : Lose(m) \/ Oldest(m) \/ Newest(m) \/ Mood(m) \/ Sent(m)
Calm == mood = 0 \/ Cardinality(net) < 4`

func (s *subject) hiding(most int, actions ...string) Config {
	config := Config{Hidden: most}
	for _, name := range actions {
		config.HiddenAre = append(config.HiddenAre, slices.Index(s.Info().ActionNames(), name))
	}
	return config
}

func repeat(n int, name string, args ...any) (events []*tracefmt.Event) {
	for range n {
		events = append(events, call(name, args...))
	}
	return events
}

// hiddenFault says how an explanation takes more hidden steps than it may, or other steps than the events.
func hiddenFault(r *run, config Config, events int) string {
	hidden := 0
	for _, n := range r.settled {
		switch {
		case n.Hidden:
			if hidden++; hidden > config.Hidden {
				return "too many hidden steps"
			}
		case !n.First:
			hidden, events = 0, events-1
		}
	}
	if events != 0 {
		return fmt.Sprint(events, " events have no step")
	}
	return ""
}

func TestLinearShortcutsChangeNoVerdict(t *testing.T) {
	verdicts, rereads := map[string]int{}, 0
	for _, properties := range []string{"", "INVARIANT Calm"} {
		s := open(t, channel, "CONSTANT Last = 6 "+properties)
		for seed := range *seeds / 2 {
			r := rand.New(rand.NewPCG(seed, 16))
			var raw []*tracefmt.Event
			for sent, size := 0, 4+r.IntN(12); len(raw) < size; {
				m := max(sent-r.IntN(3), 0)
				e := []*tracefmt.Event{
					call("Send"), call("Send"), call("Send"), call("Send"), call("Oldest", m), call("Newest", m),
					call("Oldest"), call("Some"), call("Sulk"), call("Mood", r.IntN(2)), call("Sent", sent-r.IntN(6)/5),
				}[r.IntN(11)]
				if e.Name == "Send" {
					sent++
				} else if e.Name == "Oldest" && r.IntN(3) == 0 {
					got := tracefmt.Update{Op: "Update", Args: []value.Value{value.Int(m)}}
					e.Vars = []tracefmt.Var{{Name: "got", Updates: []tracefmt.Update{got}}}
				}
				raw = append(raw, e)
			}
			events := s.look(raw)
			config := s.hiding(r.IntN(4), [][]string{{"Lose"}, {"Lose"}, {"Lose", "Sulk"}, nil}[r.IntN(4)]...)
			if config.Plain = true; config.HiddenAre == nil {
				config.Hidden = min(config.Hidden, 1)
			}
			want, _ := s.linear(events, Promised, config)
			verdicts[strings.Fields(want.verdict)[0]]++
			config.Plain, config.Window = false, 1+int(seed%4)
			for _, trust := range []Trust{Promised, Guessed} {
				got, _ := s.linear(events, trust, config)
				if rereads += got.readsOf - 1; got.verdict != want.verdict {
					t.Fatalf("seed %d, trust %d, %+v: got %s, want %s\n%s",
						seed, trust, config, got.verdict, want.verdict, show(events))
				}
				if fault := hiddenFault(got, config, len(events)); got.verdict == accepted && fault != "" {
					t.Fatalf("seed %d, trust %d, %+v: %s\n%s", seed, trust, config, fault, show(events))
				}
			}
		}
	}
	if len(verdicts) != 3 || rereads == 0 {
		t.Errorf("some kind of run was never made: %v, %d read again", verdicts, rereads)
	}
}

// The budgets stand in for a clock: trying every subset of the losses would far exceed them.
func TestLossesThatCommuteAreOneChoice(t *testing.T) {
	const sends = 200
	s := open(t, channel, fmt.Sprint("CONSTANT Last = ", sends))
	for _, c := range []struct {
		last         *tracefmt.Event
		most, losses int
	}{
		{call("Oldest", sends), sends - 1, sends - 1},
		{call("Oldest", sends/2), sends/2 - 1, sends/2 - 1},
		{call("Newest", 1), sends - 1, sends - 1},
		{call("Oldest", sends), 1, sends - 1},
		{call("Newest", sends-40), 3, 40},
	} {
		config := s.hiding(c.most, "Lose")
		config.MaxStates = 20 * sends
		r, _ := s.linear(s.look(append(repeat(sends, "Send"), c.last)), Promised, config)
		if r.verdict != accepted || len(r.settled) != sends+2+c.losses || hiddenFault(r, config, sends+1) != "" {
			t.Errorf("%s%v with %d hidden: %s in %d steps", c.last.Name, c.last.Args, c.most, r.verdict, len(r.settled))
		}
	}
}

func TestAFailureThatNoChoiceAffectsIsNotSearched(t *testing.T) {
	s := open(t, channel, "CONSTANT Last = 3000")
	config := s.hiding(2, "Lose")
	config.MaxStates = 50_000
	sends := repeat(60, "Send")
	for i, e := range sends {
		sent := tracefmt.Update{Op: "Update", Args: []value.Value{value.Int(i + 1)}}
		e.Vars = []tracefmt.Var{{Name: "sent", Updates: []tracefmt.Update{sent}}}
	}
	for _, last := range []*tracefmt.Event{call("Sent", 7), call("Oldest", -1)} {
		if r, _ := s.linear(s.look(append(sends, last)), Promised, config); r.verdict != "step at 61" {
			t.Errorf("%s: got %s", last.Name, r.verdict)
		}
	}
}

func TestOldChoicesAreDroppedAndFoundAgain(t *testing.T) {
	s := open(t, channel, "CONSTANT Last = 1")
	for _, c := range []struct {
		trust       Trust
		mood, reads int
		want        string
	}{
		{Guessed, 0, 1, accepted}, {Guessed, 1, 2, accepted}, {Promised, 1, 1, accepted},
		{Guessed, -1, 1, "step at 9001"}, {Promised, -1, 1, "step at 9001"},
	} {
		r, _ := s.linear(s.look(append(repeat(9000, "Sent", 0), call("Mood", c.mood))), c.trust, Config{})
		if r.verdict != c.want || r.readsOf != c.reads || r.most > 2048 {
			t.Errorf("%+v: got %s after %d reads, with %d frames", c, r.verdict, r.readsOf, r.most)
		}
		if r.verdict == accepted && len(r.settled) != 9002 {
			t.Errorf("%+v: %d steps were settled", c, len(r.settled))
		}
	}
}

func TestChoicesWithOneEffectAreNotAllMade(t *testing.T) {
	s := open(t, `
VARIABLES pool, uses
Init == pool = 1..5000 /\ uses = 0
Use == \E m \in pool : m > 0 /\ uses' = uses + 1 + m \div 5000 /\ UNCHANGED pool
Uses(n) == uses = n /\ UNCHANGED <<pool, uses>>
Next == Use \/ \E n \in Nat : Uses(n)`, "")
	if _, c := s.linear(s.look(repeat(10, "Use")), Promised, Config{}); c.States != 11 {
		t.Errorf("ten events made %d states", c.States)
	}
	if r, _ := s.linear(s.look(append(repeat(3, "Use"), call("Uses", 6))), Promised, Config{}); r.verdict != accepted {
		t.Errorf("the last choice was never made: %s", r.verdict)
	}
}

func TestInterchangeableNamesAreTriedOnce(t *testing.T) {
	s := open(t, `
CONSTANT Node
VARIABLES awake, pairs
Init == awake = {} /\ pairs = [n \in Node |-> {}]
Wake(n) == n \notin awake /\ awake' = awake \cup {n} /\ pairs' = [pairs EXCEPT ![n] = {n}]
Count(k) == Cardinality(awake) = k /\ UNCHANGED <<awake, pairs>>
Awake(n) == n \in awake /\ UNCHANGED <<awake, pairs>>
Next == (\E n \in Node : Wake(n) \/ Awake(n)) \/ \E k \in Nat : Count(k)`,
		"CONSTANT Node = {a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p}")
	for want, last := range map[string]*tracefmt.Event{accepted: call("Awake", "p"), "step at 9": call("Count", 9)} {
		r, _ := s.linear(s.look(append(repeat(8, "Wake"), last)), Promised, Config{MaxStates: 2000})
		if r.verdict != want {
			t.Errorf("%s: got %s, want %s", last.Name, r.verdict, want)
		}
	}
}

func TestAFirstStateAndTheEndOfARun(t *testing.T) {
	s := open(t, register, `\* judge Settles`)
	first := func(starts tracefmt.Start, x int) *tracefmt.Event {
		update := tracefmt.Update{Op: "Update", Args: []value.Value{value.Int(x)}}
		return &tracefmt.Event{Starts: starts, Vars: []tracefmt.Var{{Name: "x", Updates: []tracefmt.Update{update}}}}
	}
	for _, c := range []struct {
		events []*tracefmt.Event
		want   string
	}{
		{[]*tracefmt.Event{first(tracefmt.MidRun, 2), call("Read", 2)}, accepted},
		{[]*tracefmt.Event{first(tracefmt.Initial, 0)}, accepted},
		{[]*tracefmt.Event{first(tracefmt.Initial, 2), call("Read", 2)}, "step at 1"},
		{[]*tracefmt.Event{call("Write"), call("Refuse", 0)}, accepted},
		{[]*tracefmt.Event{call("Write"), call("Read", 1)}, machine.Liveness + " at 2"},
		{[]*tracefmt.Event{call("Read", 0), first(tracefmt.Initial, 0)}, "only the first event"},
	} {
		for i, e := range c.events {
			during(2*i, 2*i+1, e)
		}
		linear, _ := s.linear(s.look(c.events), Promised, Config{})
		for _, r := range []*run{linear, s.ordered(s.look(c.events), 0, Guessed, Config{Window: 2}, nil)} {
			if !strings.Contains(r.verdict, c.want) {
				t.Errorf("got %s, want %s, for\n%s", r.verdict, c.want, show(s.look(c.events)))
			}
		}
	}
}
