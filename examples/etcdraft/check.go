package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

const raftModule = "go.etcd.io/raft/v3"

// check runs raft's own trace spec, from the module cache, and reports to out.
// It returns nil if the trace is accepted.
func check(ctx context.Context, trace string, out io.Writer) error {
	dir, err := specFolder(ctx)
	if err == nil {
		trace, err = filepath.Abs(trace)
	}
	if err != nil {
		return err
	}
	spec := tla.Spec{
		File: filepath.Join(dir, "Traceetcdraft.tla"),
		Env:  []string{"JSON=" + trace},
	}
	result := validator.Check(ctx, spec, validator.Options{Workers: 1}) // the spec assumes one
	if err := report.Text(out, report.Style{}, result); err != nil {
		return err
	}
	if result.Verdict != validator.Accepted {
		return fmt.Errorf("the trace was not accepted; it is kept in %s", trace)
	}
	return nil
}

// specFolder returns the folder of raft's specs in the module cache.
func specFolder(ctx context.Context) (string, error) {
	var dir strings.Builder
	if err := goCommand(ctx, &dir, "list", "-m", "-f", "{{.Dir}}", raftModule).Run(); err != nil {
		return "", fmt.Errorf("finding %s, which needs the go command and a checkout of tlatrace: %w", raftModule, err)
	}
	return filepath.Join(strings.TrimSpace(dir.String()), "tla"), nil
}

func goCommand(ctx context.Context, stdout io.Writer, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, "go", args...)
	command.Stdout, command.Stderr = stdout, os.Stderr
	return command
}
