package sites_test

import (
	"testing"

	"github.com/tlatrace/tlatrace/tools/tlatest"
)

func TestCases(t *testing.T) { tlatest.Run(t, "testdata/*.txtar") }
