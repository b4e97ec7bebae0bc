package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

var every = flag.Int("every", 40, "compare with the trace spec on one in `N` of the altered logs")

// raftFolder is the folder tla of raft's module, with the specs and a log.
type raftFolder struct {
	dir     string
	options validator.Options
}

func openRaft(t *testing.T, dir string) raftFolder {
	t.Helper()
	f, err := os.Open("etcdraft.yaml")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	mapping, err := specmap.ReadMapping(f.Name(), f)
	if err != nil {
		t.Fatal(err)
	}
	return raftFolder{dir, validator.Options{Mapping: mapping, Strict: true}}
}

func openCachedRaft(t *testing.T) raftFolder {
	t.Helper()
	dir, err := specFolder(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return openRaft(t, dir)
}

func (f raftFolder) byMapping(t *testing.T, log string) *validator.Result {
	spec := tla.Spec{File: filepath.Join(f.dir, "etcdraft.tla")}
	return validator.Validate(t.Context(), spec, []string{log}, f.options)
}

func (f raftFolder) byTraceSpec(t *testing.T, log string) *validator.Result {
	spec := tla.Spec{File: filepath.Join(f.dir, "Traceetcdraft.tla"), Env: []string{"JSON=" + log}}
	return validator.Check(t.Context(), spec, validator.Options{Workers: 1})
}

func TestMappingIsShort(t *testing.T) {
	text, err := os.ReadFile("etcdraft.yaml")
	if err != nil {
		t.Fatal(err)
	}
	bare := regexp.MustCompile(`(?m)^ *(#.*)?\n|^ +`).ReplaceAll(text, nil)
	if len(bare) > 4000 {
		t.Errorf("%d characters without comments and indentation, want at most 4000", len(bare))
	}
}

func TestMappingAcceptsEtcdsLog(t *testing.T) {
	f := openCachedRaft(t)
	r := f.byMapping(t, filepath.Join(f.dir, "example.ndjson"))
	if r.Verdict != validator.Accepted || r.Events != 4888 || len(r.Checked) != 8 {
		t.Errorf("%s, %d events, checked %v: %+v %v", r.Verdict, r.Events, r.Checked, r.Failure, r.Error)
	}
}

// The example's cluster has elections, conflicts and restarts, which etcd's own log lacks.
func TestMappingFitsAnotherCluster(t *testing.T) {
	f := openCachedRaft(t)
	ids := value.Set(value.String("1"), value.String("2"), value.String("3"))
	f.options.Constants = map[string]value.Value{"Server": ids, "InitServer": ids, "N": value.Int(1)}
	f.options.Strict = false // some rules have no line here
	run := func(flags ...string) string {
		_, _, trace := execute(t, flags...)
		return filepath.Join(testenv.Write(t, "log.ndjson", string(trace)), "log.ndjson")
	}
	failsAt := map[string]int{run("--seed=1"): 0, run("--seed=2"): 0, run("--seed=1", "--bug=forget-vote"): 23}
	for _, d := range departures {
		failsAt[tracePath(d.name)] = d.line
	}
	for log, line := range failsAt {
		r := f.byMapping(t, log)
		// The mapping reads the node's state off more lines than the trace spec does, so it may fail sooner.
		if line == 0 && r.Verdict != validator.Accepted || line > 0 && (r.Failure == nil || r.Failure.Line > line) {
			t.Errorf("%s: %s, want a failure by line %d (0 for none): %+v %v", log, r.Verdict, line, r.Failure, r.Error)
		}
	}
}

var counter = regexp.MustCompile(`"(term|logTerm|index|commit|log|entries)":(\d+)`)

// alterations yields each log with one line dropped or doubled, or one counter raised by 1.
func alterations(lines []string) func(func(string, []string) bool) {
	return func(yield func(what string, log []string) bool) {
		for i, line := range lines {
			with := func(what string, instead ...string) bool {
				return yield(fmt.Sprintf("line %d %s", i+1, what), slices.Concat(lines[:i], instead, lines[i+1:]))
			}
			if !with("dropped") || !with("doubled", line, line) {
				return
			}
			for _, at := range counter.FindAllStringSubmatchIndex(line, -1) {
				n, _ := strconv.Atoi(line[at[4]:at[5]])
				if !with("with "+line[at[0]:at[1]]+" raised", line[:at[4]]+strconv.Itoa(n+1)+line[at[5]:]) {
					return
				}
			}
		}
	}
}

func TestMappingIsAsStrongAsTheTraceSpec(t *testing.T) {
	f := openRaft(t, testenv.Peer(t, "raft/tla"))
	text, err := os.ReadFile(filepath.Join(f.dir, "example.ndjson"))
	if err != nil {
		t.Fatal(err)
	}
	log, seen, tried, rejected := filepath.Join(t.TempDir(), "log.ndjson"), 0, 0, 0
	for what, lines := range alterations(strings.SplitAfter(string(text), "\n")[:600]) {
		if seen++; seen%*every != 0 {
			continue
		}
		if err := os.WriteFile(log, []byte(strings.Join(lines, "")), 0o666); err != nil {
			t.Fatal(err)
		}
		tried++
		switch r := f.byMapping(t, log); r.Verdict {
		case validator.Rejected:
			rejected++
		case validator.Accepted:
			if theirs := f.byTraceSpec(t, log); theirs.Verdict != validator.Accepted {
				t.Errorf("%s: the mapping accepts it, and the trace spec says %s", what, theirs.Verdict)
			}
		default:
			t.Errorf("%s: %s: %v", what, r.Verdict, r.Error)
		}
	}
	t.Logf("the mapping rejects %d of %d altered logs", rejected, tried)
}
