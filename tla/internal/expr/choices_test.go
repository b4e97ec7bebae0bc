package expr_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

const picking = `---- MODULE Picking ----
EXTENDS Integers, Sequences, TLC, Bags, BagsExt
VARIABLES s, t, f, msgs, ids, n, chosen
Init == s = 0 /\ t = 0 /\ f = 0 /\ msgs = 0 /\ ids = 0 /\ n = 0 /\ chosen = 0

Poll(m) == m.to = 1 /\ m.id > n /\ n' = n + 1 /\ UNCHANGED <<s, t, f, msgs, ids, chosen>>
Note(m) == m.id \notin ids /\ n' = m.id + 1 /\ UNCHANGED <<s, t, f, msgs, ids, chosen>>
Pass(m) == /\ msgs' = (msgs \ {m}) \cup {[id |-> m.id + 1, to |-> 2]}
           /\ UNCHANGED <<s, t, f, ids, n, chosen>>
Echo(m) == msgs' = {[to |-> 0, id |-> m.id]} \cup msgs /\ UNCHANGED <<s, t, f, ids, n, chosen>>
Keep(m) == /\ IF m.to = 0 THEN s' = Append(s, m.id) /\ t' = t ELSE t' = [t EXCEPT ![m.to] = m.id] /\ s' = s
           /\ UNCHANGED <<f, msgs, ids, n, chosen>>
Move(m) == /\ \/ m.id = n /\ f' = [f EXCEPT ![m.to] = @ + 1] /\ ids' = ids
              \/ m.id = f[0] /\ ids' = ids \ {m.id - 1} /\ f' = f
              \/ m.to = 2 /\ f' = (m.id + 3 :> m.to) @@ f /\ ids' = ids
           /\ UNCHANGED <<s, t, msgs, n, chosen>>
Pair(m) == \E j \in 0..2 : j > m.to /\ n' = j /\ UNCHANGED <<s, t, f, msgs, ids, chosen>>
Peek(id) == n' = n - 1 /\ UNCHANGED <<s, t, f, msgs, ids, chosen>>
Bump(i) == s' = [s EXCEPT ![i] = @ + 1] /\ UNCHANGED <<t, f, msgs, ids, n, chosen>>

With(m, b) == IF m \in DOMAIN b THEN [b EXCEPT ![m] = @ + 1] ELSE b @@ (m :> 1)
Without(m, b) == IF b[m] > 1 THEN [b EXCEPT ![m] = @ - 1] ELSE [k \in DOMAIN b \ {m} |-> b[k]]
Rest == UNCHANGED <<s, t, f, msgs, ids, n>>
Lose(m) == chosen' = chosen (-) SetToBag({m}) /\ Rest
Copy(m) == chosen' = SetToBag({[id |-> m.id + 1, to |-> 0]}) (+) chosen /\ Rest
Reply(m) == chosen' = With([id |-> m.id + m.to, to |-> n % 3], Without(m, chosen)) /\ Rest
Swap(m) == chosen' = BagRemove(BagAdd(chosen, m), [id |-> m.id - 1, to |-> 1]) /\ Rest

Next == \/ \E m \in msgs : Poll(m) \/ Note(m) \/ Pass(m) \/ Echo(m) \/ Keep(m) \/ Move(m) \/ Pair(m) \/ Peek(m.id)
        \/ \E i \in DOMAIN s : Bump(i)
        \/ \E m \in DOMAIN chosen : Lose(m) \/ Copy(m) \/ Reply(m) \/ Swap(m)
====`

func TestChoicesFromLargeSetsLoseNoStep(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 9))
	spec := open(t, "Picking", picking, false)
	fast, plain := spec.NewWorker(t.Context()), open(t, "Picking", picking, true).NewWorker(t.Context())
	info, copies := spec.Info(), func(m value.Value) value.Value { return value.Int(1 + int(m.Hash()%2)) }
	state := firstState()
	for range 500 {
		state = changed(random, state)
		state[varChosen] = value.FunctionOf(state[varMsgs], copies)
		q := machine.Query{Action: random.IntN(len(info.Actions)+1) - 1, Matcher: &info.Matcher, WantArgs: true}
		var steps []machine.Step
		plain.Next(state, &q, func(step *machine.Step) bool {
			steps = append(steps, machine.Step{Args: slices.Clone(step.Args), Next: slices.Clone(step.Next)})
			return true
		})
		if len(steps) == 0 {
			continue
		}
		// The event logs a random part of one step.
		taken := steps[random.IntN(len(steps))]
		if q.Logs, q.Base = make([]machine.Log, len(state)), state; random.IntN(5) == 0 {
			q.Args = taken.Args
		}
		for i := range state {
			if random.IntN(3) > 0 {
				q.Logs[i] = machine.Log{Known: true, Updates: match.Diff(state[i], taken.Next[i])}
			}
		}
		successors := func(w machine.Worker) value.Value {
			all := value.Set()
			w.Next(state, &q, func(step *machine.Step) bool {
				all = all.With(value.Tuple(value.Int(step.Action), value.Tuple(step.Next...)))
				return true
			})
			return all
		}
		if got, want := successors(fast), successors(plain); !got.Equal(want) || want.Len() == 0 {
			t.Fatalf("action %d with %v and %v: %d steps, want %d", q.Action, q.Args, q.Logs, got.Len(), want.Len())
		}
	}
}
