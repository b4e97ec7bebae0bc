package model

import (
	"maps"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/config"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// guardDefinitions refuses a header that would change the spec which judges its trace. It may give a value
// to a constant, or to a definition that serves as one.
func (m *Machine) guardDefinitions() {
	root, cfg := m.source.Program.Root, m.source.Config
	checked := slices.Concat(m.setup.Invariants, m.setup.Properties)
	for _, name := range slices.Concat(cfg.Invariants, cfg.Properties) {
		checked = append(checked, name.Text)
	}
	for _, name := range slices.Sorted(maps.Keys(m.setup.Constants)) {
		c := m.setup.Constants[name]
		if !c.Logged {
			continue
		}
		switch use := m.operator(root, config.Name{Text: name}); {
		case use.Ref.Decl.Kind == syntax.Constant:
		case slices.Contains(checked, name):
			panic(c.From.Errorf("%s is a property to check, and a trace cannot replace it; it gives only constants",
				name))
		case m.readsVariables(use):
			panic(c.From.Errorf("%s reads variables, and a trace cannot replace it; it gives only constants", name))
		}
	}
}

// readsVariables reports whether a definition does so, as the module writes it.
func (m *Machine) readsVariables(use *syntax.Expr) (reads bool) {
	own := m.lowerer.Fresh()
	delete(own.Overrides, use.Ref.Decl)
	// One that cannot be lowered cannot be checked either, and is replaced for that very reason.
	_ = machine.Try(func() { reads = own.Root(use).Body.Level > ir.ConstantLevel })
	return reads
}
