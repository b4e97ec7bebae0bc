package machine

import (
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Scene is what a mapping's expression can see. A state that is nil cannot be read.
type Scene struct {
	Now, Next      State
	Line, Previous value.Value
}

// Module is what a mapping says of how to read a .tla spec. The spec's own settings beat it.
type Module struct {
	Config, Init, Next string
	Definitions        *terms.Expr
	// Places says where the mapping gives each of those names, and those of its invariants.
	Places map[string]diag.Pos
}

// NoConfig, as the name of a configuration, stands for none at all.
const NoConfig = "none"

// ExprChecker is a Machine whose workers can evaluate TLA+ expressions.
type ExprChecker interface {
	// CheckExpr returns the fault, if any, in a mapping's expression.
	CheckExpr(x *terms.Expr) error
}

// Evaluator is a Worker of an ExprChecker.
type Evaluator interface {
	// Evaluate returns the value of a mapping's expression.
	Evaluate(x *terms.Expr, at Scene) value.Value
	// ExplainFalse says why a condition is false, as for a guard.
	ExplainFalse(x *terms.Expr, at Scene) Reason
}
