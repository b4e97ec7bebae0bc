package tla_test

import (
	"context"
	"fmt"
	"strings"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
)

func ExampleSpec() {
	// An embed.FS serves as well. With no FS, File is a path on disk.
	files := fstest.MapFS{"Counter.tla": {Data: []byte(`---- MODULE Counter ----
EXTENDS Naturals
VARIABLE n
Init == n = 0
Add(k) == n + k <= 10 /\ n' = n + k
Next == \E k \in Nat : Add(k)
====`)}}
	trace := strings.NewReader(`{"event":"Add","event_args":[7]}
{"event":"Add","event_args":[4]}
`)
	spec := &tla.Spec{File: "Counter.tla", FS: files}
	result := validator.Validate(context.Background(), spec, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 2: n + k <= 10
}
