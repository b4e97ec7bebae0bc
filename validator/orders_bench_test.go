package validator_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/validator"
)

var gossipSpec = moduleOf(`
VARIABLES count, msgs, owner
Node == 0..4
Init == count = [n \in Node |-> 0] /\ msgs = {} /\ owner = 0
Tick(n, k) == k = count[n] + 1 /\ count' = [count EXCEPT ![n] = k] /\ UNCHANGED <<msgs, owner>>
Send(n, to, k) == /\ k = count[n] + 1 /\ count' = [count EXCEPT ![n] = k]
                  /\ msgs' = msgs \cup {<<n, to, k>>} /\ UNCHANGED owner
Receive(n, from, k) == /\ <<from, n, k>> \in msgs /\ msgs' = msgs \ {<<from, n, k>>}
                       /\ count' = [count EXCEPT ![n] = @ + 1] /\ UNCHANGED owner
Claim(n) == owner' = n /\ UNCHANGED <<count, msgs>>
See(n, who) == owner = who /\ UNCHANGED <<count, msgs, owner>>
Next == \E n \in Node : \/ Claim(n) \/ \E who \in Node : See(n, who)
                        \/ \E k \in Nat : Tick(n, k) \/ \E m \in Node : Send(n, m, k) \/ Receive(n, m, k)
Natural == \A n \in Node : count[n] >= 0`, "INIT Init NEXT Next INVARIANT Natural")

// gossipRun logs five nodes that count, and that may also send each other
// messages and race for a register that no clock orders.
type gossipRun struct {
	messages, races bool
	lagging         bool // lines reach the log late, so its order is no behaviour
	wrongAt         int  // the event that is made wrong, if not 0
}

func (g gossipRun) text(size int) (trace, want string) {
	type message struct {
		from, k int
		clock   [5]int
	}
	type line struct {
		text    string
		written int
		wrong   bool
	}
	var (
		random         = rand.New(rand.NewPCG(5, 5))
		clocks         [5][5]int
		count, written [5]int
		inbox          [5][]message
		lines          []line
		owner          int
	)
	for i := 1; i <= size; i++ {
		n, roll := random.IntN(5), random.IntN(100)
		clocks[n][n]++
		var call string
		switch {
		case i == g.wrongAt:
			call = fmt.Sprintf(`"Tick","event_args":[%d,0]`, n)
		case g.races && roll < 5:
			call, owner = fmt.Sprintf(`"Claim","event_args":[%d]`, n), n
		case g.races && roll < 10:
			call = fmt.Sprintf(`"See","event_args":[%d,%d]`, n, owner)
		case len(inbox[n]) > 0 && roll < 60:
			m := inbox[n][0]
			inbox[n], count[n] = inbox[n][1:], count[n]+1
			for k := range 5 {
				clocks[n][k] = max(clocks[n][k], m.clock[k])
			}
			call, written[n] = fmt.Sprintf(`"Receive","event_args":[%d,%d,%d]`, n, m.from,
				m.k), max(written[n], written[m.from])
		case g.messages && roll >= 65:
			to := (n + 1 + random.IntN(4)) % 5
			count[n]++
			inbox[to] = append(inbox[to], message{n, count[n], clocks[n]})
			call = fmt.Sprintf(`"Send","event_args":[%d,%d,%d]`, n, to, count[n])
		default:
			count[n]++
			call = fmt.Sprintf(`"Tick","event_args":[%d,%d]`, n, count[n])
		}
		if written[n] = max(written[n], i); g.lagging {
			written[n] = max(written[n], i+random.IntN(12))
		}
		c := clocks[n]
		text := fmt.Sprintf(`{"logger":"%d","vclock":{"0":%d,"1":%d,"2":%d,"3":%d,"4":%d},"event":%s}`, n, c[0], c[1],
			c[2], c[3], c[4], call)
		lines = append(lines, line{text, written[n], i == g.wrongAt})
	}
	slices.SortStableFunc(lines, func(a, b line) int { return a.written - b.written })
	var b strings.Builder
	want = "accepted"
	for i, l := range lines {
		if b.WriteString(l.text + "\n"); l.wrong {
			want = fmt.Sprintf("step at %d", i+1)
		}
	}
	return b.String(), want
}

func gossipRuns(size int) map[string]gossipRun {
	return map[string]gossipRun{
		"messages/in order":         {messages: true, races: true},
		"messages/reordered":        {messages: true, races: true, lagging: true},
		"messages/rejected late":    {messages: true, races: true, wrongAt: size - 20},
		"messages/rejected early":   {messages: true, races: true, wrongAt: 100},
		"counters/in order":         {},
		"counters/rejected late":    {wrongAt: size - 20},
		"counters/rejected early":   {wrongAt: 100},
		"racing counters/reordered": {races: true, lagging: true},
	}
}

// The budget stands in for a clock: trying every order would far exceed it.
func TestCommutingEventsAreNotPermuted(t *testing.T) {
	const size = 1000
	for name, run := range gossipRuns(size) {
		t.Run(name, func(t *testing.T) {
			trace, want := run.text(size)
			expectOutcome(t, gossipSpec, trace, validator.Options{MaxStates: 100 * size}, want)
		})
	}
}

func BenchmarkVectorClocks(b *testing.B) {
	const size = 10_000
	for name, run := range gossipRuns(size) {
		b.Run(name, func(b *testing.B) {
			trace, want := run.text(size)
			for b.Loop() {
				expectOutcome(b, gossipSpec, trace, validator.Options{}, want)
			}
		})
	}
}
