package mapping_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

const box = `---- MODULE Box ----
EXTENDS Integers
VARIABLES n, box
Init == n = 0 /\ box = {}
Put(v) == box' = box \cup {v} /\ UNCHANGED n
Take(v) == v \in box /\ box' = box \ {v} /\ n' = n + v
Inc == n' = n + 1 /\ UNCHANGED box
Jump == n' \in {n + 1, n + 2} /\ UNCHANGED box
Drift == n' \in {n, n + 1} /\ UNCHANGED box
Next == Inc \/ Jump \/ Drift \/ \E v \in 1..9 : Put(v) \/ Take(v)
NotOne == n # 1
====`

// validate checks a log against Box. Its lines are given without their braces.
func validate(t *testing.T, yaml string, lines ...string) (outcome, text string) {
	t.Helper()
	m, err := specmap.ReadMapping("m.yaml", strings.NewReader(strings.ReplaceAll(yaml, "\t", "")))
	if err != nil {
		return "error", err.Error()
	}
	log := strings.NewReader("{" + strings.Join(lines, "}\n{") + "}\n")
	spec := tla.Spec{File: "Box.tla", FS: fstest.MapFS{"Box.tla": {Data: []byte(box)}}}
	r := validator.Validate(t.Context(), spec, []string{"-"}, validator.Options{Mapping: m, Stdin: log})
	var printed strings.Builder
	if err := report.Text(&printed, report.Style{}, r); err != nil {
		t.Fatal(err)
	}
	if r.Failure != nil {
		return fmt.Sprintf("%s at %d", r.Failure.Kind, r.Failure.Line), printed.String()
	}
	return string(r.Verdict), printed.String()
}

type run struct {
	log     string // lines are parted by semicolons
	outcome string
	says    string
}

func expect(t *testing.T, yaml string, runs ...run) {
	t.Helper()
	for _, r := range runs {
		outcome, text := validate(t, yaml, strings.Split(r.log, ";")...)
		if outcome != r.outcome || !strings.Contains(text, r.says) {
			t.Errorf("%s\non %s\nwant %s, saying %q; got %s:\n%s", yaml, r.log, r.outcome, r.says, outcome, text)
		}
	}
}

func TestAfterSeesBothStates(t *testing.T) {
	expect(t, `rules: {action: Jump, after: n' = n + line.by}`,
		run{`"by":2;"by":1`, "accepted", ""},
		run{`"by":2;"by":3`, "step at 2", "m.yaml:1"})
	expect(t, `rules: {after: n' = line.n}`, run{`"n":2;"n":3`, "accepted", ""}, run{`"n":3`, "step at 1", ""})
}

func TestConditionsSpanTheirCall(t *testing.T) {
	expect(t, `rules:
		- when: n = line.from
		  after: n' = n + line.by
		  sequence:
		    - action: Inc
		    - after: n' = n + 3
		      when: n = line.from + 1
		      sequence: [{action: Jump}, {action: Jump}]
		    - one_of: [{action: Inc}, {action: Stuttering}]`,
		run{`"from":0,"by":4;"from":4,"by":5`, "accepted", ""},
		run{`"from":0,"by":4;"from":5,"by":5`, "step at 2", "m.yaml:2"},
		run{`"from":0,"by":3`, "step at 1", "m.yaml:3"},
		run{`"from":0,"by":6`, "step at 1", "m.yaml:3"})
}

const puts = "rules:\n- {has: put, action: Put, args: put}\n"

func TestPickTriesEveryMember(t *testing.T) {
	yaml := puts + `- {has: min, action: Take, args: {pick: 'v \in box : v >= line.min'}}
		- {has: n, action: Stuttering, when: n = line.n}`
	expect(t, yaml,
		run{`"put":1;"put":4;"put":6;"min":2;"n":4`, "accepted", ""},
		run{`"put":1;"put":4;"put":6;"min":2;"n":6`, "accepted", ""},
		run{`"put":1;"put":4;"put":6;"min":2;"n":1`, "step at 5", ""},
		run{`"put":1;"min":2`, "step at 2", "pick finds no argument for Take"})
	expect(t, `rules: {action: Put, args: {pick: 'v \in 10..12 : TRUE'}}`, run{`"a":1`, "step at 1", ""})
	expect(t, `rules: {action: Put, args: {pick: 'v \in Nat : v = 1'}}`, run{`"a":1`, "error", "m.yaml:1"})
	expect(t, `rules:
		- action: Put
		  args:
		    - pick: |
		        v \in 1..9 : /\ v > 2
		                     /\ \/ v = 1 \* not this one
		                        \/ v = 5 \* but this
		  after: box' = {5}`, run{`"a":1`, "accepted", ""})
}

