package eval

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// opening turns the names in a configuration into formulas.
type opening struct {
	*Machine
	w   *worker
	cfg *config.Config
}

func (o *opening) lower(name config.Name) place {
	root := o.source.Program.Root
	if name.Pos.File == "" {
		name.Pos = lineOf(root.Span)
	}
	e := o.operator(root, name)
	if e.Ref.Decl.Arity > 0 {
		e.Fail("%s takes arguments, so it cannot be named here", name.Text)
	}
	return o.w.rootOf(o.lowerer.Root(e))
}

var levelNames = []string{"a constant", "a state predicate", "an action", "a temporal formula"}

// named returns a formula whose level is at most the given one.
func (o *opening) named(name config.Name, role string, most ir.Level) *formula {
	if name.Text == "" {
		return nil
	}
	p := o.lower(name)
	if p.node.Level > most {
		p.node.Fail("%s is %s, so it cannot be %s", name.Text, levelNames[p.node.Level], role)
	}
	return o.formulaAt(p, name.Text)
}

func (o *opening) allNamed(names []config.Name, role string, most ir.Level) (formulas []*formula) {
	for _, name := range names {
		formulas = append(formulas, o.named(name, role, most))
	}
	return formulas
}

// behaviour finds the initial predicate and the next-state relation.
func (o *opening) behaviour() {
	root := o.source.Program.Root
	init, next := cmp.Or(config.Name{Text: o.source.Init}, o.cfg.Init), cmp.Or(config.Name{Text: o.source.Next}, o.cfg.Next)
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
		o.init = []*formula{o.named(o.orDefault(init, "Init"), "the initial predicate", ir.StateLevel)}
	}
	if next.Text != "" || specification.Text == "" {
		o.next = o.named(o.orDefault(next, "Next"), "the next-state relation", ir.ActionLevel)
	}
	if o.init == nil || o.next == nil || len(o.info.Vars) == 0 {
		panic(cmp.Or(specification.Pos, lineOf(root.Span)).Errorf("the spec needs variables, and the form Init /\\ [][Next]_vars"))
	}
	o.prepare()
}

func (o *opening) orDefault(name config.Name, usual string) config.Name {
	root := o.source.Program.Root
	if name.Text == "" && !root.Defines(usual) {
		root.Fail("%s has no %s; name it with --%s or in a .cfg file%s", root.Name, usual, strings.ToLower(usual),
			diag.Suggest(usual, o.source.Program.Names(root)))
	}
	return cmp.Or(name, config.Name{Text: usual})
}

