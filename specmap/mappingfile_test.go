package specmap_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap"
)

func TestFaultsInAMappingFileArePlaced(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "m: the mapping is empty",
		"rules: []\n---\nrules: []":            "m:2: a mapping is one YAML document",
		"rules:\n\t- action: A":                "indent with spaces, not tabs",
		"rules:\n- when: a : b":                "needs quotes",
		"rules:\n- action: \xe9":               "m:2: the text here is not UTF-8",
		"rules:\n- action: A\n  args: [1]":     "m:3: \"1\" is no field of the log; for a constant write {const: 1}",
		"rules:\n- action:":                    "m:2: a value is missing",
		"rules:\n- action: {a: b}":             "m:2: expected text",
		"rules: [3]":                           "m:1: expected keys with values",
		"[a]: b":                               "m:1: a key must be text",
		"rules: []\nrules: []":                 "m:2: duplicate key \"rules\"",
		"rule: []":                             "did you mean rules?",
		"constants: {N: .inf}":                 "m:1: ",
		"constants: {N: &n [*n]}":              "too large or too deep",
		"rules:\n- action: A\n  when: ! x = 1": "m:3",
	} {
		if _, err := specmap.ReadMapping("m", strings.NewReader(text)); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestKeysThatAreWrittenBeatThoseThatAreMerged(t *testing.T) {
	m, err := specmap.ReadMapping("m", strings.NewReader(`
constants: {Flags: {on: True, off: null, size: 2}}
rules:
- &first {action: A, args: [who]}
- {<<: *first, action: B}
- {<<: [{action: C}, *first]}
`))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"A", "B", "C"} {
		if rule := m.Rules[i]; rule.Action != want || len(rule.Args) != 1 || rule.Args[0].From != "who" {
			t.Errorf("rule %d: got %+v", i, rule)
		}
	}
	if got := m.Constants["Flags"].String(); got != "[off |-> null, on |-> TRUE, size |-> 2]" {
		t.Errorf("got %s", got)
	}
}
