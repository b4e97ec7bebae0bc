package search

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

var seeds = flag.Uint64("seeds", 200, "how many random histories of each spec to compare with trying every order")

const register = `
VARIABLE x
Init == x = 0
Read(v) == x = v /\ UNCHANGED x
Write(v) == x' = v
Swap(old, new) == x = old /\ x' = new
Refuse(old) == x # old /\ x' = x
Attempt(old, new) == x' = IF x = old THEN new ELSE x
Bump == x' = (x + 1) % 4
Next == Bump \/ \E a \in 0..3 : Read(a) \/ Write(a) \/ Refuse(a) \/ \E b \in 0..3 : Swap(a, b) \/ Attempt(a, b)
NotThree == x # 3
Settles == <>[](x # 1)`

const store = `
VARIABLE store
Key == {"j", "k"}
Init == store = [k \in Key |-> ""]
Get(k, v) == store[k] = v /\ UNCHANGED store
Put(k, v) == store' = [store EXCEPT ![k] = v]
Extend(k, v) == store' = [store EXCEPT ![k] = @ \o v]
Other(k) == CHOOSE o \in Key : o # k
Spill(k) == IF store[k] = "a" THEN store' = [store EXCEPT ![Other(k)] = "b"] ELSE UNCHANGED store
Next == \E k \in Key : Spill(k) \/ \E v \in STRING : Get(k, v) \/ Put(k, v) \/ Extend(k, v)
Short == Len(store["j"]) + Len(store["k"]) < 4 /\ store["j"] # "ba"`

const journal = `
VARIABLES log, flag
Init == log = <<>> /\ flag \in {0, 1}
Add(v) == log' = Append(log, v) /\ UNCHANGED flag
Reset == log' = <<>> /\ UNCHANGED flag
List(s) == s = log /\ UNCHANGED <<log, flag>>
Toss == flag' \in {0, 1} /\ UNCHANGED log
Flag(v) == flag = v /\ UNCHANGED <<log, flag>>
Next == Reset \/ Toss \/ (\E v \in {0, 1} : Add(v) \/ Flag(v)) \/ \E s \in Seq({0, 1}) : List(s)
Grows == [][Len(log) = 2 => Len(log') # 0]_log`

// world is a spec with a source of calls that fit a state.
type world struct {
	name, body, config string
	draw               func(r *rand.Rand, s machine.State) *tracefmt.Event
}

func drawRegister(r *rand.Rand, s machine.State) *tracefmt.Event {
	a, b := r.IntN(4), r.IntN(4)
	return []*tracefmt.Event{
		call("Read", s[0]), call("Read", s[0]), call("Read", s[0]), call("Write", a), call("Write", a%2),
		call("Swap", s[0], b), call("Refuse", a), call("Attempt", a, b), call("Bump"),
	}[r.IntN(9)]
}

func drawStore(keys string, calls int) func(*rand.Rand, machine.State) *tracefmt.Event {
	return func(r *rand.Rand, s machine.State) *tracefmt.Event {
		k, v := string(keys[r.IntN(len(keys))]), string("ab"[r.IntN(2)])
		get := call("Get", k, s[0].Get(value.String(k)))
		return []*tracefmt.Event{
			get, get, call("Put", k, v), call("Extend", k, v), call("Extend", k, v), call("Spill", k),
		}[r.IntN(calls)]
	}
}

func drawJournal(r *rand.Rand, s machine.State) *tracefmt.Event {
	list := call("List", value.Array(s[0].Elems()...))
	return []*tracefmt.Event{
		list, list, call("Add", r.IntN(2)), call("Add", r.IntN(2)), call("Add"),
		call("Reset"), call("Toss"), call("Flag", s[1]),
	}[r.IntN(8)]
}

var worlds = []world{
	{"register", register, "", drawRegister},
	{"register with an invariant", register, "INVARIANT NotThree", drawRegister},
	{"register with liveness", register, `\* judge Settles`, drawRegister},
	{"one key", store, "", drawStore("j", 5)},
	{"two keys", store, "", drawStore("jk", 5)},
	{"two keys that meet", store, "", drawStore("jk", 6)},
	{"two keys with an invariant", store, "INVARIANT Short", drawStore("jk", 5)},
	{"journal", journal, "", drawJournal},
	{"journal with a step property", journal, "PROPERTY Grows", drawJournal},
}

// history is some events, and how they are ordered.
type history struct {
	*subject
	worker machine.Worker
	events []*event.Event
	skew   int64
}

