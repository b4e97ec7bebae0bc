package kinds_test

import (
	"testing"

	"github.com/tlatrace/tlatrace/tools/tlatest"
)

func TestKinds(t *testing.T) { tlatest.Run(t, "testdata/*.txtar") }
