package action

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
)

// Program is the compiled actions of one spec. It is safe for concurrent use.
type Program struct {
	Exprs      *expr.Program
	Sites      *sites.Tree
	validating bool         // steps are matched with events
	asserts    assertFinder // nil unless they are
	branches   bool         // steps say which arms they took
	// Repeats makes a step come as often as TLC generates it: once for each way in
	// which its guards hold, up to the last assignment. It is for a spec that counts steps.
	Repeats bool

	init []*expr.Formula
	next *expr.Formula

	initial, locating           *expr.Delayed[actFn]
	stepping, touching, watched []*expr.Delayed[actFn] // for any action, and then for each
}

// NewProgram returns a program that has expressions, and no behaviour yet.
func NewProgram(setting expr.Setting, setup *machine.Setup) *Program {
	p := &Program{Sites: &sites.Tree{}, validating: setup.Purpose == machine.Validating}
	if p.branches = p.validating || setup.Branches; p.validating {
		p.asserts = assertFinder{}
	}
	setting.Enabled, setting.Taken = p.enabled, p.taken
	p.Exprs = expr.NewProgram(setting)
	return p
}

// SetBehaviour gives the conjuncts of the initial predicate, and the next-state relation.
func (p *Program) SetBehaviour(init []*expr.Formula, next *expr.Formula) {
	p.init, p.next, p.Sites = init, next, sites.Find(next.Node)
	for action := machine.AnyAction; action < len(p.Sites.Actions); action++ {
		p.stepping = append(p.stepping, p.compileNext(p.Exprs.Usual, action))
		p.touching = append(p.touching, p.compileNext(expr.Tracking, action))
		p.watched = append(p.watched, p.compileNext(expr.Plain, action))
	}
	p.initial, p.locating = expr.Later(p.Exprs, p.compileInit), p.compileNext(expr.Locating, machine.AnyAction)
}

func (p *Program) compileInit() actFn {
	k := finish
	for _, x := range slices.Backward(p.init) {
		u := p.Exprs.Unit(p.Exprs.Usual, x.Func)
		u.Initial = true
		a := p.compiler(u)
		a.asserts = p.asserts
		run := a.act(x.Node, nil, k)
		k = func(w *Worker, _ *expr.Frame) bool { return run(w, w.Home(x)) }
	}
	return k
}

// compileNext returns the part of the next-state relation that is one action, or all of it.
func (p *Program) compileNext(purpose expr.Purpose, action int) *expr.Delayed[actFn] {
	return expr.Later(p.Exprs, func() actFn {
		a := p.compiler(p.Exprs.Unit(purpose, p.next.Func))
		a.reach, a.asserts, a.distance = stepQuantifiers, p.asserts, sites.DistanceTo(nil)
		if action == machine.AnyAction {
			return a.act(p.next.Node, p.Sites.Root, finish)
		}
		var uses []actFn
		for _, site := range p.Sites.Uses(action) {
			a.route, a.distance = routeTo(site), sites.DistanceTo(site)
			uses = append(uses, a.act(p.next.Node, p.Sites.Root, finish))
		}
		return func(w *Worker, f *expr.Frame) bool {
			return !slices.ContainsFunc(uses, func(use actFn) bool { return !use(w, f) })
		}
	})
}
