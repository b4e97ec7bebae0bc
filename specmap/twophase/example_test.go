package twophase_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/validator"
)

// The coordinator commits before the second manager has answered.
func Example() {
	trace := strings.NewReader(`{"#trace":1,"constants":{"RM":["r1","r2"]}}
{"event":"RMPrepare","event_args":["r1"]}
{"event":"TMRcvPrepared","event_args":["r1"]}
{"event":"TMCommit"}
`)
	result := validator.Validate(context.Background(), twophase.Spec, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 4: it has heard from every manager
}
