package eval

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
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
	blank   machine.State // no variable has a value; never written
	ranks   func() map[string]int

	init                         []*formula
	next, view, alias            *formula
	properties                   []property
	checksSteps                  bool
	constraints, stepConstraints []*formula
	assumptions, conclusions     []*formula
	atoms                        []*formula
	symmetries                   []value.Value

	sites    *Site
	uses     [][]*Site
	branches [][]branch

	initial, locating              *delayed[actFn]
	stepping, touching, explaining []*delayed[actFn] // for any action, and then for each

	workers, formulas atomic.Int64

	// mu guards compilation, and what follows.
	mu          sync.Mutex
	compilers   [purposes]*compiler
	usual       purpose
	caches      int
	parts       map[*ir.Node]evalFn
	expressions map[string]*formula
}

// property is a safety property, or one conjunct of it.
type property struct {
	*formula
	when moment
}

type moment int

const (
	always moment = iota
	atFirst
	eachStep
)

// Open fixes a spec's constants and properties.
func Open(ctx context.Context, source Source, setup machine.Setup) (_ *Machine, err error) {
	m := &Machine{source: source, setup: setup, world: library.NewWorld(), parts: map[*ir.Node]evalFn{}, expressions: map[string]*formula{}}
	m.info = machine.Info{Name: source.Name, Given: map[string]value.Value{}, NoDeadlock: source.Config.NoDeadlock, Asymmetric: m.world.Asymmetric}
	m.info.Alike = sync.OnceValue(m.alike)
	if m.world.Dir, m.world.Environ = source.Dir, source.Environ; setup.Purpose == machine.Checking {
		m.world.Run = setup.Run
	}
	if setup.Plain {
		m.usual = plain
	}
	for p := range purposes {
		m.compilers[p] = &compiler{m, p, map[*ir.Func]*body{}, map[*ir.Slot]evalFn{}, map[*ir.Node]bool{}}
	}
	m.ranks = sync.OnceValue(func() map[string]int {
		files := [][]string{source.ConfigWords}
		for _, module := range source.Program.Modules {
			files = append(files, module.File.Words)
		}
		return rankWords(files)
	})
	defer machine.Catch(&err)
	m.declare()
	w := m.newWorker(ctx)
	defer w.placeErrors()
	w.begin(nil, nil)
	o := &opening{m, w, source.Config}
	o.behaviour()
	o.safetyAndLiveness()
	o.model()
	o.values()
	return m, nil
}

// Info implements machine.Machine.
func (m *Machine) Info() *machine.Info { return &m.info }

func (m *Machine) isLibrary(d *syntax.Decl) bool {
	return d.Owner != nil && m.source.Program.Module(d.Owner.Name) != nil && m.source.Program.Module(d.Owner.Name).Ours
}

func (m *Machine) prepare() {
	m.findActions()
	for action := machine.AnyAction; action < len(m.info.Actions); action++ {
		m.stepping = append(m.stepping, m.program(m.usual, false, action))
		m.touching = append(m.touching, m.program(tracking, false, action))
		m.explaining = append(m.explaining, m.program(plain, true, action))
	}
	m.initial, m.locating = later(m, m.compileInit), m.program(locating, false, machine.AnyAction)
}

// expression returns a mapping's expression, in which line is bound.
func (m *Machine) expression(text string) (x *formula, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if x = m.expressions[text]; x != nil {
		return x, nil
	}
	e, err := syntax.ParseExpr(&syntax.File{Name: "the expression " + text, Text: text})
	line, program := &syntax.Decl{Kind: syntax.BoundVar, Name: "line"}, m.source.Program
	if err == nil {
		err = program.Expr(program.Root, e, line)
	}
	if err != nil {
		return nil, err
	}
	defer diag.Catch(&err)
	fn := m.lowerer.Root(e, line)
	if fn.Level > ir.StateLevel {
		e.Fail("it may read the current state only")
	}
	m.expressions[text] = m.formulaAt((*worker)(nil).rootOf(fn), text)
	return m.expressions[text], nil
}

// CheckExpr returns the fault, if any, in a mapping's expression.
func (m *Machine) CheckExpr(text string) error {
	_, err := m.expression(text)
	return err
}

// Source returns what the machine was opened from.
func (m *Machine) Source() Source { return m.source }

// Overrides returns what stands for each constant, and for any replaced definition.
func (m *Machine) Overrides() map[*syntax.Decl]ir.Override { return m.lowerer.Overrides }

// Formulas are the parts of a spec that a trace spec is built from.
type Formulas struct {
	Init, Always, AtFirst, EachStep []*ir.Node
	Next                            *ir.Node
}

// Formulas returns the parts, or an error if one depends on names around it.
func (m *Machine) Formulas() (all Formulas, err error) {
	take := func(x *formula) *ir.Node {
		if x.open && x.node.Outermost != ir.Closed {
			err = x.node.Span().Pos().Errorf("this formula lies under a quantifier, so it cannot be written out by itself")
		}
		return x.node
	}
	all.Next = take(m.next)
	for _, x := range m.init {
		all.Init = append(all.Init, take(x))
	}
	lists := map[moment]*[]*ir.Node{always: &all.Always, atFirst: &all.AtFirst, eachStep: &all.EachStep}
	for _, p := range m.properties {
		*lists[p.when] = append(*lists[p.when], take(p.formula))
	}
	return all, err
}

// InfiniteKinds returns nil if the set n can be listed. Otherwise it names the
// kinds of value that can be tested for membership in it.
func (m *Machine) InfiniteKinds(ctx context.Context, n *ir.Node) (kinds []string) {
	w := m.newWorker(ctx)
	w.begin(nil, nil)
	cells := slices.MaxFunc(m.lowerer.Funcs, func(a, b *ir.Func) int { return a.Cells - b.Cells }).Cells
	for ; !n.IsConstant() && (n.Op == ir.Minus || n.Op == ir.Filter); n = n.Kids[0] {
	}
	owner := &ir.Func{Cells: cells}
	n.Walk(func(part *ir.Node) bool {
		if part.Slot != nil {
			owner = part.Slot.Func
		}
		return true
	})
	if !n.IsConstant() {
		return nil
	}
	set := w.rootOf(owner).value(n)
	if set.Kind() != value.KindRule || sets.Size(set) <= limits.SetSize {
		return nil
	}
	for _, probe := range []struct {
		kind    string
		members []value.Value
	}{
		{"int", []value.Value{value.Int(0), value.Int(1), value.Int(1 << 20), value.Int(-1)}},
		{"string", []value.Value{value.String("")}}, {"set", []value.Value{value.Set()}},
	} {
		if w.attempt(func() {
			if slices.ContainsFunc(probe.members, set.Has) {
				kinds = append(kinds, probe.kind)
			}
		}); kinds != nil {
			return kinds
		}
	}
	return []string{"function"}
}