func TestUntilRepeats(t *testing.T) {
	expect(t, `rules: {action: Inc, until: n' >= line.n, max: 3, after: n' = line.n}`,
		run{`"n":3;"n":4`, "accepted", ""},
		run{`"n":4`, "step at 1", "after 3 steps, which is its max"},
		run{`"n":2;"n":2`, "step at 2", "after"}) // it runs at least once
	expect(t, `rules: {action: Inc, until: n' = n + line.by, when: n = 0}`,
		run{`"by":100`, "accepted", ""}, run{`"by":101`, "step at 1", "100 steps"})
	expect(
		t,
		puts+`- {action: Take, args: {pick: 'v \in box : TRUE'}, until: "box' = {}", updates: {var: n, value: n}}`,
		run{`"put":1;"put":2;"put":4;"n":7`, "accepted", ""},
		run{`"put":1;"put":2;"put":4;"n":6`, "step at 4", "does not make the logged updates"},
	)
	expect(t, `rules: {sequence: [{action: Inc, until: n' = 3}, {action: Put, args: {tla: n}}], after: "box' = {3}"}`,
		run{`"a":1`, "accepted", ""})
}

// There are 2^80 paths, and 81 states.
func TestUntilVisitsAStateOnce(t *testing.T) {
	expect(t, `rules: {action: Drift, until: n' = line.n}`, run{`"n":80`, "accepted", ""},
		run{`"n":-1`, "step at 1", ""})
}

func TestInvariantsHoldBetweenRepetitions(t *testing.T) {
	expect(t, "invariants: NotOne\nrules: {action: Inc, until: n' = 3}", run{`"a":1`, "invariant at 1", "NotOne"})
	// The path through 1 comes to 3 as soon as the one through 2, and must not hide it.
	expect(t, "invariants: NotOne\nrules: {action: Jump, until: n' = 5, max: 3}", run{`"a":1`, "accepted", ""})
	expect(t, `define: "Odd == n \\notin {1, 4}"
		invariants: Odd
		rules: {action: Jump, until: n' = 5}`, run{`"a":1`, "accepted", ""})
}

func TestUpdatesCanBeComputed(t *testing.T) {
	expect(t, `rules: {action: Jump, updates: {var: n, value: {tla: n + line.by}}}`,
		run{`"by":2;"by":1`, "accepted", "never logged   box\n"},
		run{`"by":2;"by":0`, "step at 2", "logged updates"})
	expect(t, `rules:
		- {has: held, hold: true, updates: {var: n, value: held}}
		- action: Jump
		  updates: [{var: n, op: Add, value: {tla: line.a * 2}}, {var: n, op: Sub, value: b}]`,
		run{`"held":5;"a":1,"b":5`, "accepted", ""}, run{`"held":5;"a":1,"b":4`, "step at 2", ""})
}

func TestAFirstStateCanBeComputed(t *testing.T) {
	expect(t, `rules:
		- has: size
		  starts: midrun
		  updates: [{var: n, value: {tla: 2 * line.size}}, {var: box, value: {tla: 1..line.size}}]
		- {action: Take, args: v, after: n' = line.n}`,
		run{`"size":3;"v":3,"n":9`, "accepted", ""}, run{`"size":3;"v":4,"n":10`, "step at 2", ""})
	expect(t, `rules: {starts: initial, updates: {var: n, value: {tla: line.n - 1}}}`,
		run{`"n":1`, "accepted", ""}, run{`"n":2`, "step at 1", "no initial state"})
	expect(t, `rules: {starts: initial, updates: {var: n, value: {tla: n}}}`, run{`"n":1`, "error", "no state comes"})
	expect(t, `init: Late
		define: Late == n = 7 /\ box = {}
		rules: {action: Inc, after: n' = 8}`, run{`"a":1`, "accepted", ""})
}

func TestDefinitionsAreShared(t *testing.T) {
	expect(t, `define: |
		  INSTANCE FiniteSets
		  RECURSIVE Sum(_)
		  Sum(S) == IF S = {} THEN line.base ELSE LET x == CHOOSE x \in S : TRUE IN x + Sum(S \ {x})
		  Size == Cardinality(box)
		  Shown(extra) == /\ Size = line.size
		                  /\ Sum(box) = line.sum + extra
		rules: {action: Put, args: v, after: Shown(0)'}`,
		run{`"v":2,"size":1,"base":0,"sum":2;"v":3,"size":2,"base":1,"sum":6`, "accepted", ""},
		run{`"v":2,"size":1,"base":0,"sum":2;"v":3,"size":2,"base":1,"sum":5`, "step at 2", "m.yaml:7"})
}

func TestPreviousIsOfTheSameLogger(t *testing.T) {
	expect(t, `logger: by
		rules:
		- {has: noise, drop: true}
		- {action: Inc, when: 'line.i = IF previous = <<>> THEN 1 ELSE previous.i + 1'}`,
		run{`"by":"a","i":1;"by":"b","i":1;"by":"a","noise":1;"by":"a","i":2`, "accepted", ""},
		run{`"by":"a","i":1;"by":"b","i":2`, "step at 2", ""})
}

