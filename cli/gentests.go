package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/validator"
)

func (a *app) genTestsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "tests [flags] SPEC -o DIR",
		Short:   "Write behaviours that together take every transition of a model",
		Example: "  tlatrace gen tests Lock.tla -o tests\n  tlatrace gen tests paxos --cover actions -o tests",
		Args:    cobra.ExactArgs(1),
	}
	in, out, f := a.modelFlags(cmd), a.formatFlags(cmd, "text", "json", "junit"), cmd.Flags()
	dir := f.StringP("output", "o", "", "the `DIR` to write")
	goal := f.String("cover", string(validator.AllTransitions), "what the behaviours must take: `transitions|actions`")
	save := f.String("save", "", "if the model breaks a property, write the counterexample to `FILE`")
	f.BoolVar(&in.options.DepthFirst, "dfs", false, "explore the newest state first, as TLC's StateDeque does")
	f.BoolVar(&in.options.NoLiveness, "no-liveness", false, "check only the safety part of each property")
	// A command line of check serves here too. What these ask for is so already, and the help leaves them out.
	f.Bool("no-deadlock", false, "do not look for deadlock")
	f.Int("workers", 0, "use at most `N` threads")
	f.Lookup("no-deadlock").Hidden, f.Lookup("workers").Hidden = true, true
	complete(cmd, "cover", cobra.ShellCompDirectiveNoFileComp, "transitions", "actions")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if in.spec = args[0]; *dir == "" {
			return errors.New("gen tests needs -o DIR")
		}
		if err := errors.Join(out.check(), refuseInput(*save, in.inputs())); err != nil {
			return err
		}
		spec, err := in.parse()
		if err != nil {
			return out.failEarly(err, in.spec)
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		bar := newProgressBar(a.stderr, 1)
		in.options.Progress = bar.follow(0)
		r := validator.GenerateTests(ctx, spec, validator.Goal(*goal), *dir, in.options)
		bar.clear()
		if err := out.report(r); err != nil || *save == "" || r.Verdict != validator.Rejected {
			return err
		}
		return textfile.Write(*save, r.WriteTrace)
	}
	return cmd
}
