package affected

import (
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Locator is an expression element.field.field + offset. Its value leads back to the
// elements: by subtraction, or through the set's index.
type Locator struct {
	Path   []value.Value
	Offset int
}

// LocatorOf returns n as a locator of the element in slot, or nil.
func LocatorOf(n *ir.Node, slot *ir.Slot) *Locator {
	const mostOffset = 1 << 20
	var l Locator
	if n = n.Core(); (n.IsNative("+") || n.IsNative("-")) && len(n.Kids) == 2 && n.Kids[1].Op == ir.Const {
		offset, ok := n.Kids[1].Value.SmallInt()
		if !ok || offset < 0 || offset > mostOffset {
			return nil
		}
		if l.Offset = offset; n.Name == "-" {
			l.Offset = -offset
		}
		n = n.Kids[0].Core()
	}
	p := n.Path()
	for _, k := range p.Keys {
		if k.Op != ir.Const {
			return nil
		}
		l.Path = append(l.Path, k.Value)
	}
	if p.Root.Op != ir.Bound || p.Root.Slot != slot {
		return nil
	}
	return &l
}

// Undo returns the part of the element for which l is v.
func (l *Locator) Undo(v value.Value) (value.Value, bool) {
	if l.Offset == 0 {
		return v, true
	}
	n, ok := modest(v)
	return value.Int(n - l.Offset), ok
}

// modest returns an integer that can be added to without overflow.
func modest(v value.Value) (int, bool) {
	n, ok := v.SmallInt()
	return n, ok && n == n<<2>>2
}
