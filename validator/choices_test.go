package validator_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/paxos"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

func repeated(name string, n int) string { return strings.Repeat(`{"event":"`+name+`"}`+"\n", n) }

var coinsSpec = moduleOf(`
VARIABLES coins, ticks
Init == coins = <<>> /\ ticks = 0
Toss(side) == coins' = Append(coins, side) /\ UNCHANGED ticks
Tick == ticks' = ticks + 1 /\ UNCHANGED coins
Never == ticks + Len(coins) < 0 /\ UNCHANGED <<coins, ticks>>
Next == Tick \/ Never \/ \E side \in {0, 1} : Toss(side)`)

func TestAnEndlessHiddenActionEndsWithinItsBound(t *testing.T) {
	o := validator.Options{
		MaxStates: 1000,
		Mapping:   parseMapping(t, "hidden: {actions: [Tick], max: 50}\nrules: [{action_from: event}]"),
	}
	expectOutcome(t, coinsSpec, repeated("Never", 1), o, "step at 1")
}

func TestSixtyUnloggedChoicesAreAcceptedAtOnce(t *testing.T) {
	expectOutcome(t, coinsSpec, repeated("Toss", 60), validator.Options{MaxStates: 200}, "accepted")
}

func TestBudgetsGiveNoVerdict(t *testing.T) {
	linear := repeated("Toss", 60) + repeated("Never", 1)
	var clocked string
	for i, line := range strings.Fields(linear) {
		clocked += fmt.Sprintf(`{"logger":"a","vclock":{"a":%d},%s`+"\n", i+1, line[1:])
	}
	for flag, o := range map[string]validator.Options{
		"--max-states": {MaxStates: 5000}, "--timeout": {Timeout: 300 * time.Millisecond},
	} {
		for _, trace := range []string{linear, clocked} {
			cut := expectOutcome(t, coinsSpec, trace, o, "inconclusive").Cutoff
			placed := cut.Line == 61 && strings.Contains(cut.Advice,
				"coins") && strings.Contains(cut.Advice, "Toss (side)")
			if !strings.Contains(cut.Reason, flag) || o.MaxStates > 0 && !placed {
				t.Errorf("%s: got %+v", flag, cut)
			}
		}
	}
}

// The secret is picked first and shown last, so its choices stay open for longer
// than the search keeps its frames.
var secretSpec = moduleOf(`
VARIABLES secret, n, start
vars == <<secret, n, start>>
Init == secret = 0 /\ n = 0 /\ start \in 0..2
Pick == secret' \in 1..5 /\ UNCHANGED <<n, start>>
Tick == n' = n + 1 /\ UNCHANGED <<secret, start>>
Show(s) == secret = s /\ UNCHANGED vars
Spoil == start' = 9 /\ UNCHANGED <<secret, n>>
Reset(s) == start' = s /\ UNCHANGED <<secret, n>>
Next == Pick \/ Tick \/ Spoil \/ \E s \in 0..9 : Show(s) \/ Reset(s)
Lucky == secret # 4 /\ start # 2
Steady == [][n' >= n /\ secret' # 3]_vars`, "INIT Init NEXT Next INVARIANT Lucky PROPERTY Steady")

func TestChoicesOutliveTheWindow(t *testing.T) {
	mapping := parseMapping(t, `
rules:
  - {match: {event: Both}, sequence: [{action: Tick}, {action: Pick}]}
  - {has: [event_args], action_from: event, args: [event_args.0]}
  - {action_from: event}`)
	for _, first := range []string{"Pick", "Both"} {
		for secret, good := range []bool{false, true, true, false, false, true} {
			trace := repeated(first, 1) + repeated("Tick",
				2200) + fmt.Sprintf(`{"event":"Show","event_args":[%d]}`, secret)
			want := map[bool]string{true: "accepted", false: "step at 2202"}[good]
			r := expectOutcome(t, secretSpec, trace, validator.Options{Mapping: mapping}, want)
			for _, a := range r.Coverage.Actions {
				if a.Name == "Tick" && a.Count/2 != 1100 {
					t.Errorf("%s, %d: Tick ran %d times", first, secret, a.Count)
				}
			}
		}
	}
}

func TestABadFirstStateIsNotBlamedOnALaterEvent(t *testing.T) {
	for ticks := 2045; ticks < 2051; ticks++ {
		expectOutcome(t, secretSpec, repeated("Tick", ticks)+`{"event":"Show","event_args":[7]}`, validator.Options{},
			fmt.Sprint("step at ", ticks+1))
	}
}

func TestInitOpTellsFirstStatesApart(t *testing.T) {
	for _, ticks := range []int{0, 2100} {
		reset := func(to int) string {
			return fmt.Sprintf(`{"event":"Reset","event_args":[%d],"start":[{"op":"Init"}]}`+"\n", to)
		}
		trace, o := repeated("Spoil", 1)+repeated("Tick", ticks), validator.Options{}
		expectOutcome(t, secretSpec, trace+reset(0), o, "accepted")
		expectOutcome(t, secretSpec, trace+reset(1), o, "accepted")
		expectOutcome(t, secretSpec, trace+reset(2), o, fmt.Sprint("step at ", ticks+2))
		expectOutcome(t, secretSpec, trace+reset(1)+reset(0), o, fmt.Sprint("step at ", ticks+3))
	}
}

