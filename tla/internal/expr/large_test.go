package expr_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
)

const growing = `---- MODULE Growing ----
EXTENDS Integers, Sequences, FiniteSets, Functions, SequencesExt, FiniteSetsExt, Bags
VARIABLES s, t, f, msgs, ids, n, chosen
Front(q, i) == SubSeq(q, 1, i)
RECURSIVE Below(_)
Below(i) == i < n \/ (i % 4 # 0 /\ Below(i - 1))
Message == [id : 0..(n + 50), to : 0..2]
Init == s = 0 /\ t = 0 /\ f = 0 /\ msgs = 0 /\ ids = 0 /\ n = 0 /\ chosen = 0
Next == UNCHANGED <<s, t, f, msgs, ids, n, chosen>>
====`

const varS, varT, varF, varMsgs, varIDs, varN, varChosen = 0, 1, 2, 3, 4, 5, 6

// twins evaluates each expression with the shortcuts and without.
type twins struct {
	*testing.T
	fast, plain machine.Evaluator
}

func open(t *testing.T, name, module string, plain bool) machine.Machine {
	spec := tla.Spec{File: name + ".tla", FS: fstest.MapFS{name + ".tla": {Data: []byte(module)}}}
	m, err := spec.Open(t.Context(), machine.Setup{Purpose: machine.Validating, Plain: plain})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func newTwins(t *testing.T) twins {
	worker := func(plain bool) machine.Evaluator {
		return open(t, "Growing", growing, plain).NewWorker(t.Context()).(machine.Evaluator)
	}
	return twins{t, worker(false), worker(true)}
}

func (t twins) eval(text string, state machine.State) value.Value {
	t.Helper()
	return t.evalStep(text, state, state)
}

func (t twins) evalStep(text string, state, next machine.State) (want value.Value) {
	t.Helper()
	var got value.Value
	expr, at := &terms.Expr{Text: text, Primes: true}, machine.Scene{Now: state, Next: next}
	shortcuts.Without(func() {
		if err := machine.Try(func() { want = t.plain.Evaluate(expr, at) }); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	})
	if err := machine.Try(func() { got = t.fast.Evaluate(expr, at) }); err != nil || !got.Equal(want) {
		t.Fatalf("%s\n got %s (%v)\nwant %s\n  in %v", text, got, err, want, state)
	}
	return want
}

var message = value.Fields("id", "to")

func firstState() machine.State {
	var entries, msgs []value.Value
	for i := range 110 {
		entries, msgs = append(entries, value.Int(i/8)), append(msgs, message.New(value.Int(i), value.Int(i%3)))
	}
	log, three := value.Tuple(entries...), value.Function(value.Range(0, 2), value.Int(50),
		value.Int(60), value.Int(70))
	return machine.State{log, log, three, value.Set(msgs...), value.Range(20, 90), value.Int(60), value.Set()}
}

// changed returns a state in which one variable has changed a little.
func changed(random *rand.Rand, old machine.State) machine.State {
	state, i, number := slices.Clone(old), random.IntN(varChosen), value.Int(random.IntN(120))
	v, adds := state[i], random.IntN(2) == 0
	switch nudge := random.IntN(7) - 3; {
	case i == varN:
		v = value.Int(v.Int() + nudge)
	case i == varF:
		key := value.Int(random.IntN(3))
		v = v.Put(key, value.Int(v.At(key).Int()+nudge))
	case i == varMsgs || i == varIDs:
		if i == varMsgs {
			number = message.New(number, value.Int(random.IntN(3)))
		}
		if adds {
			v = v.With(number)
		} else {
			v = v.Without(v.Elems()[random.IntN(v.Len())])
		}
	case adds || v.Len() < 100:
		v = v.Append(value.Int(v.At(value.Int(v.Len())).Int() + random.IntN(2)))
	case nudge < 0:
		v = v.Slice(-nudge, v.Len())
	case nudge == 0:
		v = v.Slice(0, v.Len()-1)
	default:
		at := value.Int(1 + random.IntN(v.Len()))
		v = v.Put(at, value.Int(v.At(at).Int()+nudge-2))
	}
	state[i] = v
	return state
}

// atoms are tests of a number #, and of the node @ that it belongs to.
var atoms = []string{
	`# < n`, `# + 2 >= n`, `n = #`, `n + # > 130`, `# - n <= f[1] - 50`, `# <= f[@]`, `# = f[@]`, `Below(#)`,
	`# \in ids`, `# - 1 \in ids \ {n}`, `# \in n..f[2]`, `# \in DOMAIN s \cap ids`, `# < Len(t) - 20`,
	`# \in DOMAIN s => s[#] % 2 = 0`, `(0 < # /\ # < Len(s)) => s[#] < s[# + 1]`,
	`# \in DOMAIN s \cap DOMAIN t => s[#] = t[#]`, `# \in 1..90 => Front(s, #) = Front(t, #)`,
	`s[1 + (# % 50)] > 3`, `@ < Len(<<s, t, s>>[@ + 1]) % 3`, `# + 1 \in DOMAIN <<s, t, s>>[@ + 1]`,
	`\E m \in msgs : m.id = # /\ m.to = 1`, `\A m \in msgs : # = m.id => m.to = @`,
	`\E j \in ids : j = # + 1`, `\A j \in ids : j > # => j > n - 30`, `\E j \in 1..n : j = #`,
	`Cardinality({j \in ids : j < #}) > 20`, `{#, # + 1} \subseteq ids`, `[id |-> #, to |-> @] \in Message`,
	`<<#>> \in Seq(ids)`, `LET k == n + 1 IN \E j \in ids : LET d == k - # IN j = d`,
	`[to |-> 1, id |-> # + 1] \in msgs`, `[id |-> #, to |-> n % 3] \in msgs`, `<<@, #>> \in {0, 1} \X ids`,
	`Cardinality({m.to : m \in {k \in msgs : k.id = #}}) = 1`, `{m \in msgs : m.id = # /\ m.to < n % 4} = {}`,
	`IF # = n THEN f[0] % 2 = 0 ELSE # > 9`, `IF # + 1 /= f[1] \/ @ = 1 THEN TRUE ELSE n % 2 = 0`,
	`IF # \in ids THEN # < 80 ELSE n % 2 = 0`, `IF # \notin ids THEN # < 99 ELSE n % 2 = 0`,
	`(@ < 2 /\ # \in {f[0], f[2]}) => Len(s) % 2 = 0`, `IF # = 7 \/ @ = 1 THEN n % 2 = 0 ELSE TRUE`,
	`CASE # = n -> f[0] % 2 = 0 [] # = 7 -> f[1] % 2 = 0 [] OTHER -> f[2] % 5 > 0`,
}

func randomBody(random *rand.Rand, depth int) string {
	if depth == 0 {
		return "(" + atoms[random.IntN(len(atoms))] + ")"
	}
	forms := []string{`(%s /\ %s)`, `(%s \/ %s)`, `(%s => %s)`, `(%s <=> %s)`, `(IF %s THEN %s ELSE ~%[2]s)`}
	return fmt.Sprintf(forms[random.IntN(len(forms))], randomBody(random, depth-1), randomBody(random, 0))
}

// A quantifier is tried on the elements for which it just now held, so that a change that
// is overlooked shows.
func TestBindersFollowChanges(t *testing.T) {
	random, twins := rand.New(rand.NewPCG(1, 9)), newTwins(t)
	for round := range 2*len(atoms) + 20 {
		body := randomBody(random, 1+random.IntN(2))
		if round < 2*len(atoms) {
			body = "(" + atoms[round/2] + ")"
		}
		set, number, node := "msgs", "x.id", "x.to"
		if round%2 == 0 {
			set, number, node = "1..130", "x", "(x % 3)"
		}
		body = strings.NewReplacer("#", number, "@", node).Replace(body)
		state := firstState()
		for range 25 {
			passing := twins.eval(`{x \in `+set+` : `+body+`}`, state)
			quantifier := `\A x \in chosen : ` + body
			if state[varChosen] = passing; passing.Len() < 60 {
				quantifier, state[varChosen] = `\E x \in chosen : `+body, twins.eval(set+` \ chosen`, state)
			}
			twins.eval(quantifier, state)
			state = changed(random, state)
			twins.eval(quantifier, state)
		}
	}
}

func TestSequencesAndImagesFollowChanges(t *testing.T) {
	random, twins := rand.New(rand.NewPCG(2, 9)), newTwins(t)
	for _, text := range []string{
		`\A i \in 1..(Len(s) - 1) : s[i] <= s[i + 1]`,
		`\A i \in DOMAIN s : i > 1 => s[i - 1] <= s[i]`,
		`\A i \in DOMAIN s : i < Len(s) => s[i] <= s[i + 1]`,
		`\E i \in DOMAIN s : i <= Len(t) /\ s[i] # t[i]`,
		`\A i \in DOMAIN s : i < 9 \/ s[i] > 0`,
		`\A i \in DOMAIN s : s[i] * 8 < i + 16`,
		`\A q \in {s, t} : \A i, j \in 50..Len(q) : i < j => q[i] <= q[j]`,
		`\A i \in DOMAIN s : i <= Len(s') /\ s'[i] = s[i]`,
		`\A i \in 1..90 : s[i]' = s[i]`,
		`[k \in 0..16 |-> \A i \in DOMAIN s : s[i] # (n + k) % 20]`,
		`\A q \in {s, t} : \E i \in 1..Len(q) : LET e == q[i] IN e = n - 48 /\ i % 8 = f[1] % 9`,
		`{k \in 0..9 : \E i \in ids : i <= Len(t) /\ \E j \in 1..2 : t[i] + j = k + n - 55 /\ k = (i + n) % 12}`,
		`{k \in 0..20 : \E i \in DOMAIN s : i > 1 /\ s[i - 1] = k /\ n % 16 = s[i]}`,
		`[i \in DOMAIN s |-> s[i] + 1]`,
		`[i \in DOMAIN s |-> s[i] + i]`,
		`[i \in DOMAIN s |-> IF i = Len(s) \/ i < 3 THEN 0 ELSE s[i + 1] - s[i - 2]]`,
		`[i \in 1..(Len(s) - 2) |-> s[i + 2]]`,
		`[i \in ids \ {n} |-> i < n]`,
		`[i \in DOMAIN s \cup {n} |-> IF i = n THEN f ELSE s[i]]`,
		`[i \in DOMAIN s |-> IF i = Len(s) THEN f ELSE IF i = 3 THEN n ELSE s[i]]`,
		`[i \in 1..(Len(s) + 2) |-> IF i \in DOMAIN s THEN s[i] ELSE <<n, f>>]`,
		`{<<s[i], i = n>> : i \in DOMAIN s}`,
		`{m.id + f[m.to] : m \in msgs}`,
		`<<Range(s), Range(t), [q \in {s, t} |-> Range(q)]>>`,
		`<<ids \cup {m.id : m \in msgs}, ids \cap {m.id : m \in msgs}, {m.id : m \in msgs} \ ids, msgs' \ msgs>>`,
		`[k \in 0..2 |-> {i \in ids : i < f[k] + 30} \subseteq {m.id : m \in msgs}]`,
		`<<SelectSeq(s, LAMBDA e : e % 2 = 0), [k \in 0..2 |-> SelectSeq(t, LAMBDA e : e + k > n % 9)]>>`,
		`<<FoldLeft(LAMBDA a, e : (3 * a + e) % 97, n, s), FoldSeq(LAMBDA e, a : (e - 2 * a + f'[0]) % 97, 1, t)>>`,
		`<<CHOOSE x \in ids : \A y \in ids : y <= x, CHOOSE x \in ids : \A y \in ids : y >= x, Max(ids), Min(ids)>>`,
		`CHOOSE x \in ids : \A y \in ids \ (n..200) : x >= y`,
		`<<IsInjective([i \in ids |-> i % (n + 10)]), IsABag([i \in ids |-> i + 40 - n])>>`,
		`<<BagCardinality([i \in ids |-> 1 + (i % 3)]), BagCardinality([i \in ids |-> i - n])>>`,
		`\E i \in 1..(9 * n) : i = 4 * Len(s) + f[1] + 40`,
		`CHOOSE m \in msgs : m.to = n % 3 /\ m.id > 30`,
		`<<s \in Seq(0..(n - 47)), <<s, t>> \in [1..2 -> Seq(0..(n - 47))], ids \in SUBSET (0..(2 * n - 10))>>`,
		`\A k \in 0..2 : t \in Seq(0..(f[k] \div 4 + 1))`,
		`<<msgs \subseteq Message \cup [id : 115..(2 * n), to : 0..2], s \in [DOMAIN t -> 0..14]>>`,
	} {
		// The walk starts again from earlier states, as a search does.
		states := []machine.State{firstState()}
		for range 150 {
			from := states[len(states)-1]
			if random.IntN(8) == 0 {
				from = states[random.IntN(len(states))/4]
			}
			states = append(states, changed(random, from))
			twins.evalStep(text, from, states[len(states)-1])
		}
	}
}
