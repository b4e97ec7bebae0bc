package cli

import (
	"bufio"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge [flags] TRACE...",
		Short: "Write the files of one run as one ordered trace",
		Long: `Write the files of one run as one trace, in the order in which it is checked.
With --format itf the run is validated, and the spec's states are written.`,
		Example: "  tlatrace merge run/ > run.ndjson\n  tlatrace merge --format itf -o run.itf.json run/",
		Args:    cobra.MinimumNArgs(1),
	}
	in, out := a.traceFlags(cmd), a.formatFlags(cmd, "ndjson", "itf").withFile(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		spec, err := in.parse()
		if err = errors.Join(err, out.check(slices.Concat(paths, in.inputs())...)); err != nil {
			return err
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		if out.format == "itf" {
			in.options.Record = true
			r := validator.Validate(ctx, spec, paths, in.options)
			if r.Verdict != validator.Accepted {
				a.stdout = a.stderr
				return (&reportFlags{app: a, format: "text"}).report(r)
			}
			return out.write(func(w io.Writer) error { return report.ITF(w, r) })
		}
		if slices.Contains(paths, "-") && a.stdin != nil {
			a.stdin = readUntilDone(ctx, a.stdin)
		}
		o, warnings := &in.options, &diag.Warnings{}
		trace, err := input.OpenTrace(paths, input.Options{
			Stdin: a.stdin, Mapping: o.Mapping, Skew: o.Skew, TimeUnit: o.TimeUnit, Strict: o.Strict,
			Warn: warnings.Add,
		})
		if err != nil {
			return err
		}
		defer trace.Close()
		var readErr error
		var said []string
		err = out.write(func(w io.Writer) error {
			if readErr = copyTrace(ctx, w, trace, o.Instance); readErr == nil {
				said, readErr = warnings.Settle(trace.Strict())
			}
			return readErr
		})
		for _, warning := range said {
			a.say("warning: %s", warning)
		}
		if _, isInput := errors.AsType[*diag.Error](readErr); isInput {
			return readErr
		}
		return err
	}
	return cmd
}

// copyTrace keeps each line as it was written, keys that we ignore included,
// unless a mapping made the event.
func copyTrace(ctx context.Context, out io.Writer, trace *input.Trace, instance string) (err error) {
	buffered := bufio.NewWriter(out)
	w := tracefmt.NewWriter(buffered)
	if header := trace.Header(); header.Line > 0 {
		err = w.WriteHeader(header)
	}
	for count := 0; err == nil; count++ {
		var e *tracefmt.Event
		switch e, err = trace.Next(); {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case errors.Is(err, io.EOF) && count == 0:
			return trace.Empty()
		case errors.Is(err, io.EOF):
			return buffered.Flush()
		case err != nil:
		case instance != "" && e.Instance != instance:
			count--
		case trace.Mapper != nil:
			err = w.Write(e)
		default:
			if instance != "" { // the other instances' lines would seem lost
				e.Text = withoutSeq(e.Text)
			}
			_, err = buffered.WriteString(gjson.Get(e.Text, "@ugly").Raw + "\n")
		}
	}
	return err
}

func withoutSeq(event string) string {
	var fields []string
	for key, v := range gjson.Parse(event).ForEach {
		if key.Str != "seq" {
			fields = append(fields, key.Raw+":"+v.Raw)
		}
	}
	return "{" + strings.Join(fields, ",") + "}"
}

// readUntilDone returns a reader that stops waiting for in when ctx ends.
func readUntilDone(ctx context.Context, in io.Reader) io.Reader {
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
	go func() {
		_, err := io.Copy(w, in)
		w.CloseWithError(err)
	}()
	return r
}
