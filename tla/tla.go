// Package tla reads a spec straight from its .tla files, with no JVM.
//
// A [Spec] goes wherever a Go encoding does. docs/tla.md says how actions are
// found, and what of TLA+ is not supported.
package tla

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/internal/model"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/snippet"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/specs"
)

// Spec is a TLA+ module with its configuration.
type Spec struct {
	// File is the path of the .tla file.
	File string
	// FS, if set, holds File, Config and the modules beside File.
	FS fs.FS
	// Config is the path of a TLC configuration, or of a .tla file that holds
	// one. The default is the .cfg file beside File, if there is one.
	// With "none", there is no configuration at all.
	Config string
	// Init and Next name the initial predicate and the next-state relation. The
	// defaults are those of the configuration, or else Init and Next.
	Init, Next string
	// Lib lists folders that hold more modules. TLA_PATH is searched after them.
	Lib []string
	// Env adds NAME=value pairs to the environment that IOEnv shows.
	Env []string
}

// SpecName returns s.File.
func (s Spec) SpecName() string { return s.File }

// Open reads the spec, and fixes its constants.
func (s Spec) Open(ctx context.Context, setup machine.Setup) (machine.Machine, error) {
	mapped := setup.Module
	s.Config = cmp.Or(s.Config, mapped.Config)
	s.Init, s.Next = cmp.Or(s.Init, mapped.Init), cmp.Or(s.Next, mapped.Next)
	file, err := s.read(s.File)
	if err != nil {
		return nil, blame(err, mapped.Places[s.File])
	}
	program, err := resolve.Load(file, finder{s})
	if err != nil {
		return nil, err
	}
	if program.Mapping, err = snippet.New(program, mapped.Definitions); err != nil {
		return nil, err
	}
	source := model.Source{
		Name: cmp.Or(setup.Name, program.Root.Name), Program: program, Init: s.Init, Next: s.Next,
		Dir: filepath.Dir(s.File), Environ: slices.Concat(os.Environ(), s.Env), CommentsName: s.FS == fs.FS(specs.FS),
	}
	cfg, err := s.configuration(file, &setup)
	if err != nil {
		return nil, err
	}
	if source.Config, err = config.Parse(cfg); err != nil {
		return nil, err
	}
	if err := source.Config.CheckKeywords(program.Root.Defines); err != nil {
		return nil, err
	}
	source.ConfigWords = cfg.Words
	m, err := model.Open(ctx, source, setup)
	if err != nil {
		return nil, err
	}
	return m, nil
}

// configuration returns the text of the spec's configuration, which may be empty.
func (s Spec) configuration(module *syntax.File, setup *machine.Setup) (*syntax.File, error) {
	file, err := s.read(cmp.Or(s.Config, strings.TrimSuffix(s.File, path.Ext(s.File))+".cfg"))
	switch {
	case s.Config == "" && errors.Is(err, fs.ErrNotExist):
		if partOf(module) != nil {
			setup.WarnAt(diag.Pos{File: module.Name}, "its CONFIG part is read only if --config names this file")
		}
		return &syntax.File{}, nil
	case s.Config == machine.NoConfig && err != nil:
		return &syntax.File{}, nil
	case err != nil:
		return nil, blame(err, setup.Module.Places[s.Config])
	case path.Ext(file.Name) != ".tla":
		return file, nil
	}
	if part := partOf(file); part != nil {
		return part, nil
	}
	setup.WarnAt(diag.Pos{File: file.Name}, "it has no CONFIG part, so the configuration is empty")
	return &syntax.File{}, nil
}

// partOf returns the configuration that a .tla file holds for its own module, or nil.
func partOf(file *syntax.File) *syntax.File {
	return syntax.ConfigIn(file, strings.TrimSuffix(filepath.Base(file.Name), ".tla"))
}

// blame places the error of a missing file on the line of a mapping that names it, if one does.
func blame(err error, named diag.Pos) error {
	if named.File == "" || !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return missing{named.Errorf("%v", err)}
}

// missing is an error that is both placed and fs.ErrNotExist.
type missing struct{ placed *diag.Error }

func (m missing) Error() string   { return m.placed.Error() }
func (m missing) Unwrap() []error { return []error{m.placed, fs.ErrNotExist} }

func (s Spec) read(name string) (*syntax.File, error) {
	var f fs.File
	var err error
	if s.FS != nil {
		f, err = s.FS.Open(name)
	}
	// The configuration of a built-in module can only be on disk.
	if s.FS == nil || err != nil && name == s.Config {
		f, err = os.Open(name)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing{diag.Pos{File: name}.Errorf("no such file")}
	} else if err != nil {
		return nil, diag.Pos{File: name}.Wrap(err)
	}
	defer f.Close()
	text, err := textfile.ReadAll(name, f)
	return &syntax.File{Name: name, Text: text}, err
}

// finder looks beside the spec, in the libraries, and then among our modules.
type finder struct{ Spec }

func (f finder) Natives(module string) []*syntax.Decl { return library.Declarations(module) }
func (f finder) Names() []string                      { return library.Names() }

func (f finder) Find(module string) (file *syntax.File, ours bool, err error) {
	if library.IsStandard(module) {
		return library.File(module), true, nil
	}
	name := module + ".tla"
	if f.FS != nil {
		file, err = f.read(path.Join(path.Dir(f.File), name))
	} else {
		file, err = f.read(filepath.Join(filepath.Dir(f.File), name))
	}
	for _, dir := range slices.Concat(f.Lib, filepath.SplitList(os.Getenv("TLA_PATH"))) {
		if errors.Is(err, fs.ErrNotExist) {
			file, err = Spec{}.read(filepath.Join(dir, name))
		}
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return file, false, err
	}
	if file = library.File(module); file != nil {
		return file, true, nil
	}
	file, _ = Spec{FS: specs.FS}.read(name) // nil if there is no such built-in spec
	return file, false, nil
}
