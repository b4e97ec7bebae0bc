package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/tla/tlc"
)

func (a *app) genCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gen",
		Short: "Generate tests, a folder for TLC, or a draft of a mapping",
		Example: "  tlatrace gen tests Lock.tla -o tests\n  tlatrace gen tlc run/ -o second-opinion\n" +
			"  tlatrace gen map --spec Lock.tla app.log",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New(`say what to generate: "gen tests", "gen tlc" or "gen map"`)
		},
	}
	cmd.AddCommand(a.genTestsCommand(), a.genTLCCommand(), a.genMapCommand())
	return cmd
}

func (a *app) genTLCCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tlc [flags] TRACE -o DIR",
		Short: "Write a folder in which TLC validates a trace",
		Example: "  tlatrace gen tlc run/ -o second-opinion\n" +
			"  TLA2TOOLS=tla2tools.jar tlatrace gen tlc --run run/ -o second-opinion",
		Args: cobra.ExactArgs(1),
	}
	in, out := a.traceFlags(cmd), a.formatFlags(cmd, "text", "json", "junit")
	dir := cmd.Flags().StringP("output", "o", "", "the `DIR` to write")
	run := cmd.Flags().Bool("run", false,
		"also run TLC (the jar in TLA2TOOLS, or tlc on the PATH), and report its verdict")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := out.check(); err != nil {
			return err
		}
		if *dir == "" {
			return errors.New("gen tlc needs -o DIR")
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		var folder *tlc.Folder
		spec, err := in.parse()
		if err == nil {
			folder, err = tlc.Generate(ctx, spec, paths, *dir, in.options)
		}
		if err != nil {
			return out.failEarly(err, paths...)
		}
		if *run {
			if timeout := in.options.Timeout; timeout > 0 {
				ctx, stop = context.WithTimeoutCause(ctx, timeout,
					fmt.Errorf("the search passed --timeout %v", timeout))
				defer stop()
			}
			return out.report(folder.Run(ctx))
		}
		for _, warning := range folder.Warnings {
			a.say("warning: %s", warning)
		}
		a.say("wrote %s; there, run: tlc %s", *dir, folder.Module)
		return nil
	}
	return cmd
}
