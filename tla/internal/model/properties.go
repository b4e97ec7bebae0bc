package model

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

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

func (o *configurer) safetyAndLiveness() {
	invariants, properties := o.cfg.Invariants, o.cfg.Properties
	if o.setup.NoInvariants {
		invariants, properties = nil, nil
	}
	for _, x := range o.allNamed(withRequested(invariants, o.setup.Invariants), "an invariant", ir.StateLevel) {
		o.properties = append(o.properties, property{x, always})
		addOnce(&o.info.Invariants, x.Name)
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

func (o *configurer) property(name string, p place) {
	add := func(p place, when moment, listed *[]string) {
		o.properties = append(o.properties, property{o.formulaAt(p, name), when})
		addOnce(listed, name)
	}
	switch n := p.Node; {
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

func (o *configurer) liveness(name string, p place) {
	f := o.temporal(p)
	switch {
	case f == nil && o.setup.Purpose == machine.Validating:
		p.Node.Fail("%s cannot be judged: it hides a variable, or quantifies over a set that is not small and constant",
			name)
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
func (o *configurer) findOptional() {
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
		n := o.lower(config.Name{Text: name}).Node
		isInit := slices.ContainsFunc(o.init, func(x *expr.Formula) bool { return x.Node.Func == n.Func })
		if op := n.Core().Op; !isInit && !strings.HasSuffix(name, "Spec") &&
			(n.Level == ir.StateLevel || n.Level == ir.TemporalLevel) &&
			(op >= ir.And && op <= ir.Exists && op != ir.If && op != ir.Case || op >= ir.Always ||
				strings.ContainsAny(n.Core().Name, "<>")) {
			o.info.Optional = append(o.info.Optional, name)
		}
	}
}
