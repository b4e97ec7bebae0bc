package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// edit describes a function, such as a bag of messages, that is the same as a known one
// but at some keys. The zero edit describes nothing.
type edit struct {
	base *ir.Node
	keys []*ir.Node
}

func (e edit) at(keys ...*ir.Node) edit {
	for _, key := range keys {
		if key == nil {
			return edit{}
		}
		if !slices.ContainsFunc(e.keys, func(known *ir.Node) bool { return isAlias(known, key) }) {
			e.keys = append(slices.Clip(e.keys), key)
		}
	}
	return e
}

// isAlias reports whether two nodes are seen to name one value.
func isAlias(a, b *ir.Node) bool {
	a, b = a.Core(), b.Core()
	return a.Effects == 0 &&
		(a == b || a.Op == b.Op && (a.Op == ir.Var && a.Index == b.Index || a.Op == ir.Bound && a.Slot == b.Slot))
}

// edited reads a function that is an edit. If as many keys have changed as the edit
// names, those are they.
func (r clueReader) edited(n *ir.Node) reading {
	e := r.edit(n, 0)
	if e.base == nil || len(e.keys) == 0 {
		return nil
	}
	base, first := r.known(e.base), r.expression(e.keys[0])
	hasElement := slices.ContainsFunc(e.keys, func(key *ir.Node) bool {
		return key.Core().Op == ir.Bound && key.Core().Slot == r.slot
	})
	return func(s *sleuth, after value.Value) {
		before := base(s)
		if before.Len() < 2 { // a sum of bags goes through the smaller, and may drop its counts of zero
			return
		}
		switch changed := slices.Collect(after.ChangedKeys(before)); {
		case len(changed) != len(e.keys):
		case len(changed) == 1:
			s.follow(first, changed[0])
		case hasElement:
			s.suspects = changed
		}
	}
}

func (r clueReader) edit(n *ir.Node, depth int) edit {
	const deepest = 6
	switch n = r.bare(n); {
	case r.known(n) != nil:
		return edit{base: n}
	case depth == deepest:
	case n.Op == ir.Except, n.IsNative("BagAdd"), n.IsNative("BagRemove"):
		return r.edit(n.Kids[0], depth+1).at(n.Kids[1])
	case n.IsNative("@@"), n.IsNative("(+)"), n.IsNative("(-)"):
		if key := onlyKey(n.Kids[1]); key != nil || n.IsNative("(-)") {
			return r.edit(n.Kids[0], depth+1).at(key)
		}
		return r.edit(n.Kids[1], depth+1).at(onlyKey(n.Kids[0]))
	case n.Op == ir.If:
		a, b := r.edit(n.Kids[1], depth+1), r.edit(n.Kids[2], depth+1)
		if a.base != nil && b.base != nil && isAlias(a.base, b.base) {
			return a.at(b.keys...)
		}
	case n.Op == ir.Function: // [k \in DOMAIN f \ {key} |-> f[k]]
		keys, body := r.bare(n.Kids[0]), n.Kids[1]
		if keys.Op != ir.Minus || body.Op != ir.Index || body.Kids[1].Op != ir.Bound {
			break
		}
		if all := keys.Kids[0].Core(); all.Op == ir.Domain && isAlias(all.Kids[0], body.Kids[0]) &&
			body.Kids[1].Slot == n.Slots[0] {
			return r.edit(body.Kids[0], depth+1).at(onlyMember(keys.Kids[1]))
		}
	}
	return edit{}
}

// onlyKey returns the key of a function that is written with just one, or nil.
func onlyKey(n *ir.Node) *ir.Node {
	switch n = unwrapped(n); {
	case n.IsNative(":>"):
		return n.Kids[0]
	case n.Op == ir.Function:
		return onlyMember(n.Kids[0])
	}
	return nil
}

func onlyMember(set *ir.Node) *ir.Node {
	if set = unwrapped(set); set.Op == ir.Set && len(set.Kids) == 1 {
		return set.Kids[0]
	}
	return nil
}

func unwrapped(n *ir.Node) *ir.Node {
	for n.Op == ir.Lazy || n.Op == ir.Let {
		n = n.Inner()
	}
	return n
}