func TestSymmetryCutsNamesOnlyCommit(t *testing.T) {
	const header = `{"#trace":1,"constants":{"RM":["a","b","c","d","e","f","g","h","i","j","k","l"]}}` + "\n"
	o := validator.Options{MaxStates: 20_000}
	for _, spec := range bothEngines(twophase.Spec) {
		run := func(prepared int, last string) string {
			return header + repeated("RMPrepare", prepared) + repeated("TMRcvPrepared", 12) + last
		}
		expectOutcome(t, spec, run(12, repeated("TMCommit", 1)), o, "accepted")
		expectOutcome(t, spec, run(11, repeated("TMCommit", 1)), o, "step at 25")
		expectOutcome(t, spec, run(3, ndjson(`{"event":"RMPrepare","event_args":["a"]}`,
			`{"event":"TMRcvPrepared","event_args":["l"]}`)), o, "accepted")
	}
}

func TestSymmetryLeavesPropertiesAlone(t *testing.T) {
	spec := moduleOf(`
CONSTANT Node
VARIABLES at
Init == at = {}
Visit(n) == at' = {n}
Leave == at' = {}
Next == Leave \/ \E n \in Node : Visit(n)
Toured == \A n \in Node : <>(n \in at)`, "CONSTANT Node = {a, b, c} INIT Init NEXT Next")
	o := validator.Options{Properties: []string{"Toured"}}
	expectOutcome(t, spec, repeated("Visit", 3)+repeated("Leave", 1), o, "accepted")
	expectOutcome(t, spec, repeated("Visit", 2)+repeated("Leave", 1), o, "liveness at 3")
}

var ballotLines = []string{
	`{"#trace":1,"constants":{"Acceptor":["a"]}}`,
	`{"event":"Phase1a","event_args":[70]}`,
	`{"event":"Phase1b","event_args":["a",70]}`,
	`{"event":"Phase2a","event_args":[70]}`,
	`{"event":"Phase2b","event_args":["a",70],"maxVVal":[{"op":"Update","path":["a"],"args":["pear"]}]}`,
}

func TestPaxosWithNoBounds(t *testing.T) {
	for _, spec := range bothEngines(paxos.Spec) {
		expectOutcome(t, spec, ndjson(ballotLines...), validator.Options{}, "accepted")
		expectOutcome(t, spec, ndjson(ballotLines...)+strings.Replace(ballotLines[4], "pear", "plum", 1),
			validator.Options{}, "step at 6")
		// No search can try every ballot, so this may not be called a rejection.
		r := validateText(t, spec, ndjson(ballotLines[0], `{"event":"Phase1a"}`, ballotLines[2], ballotLines[3]),
			validator.Options{})
		if r.Verdict != validator.Errored || r.Error.Line != 2 || !strings.Contains(r.Error.Message, "MaxBallot") {
			t.Errorf("got %s", verdictAndLine(r))
		}
	}
}

func TestLivenessOfAFinishedRun(t *testing.T) {
	o := validator.Options{Properties: []string{"Liveness"}}
	for _, spec := range bothEngines(paxos.Spec) {
		expectOutcome(t, spec, ndjson(ballotLines...), o, "accepted")
		expectOutcome(t, spec, ndjson(ballotLines[:4]...), o, "liveness at 4")
		expectOutcome(t, spec, ndjson(ballotLines[:4]...), validator.Options{}, "accepted")
	}
}

// The value is first needed only when the search goes back past the event that logs it.
func TestAnOpenValueIsFoundInEventsAlreadyRead(t *testing.T) {
	spec := &specmap.Encoding{Name: "gift", Build: buildGift}
	expectOutcome(t, spec, ndjson(`{"event":"Wait"}`, `{"event":"Wrap"}`, `{"event":"Unwrap","event_args":["pear"]}`),
		validator.Options{}, "accepted")
}

func buildGift(m *specmap.Model) {
	anything := specmap.AnyBut(value.Model("None"))
	ready, gift := specmap.NewVar[int](m, "ready", value.Int(0)), specmap.NewVar[value.Value](m, "gift",
		value.Model("None"))
	specmap.Action1(m, "Wait", specmap.Arg[int]{Name: "n", In: value.Range(0, 1)}, ready.Set)
	specmap.Action0(m, "Wrap", func(s *specmap.State) {
		if ready.Get(s) == 1 {
			v, _ := s.Pick("v", anything)
			gift.Set(s, v)
		}
	})
	specmap.Action1(
		m,
		"Unwrap",
		specmap.Arg[value.Value]{Name: "v", In: anything},
		func(s *specmap.State, v value.Value) {
			s.Require("it is v", gift.Get(s).Equal(v))
		},
	)
}

func TestSetByIgnoresOtherInstances(t *testing.T) {
	trace := ndjson(`{"instance":"a","event":"Open"}`, `{"instance":"a","event":"Fill","event_args":[1]}`,
		`{"instance":"a","event":"Close"}`, `{"instance":"a","event":"Open"}`) +
		strings.Repeat(`{"instance":"b","event":"Valve"}`+"\n",
			3000) + `{"instance":"a","event":"Drain","event_args":[2]}`
	for _, shard := range []*validator.Shard{nil, {Index: 1, Of: 2, Traces: 1}} {
		f := expectOutcome(t, tankSpec, trace, validator.Options{Shard: shard}, "step at 3005").Failure
		guards := f.Reasons[0].Guards
		if by := guards[len(guards)-1].Reads[0].SetBy; by == nil || by.Line != 2 {
			t.Errorf("shard %v: level was set by %+v, want line 2", shard, by)
		}
	}
}
