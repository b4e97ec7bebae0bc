package exampletest

import (
	"fmt"
	"testing"

	"github.com/tlatrace/tlatrace/validator/tracetest"
)

// mustFail keeps the errors of a test that is meant to have one.
type mustFail struct {
	testing.TB
	report string
}

func (m *mustFail) Error(args ...any) { m.report += fmt.Sprintln(args...) }

// DrivenToFail returns where the spec rejects a driven system, which it must.
func DrivenToFail(t *testing.T, drive func(testing.TB) tracetest.Driven) Rejection {
	t.Helper()
	t.Setenv("TLATRACE_DIR", "")
	for _, name := range []string{"TMPDIR", "TMP"} {
		t.Setenv(name, t.TempDir()) // the failure is saved there
	}
	m := &mustFail{TB: t}
	failure := drive(m).Failure
	if failure == nil {
		t.Fatalf("the spec rejected no walk\n%s", m.report)
	}
	t.Log(m.report)
	return rejectionOf(failure)
}
