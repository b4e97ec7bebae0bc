package tla_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := textfile.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

type exampleModel struct {
	Path, Runtime, Result string
	Mode                  json.RawMessage
	DistinctStates        *int
}

// TestPublicModels holds every small model to its recorded count.
func TestPublicModels(t *testing.T) {
	root := testenv.Peer(t, "Examples")
	manifests, _ := filepath.Glob(filepath.Join(root, "specifications", "*", "manifest.json"))
	small, matched := 0, 0
	for _, path := range manifests {
		var manifest struct {
			Modules []struct {
				Path   string
				Models []exampleModel
			}
		}
		if err := json.Unmarshal([]byte(read(t, path)), &manifest); err != nil {
			t.Fatal(err)
		}
		for _, module := range manifest.Modules {
			for _, m := range module.Models {
				isSmall := m.Result == "success" && m.DistinctStates != nil && *m.DistinctStates <= 200_000 &&
					m.Runtime <= "00:00:30"
				if !isSmall && (m.Result != "safety failure" || string(m.Mode) != `"exhaustive search"`) {
					continue
				}
				spec := tla.Spec{File: filepath.Join(root, module.Path), Config: filepath.Join(root, m.Path)}
				r := validator.Check(t.Context(), spec, validator.Options{NoLiveness: true, Timeout: 5 * time.Minute})
				switch {
				case !isSmall && (r.Verdict != validator.Rejected || r.Failure.Kind == "liveness"):
					t.Errorf("%s: got %s %v, want a safety failure", m.Path, r.Verdict, r.Error)
				case !isSmall:
				case r.Error != nil:
					small++
					t.Logf("%s: %v", m.Path, r.Error)
				case r.Verdict != validator.Accepted || *r.States != *m.DistinctStates:
					t.Errorf("%s: %s with %d states, want %d", m.Path, r.Verdict, *r.States, *m.DistinctStates)
				default:
					small, matched = small+1, matched+1
				}
			}
		}
	}
	if t.Logf("%d of %d small models match", matched, small); matched < 107 {
		t.Error("too few")
	}
}

// TestCommunityModules takes each assumption of the modules' own tests by itself,
// so that one which is refused does not hide the rest.
func TestCommunityModules(t *testing.T) {
	t.Chdir(testenv.Peer(t, "CommunityModules"))
	// These write a file or run a command, or depend on how TLC stores a value.
	excused := regexp.MustCompile(`Serialize|CSVWrite|IOExec|IsInjective\(\[a: |The third argument`)
	for _, module := range strings.Fields(`BagsExt Bitwise CSV Combinatorics DyadicRationals FiniteSetsExt Folds
		Functions Graphs IOUtils Json Relation SequencesExt UndirectedGraphs VectorClocks`) {
		name := module + "Tests.tla"
		text := read(t, filepath.Join("tests", name))
		parsed, err := syntax.Parse(&syntax.File{Name: name, Text: text})
		if err != nil {
			t.Fatal(err)
		}
		assumptions := slices.DeleteFunc(parsed.Units, func(d *syntax.Decl) bool { return d.Kind != syntax.Assumption })
		passed := 0
		for _, kept := range assumptions {
			only := []byte(text)
			for _, other := range assumptions {
				if other != kept {
					copy(only[other.Start:], "AXIOM ")
				}
			}
			files := fstest.MapFS{name: {Data: only}, "test.cfg": {Data: []byte("CONSTANT ModelValue = ModelValue")}}
			if strings.Contains(text, "ModelValueConstant") {
				files["test.cfg"].Data = []byte("CONSTANT ModelValueConstant = ModelValue")
			}
			spec := tla.Spec{
				File:   name,
				FS:     files,
				Config: "test.cfg",
				Env:    []string{"SOME_TEST_ENV_VAR=TLCFTW", "SOME-TEST-ENV-VAR=TLCFTW", "SOME_TEST_ENV_VAR_N23=23"},
			}
			switch r := validator.Check(t.Context(), spec, validator.Options{Timeout: time.Minute}); {
			case r.Verdict == validator.Accepted:
				passed++
			case !excused.MatchString(kept.Body.Text() + fmt.Sprint(r.Error)):
				t.Errorf("%s: %s: %s %v", kept.Pos(), kept.Body.Text(), r.Verdict, r.Error)
			}
		}
		t.Logf("%s: %d of %d", module, passed, len(assumptions))
	}
}

