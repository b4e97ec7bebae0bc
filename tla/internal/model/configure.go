package model

import (
	"cmp"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/pluscal"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
)

// configurer turns the names in a configuration into formulas.
type configurer struct {
	*Machine
	w   *worker
	cfg *config.Config
}

func (o *configurer) lower(name config.Name) place {
	root := o.source.Program.Root
	if name.Pos.File == "" {
		name.Pos = root.LinePos()
		if at := o.setup.Module.Places[name.Text]; at.File != "" {
			name.Pos = at
		}
	}
	if !root.Defines(name.Text) && o.source.Program.Mapping.ReadsLog(name.Text) {
		panic(name.Pos.Errorf("%s reads the log, so only a rule's expressions can use it", name.Text))
	}
	return rootOf(o.w, o.lowerer.Root(o.definition(name)))
}

var levelNames = []string{"a constant", "a state predicate", "an action", "a temporal formula"}

// named returns a formula whose level is at most the given one.
func (o *configurer) named(name config.Name, role string, most ir.Level) *expr.Formula {
	if name.Text == "" {
		return nil
	}
	p := o.lower(name)
	if p.Node.Level > most {
		p.Node.Fail("%s is %s, so it cannot be %s", name.Text, levelNames[p.Node.Level], role)
	}
	return o.formulaAt(p, name.Text)
}

func (o *configurer) allNamed(names []config.Name, role string, most ir.Level) (formulas []*expr.Formula) {
	for _, name := range names {
		formulas = append(formulas, o.named(name, role, most))
	}
	return formulas
}

// behaviour finds the initial predicate and the next-state relation.
func (o *configurer) behaviour() {
	root := o.source.Program.Root
	init, next := cmp.Or(config.Name{Text: o.source.Init}, o.cfg.Init),
		cmp.Or(config.Name{Text: o.source.Next}, o.cfg.Next)
	specification := o.cfg.Specification
	if specification.Text+init.Text+next.Text == "" && (!root.Defines("Init") || !root.Defines("Next")) {
		if specification = o.onlySpecification(); specification.Text == "" {
			if err := resolve.CheckTranslation(root.File); err != nil {
				panic(diag.Pos{}.Wrap(err))
			}
			if o.setup.Purpose == machine.Describing || o.setup.Purpose == machine.Checking && len(o.info.Vars) == 0 {
				return // there are only assumptions to check
			}
		}
	}
	if specification.Text != "" {
		o.specification(specification)
	}
	if init.Text != "" || specification.Text == "" {
		o.init = []*expr.Formula{o.named(o.orDefault(init, "Init"), "the initial predicate", ir.StateLevel)}
	}
	if next.Text != "" || specification.Text == "" {
		o.next = o.named(o.orDefault(next, "Next"), "the next-state relation", ir.ActionLevel)
	}
	if len(o.info.Vars) == 0 && o.setup.Purpose == machine.Checking {
		o.init, o.next = nil, nil
		return // there are only assumptions to check
	}
	if o.init == nil || o.next == nil || len(o.info.Vars) == 0 {
		at := cmp.Or(specification.Pos, root.LinePos())
		panic(at.Errorf("the spec needs variables, and the form Init /\\ [][Next]_vars"))
	}
	for _, module := range o.source.Program.Modules {
		if stale := pluscal.Stale(module.File); stale != nil {
			o.setup.WarnAt(stale.Pos, "%s", stale.Message)
		}
	}
	o.actions.SetBehaviour(o.init, o.next)
	o.info.Actions = o.actions.Sites.Actions
}

func (o *configurer) orDefault(name config.Name, usual string) config.Name {
	root := o.source.Program.Root
	if name.Text == "" && !root.Defines(usual) {
		root.Fail("%s has no %s; name it with --%s or in a .cfg file%s", root.Name, usual, strings.ToLower(usual),
			diag.Suggest(usual, o.source.Program.Names(root)))
	}
	return cmp.Or(name, config.Name{Text: usual})
}

