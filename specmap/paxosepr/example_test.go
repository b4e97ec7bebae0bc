package paxosepr_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/paxosepr"
	"github.com/tlatrace/tlatrace/validator"
)

// A node joins a ballot that nobody has started.
func Example() {
	trace := strings.NewReader(`{"#trace":1,"constants":{"Node":["n1","n2","n3"],"Value":["v1"],"MaxBallot":2}}
{"event":"Phase1a","event_args":[1]}
{"event":"Phase1b","event_args":["n1",2]}
`)
	result := validator.Validate(context.Background(), paxosepr.Spec, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 3: ballot b has started
}
