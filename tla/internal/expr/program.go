package expr

import (
	"io"
	"sync"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Purpose says what a compilation does besides evaluating.
type Purpose int

// The purposes.
const (
	Fast     Purpose = iota
	Plain            // takes no shortcuts: for explanations, and as a reference
	Tracking         // records what it reads in Worker.Footprint
	Locating         // records the lines of a trace file that it reads
	Deriving         // makes a constant again, to see which lines its records come from
	purposes
)

// Setting is what a spec's expressions are evaluated in.
type Setting struct {
	Vars   []string
	World  *library.World
	Output io.Writer // for what the spec prints; may be nil
	Usual  Purpose   // Fast or Plain
	// Matcher, if set, tells which values a line may have meant, and WarnAt takes the warnings about them.
	Matcher *match.Matcher
	WarnAt  func(at diag.Pos, format string, args ...any)
	// Ranks gives the order of strings; see RankWords.
	Ranks func() map[string]int
	// Enabled compiles a node of that op, and Taken whether an action is the step
	// that is being looked at. Package action supplies both.
	Enabled, Taken func(u Unit, n *ir.Node) TestFn
}

// Program is the compiled expressions of one spec. It is safe for concurrent use.
type Program struct {
	Setting
	blank             machine.State // no variable has a value; never written
	workers, formulas atomic.Int64
	kept              keptValues
	deriving          sync.Once

	// The lock guards compilation, and what follows.
	sync.Mutex
	compilers [purposes]*compiler
	caches    int
}

// compiler compiles for one purpose, under the Program's lock.
type compiler struct {
	Program   *Program
	Purpose   Purpose
	bodies    map[*ir.Func]*body
	lazies    map[*ir.Slot]EvalFn
	untracked map[*ir.Node]bool
	parts     map[*ir.Node]EvalFn // for a Scope
}

// NewProgram returns a program in which nothing is compiled yet.
func NewProgram(s Setting) *Program {
	p := &Program{Setting: s, blank: make(machine.State, len(s.Vars))}
	p.kept.tables = map[keptAt]value.Value{}
	for purpose := range purposes {
		p.compilers[purpose] = &compiler{
			Program: p, Purpose: purpose, bodies: map[*ir.Func]*body{}, lazies: map[*ir.Slot]EvalFn{},
			untracked: map[*ir.Node]bool{}, parts: map[*ir.Node]EvalFn{},
		}
	}
	return p
}

// Unit returns a compiler for the nodes of fn. Use it inside [Later].
func (p *Program) Unit(purpose Purpose, fn *ir.Func) Unit {
	return Unit{compiler: p.compilers[purpose], Func: fn}
}

// Delayed is compiled when it is first run. That ends the unfolding of recursive
// definitions, and spares a short run most of a large spec.
type Delayed[F any] struct {
	Program *Program
	compile func() F
	done    atomic.Pointer[F]
}

// Later returns code that compile makes, under the lock, when it is first needed.
func Later[F any](p *Program, compile func() F) *Delayed[F] {
	return &Delayed[F]{Program: p, compile: compile}
}

// Get returns the code. It must not be called while compiling.
func (d *Delayed[F]) Get() F {
	if fn := d.done.Load(); fn != nil {
		return *fn
	}
	d.Program.Lock()
	defer d.Program.Unlock()
	if d.done.Load() == nil {
		d.done.Store(new(d.compile()))
	}
	return *d.done.Load()
}

// VariablesIn returns the variables whose bits are in mask.
func (p *Program) VariablesIn(mask uint64) (vars []int) {
	for i := range p.Vars {
		if mask&ir.Bit(i) != 0 {
			vars = append(vars, i)
		}
	}
	return vars
}
