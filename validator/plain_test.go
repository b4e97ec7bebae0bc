package validator_test

import (
	"testing"

	"github.com/tlatrace/tlatrace/tools/tlatest"
)

func TestPlainJSON(t *testing.T) { tlatest.Run(t, "testdata/plain.txtar") }
