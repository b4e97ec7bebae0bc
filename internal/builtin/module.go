package builtin

import (
	"context"
	"maps"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Module is the .tla module that an encoding follows. It takes the constants
// that the encoding takes, with the same defaults.
type Module struct {
	tla.Spec
	encoding *specmap.Encoding
}

// ModuleOf returns the module of e, which must name one. The settings of s, other
// than its file, apply.
func ModuleOf(e *specmap.Encoding, s tla.Spec) Module {
	s.File, s.FS = e.Modules[0], e.FS
	return Module{s, e}
}

// SpecName returns the encoding's name.
func (m Module) SpecName() string { return m.encoding.Name }

// Open opens the module. Its .cfg is a small model for a check, so a validation
// gives every constant a value that beats the .cfg's.
func (m Module) Open(ctx context.Context, setup machine.Setup) (machine.Machine, error) {
	setup.Name = m.encoding.Name
	if !slices.Contains(All, m.encoding) {
		return m.Spec.Open(ctx, setup)
	}
	constants := map[string]machine.Constant{}
	maps.Copy(constants, setup.Constants)
	given := map[string]value.Value{}
	if m.Config+setup.Module.Config == "" && setup.Purpose != machine.Describing {
		quiet := setup
		quiet.Invariants, quiet.Properties = nil, nil
		encoded, err := m.encoding.Open(ctx, quiet) // it refuses what is missing or malformed
		if err != nil {
			return nil, err
		}
		if given = encoded.Info().Given; setup.Purpose == machine.Validating {
			addDefaults(constants, encoded.Info().Constants)
			setup.SampleConfig = true
		}
	}
	if list := constants["Participant"].Value; list.Kind() == value.KindArray {
		constants["Order"] = machine.Constant{Value: match.Constant(value.Tuple(list.Elems()...))}
	} else if list.Kind() == value.KindSet {
		constants["Order"] = machine.Constant{Value: value.Tuple(list.Sorted()...)}
	}
	setup.Constants = constants
	opened, err := m.Spec.Open(ctx, setup)
	if err == nil {
		maps.Copy(opened.Info().Given, given) // a trace must repeat what a check took from the .cfg
		delete(opened.Info().Given, "Order")
	}
	return opened, err
}

func addDefaults(constants map[string]machine.Constant, declared []string) {
	maps.DeleteFunc(constants, func(name string, _ machine.Constant) bool { return !slices.Contains(declared, name) })
	if _, bounded := constants["MaxBallot"]; !bounded && slices.Contains(declared, "MaxBallot") {
		constants["Ballot"] = machine.Constant{Value: machine.Nat}
	}
	for name, v := range map[string]value.Value{
		"Value": machine.AnyBut(value.Model("None")), "Repaired": value.Bool(false), "ReadRepair": value.Bool(false),
		"Operator": value.String("="),
	} {
		if _, given := constants[name]; !given && slices.Contains(declared, name) {
			constants[name] = machine.Constant{Value: v}
		}
	}
}
