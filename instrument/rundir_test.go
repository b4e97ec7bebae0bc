package instrument_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func TestEachTestIsARun(t *testing.T) {
	root, binary := t.TempDir(), filepath.Join(t.TempDir(), "suite.test")
	if out, err := exec.Command("go", "test", "-c", "-o", binary, "./testdata/suite").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	var wg sync.WaitGroup
	for range 2 { // as two packages would
		wg.Go(func() {
			suite := exec.Command(binary, "-test.count=2", "-test.parallel=4")
			suite.Env = append(os.Environ(), "TLATRACE_DIR="+root)
			if out, err := suite.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
	wg.Wait()

	runsOf := map[string]int{}
	for _, run := range tracefmt.Runs(root) {
		events, err := readDir(run)
		if err != nil || len(events) != 2 || events[0].Name != events[1].Name {
			t.Fatalf("%s holds %d events, want the two of one test: %v", run, len(events), err)
		}
		test, _, _ := strings.Cut(events[0].Name, "/")
		if !strings.Contains(filepath.Base(run), test) {
			t.Errorf("the folder of %s is named %s", test, run)
		}
		runsOf[events[0].Name]++
	}
	for _, test := range []string{"TestGoroutine", "TestOrphan", "TestParallel/a", "TestParallel/b", "TestProcess"} {
		if runsOf[test] != 4 {
			t.Errorf("%s has %d runs, want 4", test, runsOf[test])
		}
	}
}

func TestOffWithNowhereToWrite(t *testing.T) {
	t.Setenv("TLATRACE_DIR", "")
	tracer, err := instrument.New("n1", instrument.Config{Spec: "paxos"})
	if tracer != nil || err != nil {
		t.Fatalf("New = %v, %v", tracer, err)
	}
	tracer.Receive(tracer.Token())
	tracer.Action("A").Instance(1).Desc("d").Context(t.Context()).Apply("Clear", "x", nil).Log()
	if tracer.Err() != nil || tracer.Close() != nil {
		t.Error("a tracer that is off failed")
	}
}
