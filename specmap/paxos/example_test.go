package paxos_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/paxos"
	"github.com/tlatrace/tlatrace/validator"
)

// An acceptor answers a ballot that nobody has started.
func Example() {
	trace := strings.NewReader(`{"#trace":1,"constants":{"Acceptor":["a1","a2","a3"],"Value":["v1"]}}
{"event":"Phase1a","event_args":[1]}
{"event":"Phase1b","event_args":["a1",2]}
`)
	result := validator.Validate(context.Background(), paxos.Spec, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 3: ballot b has started
}
