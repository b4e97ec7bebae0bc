package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tools/testenv"
)

const countModule = `---- MODULE Count ----
EXTENDS Naturals
CONSTANTS Max, Name
VARIABLE x
\* NOTE
Init == x = 0
Up(who) ==
        /\ who = Name
        /\ x < Max
        /\ x' = x + 1
Next == \E who \in {Name} : Up(who)
====
`

const (
	countConfig = "\\* NOTE\nCONSTANT Max = 2\n        Name = \"ann\"\nINIT Init\nNEXT Next\n"
	upLine      = `{"event":"Up","event_args":["ann"]}` + "\n"
)

// enterFolder moves the test to a folder with a spec that allows two steps, a
// trace of two, and any other files, given as pairs of name and text.
func enterFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(
		testenv.Write(
			t,
			append(
				[]string{"Count.tla", countModule, "Count.cfg", countConfig, "good.ndjson", upLine + upLine},
				files...)...),
	)
	t.Setenv("GITHUB_ACTIONS", "")
}

// expectExit runs the command, and requires an exit code and some words.
func expectExit(t *testing.T, exit int, words string, args ...string) string {
	t.Helper()
	var out, errs strings.Builder
	got := Run(t.Context(), args, strings.NewReader(""), &out, &errs)
	if got != exit || !strings.Contains(out.String()+errs.String(), words) {
		t.Errorf("%q exits with %d, want %d and %q\n%.1000s%.1000s", args, got, exit, words, &out, &errs)
	}
	return out.String()
}

func TestUnreadableInputIsPlaced(t *testing.T) {
	enterFolder(
		t,
		"typo.ndjson",
		"\n"+`{"#trace":1,"spec":"paxoss"}`+"\n"+upLine,
		"short.cfg",
		"CONSTANT Max = 2\n",
		"extra.ndjson",
		`{"#trace":1,"constants":{"Maxx":1}}`+"\n"+upLine,
		"empty.ndjson",
		"\n",
		"twice.json",
		"{\"Max\":1}\n{\"Max\":2}",
	)
	for _, c := range []struct {
		args, file string
		line       int
		cause      string
	}{
		{"typo.ndjson", "typo.ndjson", 2, `unknown spec "paxoss"; did you mean paxos?`},
		{"good.ndjson", "good.ndjson", 0, "no spec is named"},
		{"--spec Gone.tla good.ndjson", "Gone.tla", 0, "no such file"},
		{"--spec Count.tla --config short.cfg good.ndjson", "Count.tla", 3, "Name"},
		{"--spec Count.tla extra.ndjson", "extra.ndjson", 1, "did you mean Max?"},
		{"--spec Count.tla --constants twice.json good.ndjson", "twice.json", 2, "given twice"},
		{"--spec Count.tla empty.ndjson", "empty.ndjson", 0, "no events"},
	} {
		var result struct {
			Verdict string
			Error   struct {
				File, Message string
				Line          int
			}
		}
		out := expectExit(t, exitError, c.cause, strings.Fields("validate --format json "+c.args)...)
		err := json.Unmarshal([]byte(out), &result)
		if got := result.Error; err != nil || result.Verdict != "error" || got.File != c.file || got.Line != c.line ||
			!strings.Contains(got.Message, c.cause) {
			t.Errorf("%s: got %s", c.args, out)
		}
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	enterFolder(t)
	for flags, words := range map[string]string{
		"--const Max":                   "expected NAME=JSON",
		"--const Name=ann":              "a string needs quotes",
		"--engine java":                 "go or tla",
		"--hidden -1":                   "cannot be negative",
		"--max-memory 5":                "at least 32MB",
		"--format yaml":                 "unknown format",
		"--invariant I --no-invariants": "contradict",
		"--map gone.yaml":               "gone.yaml",
		"- -":                           "only once",
	} {
		expectExit(t, exitError, words, strings.Fields("validate --spec Count.tla good.ndjson "+flags)...)
	}
}

func TestMergedInstanceIsAWholeTrace(t *testing.T) {
	enterFolder(
		t,
		"run/a.ndjson",
		`{"clock":1,"seq":1,"instance":"k","event":"Up"}`+"\n"+`{"clock":2,"seq":2,"instance":"j","event":"Up"}`+"\n"+
			`{"clock":4,"seq":3,"instance":"k","event":"Up"}`,
		"run/b.ndjson",
		`{"clock":3, "instance":"k","event":"Stuttering","level":"INFO"}`,
	)
	expectExit(
		t,
		exitAccepted,
		`"Up"}`+"\n"+`{"clock":3,"instance":"k","event":"Stuttering","level":"INFO"}`+"\n"+`{"clock":4`,
		"merge",
		"run",
	)
	expectExit(t, exitAccepted, "", "merge", "--instance", "k", "-o", "k.ndjson", "run")
	expectExit(t, exitAccepted, "3 events", "validate", "--spec", "Count.tla", "k.ndjson")
}
