// Paxosstore runs a replicated key-value store through lost, late and repeated
// messages and a killed node, and checks that every write can be read back.
// The store is in internal/store; this package is its test bench. See
// docs/protocols/paxosstore.md.
//
//	tlatrace run -- go run ./examples/paxosstore
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"strconv"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
)

type settings struct {
	demo.Options
	nodes, keys int
	votes       bool
	history     string
}

func main() {
	serveIfNode()
	newProgram().Main()
}

func newProgram() demo.Program {
	s := settings{nodes: 3, keys: 12}
	return demo.Program{
		Name: "paxosstore",
		Bugs: bugs.Names(),
		Flags: func(flags *flag.FlagSet) {
			countFlag(flags, &s.nodes, "nodes", 3, 9)
			countFlag(flags, &s.keys, "keys", 1, 100_000)
			flags.BoolVar(&s.votes, "votes", false, "follow the spec paxosstore-votes")
			flags.StringVar(&s.history, "history", "", "record what the clients see in this `folder`")
		},
		Run: func(ctx context.Context, options demo.Options, out *log.Logger) error {
			s.Options = options
			err := run(ctx, s, out)
			if ctx.Err() != nil {
				return context.Cause(ctx) // the other errors follow from the signal
			}
			return err
		},
	}
}

func countFlag(flags *flag.FlagSet, count *int, name string, least, most int) {
	usage := fmt.Sprintf("the `number` of %s, from %d to %d (default %d)", name, least, most, *count)
	flags.Func(name, usage, func(text string) (err error) {
		if *count, err = strconv.Atoi(text); err != nil || *count < least || *count > most {
			return fmt.Errorf("want a number from %d to %d", least, most)
		}
		return nil
	})
}

func run(ctx context.Context, s settings, out *log.Logger) (err error) {
	c, err := startCluster(s)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.stop()) }()

	w := newWorkload(c, s, out)
	if err := stageRaces(ctx, c, w.keys[0]); err != nil {
		return err
	}
	c.relay.release()
	if err := w.write(ctx); err != nil {
		return err
	}
	if err := w.readBack(ctx); err != nil {
		return err
	}
	out.Printf("%d keys read back alike from %d nodes; %s", s.keys, s.nodes, c.relay.summary())
	return nil
}
