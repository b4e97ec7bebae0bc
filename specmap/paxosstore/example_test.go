package paxosstore_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/paxosstore"
	"github.com/tlatrace/tlatrace/validator"
)

// A participant proposes a value with no promise but its own.
func Example() {
	trace := strings.NewReader(`{"#trace":1,"constants":{"Participant":["p1","p2","p3"],"Value":["v1"]}}
{"event":"Prepare","event_args":["p1",0]}
{"event":"Accept","event_args":["p1",0,"v1"]}
`)
	result := validator.Validate(context.Background(), paxosstore.Spec, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 3: a quorum has promised b
}
