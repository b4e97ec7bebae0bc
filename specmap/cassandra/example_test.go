package cassandra_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/cassandra"
	"github.com/tlatrace/tlatrace/validator"
)

// A coordinator commits a ballot that no acceptor has heard of.
func Example() {
	trace := strings.NewReader(`{"#trace":1,"constants":{"Acceptor":["a1","a2","a3"],"Value":["v1","v2"],"MaxBallot":1}}
{"event":"CAS","event_args":["v1","v2",1]}
{"event":"Commit","event_args":[1]}
`)
	result := validator.Validate(context.Background(), cassandra.Spec, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 3: a quorum has accepted b
}
