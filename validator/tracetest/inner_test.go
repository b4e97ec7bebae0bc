package tracetest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

func TestTheCommandHasEveryOption(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	c := &check{dir: "d", spec: anchored(&tla.Spec{File: "M.tla", Config: "M.cfg", Init: "I", Lib: []string{"lib"}})}
	c.options = validator.Options{
		Constants: map[string]value.Value{"N": value.Int(2)}, ConstantsFile: "c.json", Invariants: []string{"A", "B"},
		Properties: []string{"P"}, Null: "Nil", Instance: "k 1", Mapping: &specmap.Mapping{File: "m.yaml"},
		Skew: new(time.Duration), Hidden: 1, MaxStates: 9, Timeout: time.Minute, NoInvariants: true,
	}
	want := "tlatrace validate --spec /M.tla --config /M.cfg --init I --lib /lib --const N=2 --constants /c.json " +
		"--invariant A --invariant B --property P --null Nil --instance 'k 1' --map /m.yaml --skew 0s " +
		"--hidden 1 --max-states 9 --timeout 1m0s --no-invariants d"
	if got := filepath.ToSlash(strings.ReplaceAll(c.commandLine(), here, "")); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := testCommand("TestA/n=1.5"); !strings.HasSuffix(got, `-count=1 -run '^TestA$/^n=1\.5$'`) {
		t.Errorf("got %s", got)
	}
}

// hurried is a test whose deadline is close.
type hurried struct{ testing.TB }

func (hurried) Deadline() (time.Time, bool) { return time.Now(), true }

func TestATestThatOutlivesItsWarningKeepsNothing(t *testing.T) {
	stderr, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	if err != nil {
		t.Fatal(err)
	}
	defer func(real *os.File) { os.Stderr, _ = real, stderr.Close() }(os.Stderr)
	os.Stderr = stderr
	c := &check{dir: t.TempDir(), page: filepath.Join(t.TempDir(), "page.html")}
	if err := os.WriteFile(filepath.Join(c.dir, "t.ndjson"), []byte("{}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	stop := c.watchDeadline(hurried{t})
	for began := time.Now(); ; time.Sleep(time.Millisecond) {
		if text, _ := os.ReadFile(stderr.Name()); strings.Contains(string(text), "step through it in "+c.page) {
			break
		} else if time.Since(began) > time.Minute {
			t.Fatalf("it says %q", text)
		}
	}
	stop()
	if _, err := os.Stat(c.page); err == nil {
		t.Error("the page is left behind")
	}
}
