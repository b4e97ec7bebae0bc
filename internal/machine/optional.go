package machine

import (
	"context"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Reduced is a Machine whose model may be reduced by symmetry. That can both hide
// a cycle and make one up, so it leaves the temporal properties undecided.
type Reduced interface {
	// Unreduced returns the spec that decides them, or nil if there is no need.
	Unreduced() Spec
}

// Domain is what can be told, without a state, of the set that an action's parameter is drawn from.
type Domain struct {
	// Text is the set as the spec writes it. It is empty if the argument is not drawn from one.
	Text string
	// Set is its value, if that is constant and known.
	Set value.Value
	// Varies says that it depends on the state.
	Varies bool
	// Fields, if the argument is a record, are those that all such records seem to have.
	Fields []string
}

// Describer is a Machine that knows the domains of its actions' parameters.
type Describer interface {
	Domain(ctx context.Context, action, param int) Domain
}