func TestSameAndWithin(t *testing.T) {
	expect(
		t,
		`within: e
		rules:
		- {same: [a, b.c], action: Inc, when: line.n = n}
		- {has: a, action: Stuttering, when: line.n = n}`,
		run{`"e":{"a":1,"b":{"c":1},"n":0};"e":{"a":1,"b":{"c":2},"n":1};"e":{"a":1,"n":1}`, "accepted", ""},
		run{
			`"e":{"a":[1, 2],"b":{"c":[1,2]},"n":0};"e":{"a":"","b":{"c":null},"n":1};"e":{"a":1,"n":1}`,
			"accepted",
			"",
		},
		run{`"e":{"a":1,"n":0};"msg":"outer","a":1`, "accepted", "outer (1)"},
		run{`"e":{"a":1,"n":0},"e":{}`, "error", `duplicate key "e"`},
	)
}

func TestAnAlternativeMayFailToEvaluate(t *testing.T) {
	expect(t, puts+`- one_of:
		  - {action: Take, args: {tla: 'CHOOSE v \in box : v = line.v'}}
		  - {action: Stuttering, when: line.v = 0}`,
		run{`"v":0;"put":2;"v":2`, "accepted", ""},
		run{`"v":0;"v":2`, "error", "m.yaml:4"},
		run{`"v":0;"put":0`, "step at 2", ""})
	expect(t, `rules: {action: Inc, when: n}`, run{`"a":1`, "error", "when needs TRUE or FALSE, and this is 0"})
}

func TestAHashIsNotTakenForAComment(t *testing.T) {
	const refused = `YAML reads "# TRUE" as a comment, so this is only "line.ok"`
	for when, says := range map[string]string{
		"line.ok # TRUE":                  refused,
		"line.ok # TRUE # as it must be":  refused,
		"&shared line.ok # TRUE":          refused,
		"n = 0 /\\\n    line.ok # TRUE":   `"# TRUE" as a comment`,
		"(line.ok # TRUE)":                `"# TRUE)" as a comment`,
		"(line.ok # nonsense)":            "note that YAML reads all from # on as a comment",
		"line.ok # it is set at the door": "ACCEPTED",
		"line.ok # checked":               "ACCEPTED",
		"'line.ok # FALSE' # quoted":      "ACCEPTED",
		"|\n    line.ok # FALSE":          "ACCEPTED",
	} {
		if _, text := validate(t, "rules:\n- action: Inc\n  when: "+when, `"ok":true`); !strings.Contains(text, says) {
			t.Errorf("when: %s\ndoes not say %s:\n%s", when, says, text)
		}
	}
	expect(t, "rules:\n- action: Inc\n  when: ! line.ok", run{`"ok":true`, "error", "in TLA+, not is ~"})
	expect(t, "rules:\n- action: Inc\n  when: !x line.ok", run{`"ok":true`, "error", "in TLA+, not is ~"})
}

func TestFaultsInTheLanguage(t *testing.T) {
	for yaml, says := range map[string]string{
		`rules: {action: Inc, when: n' = 1}`:                            "primes belong in after and until",
		`rules: {action: Inc, after: "[](n = 1)"}`:                      "temporal",
		`rules: {action: Inc, after: m = 1}`:                            `m.yaml:1: in "m = 1": unknown name m`,
		"rules:\n- action: Inc\n  after: |\n    /\\ TRUE\n    /\\ oops": "m.yaml:5:8: unknown name oops",
		`rules: {action: Put, args: {pick: v \in box}}`:                 `pick has the form x \in S : P`,
		"rules:\n- action: Inc\n  when: \\E v \\in box : v = 1":         "needs quotes",
		`rules: {action: Inc, max: 2}`:                                  "max bounds an action that has until",
		`rules: {sequence: {action: Inc}, until: "TRUE"}`:               "until go with an action",
		`rules: {action: Inc, same: a}`:                                 "same needs two fields",
		`rules: {drop: true, after: "TRUE"}`:                            "can say nothing else",
		`rules: {hold: true, after: "TRUE"}`:                            "no condition",
		`rules: {hold: true, updates: {var: n, value: {tla: "1"}}}`:     "a held line is no step",
		`rules: {starts: initial, when: "TRUE", action: Inc}`:           "a first state is no step",
		`rules: {updates: {var: n, value: {pick: "x"}}}`:                "pick and any serve only",
		`rules: {action: Inc, bind: {v: {tla: "1"}}}`:                   "tla serves only",
		`rules: {action: Put, args: {tla: "1", add: 1}}`:                "stand alone",
		"define: Inc == 1\nrules: {action: Inc}":                        "Inc is already defined by the spec",
		"define: Mine == n = line.n\ninit: Mine\nrules: {action: Inc}":  "Mine",
		"invariants: Nope\nrules: {action: Inc}":                        "Nope",
		"config: other.cfg\nrules: {action: Inc}":                       "other.cfg: no such file",
	} {
		expect(t, yaml, run{`"a":1`, "error", says})
	}
}
