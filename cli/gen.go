package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/mapping"
	"github.com/tlatrace/tlatrace/internal/session"
	"github.com/tlatrace/tlatrace/tracefmt"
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
	cmd.AddCommand(a.genMapCommand())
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
		log, err := session.Read(paths, a.stdin, tracefmt.Options{Convert: draft.Add}) // finding no event, it reads to the end
		if err != nil {
			return err
		}
		defer log.Close()
		text, err := draft.YAML(info)
		if err != nil {
			return fmt.Errorf("%s: %w", paths[0], err)
		}
		return out.write(func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
	}
	return cmd
}
