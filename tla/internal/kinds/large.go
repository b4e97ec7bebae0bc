package kinds

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
)

// Inputs is what a trace brings to a spec.
type Inputs struct {
	Starts    []machine.State // in which a run may begin, besides the initial ones
	Line      *match.Kinds    // of the lines that a mapping's expressions see
	LogsLarge bool            // some event has a large integer, which the spec may draw from Nat or Int
}

// ComputesWithLarge is Of for a spec with those inputs. It returns too some
// expression that may do more with a large integer than store and compare it, or nil.
func ComputesWithLarge(spec *ir.Lowerer, in Inputs) (vars []*match.Kinds, where *ir.Node) {
	a := newAnalysis(spec)
	if a.line = in.Line; in.LogsLarge {
		a.drawn = allInts
	}
	for _, s := range in.Starts {
		for i, v := range s {
			a.vars[i] = a.vars[i].Or(match.KindsOf(v))
		}
	}
	a.settle(spec)
	for _, result := range a.results {
		if a.drawn != allInts && result.Holds(match.Large) { // a mapping may pass it on as an argument
			a.drawn = allInts
			a.settle(spec)
		}
	}
	return a.vars, a.computes
}

// noteArithmetic looks whether the Go operator n may compute with a large integer.
func (a *analysis) noteArithmetic(n *ir.Node, args []*match.Kinds, result *match.Kinds) {
	isLarge := func(k *match.Kinds) bool { return k.Holds(match.Large) }
	computes := IsArithmetic(n.Name) || n.Name == ".." || result == texts || result == anything
	if a.computes == nil && computes && slices.ContainsFunc(args, isLarge) {
		a.computes = n
	}
}

// IsArithmetic reports whether the Go operator of that name makes an integer from integers.
func IsArithmetic(name string) bool {
	return slices.Contains([]string{"+", "-", "*", "^", "%", `\div`, "-.", "&", "|", "^^", "shiftR", "Not"}, name)
}
