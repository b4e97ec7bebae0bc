package eagervoting_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/eagervoting"
	"github.com/tlatrace/tlatrace/validator"
)

// An acceptor votes below its promise.
func Example() {
	trace := strings.NewReader(`{"#trace":1,"constants":{"Acceptor":["a1","a2","a3"],"Value":["v1"]}}
{"event":"IncreaseMaxBal","event_args":["a1",1]}
{"event":"VoteFor","event_args":["a1",0,"v1"]}
`)
	result := validator.Validate(context.Background(), eagervoting.Spec, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 3: a has promised nothing above b
}
