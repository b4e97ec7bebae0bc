package specmap_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

func ExampleEncoding() {
	lock := &specmap.Encoding{Name: "lock", Build: func(m *specmap.Model) {
		holder := specmap.NewVar[string](m, "holder", value.String(""))
		c := specmap.Arg[string]{Name: "c", In: m.Set("Client")}
		specmap.Action1(m, "Acquire", c, func(s *specmap.State, c string) {
			s.Require("the lock is free", holder.Get(s) == "")
			holder.Set(s, c)
		})
		specmap.Action1(m, "Release", c, func(s *specmap.State, c string) {
			s.Require("c holds the lock", holder.Get(s) == c)
			holder.Set(s, "")
		})
	}}
	trace := strings.NewReader(`{"#trace":1,"constants":{"Client":["c1","c2"]}}
{"event":"Acquire","event_args":["c1"]}
{"event":"Acquire","event_args":["c2"]}
`)
	result := validator.Validate(context.Background(), lock, []string{"-"}, validator.Options{Stdin: trace})
	fmt.Printf("%s at line %d: %s\n", result.Verdict, result.Failure.Line, result.Failure.Guard)
	// Output: rejected at line 3: the lock is free
}

func ExampleReadMapping() {
	mapping, err := specmap.ReadMapping("commit.yaml", strings.NewReader(`
constants: {RM: [r1, r2]}
rules:
  - match: {msg: prepared}
    action: RMPrepare
    args: [{from: node, prefix: r}]
`))
	if err != nil {
		log.Fatal(err)
	}
	lines := strings.NewReader("level=INFO msg=listening\nlevel=INFO msg=prepared node=2\n")
	result := validator.Validate(context.Background(), twophase.Spec, []string{"-"},
		validator.Options{Stdin: lines, Mapping: mapping})
	fmt.Println(result.Verdict, result.Events, result.Unmatched)
	// Output: accepted 1 map[listening:1]
}
