package validator_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

func probe(ctx context.Context, spec specmap.Spec, trace string, o validator.Options) *validator.Result {
	o.Stdin = strings.NewReader(trace)
	return validator.Probe(ctx, spec, []string{"-"}, validator.Sampling{Samples: 60}, o)
}

func groupOf(t *testing.T, r *validator.Result, name string) validator.ProbedGroup {
	t.Helper()
	if r.Probe == nil {
		t.Fatalf("%s, and no probe", verdictAndLine(r))
	}
	i := slices.IndexFunc(r.Probe.Groups, func(g validator.ProbedGroup) bool {
		return name == g.Kind+"."+g.Field || name == g.Kind+" "+g.Alteration
	})
	if i < 0 {
		t.Fatalf("no group %s in %+v", name, r.Probe.Groups)
	}
	return r.Probe.Groups[i]
}

var tillSpec = moduleOf(`VARIABLE left
Init == left = 100
Pay(n) == n <= left /\ left' = left - n
Next == \E n \in 1..9 : Pay(n)`)

func TestProbeNamesAFieldThatIsIgnored(t *testing.T) {
	log := ndjson(`{"time":"t","msg":"paid","n":3,"remaining":97}`, `{"msg":"tick"}`,
		`{"time":"t","msg":"paid","n":4,"remaining":93}`, `{"time":"t","msg":"paid","n":5,"remaining":88}`)
	rules := "rules:\n- {match: {msg: tick}, drop: true}\n- {match: {msg: paid}, action: Pay, args: n%s}"
	with := func(more string) *validator.Result {
		return probe(t.Context(), tillSpec, log, validator.Options{Mapping: parseMapping(t, fmt.Sprintf(rules, more))})
	}
	weak, strong := with(""), with(", updates: {var: left, value: remaining}")
	g := groupOf(t, weak, "paid.remaining")
	if g.Tried != 3 || g.Caught != 0 || g.Note != "no rule reads it" || g.Missed.Line != 1 || g.Missed.RuleLine != 3 {
		t.Errorf("the weak mapping: %+v, %+v", g, g.Missed)
	}
	// Of the 14, only the loss of the last line leaves a behaviour.
	if p, q := weak.Probe, strong.Probe; p.Tried != 14 || p.Caught != 0 || q.Tried != 14 || q.Caught != 13 {
		t.Errorf("weak %+v, strong %+v", p, q)
	}
	if g := strong.Probe.Groups[0]; g.Alteration != "dropped" || g.Missed.Line != 4 {
		t.Errorf("the first group is %+v", g)
	}
}

func TestProbeNeedsAnAcceptedRun(t *testing.T) {
	for trace, want := range map[string]string{
		`{"event":"Pay","event_args":[10]}`: "step at 1",
		`{"event":1}`:                       `error: -:1: "event" must be a string, not 1`,
	} {
		if r := probe(t.Context(), tillSpec, trace+"\n", validator.Options{}); verdictAndLine(r) != want ||
			r.Probe != nil {
			t.Errorf("%s: got %s with %+v", trace, verdictAndLine(r), r.Probe)
		}
	}
	r := probe(t.Context(), tillSpec, `{"event":"Pay"}`+"\n", validator.Options{})
	if g := groupOf(t, r, "Pay dropped"); g.Caught != 1 {
		t.Errorf("a trace with no events is an error, and so is caught: %+v", g)
	}
}

func TestProbeKeepsWhatItTriedWhenStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := func(p validator.Progress) {
		if p.Events == 2 {
			cancel()
		}
	}
	trace := strings.Repeat(`{"event":"Pay","event_args":[1]}`+"\n", 5)
	r := probe(ctx, tillSpec, trace, validator.Options{Progress: stop})
	if r.Verdict != validator.Inconclusive || r.Probe.Tried != 2 {
		t.Errorf("%s, with %+v", r.Verdict, r.Probe)
	}
}

func TestACopyOutOfStatesIsNotCaught(t *testing.T) {
	// The first choices fit the run, while a copy with another sum has to try many.
	trace := strings.Repeat(`{"event":"Pay"}`+"\n", 8) +
		`{"event":"Stuttering","left":[{"op":"Update","args":[92]}]}` + "\n"
	r := probe(t.Context(), tillSpec, trace, validator.Options{MaxStates: 40})
	if g := groupOf(t, r, "Pay doubled"); g.Caught != 0 || g.Missed != nil || r.Probe.Undecided < g.Tried {
		t.Errorf("%+v of %+v", g, r.Probe)
	}
}

// In the plain mode each copy is validated from its start, with no shortcut.
func TestResumingChangesNoProbe(t *testing.T) {
	spec := moduleOf(`VARIABLES x, y
Init == x \in 0..1 /\ y = 0
Add(n) == x' = (x + n) % 5 /\ UNCHANGED y
Copy == y' = x /\ UNCHANGED x
Next == Copy \/ \E n \in 0..2 : Add(n)
Apart == x = 4 => y # 3`, "INVARIANT Apart")
	caught, tried := 0, 0
	for seed := range uint64(16) {
		random, lines := rand.New(rand.NewPCG(seed, 0)), []string{}
		x, y := map[string]int{}, map[string]int{}
		for i := range 20 {
			key, n := []string{"a", "b"}[random.IntN(1+int(seed%2))], random.IntN(3)
			line := fmt.Sprintf(`{"instance":%q,"event":"Add"`, key)
			if random.IntN(4) == 0 {
				line, y[key] = fmt.Sprintf(`{"instance":%q,"event":"Copy"`, key), x[key]
			} else if next := (x[key] + n) % 5; next == 4 && y[key] == 3 {
				continue
			} else if x[key] = next; random.IntN(4) > 0 {
				line += fmt.Sprintf(`,"event_args":[%d]`, n)
			}
			if random.IntN(3) == 0 {
				line += fmt.Sprintf(`,"y":[{"op":"Update","args":[%d]}]`, y[key])
			}
			if seed%6 == 5 {
				line += fmt.Sprintf(`,"logger":"p","vclock":{"p":%d}`, len(lines)+1)
			}
			lines = append(lines, line+fmt.Sprintf(`,"i":%d}`, i))
		}
		o := validator.Options{Hidden: int(seed % 8 / 7)}
		trace := ndjson(lines...)
		fast, plain := probe(t.Context(), spec, trace, o), probe(t.Context(), spec, trace, o.Plain())
		if fast.Probe == nil || !reflect.DeepEqual(fast.Probe, plain.Probe) {
			t.Fatalf("seed %d, %s:\n%+v\n%+v\n%s", seed, verdictAndLine(fast), fast.Probe, plain.Probe, trace)
		}
		caught, tried = caught+fast.Probe.Caught, tried+fast.Probe.Tried
	}
	if caught < tried/20 || caught > tried*19/20 {
		t.Errorf("%d of %d were caught, so the comparison says little", caught, tried)
	}
}
