package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

func (a *app) showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show [flags] TRACE",
		Short: "Print or question the spec's state after an event, or follow one value through a run",
		Example: `  tlatrace show run/ --at 40
  tlatrace show --spec Lock.tla run.ndjson --at 2 --eval 'ENABLED Acquire(c2)' --enabled
  tlatrace show run/ --var 'state["p1"]["p1"].maxBal'`,
		Args: cobra.ExactArgs(1),
	}
	in := a.traceFlags(cmd)
	at := cmd.Flags().Int("at", 0,
		"the event's number `N`, from 1; 0 is the initial state (default: the last that is explained)")
	path := cmd.Flags().String("var", "", "follow the variable, or part of one, at `PATH`")
	var question validator.Question
	cmd.Flags().StringArrayVar(&question.Eval, "eval", nil,
		"print the value of the TLA+ expression `EXPR`, and why it is false")
	enabled := cmd.Flags().Bool("enabled", false, "list the actions, with their arguments, that the spec allows")
	out := a.formatFlags(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		spec, err := in.parse()
		if err != nil {
			return err
		}
		if !cmd.Flags().Changed("at") {
			*at = -1
		} else if *at < 0 {
			return errors.New("--at cannot be negative")
		}
		if err := out.check(); err != nil {
			return err
		}
		if *path != "" && (question.Eval != nil || *enabled || out.format != "text") {
			return errors.New(
				"--var follows a value through the run, so it does not go with --eval, --enabled or --format",
			)
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		in.options.Record = true
		r := validator.Validate(ctx, spec, paths, in.options)
		if r.Verdict == validator.Errored || r.Verdict == validator.Inconclusive {
			return out.report(r)
		}
		if f := r.Failure; f != nil {
			a.say("the trace is rejected at event %d (%s:%d); there are no states from there on",
				f.Event, f.File, f.Line)
			if *at >= f.Event && r.Instances == 1 {
				return out.report(r)
			}
		}
		if *path != "" {
			return report.History(a.stdout, r, *path, *at)
		}
		const some, all = 50, 10_000
		if question.At = *at; *enabled {
			question.Enabled = all
		} else if question.Eval == nil {
			question.State, question.Enabled = true, some
		}
		answer, err := r.Inspect(ctx, question)
		if err != nil {
			return err
		}
		if out.format == "json" {
			return report.AnswerJSON(a.stdout, answer)
		}
		return report.Answer(a.stdout, answer)
	}
	return cmd
}

func writeLines(w io.Writer, lines ...string) error {
	for _, line := range lines {
		if _, err := fmt.Fprintln(printable{w}, line); err != nil {
			return err
		}
	}
	return nil
}