// onlySpecification names the module's Spec, or its one definition that ends so.
func (o *configurer) onlySpecification() (found config.Name) {
	root := o.source.Program.Root
	for _, d := range root.Units {
		if d.Name == "Spec" {
			return config.Name{Text: d.Name}
		}
	}
	for _, d := range root.Units {
		if strings.HasSuffix(d.Name, "Spec") && d.Body != nil && d.Arity == 0 && d.Body.Name == `/\` {
			if found.Text != "" {
				return config.Name{}
			}
			found.Text = d.Name
		}
	}
	return found
}

func (o *configurer) specification(name config.Name) {
	o.lower(name).conjuncts(func(p place) {
		switch {
		case p.Node.Level < ir.ActionLevel:
			o.init = append(o.init, o.formulaAt(p, name.Text))
		case p.box(func(box place) {
			if o.next != nil {
				p.Node.Fail("%s has more than one conjunct of the form [][Next]_vars", name.Text)
			}
			o.next = o.formulaAt(box.at(box.Node.Kids[0]), name.Text)
		}):
		case p.Node.Op == ir.Invalid || p.Node.Level == ir.ActionLevel ||
			p.Node.Op == ir.Always && p.Node.Kids[0].Level < ir.TemporalLevel:
			p.Node.Fail("this conjunct of %s is not an initial predicate, [][Next]_vars or a fairness condition",
				name.Text)
		case o.setup.Purpose != machine.Checking:
		case p.Node.Op == ir.Fair:
			enabled, taken := o.atom(p.at(p.Node.Kids[0])), o.atom(p.at(p.Node.Kids[1]))
			o.info.Fairness = append(o.info.Fairness,
				machine.Fairness{Strong: p.Node.Name == "SF_", Enabled: enabled.Atom, Taken: taken.Atom})
		default:
			o.info.Assumed = append(o.info.Assumed, o.temporal(p))
		}
	})
}

// model takes the assumptions, and for a check the model's bounds.
func (o *configurer) model() {
	if o.setup.Purpose == machine.Describing {
		return
	}
	for _, d := range o.source.Program.Root.Assumptions {
		x := o.formulaAt(rootOf(o.w, o.lowerer.Root(d.Body)), d.Name)
		if o.assumptions = append(o.assumptions, x); x.Node.Vars != 0 {
			d.Fail("an assumption cannot mention a variable")
		}
		if o.setup.Purpose == machine.Validating {
			o.assume(x)
		}
	}
	if o.setup.Purpose != machine.Checking {
		return
	}
	o.constraints = o.allNamed(o.cfg.Constraints, "a constraint", ir.StateLevel)
	o.stepConstraints = o.allNamed(o.cfg.ActionConstraints, "an action constraint", ir.ActionLevel)
	o.conclusions = o.allNamed(o.cfg.Conclusion, "a postcondition", ir.StateLevel)
	o.possible = o.allNamed(o.cfg.Possible, "listed under _POSSIBLE", ir.ActionLevel)
	o.actions.Repeats = o.possible != nil
	if periodic := o.cfg.Periodic; periodic.Text != "" {
		name := o.definition(periodic).Text()
		o.setup.WarnAt(periodic.Pos, "_PERIODIC is not evaluated, so %s cannot stop the check", name)
	}
	o.view = o.named(o.cfg.View, "a view", ir.StateLevel)
	stateful := o.info.Stateful
	o.alias = o.named(o.cfg.Alias, "an alias", ir.ActionLevel)
	o.info.Stateful = stateful // an alias is evaluated only afterwards
	if x := o.named(o.cfg.Symmetry, "a symmetry set", ir.ConstantLevel); x != nil {
		generators := o.w.Value(x)
		o.w.At = x.Node
		o.symmetries = closure(sets.List(generators))
	}
}

// assume refuses constants that break an assumption. One over an infinite set,
// which a model would have made finite, is passed over with a warning.
func (o *configurer) assume(x *expr.Formula) {
	holds := false
	if !o.w.Attempt(func() { holds = o.w.Holds(x) }) {
		o.setup.Warnf("%s: the assumption cannot be evaluated with these constants, and was passed over",
			x.Node.Span().LinePos())
	} else if !holds {
		x.Node.Fail("the constants break this assumption: %s", x.Node.Span().Brief(200))
	}
}
