package expr

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// tracked compiles a read of a part of a variable, and returns nil for other nodes.
func (u Unit) tracked(n *ir.Node) EvalFn {
	if u.untracked[n] {
		return u.variable(n.Core())
	}
	if read := u.trackedPath(n, (*machine.Footprint).Read); read != nil {
		return func(f *Frame) value.Value { return read(f, value.Value{}) }
	}
	return nil
}

// trackedMember records that only one member of a set is read.
func (u Unit) trackedMember(set *ir.Node) func(*Frame, value.Value) bool {
	read := u.trackedPath(set, (*machine.Footprint).Read)
	if read == nil {
		return nil
	}
	return func(f *Frame, v value.Value) bool {
		s := read(f, v)
		f.w.At = set
		return s.Has(v)
	}
}

// TrackedChoice compiles a read of set, recorded as one of the members that a
// logged value stands for. It returns nil if set is no part of a variable.
func (u Unit) TrackedChoice(set *ir.Node) func(f *Frame, logged value.Value) value.Value {
	return u.trackedPath(set, (*machine.Footprint).ReadLogged)
}

// trackedPath compiles a recorded read of a part of a variable, or of one member of
// that part. It returns nil if n is no such part.
func (u Unit) trackedPath(
	n *ir.Node, record func(*machine.Footprint, int, ...value.Value),
) func(f *Frame, member value.Value) value.Value {
	p := n.Path()
	if p.Root.Op != ir.Var || !n.PathLiesIn(u.Func) {
		return nil
	}
	root, keys := u.variable(p.Root), u.each(p.Keys, u.Solid)
	return func(f *Frame, member value.Value) value.Value {
		v, place := root(f), make([]value.Value, len(keys))
		for i, key := range keys {
			place[i] = key(f)
			f.w.At = n
			v = v.At(place[i])
		}
		if member.IsValid() {
			place = append(place, member)
		}
		record(f.w.Footprint, p.Root.Index, place...)
		return v
	}
}

// Written compiles the recording of what the assignment x' = e writes: a few
// keys of x, a few members, or all of it.
func (u Unit) Written(variable int, e *ir.Node) func(*Frame) {
	var places [][]EvalFn
	base := e
	for {
		if base.Op == ir.Let && len(base.Slots) == 0 {
			base = base.Kids[0]
		} else if base.Op == ir.Except {
			places, base = append(places, u.each(base.Kids[1:len(base.Kids)-1], u.Solid)), base.Kids[0]
		} else if (base.Op == ir.Union || base.Op == ir.Minus) && base.Kids[1].Op == ir.Set {
			for _, member := range base.Kids[1].Kids {
				places = append(places, []EvalFn{u.Solid(member)})
			}
			base = base.Kids[0]
		} else {
			break
		}
	}
	if base.Op == ir.Var && base.Index == variable {
		u.untracked[base] = true
	} else {
		places = [][]EvalFn{nil}
	}
	return func(f *Frame) {
		for _, keys := range places {
			place := make([]value.Value, len(keys))
			for i, key := range keys {
				place[i] = key(f)
			}
			f.w.Footprint.Write(variable, place...)
		}
	}
}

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
