package expr

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// witnessed compiles a quantifier. If its reads are tracked and one member of a
// variable's set settles it, only that member counts as read.
func (u Unit) witnessed(n *ir.Node) TestFn {
	if u.Purpose != Tracking {
		return u.quantifier(n)
	}
	peek := u.trackedPath(n.Kids[0], func(*machine.Footprint, int, ...value.Value) {})
	if peek == nil {
		return u.quantifier(n)
	}
	read := u.trackedPath(n.Kids[0], (*machine.Footprint).Read)
	holds, cell, decisive := u.Test(n.Kids[1]), n.Slots[0].Cell, n.Op == ir.Exists
	return func(f *Frame) bool {
		set, witness := peek(f, value.Value{}), value.Value{}
		f.w.At = n.Kids[0]
		settled := search(f, sets.Check(set), sets.AnyOrder, cell, holds, decisive)
		if settled {
			witness = f.Cells[cell]
		}
		read(f, witness)
		return settled == decisive
	}
}
