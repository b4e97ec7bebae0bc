package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/tla/tlc"
)

func (a *app) genCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "gen",
		Short:   "Generate a folder for TLC, or a draft of a mapping",
		Example: "  tlatrace gen tlc run/ -o second-opinion\n  tlatrace gen map --spec Lock.tla app.log",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New(`say what to generate: "gen tlc" or "gen map"`)
		},
	}
	cmd.AddCommand(a.genTLCCommand(), a.genMapCommand())
	return cmd
}

func (a *app) genTLCCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "tlc [flags] TRACE -o DIR",
		Short:   "Write a folder in which TLC validates a trace",
		Example: "  tlatrace gen tlc run/ -o second-opinion\n  TLA2TOOLS=tla2tools.jar tlatrace gen tlc --run run/ -o second-opinion",
		Args:    cobra.ExactArgs(1),
	}
	in, out := a.traceFlags(cmd), a.formatFlags(cmd, "text", "json", "junit")
	dir := cmd.Flags().StringP("output", "o", "", "the `DIR` to write")
	run := cmd.Flags().Bool("run", false, "also run TLC (the jar in TLA2TOOLS, or tlc on the PATH), and report its verdict")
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
				ctx, stop = context.WithTimeoutCause(ctx, timeout, fmt.Errorf("the search passed --timeout %v", timeout))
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

func (a *app) genMapCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "map --spec SPEC LOG",
		Short:   "Draft a mapping from a spec's actions and a log's fields",
		Example: "  tlatrace gen map --spec Lock.tla app.log > lock.yaml",
		Args:    cobra.ExactArgs(1),
	}
	in, out := a.modelFlags(cmd), (&reportFlags{app: a}).withFile(cmd)
	cmd.Flags().StringVar(&in.spec, "spec", "", "a built-in spec's `NAME`, or a .tla file")
	cmd.RunE = func(_ *cobra.Command, paths []string) error {
		if in.spec == "" {
			return errors.New("gen map needs --spec")
		}
		if info, err := os.Stat(out.file); err == nil && info.Mode().IsRegular() {
			return fmt.Errorf("%s exists, and may hold your edits; it is never overwritten", out.file)
		}
		info, err := in.describe()
		if err != nil {
			return err
		}
		var draft mapping.Draft
		if err := input.EachLine(paths, a.stdin, draft.Add); err != nil {
			return err
		}
		text, err := draft.YAML(info)
		if err != nil {
			return fmt.Errorf("%s: %w", paths[0], err)
		}
		return out.write(func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
	}
	return cmd
}