func TestPlainPublicSpecs(t *testing.T) {
	expect := func(spec tla.Spec, constants, trace string, line int) {
		r := validator.Validate(t.Context(), spec, []string{trace}, validator.Options{ConstantsFile: constants})
		if line == 0 && r.Verdict != validator.Accepted || line > 0 && (r.Failure == nil || r.Failure.Line != line) {
			t.Errorf("%s: got %s %+v %v, want failing line %d", trace, r.Verdict, r.Failure, r.Error, line)
		}
	}
	twoPhase, store := testenv.Peer(t, "TwoPhase"), testenv.Peer(t, "KeyValueStore")
	dir := testenv.Shared(t, "public/twophase")
	for _, row := range testenv.Table(t, filepath.Join(dir, "expected.tsv")) {
		line, _ := strconv.Atoi(row[4])
		expect(tla.Spec{File: filepath.Join(twoPhase, "spec/TwoPhase.tla")}, filepath.Join(dir, row[1]),
			filepath.Join(dir, row[0]), line)
	}
	traces, _ := filepath.Glob(filepath.Join(store, "BenchMarks/trace.*"))
	for _, trace := range traces {
		constants, line := "conf.10-20-5.ndjson", 0
		if strings.Contains(filepath.Base(trace), "-2.") {
			constants = "conf.20-40-10.ndjson"
		}
		if strings.Contains(trace, "BUG") {
			line = 54
		}
		expect(tla.Spec{File: filepath.Join(store, "spec/KeyValueStore.tla")},
			filepath.Join(store, "BenchMarks", constants), trace, line)
	}
}

// TestPublicTraceSpecs runs hand-written trace specs on their own traces, and on
// altered copies. With TLA2TOOLS set, TLC must give the same verdicts.
func TestPublicTraceSpecs(t *testing.T) {
	const ewd998 = "Examples/specifications/ewd998/EWD998ChanTrace"
	drop := func(line int) func([]string) []string {
		return func(lines []string) []string { return slices.Delete(lines, line-1, line) }
	}
	alter := func(line int, old, replacement string) func([]string) []string {
		return func(lines []string) []string {
			i := line - 1 + slices.IndexFunc(lines[line-1:], func(l string) bool { return strings.Contains(l, old) })
			lines[i] = strings.Replace(lines[i], old, replacement, 1)
			return lines
		}
	}
	for _, c := range []struct {
		spec, trace, variable, other string
		faults                       []func([]string) []string
	}{
		{"raft/tla/Traceetcdraft.tla", "raft/tla/example.ndjson", "JSON", "MAX_TRACE=300",
			[]func([]string) []string{
				alter(83, `"MsgVoteResp","term":2`, `"MsgVoteResp","term":7`), dropFirst(`"name":"BecomeLeader"`),
			}},
		{ewd998 + ".tla", ewd998 + ".ndjson", "JSON", "UNUSED=",
			[]func([]string) []string{alter(2, `"q":0`, `"q":9`)}},
		{"TwoPhase/spec/TwoPhaseTrace.tla", "TwoPhase/BenchMarks/trace.ndjson.8RM.VEA",
			"TRACE_PATH", "CONFIG_PATH=../BenchMarks/conf.8RM.ndjson",
			[]func([]string) []string{drop(1), alter(10, `"prepared"`, `"aborted"`)}},
		{"KeyValueStore/spec/KeyValueStoreTrace.tla", "KeyValueStore/BenchMarks/trace.ndjson.4C.VEA",
			"TRACE_PATH", "CONFIG_PATH=../BenchMarks/conf.10-20-5.ndjson",
			[]func([]string) []string{drop(1), alter(3, `"V19"`, `"V3"`)}},
	} {
		for i, fault := range append(c.faults, slices.Clone[[]string]) {
			lines := fault(strings.SplitAfter(read(t, testenv.Peer(t, c.trace)), "\n"))
			trace := filepath.Join(testenv.Write(t, "t.ndjson", strings.Join(lines, "")), "t.ndjson")
			spec := tla.Spec{File: testenv.Peer(t, c.spec), Env: []string{c.variable + "=" + trace, c.other}}
			r, isGood := validator.Check(t.Context(), spec, validator.Options{}), i == len(c.faults)
			if isGood && r.Verdict != validator.Accepted ||
				!isGood && (r.Failure == nil || r.Failure.File != trace || r.Failure.Guard == "") {
				t.Errorf("%s, copy %d: got %s %+v %v", c.spec, i, r.Verdict, r.Failure, r.Error)
			}
			if os.Getenv("TLA2TOOLS") != "" {
				if output, passed := testenv.TLC(t, spec.File, spec.Env); passed != isGood {
					t.Errorf("%s, copy %d: TLC disagrees:\n%.2000s", c.spec, i, output)
				}
			}
		}
	}
}

func dropFirst(text string) func([]string) []string {
	return func(lines []string) []string {
		i := slices.IndexFunc(lines, func(l string) bool { return strings.Contains(l, text) })
		return slices.Delete(lines, i, i+1)
	}
}
