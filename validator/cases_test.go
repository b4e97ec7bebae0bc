package validator_test

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/paxosstore"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

func encodingNamed(name string) *specmap.Encoding {
	return builtin.All[slices.IndexFunc(builtin.All, func(e *specmap.Encoding) bool { return e.Name == name })]
}

// columns gives a result as expected.tsv does.
func columns(r *validator.Result) []string {
	if r.Failure == nil {
		return []string{string(r.Verdict), "-", "-"}
	}
	return []string{string(r.Verdict), r.Failure.Kind, fmt.Sprint(r.Failure.Line)}
}

func TestReferenceTraces(t *testing.T) {
	dir := testenv.Shared(t, "cases")
	for _, row := range testenv.Table(t, filepath.Join(dir, "expected.tsv")) {
		guards := map[string]string{}
		for engine, spec := range bothEngines(encodingNamed(filepath.Dir(row[0]))) {
			r := validator.Validate(t.Context(), spec, []string{filepath.Join(dir, row[0])}, validator.Options{})
			if !slices.Equal(columns(r), row[1:]) {
				t.Errorf("%s, %s engine: got %v %v, want %v", row[0], engine, columns(r), r.Error, row[1:])
			} else if f := r.Failure; f != nil {
				if guards[engine] = cmp.Or(f.Guard, f.Action); len(f.Reasons) == 0 {
					t.Errorf("%s, %s engine: no reason is given: %v", row[0], engine, f.Hints)
				}
			}
		}
		if filepath.Base(row[0])[:4] == "repa" && (guards["go"] == "" || guards["go"] != guards["tla"]) {
			t.Errorf("%s: the engines blame %q and %q", row[0], guards["go"], guards["tla"])
		}
	}
}

func TestTwoPhaseTraces(t *testing.T) {
	dir := testenv.Shared(t, "public/twophase")
	for _, row := range testenv.Table(t, filepath.Join(dir, "expected.tsv")) {
		for engine, spec := range bothEngines(twophase.Spec) {
			r := validator.Validate(t.Context(), spec, []string{filepath.Join(dir, row[0])},
				validator.Options{ConstantsFile: filepath.Join(dir, row[1])})
			if !slices.Equal(columns(r), row[2:5]) {
				t.Errorf("%s, %s engine: got %v %v, want %v", row[0], engine, columns(r), r.Error, row[2:5])
			}
		}
	}
}

// The set of messages passes the sizes at which it becomes a tree and gains an index.
func TestLongTraceIsAccepted(t *testing.T) {
	path := longTrace(t, 3000)
	for engine, spec := range bothEngines(paxosstore.Spec) {
		r := validator.Validate(t.Context(), spec, []string{path}, validator.Options{})
		if r.Verdict != validator.Accepted || r.Events != 3000 || r.Coverage.NeverRan() != nil {
			t.Errorf("%s engine: %s after %d events: %+v %v", engine, r.Verdict, r.Events, r.Failure, r.Error)
		}
	}
}
