package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func (a *app) specsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "specs [NAME | FILE.tla]",
		Short:   "List the built-in specs, or one spec's constants, variables, actions and invariants",
		Example: "  tlatrace specs\n  tlatrace specs paxos\n  tlatrace specs Lock.tla",
		Args:    cobra.MaximumNArgs(1), ValidArgsFunction: cobra.FixedCompletions(a.specNames(),
			cobra.ShellCompDirectiveDefault),
	}
	in := a.modelFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		var lines []string
		if len(args) == 0 {
			for _, e := range a.encodings {
				lines = append(lines, fmt.Sprintf("%-18s%s", e.Name, e.Doc))
			}
			return writeLines(a.stdout, lines...)
		}
		in.spec = args[0]
		info, err := in.describe()
		if err != nil {
			return err
		}
		lines = append(lines, info.Name)
		list := func(label string, names ...string) {
			lines = append(lines, fmt.Sprintf("  %-12s%s", label, cmp.Or(strings.Join(names, ", "), "(none)")))
		}
		list("constants", info.Constants...)
		list("variables", info.Vars...)
		listActions := func(label string, groups bool) {
			for _, action := range info.Actions {
				if call := action.Name; action.Group == groups {
					if len(action.Params) > 0 {
						call += "(" + strings.Join(action.Params, ", ") + ")"
					}
					list(label, fmt.Sprintf("%-40s  %s", call, action.Pos))
					label = ""
				}
			}
		}
		listActions("actions", false)
		listActions("other names", true) // an event may also name several actions, or a part of one
		list("invariants", append(info.Invariants, info.Refines...)...)
		if len(info.Optional) > 0 {
			list("on request", info.Optional...)
		}
		return writeLines(a.stdout, lines...)
	}
	return cmd
}
