package validator_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/validator"
)

// A condition can tie together what the spec keeps apart, and name what it treats alike, so no
// shortcut may rely on the spec alone.
func TestShortcutsRespectAMappingsExpressions(t *testing.T) {
	spec := moduleOf(`VARIABLES n, on
Id == {"a", "b", "c"}
Init == n = 0 /\ on = {}
Bump == n' \in {(n + 1) % 4, (n + 2) % 4} /\ UNCHANGED on
Light(i) == i \notin on /\ on' = on \cup {i} /\ UNCHANGED n
Dim(i) == i \in on /\ on' = on \ {i} /\ UNCHANGED n
Next == Bump \/ \E i \in Id : Light(i) \/ Dim(i)
Calm == n = 3 => on # Id`, "INVARIANT Calm")
	rules := `
rules:
- {match: {k: 0}, action: Bump}
- {match: {k: 1}, action: Light}
- {match: {k: 2}, action: Bump, after: "n' /= Cardinality(on)"}
- {match: {k: 3}, action: Dim, args: {pick: 'i \in on : i /= line.id'}}
- {match: {k: 4}, action: Bump, until: "n' = line.v", max: 2}
- {match: {k: 5}, action: Bump, updates: {var: n, value: {tla: (Cardinality(on) + line.v) % 4}}}
- {match: {k: 6}, sequence: [{action: Light}, {action: Dim}], after: "line.id \\notin on'", when: n /= line.v}
- {match: {k: 7}, one_of: [{action: Stuttering, when: line.id \in on}, {action: Light, args: id}]}`
	outcomes := map[string]int{}
	for seed := range uint64(240) {
		random, head := rand.New(rand.NewPCG(seed, 1)), "logger: by"
		if seed%3 == 1 {
			head += "\nvclock: at"
		} else if seed%6 == 2 {
			head += "\nhidden: {actions: Bump}"
		}
		var log strings.Builder
		counts := map[string]int{}
		for range 7 {
			by := []string{"p", "q"}[random.IntN(2)]
			counts[by]++
			fmt.Fprintf(&log, `{"k":%d,"v":%d,"id":"%c","by":%q,"at":{%[4]q:%d}}`+"\n",
				random.IntN(8), random.IntN(4), 'a'+random.IntN(3), by, counts[by])
		}
		o := validator.Options{Mapping: parseMapping(t, head+rules)}
		want := verdictAndLine(validateText(t, spec, log.String(), o.Plain()))
		expectOutcome(t, spec, log.String(), o, want)
		outcomes[strings.Fields(want)[0]]++
	}
	if outcomes["accepted"] < 30 || outcomes["step"] < 30 || outcomes["error:"] > 0 {
		t.Errorf("the outcomes are %v", outcomes)
	}
}
