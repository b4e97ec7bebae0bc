package cli_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/tlatrace/tlatrace/cli"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A main function would call cli.Main(toggle), which takes the process's
// arguments and exits.
func ExampleRun() {
	toggle := &specmap.Encoding{Name: "toggle", Build: func(m *specmap.Model) {
		on := specmap.NewVar[bool](m, "on", value.Bool(false))
		specmap.Action0(m, "Flip", func(s *specmap.State) { on.Set(s, !on.Get(s)) })
	}}
	trace := strings.NewReader(`{"event":"Flip","on":[{"op":"Update","args":[true]}]}`)
	code := cli.Run(context.Background(), []string{"validate", "--spec", "toggle", "-"}, trace, os.Stdout,
		os.Stderr, toggle)
	fmt.Println("exit code", code)
	// Output:
	// ACCEPTED  -  1 event of toggle
	//   properties     none were checked
	// exit code 0
}
