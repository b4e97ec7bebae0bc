package validator_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/validator"
)

func ExampleValidate() {
	const trace = `{"#trace":1,"constants":{"RM":["r1"]}}
{"event":"RMPrepare","event_args":["r1"]}
{"event":"TMCommit"}
`
	// The coordinator's receipt of the vote is not logged, so it takes a hidden step.
	for hidden := range 2 {
		options := validator.Options{Stdin: strings.NewReader(trace), Hidden: hidden}
		fmt.Println(validator.Validate(context.Background(), twophase.Spec, []string{"-"}, options).Verdict)
	}
	// Output:
	// rejected
	// accepted
}

func ExampleCheck() {
	result := validator.Check(context.Background(), twophase.Spec, validator.Options{})
	fmt.Println(result.Verdict, result.Checked)
	// Output: accepted [Consistent]
}
