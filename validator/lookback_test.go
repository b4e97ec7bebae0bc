package validator_test

import (
	"testing"

	"github.com/tlatrace/tlatrace/tools/tlatest"
)

func TestExplanations(t *testing.T) { tlatest.Run(t, "testdata/explain-*.txtar") }
