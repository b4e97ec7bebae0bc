package model

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/config"
)

// Unreduced implements machine.Reduced.
func (m *Machine) Unreduced() machine.Spec {
	if m.symmetries == nil || m.info.Undecided == nil {
		return nil
	}
	source, whole := m.source, *m.source.Config
	// Postconditions are about the reduced model, whose states they may count.
	whole.Symmetry, whole.Conclusion = config.Name{}, nil
	source.Config = &whole
	return reopened{source}
}

// reopened is a spec whose files have been read.
type reopened struct{ source Source }

func (r reopened) SpecName() string { return r.source.Program.Root.File.Name }

func (r reopened) Open(ctx context.Context, setup machine.Setup) (machine.Machine, error) {
	m, err := Open(ctx, r.source, setup)
	if err != nil {
		return nil, err
	}
	return m, nil
}
