// Package tlc gets TLC's second opinion on a trace. [Generate] writes a folder
// in which TLC validates it, and [Folder.Run] runs TLC there.
package tlc

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/internal/model"
	"github.com/tlatrace/tlatrace/tla/tlc/internal/tlcgen"
	"github.com/tlatrace/tlatrace/validator"
)

// Folder is a generated folder.
type Folder struct {
	// Dir holds Module.tla, which is the one to give TLC.
	Dir, Module string
	// Warnings say what of the trace is left out.
	Warnings []string

	trace, spec string
	checked     []string
	events      []*event.Event
}

// Generate writes to dir a trace spec for one run, with all that it needs. Its
// arguments are those of [validator.Validate], and an encoding must name its
// module. It decides nothing, and overwrites only files that it wrote before.
func Generate(
	ctx context.Context, spec specmap.Spec, paths []string, dir string, o validator.Options,
) (*Folder, error) {
	var warnings diag.Warnings
	trace, err := input.OpenTrace(paths, input.Options{
		Stdin: o.Stdin, Mapping: o.Mapping, Skew: o.Skew, TimeUnit: o.TimeUnit, Strict: o.Strict, Warn: warnings.Add,
	})
	if err != nil {
		return nil, err
	}
	defer trace.Close()
	f := &Folder{Dir: dir, trace: trace.Name}
	s, err := open(ctx, trace, spec, &o)
	if err != nil {
		return nil, err
	}
	for e, err := s.Next(); !errors.Is(err, io.EOF); e, err = s.Next() {
		if err != nil {
			return nil, err
		}
		if o.Instance == "" || e.Instance == o.Instance {
			f.events = append(f.events, e)
		}
	}
	m, isModule := s.Machine.(*model.Machine)
	if !isModule {
		return nil, fmt.Errorf("%s is written in Go, and names no .tla module for TLC", s.Machine.Info().Name)
	}
	if f.spec = m.Info().Name; f.events == nil {
		return nil, trace.Empty()
	}
	if f.Warnings, err = warnings.Settle(trace.Strict()); err != nil {
		return nil, err
	}
	f.checked = slices.Concat(m.Info().Invariants, m.Info().Refines)
	var files map[string]string
	in := tlcgen.Input{
		Machine: m, Events: f.events, Complete: trace.Header().Complete,
		Hidden: s.Hidden, HiddenAre: s.HiddenAre, Skew: o.Skew,
	}
	if f.Module, files, err = tlcgen.Generate(ctx, in); err != nil {
		return nil, err
	}
	return f, writeAll(dir, files)
}

func open(ctx context.Context, trace *input.Trace, spec specmap.Spec, o *validator.Options) (*input.Session, error) {
	constants, err := input.Constants(o.ConstantsFile, o.Constants)
	if err == nil && spec == nil {
		spec, err = trace.Spec(o.Lookup)
	}
	if err != nil {
		return nil, err
	}
	if e, ok := spec.(*specmap.Encoding); ok && len(e.Modules) > 0 {
		spec = builtin.ModuleOf(e, tla.Spec{})
	}
	if module, ok := spec.(builtin.Module); ok {
		events, err := trace.ReadAhead()
		if err != nil {
			return nil, err
		}
		module.AddBounds(ctx, constants, trace.Header(), events)
	}
	return input.Open(ctx, trace, spec, nil, machine.Setup{
		Constants: constants, Invariants: o.Invariants, Properties: o.Properties, NoInvariants: o.NoInvariants,
		Null: o.Null, Warn: trace.Warn,
	}, o.Hidden)
}

// manifest lists the hashes of the files that we wrote.
const manifest = ".tlatrace-generated"

func writeAll(dir string, files map[string]string) error {
	stamp := func(name string, text []byte) string { return fmt.Sprintf("%x  %s\n", sha256.Sum256(text), name) }
	written, _ := os.ReadFile(filepath.Join(dir, manifest)) // with none, nothing there is ours
	var stamps strings.Builder
	for _, name := range slices.Sorted(maps.Keys(files)) {
		old, err := os.ReadFile(filepath.Join(dir, name))
		switch {
		case err == nil && !strings.Contains(string(written), stamp(name, old)) && string(old) == files[name]:
			delete(files, name) // the user's own, and it will do
			continue
		case err == nil && !strings.Contains(string(written), stamp(name, old)):
			return diag.Pos{File: filepath.Join(dir, name)}.Errorf(
				"gen tlc did not write this file as it is, so it will not overwrite it")
		case err != nil && !errors.Is(err, fs.ErrNotExist):
			return err
		}
		stamps.WriteString(stamp(name, []byte(files[name])))
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	put := func(name, text string) error {
		return textfile.Write(filepath.Join(dir, name), func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
	}
	// Until all is written, files of both generations are ours.
	if err := put(manifest, string(written)+stamps.String()); err != nil {
		return err
	}
	for name, text := range files {
		if err := put(name, text); err != nil {
			return err
		}
	}
	return put(manifest, stamps.String())
}
