package tracetest_test

import (
	"testing"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/specs"
)

func TestModuleAtAPath(t *testing.T) {
	testOutcomes(t, &tla.Spec{File: "../../tla/specs/TwoPhase.tla"})
}

func TestEmbeddedModule(t *testing.T) {
	testOutcomes(t, &tla.Spec{File: "TwoPhase.tla", FS: specs.FS})
}
