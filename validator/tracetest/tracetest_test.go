package tracetest_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

// fakeTest records what would have been a test's outcome.
type fakeTest struct {
	testing.TB
	failed, skipped bool
	output          string
	cleanups        []func()
}

func (f *fakeTest) Helper()                           {}
func (f *fakeTest) Failed() bool                      { return f.failed }
func (f *fakeTest) Skipped() bool                     { return f.skipped }
func (f *fakeTest) Cleanup(do func())                 { f.cleanups = append(f.cleanups, do) }
func (f *fakeTest) Log(args ...any)                   { f.output += fmt.Sprintln(args...) }
func (f *fakeTest) Logf(format string, args ...any)   { f.Log(fmt.Sprintf(format, args...)) }
func (f *fakeTest) Error(args ...any)                 { f.failed = true; f.Log(args...) }
func (f *fakeTest) Errorf(format string, args ...any) { f.Error(fmt.Sprintf(format, args...)) }

func (f *fakeTest) end() {
	for _, do := range slices.Backward(f.cleanups) {
		do()
	}
}

func newTracer(t *testing.T, dir string) *instrument.Tracer {
	tracer, err := instrument.New("n1", instrument.Config{Dir: dir, Constants: map[string]any{"RM": []string{"r1"}}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = tracer.Close() })
	return tracer
}

func prepare(tracer *instrument.Tracer) { tracer.Action("RMPrepare", "r1").Log() }

func commit(tracer *instrument.Tracer) { tracer.Action("TMCommit").Log() }

func testOutcomes(t *testing.T, spec specmap.Spec) {
	for _, c := range []struct {
		name   string
		log    func(*instrument.Tracer)
		before fakeTest
		hidden int
		want   string
		fails  bool
		kept   bool
	}{
		{name: "accepted", log: prepare, want: "ACCEPTED"},
		{name: "rejected", log: commit, want: "TMCommit is not enabled", fails: true, kept: true},
		{name: "with options", log: commit, hidden: 2, want: "ACCEPTED"},
		{name: "no event", log: func(*instrument.Tracer) {}, want: "no events", fails: true, kept: true},
		{name: "no tracer", want: "wrote no trace", fails: true},
		{name: "skipped", before: fakeTest{skipped: true}},
		{name: "skipped after a step", log: prepare, before: fakeTest{skipped: true}},
		{name: "skipped after a wrong step", log: commit, before: fakeTest{skipped: true}, want: "REJECTED",
			fails: true, kept: true},
		{name: "failed already", log: prepare, before: fakeTest{failed: true}, want: "ACCEPTED", fails: true,
			kept: true},
		{name: "failed tracer", want: "not an integer", fails: true, kept: true, log: func(tracer *instrument.Tracer) {
			prepare(tracer)
			tracer.Action("RMPrepare", 0.5).Log()
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Setenv("TMPDIR", t.TempDir())
			test := &c.before
			dir := tracetest.Check(test, spec, func(o *validator.Options) { o.Hidden = c.hidden })
			t.Cleanup(func() { _ = os.RemoveAll(dir) })
			if c.log != nil {
				c.log(newTracer(t, dir))
			}
			test.end()
			_, err := os.Stat(dir)
			told := strings.Contains(test.output, "kept in "+dir)
			if test.failed != c.fails || (err == nil) != c.kept || told != c.kept ||
				!strings.Contains(test.output, c.want) {
				t.Errorf("failed: %v, kept: %v, output:\n%s", test.failed, err == nil, test.output)
			}
		})
	}
}

func TestGoEncoding(t *testing.T) { testOutcomes(t, twophase.Spec) }

func TestTracersFindTheFolderInTheEnvironment(t *testing.T) {
	t.Setenv("TLATRACE_DIR", tracetest.Check(t, twophase.Spec))
	prepare(newTracer(t, ""))
}
