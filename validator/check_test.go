package validator_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap/cassandra"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

// These counts come from TLC, on an independent reading of the protocols.
var knownModels = []struct {
	spec, nodes     string
	size, maxBallot int
	repaired        string
	states, depth   int
}{
	{"paxosstore", "Participant", 3, 0, "FALSE", 17_674, 21},
	{"paxosstore", "Participant", 2, 1, "TRUE", 19_125, 25},
	{"paxosstore-votes", "Participant", 3, 0, "TRUE", 17_674, 21},
	{"paxosstore-votes", "Participant", 2, 1, "TRUE", 19_125, 25},
	{"paxos", "Acceptor", 3, 1, "", 3_921, 17},
	{"paxos", "Acceptor", 3, 2, "", 185_369, 25},
	{"paxos-epr", "Node", 3, 2, "TRUE", 49_617, 23},
	{"cassandra", "Acceptor", 3, 0, "TRUE", 4_801, 20},
	{"cassandra", "Acceptor", 2, 1, "TRUE", 9_017, 31},
}

func nodeSet(size int) value.Value {
	set := value.Set()
	for i := range size {
		set = set.With(value.Model(fmt.Sprint("n", i)))
	}
	return set
}

func TestStateCounts(t *testing.T) {
	for _, m := range knownModels {
		constants := map[string]value.Value{m.nodes: nodeSet(m.size), "MaxBallot": value.Int(m.maxBallot)}
		if m.repaired != "" {
			constants["Repaired"] = value.Bool(m.repaired == "TRUE")
		}
		for engine, spec := range bothEngines(encodingNamed(m.spec)) {
			r := validator.Check(t.Context(), spec, validator.Options{Constants: constants})
			if r.Verdict != validator.Accepted || *r.States != m.states || *r.Depth != m.depth {
				t.Errorf("%+v, %s engine: %s with %d states, depth %d: %v",
					m, engine, r.Verdict, *r.States, *r.Depth, r.Error)
			}
		}
	}
}

func TestStateCountsInTLC(t *testing.T) {
	testenv.NeedTLC(t)
	for _, m := range knownModels {
		dir, module := t.TempDir(), encodingNamed(m.spec).Modules[0]
		config, _ := fs.ReadFile(specs.FS, strings.Replace(module, ".tla", ".cfg", 1))
		for name, text := range map[string]string{
			m.nodes: nodeSet(m.size).String(), "MaxBallot": fmt.Sprint(m.maxBallot), "Repaired": m.repaired,
		} {
			config = regexp.MustCompile(name+` = .*`).ReplaceAll(config, []byte(name+" = "+text))
		}
		if err := os.CopyFS(dir, specs.FS); err != nil {
			t.Fatal(err)
		}
		model := filepath.Join(testenv.Write(t, "model.cfg", string(config)), "model.cfg")
		output, passed := testenv.TLC(t, filepath.Join(dir, module), nil, "-config", model)
		if !passed || !strings.Contains(output, fmt.Sprintf(" %d distinct states found", m.states)) ||
			!strings.Contains(output, fmt.Sprintf("search is %d.", m.depth)) {
			t.Errorf("%+v:\n%s", m, output)
		}
	}
}

func TestCounterexampleIsATraceThatFailsAtItsEnd(t *testing.T) {
	for engine, spec := range bothEngines(cassandra.Spec) {
		var depths []int
		for _, workers := range []int{1, 4} {
			found := validator.Check(t.Context(), spec,
				validator.Options{Workers: workers, Constants: map[string]value.Value{"Repaired": value.Bool(false)}})
			var trace bytes.Buffer
			if err := found.WriteTrace(&trace); err != nil {
				t.Fatal(err)
			}
			r := validator.Validate(t.Context(), spec, []string{"-"}, validator.Options{Stdin: &trace})
			if f := r.Failure; f == nil || f.Event != r.Events || f.Kind != "invariant" ||
				f.Property != found.Failure.Property {
				t.Errorf("%s engine: the saved counterexample gives %s %+v %v", engine, r.Verdict, f, r.Error)
			}
			depths = append(depths, len(found.Steps))
		}
		if depths[0] != depths[1] {
			t.Errorf("%s engine: the counterexample's length depends on the threads: %v", engine, depths)
		}
	}
}

func TestSimulationFollowsItsSeed(t *testing.T) {
	walk := func(seed uint64) string {
		var out strings.Builder
		r := validator.Simulate(t.Context(), cassandra.Spec, seed, 20, &out, validator.Options{})
		if r.Verdict != validator.Accepted {
			t.Fatalf("%s: %v", r.Verdict, r.Error)
		}
		return out.String()
	}
	if first := walk(1); first != walk(1) || first == walk(2) {
		t.Error("equal seeds must give equal traces, and others other ones")
	}
}
