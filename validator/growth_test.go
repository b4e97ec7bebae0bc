package validator_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/workload"
	"github.com/tlatrace/tlatrace/validator"
)

// flaws weaken the specs of the workloads, so that an invariant fails once the state is large.
var flaws = map[string][2]string{
	"Journal":  {"<= written", "<= written /\\ i + entries[i].size < 90"},
	"Replicas": {"log[m][i] = log[n][i]", "log[m][i] = log[n][i] /\\ i < 50"},
	"Requests": {"m.id = r.id\n", "m.id = r.id /\\ (m.id < 45 \\/ m.server = 0)\n"},
	"Shipping": {"applied[\"b\"]) >= 0", "applied[\"b\"]) < 5000"},
	"Parcels":  {"<= 2 * sent", "< 110"},
	"Store":    {"held[k] > 0", "held[k] < 350"},
	"Table":    {"version > 0", "version > 0 /\\ k * rows[k].version < 170"},
}

func rewrite(t *testing.T, path string, edit func(string) string) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(edit(string(text))), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestShortcutsForLargeValuesChangeNoOutcome(t *testing.T) {
	const events = 400
	for _, run := range workload.Growing {
		if run.Invariants == nil {
			continue
		}
		var outcomes []string
		for seed := range uint64(4) {
			args, err := run.Write(t.TempDir(), events, seed)
			if err != nil {
				t.Fatal(err)
			}
			spec, trace := args[slices.Index(args, "--spec")+1], args[len(args)-1]
			if flaw := flaws[run.Module]; seed == 1 {
				rewrite(t, spec, func(text string) string { return strings.Replace(text, flaw[0], flaw[1], 1) })
			} else if seed > 1 {
				rewrite(t, trace, func(text string) string {
					at := events - 20 - rand.New(rand.NewPCG(seed, 1)).IntN(50)
					return strings.Join(slices.Delete(strings.SplitAfter(text, "\n"), at, at+10), "")
				})
			}
			outcome := func(o validator.Options) string {
				r := validator.Validate(t.Context(), tla.Spec{File: spec}, []string{trace}, o)
				if f := r.Failure; f != nil {
					return fmt.Sprintf("%s at line %d %s", f.Kind, f.Line, f.Property)
				}
				return fmt.Sprintf("%s %v", r.Verdict, r.Error)
			}
			options := validator.Options{Invariants: run.Invariants}
			got, want := outcome(options), ""
			if shortcuts.Without(func() { want = outcome(options.Plain()) }); got != want {
				t.Errorf("%s, seed %d: %s, but without shortcuts %s", run.Name, seed, got, want)
			}
			outcomes = append(outcomes, got)
		}
		if !strings.HasPrefix(outcomes[0], "accepted") || !strings.HasPrefix(outcomes[1], "invariant") {
			t.Errorf("%s: the sound and the flawed spec give %q", run.Name, outcomes[:2])
		}
	}
}
