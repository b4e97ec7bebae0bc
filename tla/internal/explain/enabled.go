package explain

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
)

// disabled returns the guards of the way that gets furthest through the action of the false ENABLED n.
func (x blamer) disabled(n *ir.Node) (guards []machine.Guard) {
	const mostAttempts = 2000
	inner := New(x.Spec, x.w.Inner())
	furthest, attempts := -1, 0
	inner.deadline, inner.attempts = x.deadline, func(a *machine.Attempt) bool {
		if a.Failed != "" && a.Held > furthest {
			furthest, guards = a.Held, a.Reason().Guards
		}
		attempts++
		return attempts < mostAttempts
	}
	x.w.Attempt(func() { inner.w.WatchEnabled(n, x.Scope, inner) })
	return guards
}
