package model

import (
	"context"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/kinds"
)

// Open fixes a spec's constants and properties.
//
// Whether the keys of a constant's JSON object are names of fields, model values
// or numbers, and whether an array is a sequence, shows only in the lowered spec,
// and lowering needs the constants. So the spec is opened again if it uses them as another kind.
func Open(ctx context.Context, source Source, setup machine.Setup) (*Machine, error) {
	given := &match.Constants{}
	for {
		m, err := open(ctx, source, setup, given)
		if given.HasDoubts() {
			kinds.Of(m.lowerer, given)
		}
		switch {
		case given.Revised():
		case err != nil:
			return nil, err
		default:
			return m, nil
		}
	}
}

func (m *Machine) kinds() []*match.Kinds {
	m.actions.Exprs.Lock()
	defer m.actions.Exprs.Unlock()
	return kinds.Of(m.lowerer, nil)
}
