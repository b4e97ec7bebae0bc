package tracetest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/shell"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

// shrink returns a short walk that fails at the same action. Unlike validator.Shrink it
// runs a system for each try, so that what is left is a run that happened, and can be replayed.
func (d *driver) shrink(w *walk) *walk {
	counts, patience := d.Driven, 20*time.Second
	defer func() { d.Driven = counts }()
	if isFuzzWorker() {
		return w // the fuzzer shrinks its input
	}
	if deadline, ok := deadlineOf(d.t); ok {
		patience = min(patience, time.Until(deadline)/2)
	}
	began := time.Now()
	without := func(start, size int) bool {
		calls := slices.Delete(slices.Clone(w.calls), start, min(start+size, len(w.calls)-1))
		d.failed = nil
		err := machine.Try(func() {
			d.walk(w.initial, func(again *walk) {
				for i := 0; i < len(calls) && !again.isOver(); i++ {
					again.ask(calls[i].Step)
				}
			})
		})
		if again := d.failed; err == nil && again != nil && again.rejected == w.rejected && len(again.calls) > 0 &&
			again.calls[len(again.calls)-1].Name == calls[len(calls)-1].Name {
			w = again
			return true
		}
		return false
	}
	for before := 0; before != len(w.calls); {
		before = len(w.calls)
		for size := before - 1; size > 0; size = min(size-1, max(size/2, 8)) {
			stride := 1
			if size > 8 {
				stride = size
			}
			for start := 0; start < len(w.calls)-1 && time.Since(began) < patience; {
				if !without(start, size) {
					start += stride
				}
			}
		}
	}
	return w
}

// describeFailure saves a failed walk, and returns its report.
func (d *driver) describeFailure(w *walk, byVariable bool) string {
	var text strings.Builder
	fmt.Fprintf(&text, "a walk of %s failed\n", diag.Count(len(w.calls), "step"))
	for i, call := range w.calls {
		fmt.Fprintf(&text, "%4d  %s\n", i+1, diag.Printable(showCall(call.Step)))
	}
	if w.fault != nil {
		fmt.Fprintf(&text, "\n%v\n", w.fault)
	}
	if err := d.save(w, &text, byVariable); err != nil {
		fmt.Fprintf(&text, "\ntracetest: %v", err)
	}
	return text.String()
}

func (d *driver) save(w *walk, text io.Writer, byVariable bool) error {
	options, header := d.options, d.header
	options.Timeout, options.MaxStates, header.Complete = 0, 0, w.complete
	if isFuzzWorker() { // it fails many times as it shrinks, and would leave a folder each time
		var trace bytes.Buffer
		options.Stdin = &trace
		if err := writeTrace(&trace, header, w.events); err != nil || !w.rejected {
			return err
		}
		report, err := describe(validator.Validate(context.Background(), d.spec, []string{"-"}, options))
		_, _ = fmt.Fprint(text, "\n", report) // a builder does not fail
		return err
	}
	c, err := newCheck(d.t, d.spec, options)
	if err != nil {
		return err
	}
	first := &tracefmt.Event{Starts: tracefmt.Initial}
	for i, name := range d.info.Vars {
		first.Vars = append(first.Vars, tracefmt.Var{Name: name, Updates: whole("Update", w.initial[i])})
	}
	steps := strings.TrimSuffix(c.page, ".html") + ".ndjson"
	err = errors.Join(
		textfile.Write(filepath.Join(c.dir, "walk.ndjson"), func(out io.Writer) error {
			return writeTrace(out, header, w.events)
		}),
		textfile.Write(steps, func(out io.Writer) error {
			return writeTrace(out, d.header, append([]*tracefmt.Event{first}, w.calls...))
		}))
	if err != nil {
		return err
	}
	report := "the trace up to there is kept in " + c.dir
	if w.rejected {
		report, err = c.judge(context.Background(), true)
		d.Failure = c.result.Failure
	}
	replay := fmt.Sprintf("driver.Replay(t, %q)", steps)
	if byVariable {
		replay = replayVariable + "=" + shell.CommandLine(steps) + " " + testCommand(nameOf(d.t))
	}
	_, _ = fmt.Fprintf(text, "\n%s\nreplay it with: %s", report, diag.Printable(replay)) // likewise
	return err
}

func writeTrace(out io.Writer, header tracefmt.Header, events []*tracefmt.Event) error {
	w := tracefmt.NewWriter(out)
	err := w.WriteHeader(header)
	for _, e := range events {
		err = errors.Join(err, w.Write(e))
	}
	return err
}
