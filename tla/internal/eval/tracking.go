package eval

import (
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// tracked compiles a read of a part of a variable, and returns nil for other nodes.
func (u unit) tracked(n *ir.Node) evalFn {
	if u.untracked[n] {
		return u.variable(n.Core())
	}
	if read := u.trackedPath(n); read != nil {
		return func(f *frame) value.Value { return read(f, value.Value{}) }
	}
	return nil
}

// trackedMember records that only one member of a set is read.
func (u unit) trackedMember(set *ir.Node) func(*frame, value.Value) bool {
	read := u.trackedPath(set)
	if read == nil {
		return nil
	}
	return func(f *frame, v value.Value) bool {
		s := read(f, v)
		f.w.at = set
		return s.Has(v)
	}
}

func (u unit) trackedPath(n *ir.Node) func(f *frame, member value.Value) value.Value {
	p := pathOf(n)
	if p.root.Op != ir.Var || !u.inFrame(n) {
		return nil
	}
	root, keys := u.variable(p.root), u.each(p.keys, u.solid)
	return func(f *frame, member value.Value) value.Value {
		v, place := root(f), make([]value.Value, len(keys))
		for i, key := range keys {
			place[i] = key(f)
			f.w.at = n
			v = v.At(place[i])
		}
		if member.IsValid() {
			place = append(place, member)
		}
		f.w.footprint.Read(p.root.Index, place...)
		return v
	}
}

// inFrame reports whether the parts of pathOf(n) can be evaluated in this frame.
func (u unit) inFrame(n *ir.Node) bool {
	for ; n.Op == ir.Lazy || n.Op == ir.Index || n.Op == ir.Let; n = n.Kids[0] {
		if n.Op == ir.Lazy {
			return n.Slot.Func == u.fn && u.inFrame(n.Slot.Def)
		}
	}
	return true
}

// written compiles the recording of what the assignment x' = e writes: a few
// keys of x, a few members, or all of it.
func (u unit) written(variable int, e *ir.Node) func(*frame) {
	var places [][]evalFn
	base := e
	for {
		if base.Op == ir.Let && len(base.Slots) == 0 {
			base = base.Kids[0]
		} else if base.Op == ir.Except {
			places, base = append(places, u.each(base.Kids[1:len(base.Kids)-1], u.solid)), base.Kids[0]
		} else if (base.Op == ir.Union || base.Op == ir.Minus) && base.Kids[1].Op == ir.Set {
			for _, member := range base.Kids[1].Kids {
				places = append(places, []evalFn{u.solid(member)})
			}
			base = base.Kids[0]
		} else {
			break
		}
	}
	if base.Op == ir.Var && base.Index == variable {
		u.untracked[base] = true
	} else {
		places = [][]evalFn{nil}
	}
	return func(f *frame) {
		for _, keys := range places {
			place := make([]value.Value, len(keys))
			for i, key := range keys {
				place[i] = key(f)
			}
			f.w.footprint.Write(variable, place...)
		}
	}
}
