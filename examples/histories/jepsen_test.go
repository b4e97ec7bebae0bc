package histories_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

func linearizable(t *testing.T, mappingFile, path string, start int) bool {
	t.Helper()
	f, err := os.Open(mappingFile)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	mapping, err := specmap.ReadMapping(mappingFile, f)
	if err != nil {
		t.Fatal(err)
	}
	r := validator.Validate(t.Context(), &tla.Spec{File: "Register.tla"}, []string{path}, validator.Options{
		Mapping: mapping, Strict: true, Constants: map[string]value.Value{"Start": value.Int(start)},
	})
	if r.Verdict != validator.Accepted && r.Verdict != validator.Rejected {
		t.Fatalf("%s is %s: %v", path, r.Verdict, r.Error)
	}
	return r.Verdict == validator.Accepted
}

// write gives a history, whose entries are "process type f value" with commas between, in each of Jepsen's forms.
func write(t *testing.T, history string) (dir string) {
	var log, txt, edn, json strings.Builder
	toJSON := strings.NewReplacer(" ", ",", "nil", "null", ":timed-out", `"timed-out"`, ":nemesis", `"nemesis"`)
	for entry := range strings.SplitSeq(history, ", ") {
		e := strings.SplitN(entry, " ", 4)
		fmt.Fprintf(&log, "INFO  jepsen.util - %s\t:%s\t:%s\t%s\n", e[0], e[1], e[2], e[3])
		fmt.Fprintf(&txt, "%s\t:%s\t:%s\t%s\n", e[0], e[1], e[2], e[3])
		fmt.Fprintf(&edn, "{:process %s, :type :%s, :f :%s, :value %s}\n", e[0], e[1], e[2], e[3])
		fmt.Fprintf(&json, `{"process":%s,"type":%q,"f":%q,"value":%s}`+"\n",
			toJSON.Replace(e[0]), e[1], e[2], toJSON.Replace(e[3]))
	}
	return testenv.Write(t, "log", log.String(), "txt", txt.String(), "edn", edn.String(), "json", json.String())
}

func TestWhatJepsensEntriesMean(t *testing.T) {
	const wrote = "0 invoke write 1, 0 ok write 1, "
	read := func(v string) string { return ", 9 invoke read nil, 9 ok read " + v }
	for _, c := range []struct {
		history       string
		start         int
		inLog, inRest bool
	}{
		{"1 invoke read nil, " + wrote + "1 ok read nil", -1, true, true},
		{wrote + ":nemesis info start nil" + read("nil"), -1, false, false},
		{wrote + ":nemesis info start nil" + read("nil"), 0, true, true},
		{wrote + "1 invoke read nil, 1 fail read 5, 2 invoke read 5, 2 info read 5, 3 invoke read 5", 0, true, true},
		{wrote + "1 invoke cas [1 2], 1 fail cas [1 2]" + read("1"), 0, false, true},
		{wrote + "1 invoke cas [3 2], 1 fail cas [3 2]" + read("1"), 0, true, true},
		{wrote + "1 invoke cas [1 2], 1 fail cas [1 2]" + read("2"), 0, false, false},
		{wrote + "1 invoke cas [1 2], 1 info cas :timed-out" + read("1") + read("2"), 0, true, true},
		{wrote + "1 invoke cas [3 2], 1 info cas :timed-out" + read("2"), 0, false, false},
		{wrote + "1 invoke write 2, 1 fail write 2" + read("2"), 0, false, false},
		{wrote + "1 invoke write 2" + read("1") + read("2"), 0, true, true},
		{wrote + "1 invoke write 2" + read("2") + read("1"), 0, false, false},
		{wrote + read("2")[2:] + ", 1 invoke write 2", 0, false, false},
	} {
		histories := map[string]string{"jepsen.yaml": c.history, "independent.yaml": keyed(c.history)}
		wanted := map[string]bool{"log": c.inLog, "txt": c.inRest, "edn": c.inRest, "json": c.inRest}
		for mapping, history := range histories {
			dir := write(t, history)
			for form, want := range wanted {
				if got := linearizable(t, mapping, filepath.Join(dir, form), c.start); got != want {
					t.Errorf("as %s from %d, linearizable is %v for %s", form, c.start, got, history)
				}
			}
		}
	}
}

// keyed gives a history the key 7, and follows each entry with a write to another key.
func keyed(history string) string {
	var entries []string
	for entry := range strings.SplitSeq(history, ", ") {
		if e := strings.SplitN(entry, " ", 4); e[0] != ":nemesis" && e[3] != ":timed-out" {
			entry = fmt.Sprintf("%s %s %s [7 %s]", e[0], e[1], e[2], e[3])
		}
		entries = append(entries, entry, "20 invoke write [8 2]", "20 ok write [8 2]")
	}
	return strings.Join(entries, ", ")
}

func TestEtcdLogsGetPorcupinesVerdicts(t *testing.T) {
	tests, err := os.ReadFile(testenv.Peer(t, "porcupine/porcupine_test.go"))
	if err != nil {
		t.Fatal(err)
	}
	verdicts := regexp.MustCompile(`checkJepsen\(t, (\d+), (\w+)\)`).FindAllStringSubmatch(string(tests), -1)
	if len(verdicts) != 102 {
		t.Fatalf("found %d verdicts", len(verdicts))
	}
	for _, v := range verdicts {
		path := testenv.Peer(t, fmt.Sprintf("porcupine/test_data/jepsen/etcd_%03s.log", v[1]))
		if got := linearizable(t, "jepsen.yaml", path, -1); got != (v[2] == "true") {
			t.Errorf("linearizable is %v for %s", got, path)
		}
	}
}
