package tracetest_test

import (
	"fmt"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

func ExampleCheck() {
	testCommit := func(t testing.TB) {
		tracer, err := instrument.New("tm", instrument.Config{
			Dir:       tracetest.Check(t, twophase.Spec),
			Constants: map[string]any{"RM": []string{"r1"}},
		})
		if err != nil {
			t.Fatal(err)
		}
		tracer.Action("RMPrepare", "r1").Log()
		tracer.Action("TMRcvPrepared", "r1").Log()
		tracer.Action("TMCommit").Log()
		if err := tracer.Close(); err != nil {
			t.Error(err)
		}
	}

	t := &fakeTest{} // an example has no *testing.T
	testCommit(t)
	t.end()
	fmt.Println("failed:", t.Failed())
	// Output: failed: false
}
