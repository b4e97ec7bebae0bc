// Package model presents a .tla spec and its configuration as a machine.Machine.
package model

import (
	"context"
	"sync"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/access"
	"github.com/tlatrace/tlatrace/tla/internal/action"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Source is a spec as it was read.
type Source struct {
	Name    string
	Program *resolve.Program
	Config  *config.Config // empty if there is none
	// ConfigWords are the words of the .cfg file, which TLC reads first.
	ConfigWords []string
	Init, Next  string // beat the configuration
	Dir         string
	Environ     []string
	// CommentsName makes a guard go by the comment at the end of its line.
	CommentsName bool
}

// Machine is a .tla spec with its constants fixed.
type Machine struct {
	source  Source
	setup   machine.Setup
	info    machine.Info
	world   *library.World
	lowerer *ir.Lowerer
	actions *action.Program

	init                         []*expr.Formula
	next, view, alias            *expr.Formula
	properties                   []property
	checksSteps                  bool
	constraints, stepConstraints []*expr.Formula
	assumptions, conclusions     []*expr.Formula
	possible                     []*expr.Formula
	atoms                        []*expr.Formula
	symmetries                   []value.Value

	expressions map[*terms.Expr]*expr.Formula // guarded by the lock of actions.Exprs
}

// property is a safety property, or one conjunct of it.
type property struct {
	*expr.Formula
	when moment
}

type moment int

const (
	always moment = iota
	atFirst
	eachStep
)

// open returns the machine even if it fails, with as much as it had lowered.
func open(ctx context.Context, source Source, setup machine.Setup, given *match.Constants) (m *Machine, err error) {
	m = &Machine{source: source, setup: setup, world: library.NewWorld(), expressions: map[*terms.Expr]*expr.Formula{}}
	m.info = machine.Info{Name: source.Name, Given: map[string]value.Value{}, NoDeadlock: source.Config.NoDeadlock,
		Asymmetric: m.world.Asymmetric}
	m.info.Alike, m.info.Matcher.Kinds = sync.OnceValue(m.alike), sync.OnceValue(m.kinds)
	if m.world.Dir, m.world.Environ = source.Dir, source.Environ; setup.Purpose == machine.Checking {
		m.world.Run = setup.Run
	}
	m.world.Models, m.world.Warnf = source.Config.Models, m.setup.Warnf
	defer machine.Catch(&err)
	m.declare(given)
	m.actions = action.NewProgram(m.setting(), &setup)
	w := m.newWorker(ctx)
	defer w.PlaceErrors()
	w.Begin(nil, nil)
	o := &configurer{m, w, source.Config}
	o.checkReplacements()
	o.behaviour()
	if tree := m.actions.Sites; tree != nil {
		access.Describe(tree, len(m.info.Vars))
	}
	o.safetyAndLiveness()
	o.model()
	o.values()
	m.world.Spec = sync.OnceValue(m.describe)
	return m, nil
}

// Info implements machine.Machine.
func (m *Machine) Info() *machine.Info { return &m.info }

func (m *Machine) isLibrary(d *syntax.Decl) bool {
	return d.Owner != nil && m.source.Program.Module(d.Owner.Name) != nil && m.source.Program.Module(d.Owner.Name).Ours
}

// Source returns what the machine was opened from.
func (m *Machine) Source() Source { return m.source }

func (m *Machine) setting() expr.Setting {
	s := expr.Setting{Vars: m.info.Vars, World: m.world, Output: m.setup.Output}
	s.Matcher, s.WarnAt = &m.info.Matcher, m.setup.WarnAt
	if m.setup.Plain {
		s.Usual = expr.Plain
	}
	s.Ranks = sync.OnceValue(func() map[string]int {
		files := [][]string{m.source.ConfigWords}
		for _, module := range m.source.Program.Modules {
			files = append(files, module.File.Words)
		}
		return expr.RankWords(files)
	})
	return s
}

// Branches implements machine.Machine.
func (m *Machine) Branches(action int) []string { return m.actions.Sites.Branches(action) }
