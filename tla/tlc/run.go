package tlc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/process/child"
	"github.com/tlatrace/tlatrace/validator"
)

const noError = "Model checking completed. No error has been found."

var (
	rejection = lazy.Regexp(`(?m)^"REJECTED at event (\d+) \((\w+)\)`)
	undecided = lazy.Regexp(`(?m)^"UNDECIDED at event (\d+) `)
)

// Run starts TLC, from the jar that TLA2TOOLS names or as tlc on the PATH, and
// returns its verdict.
func (f *Folder) Run(ctx context.Context) *validator.Result {
	r := &validator.Result{Trace: f.trace, Spec: f.spec, Events: len(f.events), Warnings: f.Warnings}
	output, passed, err := f.run(ctx)
	found := rejection().FindStringSubmatch(output)
	switch {
	case ctx.Err() != nil:
		r.Verdict = validator.Inconclusive
		r.Cutoff = &validator.Cutoff{Reason: "TLC was stopped: " + context.Cause(ctx).Error()}
	case err == nil && passed && found == nil && strings.Contains(output, noError):
		r.Verdict, r.Checked = validator.Accepted, f.checked
	case err == nil && undecided().MatchString(output):
		r.Verdict = validator.Inconclusive
		r.Cutoff = &validator.Cutoff{Reason: fmt.Sprintf("TLC got as far as event %s, but had to guess a member "+
			"of a set that it cannot list; log the value, or bound the set", undecided().FindStringSubmatch(output)[1])}
	case err == nil && found != nil:
		number, _ := strconv.Atoi(found[1])
		e := f.events[max(slices.IndexFunc(f.events, func(e *event.Event) bool { return e.Number == number }), 0)]
		r.Verdict, r.Failure = validator.Rejected, &validator.Failure{
			Kind: found[2], File: e.File, Line: e.Line, Event: number, Action: e.Name, Call: e.Name,
			Logger: e.Logger, Instance: e.Instance, Source: e.Source,
			Hints: []string{`this is TLC's verdict; "tlatrace validate" says why`},
		}
	default:
		if err == nil {
			_, cause, _ := strings.Cut(output, "Error:")
			words := strings.Fields(cause + " " + output[max(len(output)-200, 0):])
			err = fmt.Errorf("TLC gave no verdict: %.600s", strings.Join(words, " "))
		}
		r.Verdict = validator.Errored
		r.Error = &validator.Error{File: filepath.Join(f.Dir, f.Module+".tla"), Message: err.Error()}
	}
	return r
}

func (f *Folder) run(ctx context.Context) (output string, passed bool, err error) {
	scratch, err := os.MkdirTemp("", "tlatrace-tlc-")
	if err != nil {
		return "", false, err
	}
	defer os.RemoveAll(scratch)
	args := []string{"tlc"}
	if jar := os.Getenv("TLA2TOOLS"); jar != "" {
		if jar, err = filepath.Abs(jar); err != nil {
			return "", false, err
		}
		args = []string{
			"java", "-XX:+UseParallelGC", "-Xss16m", "-Djava.io.tmpdir=" + scratch,
			"-Dtlc2.tool.queue.IStateQueue=StateDeque", "-Dtlc2.tool.impl.Tool.cdot=true", "-cp", jar, "tlc2.TLC",
		}
	}
	var out bytes.Buffer
	args = append(args, "-checkpoint", "0", "-metadir", filepath.Join(scratch, "states"), f.Module)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = f.Dir, &out, &out
	startErr, runErr := child.Wait(cmd)
	if errors.Is(startErr, exec.ErrNotFound) {
		startErr = fmt.Errorf(
			"cannot start TLC: set TLA2TOOLS to the path of tla2tools.jar, or put tlc on the PATH (%w)", startErr)
	}
	return out.String(), runErr == nil, startErr
}