func (h *history) successors(s machine.State, e *event.Event) (all []machine.State) {
	part := e.Ways[0][0]
	if part.Action == event.Stutter {
		return []machine.State{s}
	}
	q := &machine.Query{Action: part.Action, Args: part.Args, Matcher: &h.Info().Matcher}
	h.worker.Next(s, q, func(step *machine.Step) bool { all = append(all, slices.Clone(step.Next)); return true })
	return all
}

func (h *history) firstStates() (all []machine.State) {
	h.worker.Init(&machine.Query{}, func(s machine.State) bool { all = append(all, slices.Clone(s)); return true })
	return all
}

// draw makes a history of a run that now and then goes wrong.
func (w world) history(s *subject, r *rand.Rand) *history {
	chance := func(percent int) bool { return r.IntN(100) < percent }
	h := &history{subject: s, worker: s.NewWorker(s.t.Context()), skew: []int64{0, 0, 1, 3}[r.IntN(4)]}
	byClocks, spread, unsure := chance(25), 2+r.IntN(8), []int{0, 15, 40}[r.IntN(3)]
	states, clocks := h.firstStates()[:1], [3]map[string]int{{}, {}, {}}
	var raw []*tracefmt.Event
	for size := 3 + r.IntN(10); len(raw) < size; {
		from := states[len(states)-1]
		if chance(10) {
			from = states[r.IntN(len(states))]
		}
		e, n, now := *w.draw(r, from), r.IntN(3), 100+3*len(raw)
		next := h.successors(from, s.look([]*tracefmt.Event{&e})[0])
		if len(next) == 0 {
			continue
		}
		e.Logger = fmt.Sprint("c", n)
		if during(now-r.IntN(spread), now+r.IntN(spread), &e); chance(unsure) {
			outcomes := []tracefmt.Outcome{tracefmt.Unknown, tracefmt.Unknown, tracefmt.Failed, tracefmt.Done}
			e.Outcome, e.Begin = outcomes[r.IntN(4)], e.Begin-int64(r.IntN(10))
			if e.Outcome == tracefmt.Done || unsure == 40 && e.Outcome == tracefmt.Failed {
				e.Outcome, e.End = tracefmt.Done, 1000+int64(r.IntN(2))
			}
		}
		if byClocks {
			for logger, count := range clocks[r.IntN(3)] {
				clocks[n][logger] = max(clocks[n][logger], count)
			}
			clocks[n][e.Logger] += 1 + r.IntN(2)
			e.VClock, e.Timed, e.Begin, e.End = maps.Clone(clocks[n]), false, 0, 0
		}
		if raw = append(raw, &e); e.Outcome == tracefmt.Done || e.Outcome == tracefmt.Unknown && chance(60) {
			states = append(states, next[r.IntN(len(next))])
		}
	}
	switch r.IntN(4) {
	case 0:
		slices.SortStableFunc(raw, func(a, b *tracefmt.Event) int { return int(a.Begin - b.Begin) })
	case 1:
		slices.SortStableFunc(raw, func(a, b *tracefmt.Event) int { return int(a.End - b.End) })
	case 2:
		for range 3 {
			i, j := r.IntN(len(raw)), r.IntN(len(raw))
			raw[i], raw[j] = raw[j], raw[i]
		}
	}
	h.events = s.look(raw)
	return h
}

func (h *history) precedes(a, b *event.Event) bool {
	switch {
	case a == b || a.Outcome == tracefmt.Unknown:
		return false
	case a.VClock != nil:
		return a.VClock[a.Logger] <= b.VClock[a.Logger]
	case a.Logger == b.Logger:
		return a.End < b.Begin || a.End == b.Begin && a.Number < b.Number
	}
	return a.End+h.skew < b.Begin
}

