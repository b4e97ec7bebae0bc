package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/cli/internal/draft"
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

func (a *app) genMapCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "map --spec SPEC LOG",
		Short:   "Draft a mapping from a spec's actions and a log's fields",
		Example: "  tlatrace gen map --spec Lock.tla app.log > lock.yaml",
		Args:    cobra.ExactArgs(1),
	}
	in, out := a.modelFlags(cmd), (&reportFlags{app: a}).withFile(cmd)
	cmd.Flags().StringVar(&in.spec, "spec", "", "a built-in spec's `NAME`, or a .tla file")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if in.spec == "" {
			return errors.New("gen map needs --spec")
		}
		if info, err := os.Stat(out.file); err == nil && info.Mode().IsRegular() {
			return fmt.Errorf("%s exists, and may hold your edits; it is never overwritten", out.file)
		}
		spec, err := in.parse()
		if err != nil {
			return err
		}
		if paths[0] == "-" && a.stdin != nil { // the log is read twice
			kept := &bytes.Buffer{}
			a.stdin, in.options.Stdin = io.TeeReader(a.stdin, kept), kept
		}
		d, err := in.draft(cmd.Context(), spec, paths, filepath.Dir(out.file))
		if err != nil {
			return err
		}
		summary := fmt.Sprintf("%d of %s paired; %s",
			d.Paired, diag.Count(d.Arguments, "argument"), in.try(cmd.Context(), spec, paths, d.YAML))
		err = out.write(func(w io.Writer) error {
			_, err := fmt.Fprintf(w, "%s# TRIED: %s\n", d.YAML, diag.Printable(summary))
			return err
		})
		if err == nil && (out.toFile() || isTerminal(a.stderr) && !isTerminal(a.stdout)) {
			a.say("%s", summary)
		}
		return err
	}
	return cmd
}

// draft guesses at a mapping that is to lie in a folder.
func (in *inputFlags) draft(ctx context.Context, spec specmap.Spec, paths []string, dir string) (draft.Draft, error) {
	setup, err := in.setup(machine.Describing)
	if err != nil {
		return draft.Draft{}, err
	}
	opened, err := spec.Open(ctx, setup)
	if err != nil {
		return draft.Draft{}, err
	}
	log := draft.NewLog(opened)
	if err := input.EachLine(paths, in.stdin, log.Add); err != nil {
		return draft.Draft{}, err
	}
	d, err := log.Draft(ctx, draft.Settings{
		{"spec", seenFrom(dir, in.spec)}, {"config", seenFrom(dir, in.config)}, {"init", in.init}, {"next", in.next},
	}, setup.Constants)
	if err != nil {
		return d, fmt.Errorf("%s: %w", paths[0], err)
	}
	return d, nil
}

// seenFrom returns a file's path from a folder. What is no file, or is absolute, stays as it is.
func seenFrom(dir, name string) string {
	if info, err := os.Stat(name); err != nil || info.IsDir() || filepath.IsAbs(name) {
		return name
	}
	from, _ := filepath.Abs(dir) // if either fails, so does Rel
	to, _ := filepath.Abs(name)
	relative, _ := filepath.Rel(from, to)
	return filepath.ToSlash(cmp.Or(relative, name))
}

// try says how far a draft gets through its log.
func (in *inputFlags) try(ctx context.Context, spec specmap.Spec, paths []string, text string) string {
	options := in.options
	options.Timeout, options.Output = cmp.Or(options.Timeout, 10*time.Second), nil
	mapping, err := specmap.ReadMapping("the draft", strings.NewReader(text))
	if err != nil {
		return "it cannot be read: " + err.Error()
	}
	options.Mapping, mapping.Config = mapping, "" // spec has the flags' own
	r := validator.Validate(ctx, spec, paths, options)
	switch r.Verdict {
	case validator.Accepted:
		untaken := 0
		for _, count := range r.Unmatched {
			untaken += count
		}
		return fmt.Sprintf("the draft explains all %s, and leaves %s to no rule",
			diag.Count(r.Events, "event"), diag.Count(untaken, "line"))
	case validator.Rejected:
		f := r.Failure
		why := cmp.Or(f.Property, f.Guard, "no step fits")
		if len(f.Reasons) > 0 && f.Property == "" {
			why = strings.TrimSuffix(f.Reasons[0].Title+": "+f.Guard, ": ")
		}
		return fmt.Sprintf("the draft explains %d of %s, and stops at %s: %s",
			max(f.Event-1, 0), diag.Count(r.Events, "event"), diag.Pos{File: f.File, Line: f.Line}, why)
	case validator.Inconclusive:
		return fmt.Sprintf("the draft explains %s, and then %s", diag.Count(max(r.Cutoff.Event-1, 0), "event"),
			r.Cutoff.Reason)
	}
	return "the draft cannot run yet: " + r.Error.Error()
}
