// Package traced has two tests whose traces are accepted only as separate runs.
package traced

import (
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
)

func abort(t *testing.T) {
	tracer, err := instrument.New("tm",
		instrument.Config{Spec: "twophase", Constants: map[string]any{"RM": []string{"r1"}}})
	if err != nil {
		t.Fatal(err)
	}
	tracer.Action("TMAbort").Log()
	if err := tracer.Close(); err != nil {
		t.Fatal(err)
	}
}

func TestFirst(t *testing.T)  { abort(t) }
func TestSecond(t *testing.T) { abort(t) }