// everyOrder visits each state that any order reaches. It knows nothing of the search.
func (h *history) everyOrder() string {
	causes := make([]int, len(h.events))
	for i, e := range h.events {
		for j, cause := range h.events {
			if h.precedes(cause, e) {
				causes[i] |= 1 << j
			}
		}
	}
	var ranked, needed []int
	for done := 0; len(ranked) < len(h.events); {
		i := 0
		for done&(1<<i) != 0 || causes[i]&^done != 0 {
			i++
		}
		if done, ranked = done|1<<i, append(ranked, i); h.events[i].Outcome != tracefmt.Unknown {
			needed = append(needed, i)
		}
	}
	var seen machine.StateSet
	furthest, kinds, ends := 0, map[int]string{}, false
	var visit func(taken int, s machine.State)
	visit = func(taken int, s machine.State) {
		if _, added := seen.Add(append(slices.Clip(s), value.Int(taken))); !added || ends {
			return
		}
		first := 0
		for first < len(needed) && taken&(1<<needed[first]) != 0 {
			first++
		}
		furthest = max(furthest, first)
		ends = first == len(needed) && (len(h.Info().Temporal) == 0 || s[0].Int() != 1)
		for i, e := range h.events {
			if taken&(1<<i) != 0 || causes[i]&^taken != 0 {
				continue
			}
			for _, t := range h.successors(s, e) {
				if broken := h.worker.Check(s, t, machine.All); broken == nil {
					visit(taken|1<<i, t)
				} else if first < len(needed) && i == needed[first] {
					kinds[first] = broken.Kind
				}
			}
		}
	}
	for _, s := range h.firstStates() {
		visit(0, s)
	}
	switch {
	case ends:
		return accepted
	case furthest == len(needed):
		return fmt.Sprintf("liveness at %d", ranked[len(ranked)-1]+1)
	case kinds[furthest] == "":
		kinds[furthest] = machine.NoStep
	}
	return fmt.Sprintf("%s at %d", kinds[furthest], needed[furthest]+1)
}

// promise is the strongest that is true, once some events are fed.
func (h *history) promise(fed int) Promise {
	p := Promise{Before: math.MaxInt64, Loggers: true}
	last := map[string]int{}
	for _, e := range h.events {
		p.Loggers = p.Loggers && last[e.Logger] <= e.VClock[e.Logger]
		last[e.Logger] = e.VClock[e.Logger]
	}
	for _, e := range h.events[fed:] {
		p.Before = min(p.Before, e.Begin)
	}
	return p
}

// fault says what is wrong with the explanation that a search settled.
func (h *history) fault(r *run) string {
	var taken []*event.Event
	for i, n := range r.settled {
		if n.First {
			continue
		}
		if !slices.ContainsFunc(h.successors(r.settled[i-1].State, n.Event), n.State.Equal) {
			return fmt.Sprintf("line %d is no step", n.Event.Line)
		}
		taken = append(taken, n.Event)
	}
	for _, e := range h.events {
		at := slices.Index(taken, e)
		follows := func(a *event.Event) bool { return h.precedes(e, a) }
		if at < 0 && !e.Optional || at > 0 && slices.ContainsFunc(taken[:at], follows) {
			return fmt.Sprintf("line %d is missing or out of order", e.Line)
		}
	}
	return ""
}

func TestOrderedAgreesWithTryingEveryOrder(t *testing.T) {
	for _, w := range worlds {
		t.Run(w.name, func(t *testing.T) {
			s, verdicts, forgot := open(t, w.body, w.config), map[string]bool{}, map[string]bool{}
			for seed := range *seeds {
				h := w.history(s, rand.New(rand.NewPCG(seed, 14)))
				want, small := h.everyOrder(), Config{Window: 2 + int(seed%5)}
				verdicts[strings.Fields(want)[0]] = true
				for mode, r := range map[string]*run{
					"held":     s.ordered(h.events, h.skew, Promised, small, nil),
					"plain":    s.ordered(h.events, h.skew, Promised, Config{Plain: true}, nil),
					"promised": s.ordered(h.events, h.skew, Promised, small, h.promise),
					"assumed":  s.ordered(h.events, h.skew, Assumed, small, nil),
					"guessed":  s.ordered(h.events, h.skew, Guessed, small, nil),
				} {
					forgot[mode] = forgot[mode] || r.most < len(h.events)
					if mode == "promised" && r.farFrom < math.MaxInt64 && strings.Contains(r.verdict, "too late") {
						continue
					}
					if r.verdict != want {
						t.Fatalf("seed %d, %s, skew %d: got %s, want %s\n%s",
							seed, mode, h.skew, r.verdict, want, show(h.events))
					}
					if fault := h.fault(r); want == accepted && fault != "" {
						t.Fatalf("seed %d, %s, skew %d: %s\n%s", seed, mode, h.skew, fault, show(h.events))
					}
				}
			}
			if kinds := 2 + min(len(w.config), 1); len(verdicts) != kinds || !forgot["promised"] || !forgot["assumed"] {
				t.Errorf("some kind of history was never made: %v, %v", verdicts, forgot)
			}
		})
	}
}
