package specs_test

import (
	"context"
	"fmt"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/validator"
)

// A module is checked with the small model in the .cfg file beside it.
func Example() {
	spec := &tla.Spec{File: "TwoPhase.tla", FS: specs.FS}
	result := validator.Check(context.Background(), spec, validator.Options{})
	fmt.Println(result.Verdict, result.Checked)
	// Output: accepted [Consistent]
}
