// Etcdraft runs a cluster of etcd's raft library on a simulated network, and
// checks its trace against the trace spec that ships with that library. See
// docs/etcdraft.md.
//
//	go run ./examples/etcdraft
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"

	"go.etcd.io/raft/v3"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
)

const thisPackage = "github.com/tlatrace/tlatrace/examples/etcdraft"

type settings struct {
	demo.Options
	trace string
}

func main() { newProgram().Main() }

func newProgram() demo.Program {
	var s settings
	return demo.Program{
		Name: "etcdraft",
		Bugs: bugs.Names(),
		Flags: func(flags *flag.FlagSet) {
			flags.StringVar(&s.trace, "trace", "", "write the trace to this `file`, and keep it")
		},
		Run: func(ctx context.Context, options demo.Options, out *log.Logger) error {
			s.Options = options
			if !raft.StateTraceDeployed {
				return runWithTag(ctx, s, out)
			}
			return run(ctx, s, out)
		},
	}
}

// runWithTag builds this program again, with the tag that makes raft log its steps.
func runWithTag(ctx context.Context, s settings, out *log.Logger) error {
	command := goCommand(ctx, out.Writer(), "run", "-tags", "with_tla", thisPackage,
		fmt.Sprint("--seed=", s.Seed), "--bug="+s.Bug, "--trace="+s.trace)
	if err := command.Run(); err != nil {
		return fmt.Errorf("go run -tags with_tla ./examples/etcdraft: %w", err)
	}
	return nil
}

func run(ctx context.Context, s settings, out *log.Logger) error {
	var trace bytes.Buffer
	if err := startCluster(s.Options, &trace).run(out); err != nil {
		return err
	}
	path, err := save(trace.Bytes(), s.trace)
	if err != nil {
		return err
	}
	if err := check(ctx, path, out.Writer()); err != nil || s.trace != "" {
		return err
	}
	return os.Remove(path)
}

// save writes a trace to path, or to a new temporary file if path is empty.
func save(trace []byte, path string) (string, error) {
	if path != "" {
		return path, os.WriteFile(path, trace, 0o666)
	}
	file, err := os.CreateTemp("", "etcdraft-*.ndjson")
	if err != nil {
		return "", err
	}
	_, err = file.Write(trace)
	return file.Name(), errors.Join(err, file.Close())
}