// onlySpecification names the module's Spec, or its one definition that ends so.
func (o *opening) onlySpecification() (found config.Name) {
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

func (o *opening) specification(name config.Name) {
	o.lower(name).conjuncts(func(p place) {
		switch {
		case p.node.Level < ir.ActionLevel:
			o.init = append(o.init, o.formulaAt(p, name.Text))
		case p.box(func(box place) {
			if o.next != nil {
				p.node.Fail("%s has more than one conjunct of the form [][Next]_vars", name.Text)
			}
			o.next = o.formulaAt(box.at(box.node.Kids[0]), name.Text)
		}):
		case p.node.Op == ir.Invalid || p.node.Level == ir.ActionLevel || p.node.Op == ir.Always && p.node.Kids[0].Level < ir.TemporalLevel:
			p.node.Fail("this conjunct of %s is not an initial predicate, [][Next]_vars or a fairness condition", name.Text)
		case o.setup.Purpose != machine.Checking:
		case p.node.Op == ir.Fair:
			enabled, taken := o.atom(p.at(p.node.Kids[0])), o.atom(p.at(p.node.Kids[1]))
			o.info.Fairness = append(o.info.Fairness, machine.Fairness{Strong: p.node.Name == "SF_", Enabled: enabled.Atom, Taken: taken.Atom})
		default:
			o.info.Assumed = append(o.info.Assumed, o.temporal(p))
		}
	})
}

func withRequested(configured []config.Name, requested []string) []config.Name {
	for _, name := range requested {
		if !slices.ContainsFunc(configured, func(n config.Name) bool { return n.Text == name }) {
			configured = append(slices.Clip(configured), config.Name{Text: name})
		}
	}
	return configured
}

func addOnce(names *[]string, name string) {
	if !slices.Contains(*names, name) {
		*names = append(*names, name)
	}
}

func (o *opening) safetyAndLiveness() {
	invariants, properties := o.cfg.Invariants, o.cfg.Properties
	if o.setup.NoInvariants {
		invariants, properties = nil, nil
	}
	for _, x := range o.allNamed(withRequested(invariants, o.setup.Invariants), "an invariant", ir.StateLevel) {
		o.properties = append(o.properties, property{x, always})
		addOnce(&o.info.Invariants, x.name)
	}
	for _, name := range withRequested(properties, o.setup.Properties) {
		o.lower(name).conjuncts(func(p place) { o.property(name.Text, p) })
	}
	slices.SortStableFunc(o.properties, func(a, b property) int { return int(a.when - b.when) })
	o.checksSteps = len(o.info.Refines) > 0
	if o.setup.Purpose == machine.Describing {
		o.findOptional()
	}
}

func (o *opening) property(name string, p place) {
	add := func(p place, when moment, listed *[]string) {
		o.properties = append(o.properties, property{o.formulaAt(p, name), when})
		addOnce(listed, name)
	}
	switch n := p.node; {
	case n.Level < ir.ActionLevel:
		add(p, atFirst, &o.info.Refines)
	case n.Level == ir.ActionLevel:
		n.Fail("%s is an action, so it cannot be a property; write [][%[1]s]_vars", name)
	case n.Op == ir.Always && n.Kids[0].Level < ir.ActionLevel:
		add(p.at(n.Kids[0]), always, &o.info.Invariants)
	case p.box(func(box place) { add(box, eachStep, &o.info.Refines) }):
	case o.setup.Purpose != machine.Checking && !slices.Contains(o.setup.Properties, name):
		addOnce(&o.info.Undecided, name)
	default:
		o.liveness(name, p)
	}
}

func (o *opening) liveness(name string, p place) {
	f := o.temporal(p)
	switch {
	case f == nil && o.setup.Purpose == machine.Validating:
		p.node.Fail("%s cannot be judged: it hides a variable, or quantifies over a set that is not small and constant", name)
	case f == nil || slices.Contains(o.info.Assumed, nil):
		o.info.WhyUndecided = "it hides a variable, or quantifies over a set that is not small and constant"
	case o.cfg.Symmetry.Text != "" && o.setup.Purpose == machine.Checking:
		o.info.WhyUndecided = "SYMMETRY can hide a cycle"
	default:
		o.info.Temporal = append(o.info.Temporal, machine.Property{Name: name, Formula: f})
		return
	}
	addOnce(&o.info.Undecided, name)
}

// findOptional lists the definitions that look like invariants or properties.
func (o *opening) findOptional() {
	root := o.source.Program.Root
	for _, name := range o.source.Program.Names(root) {
		e, err := o.source.Program.Operator(root, name, diag.Pos{})
		if err != nil { // such as an instance
			continue
		}
		if d := e.Ref.Decl; d.Body == nil || d.Arity > 0 || d.Kind != syntax.Definition ||
			slices.Contains(slices.Concat(o.info.Invariants, o.info.Refines), name) {
			continue
		}
		n := o.lower(config.Name{Text: name}).node
		isInit := slices.ContainsFunc(o.init, func(x *formula) bool { return x.node.Func == n.Func })
		if op := n.Core().Op; !isInit && !strings.HasSuffix(name, "Spec") && (n.Level == ir.StateLevel || n.Level == ir.TemporalLevel) &&
			(op >= ir.And && op <= ir.Exists && op != ir.If && op != ir.Case || op >= ir.Always || strings.ContainsAny(n.Core().Name, "<>")) {
			o.info.Optional = append(o.info.Optional, name)
		}
	}
}

// model takes the assumptions, and for a check the model's bounds.
func (o *opening) model() {
	if o.setup.Purpose == machine.Describing {
		return
	}
	for _, d := range o.source.Program.Root.Assumptions {
		x := o.formulaAt(o.w.rootOf(o.lowerer.Root(d.Body)), d.Name)
		if o.assumptions = append(o.assumptions, x); x.node.Vars != 0 {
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
	o.view = o.named(o.cfg.View, "a view", ir.StateLevel)
	stateful := o.info.Stateful
	o.alias = o.named(o.cfg.Alias, "an alias", ir.ActionLevel)
	o.info.Stateful = stateful // an alias is evaluated only afterwards
	if x := o.named(o.cfg.Symmetry, "a symmetry set", ir.ConstantLevel); x != nil {
		generators := x.eval.get()(o.w.home(x))
		o.w.at = x.node
		o.symmetries = closure(sets.List(generators))
	}
}

// assume refuses constants that break an assumption. One over an infinite set,
// which a model would have made finite, is passed over with a warning.
func (o *opening) assume(x *formula) {
	holds := false
	if !o.w.attempt(func() { holds = o.w.holds(x) }) {
		o.setup.Warnf("%s: the assumption cannot be evaluated with these constants, and was passed over", lineOf(x.node.Span()))
	} else if !holds {
		x.node.Fail("the constants break this assumption: %s", brief(x.node.Span().Text(), 200))
	}
}
