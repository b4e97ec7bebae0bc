package expr

import (
	"github.com/tlatrace/tlatrace/tla/internal/affected"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// absence compiles a test that no element can settle the quantifier n, which asks for one with
// log[i].id = v. Such a v is new each time, so the set of all log[i].id is what is kept up to date.
// The answer counts only if it is yes.
func (u Unit) absence(n *ir.Node) func(*Frame, value.Value) bool {
	slot, body := n.Slots[0], n.Kids[1]
	keys, sought := lookedUp(n)
	if keys == nil || body.Effects != 0 || body.Asserts() {
		return func(*Frame, value.Value) bool { return false }
	}
	tuple := func(kids []*ir.Node) *ir.Node {
		return &ir.Node{Op: ir.Tuple, Kids: kids, Src: body.Src, Facts: body.Facts}
	}
	key, early := tuple(keys), u.before(slot)
	all := &ir.Node{Op: ir.Map, Slots: n.Slots, Kids: []*ir.Node{n.Kids[0], key}, Src: n.Src, Facts: n.Facts}
	image, wanted := u.largeMapping(all, early.literal(key)), early.literal(tuple(sought))
	return func(f *Frame, set value.Value) (absent bool) {
		f.w.Attempt(func() {
			present := image(f, set)
			absent = present.IsValid() && !present.Has(wanted(f))
		})
		return absent
	}
}

// lookedUp returns the two sides of each equation that an element must satisfy to settle n, but for those
// on the element's own fields, which the set's index serves.
func lookedUp(n *ir.Node) (keys, sought []*ir.Node) {
	slot := n.Slots[0]
	for _, c := range ir.OnlyArm(nil).Decisive(n) {
		for side := 0; c.Op == ir.Equal && c.Level <= ir.StateLevel && c.Effects == 0 && side < 2; side++ {
			key, other := c.Kids[side], c.Kids[1-side]
			if other.IsOutside(slot.Serial) && !key.IsOutside(slot.Serial) && key.IsOutside(slot.Serial+1) &&
				affected.LocatorOf(key, slot) == nil {
				keys, sought = append(keys, key), append(sought, other)
			}
		}
	}
	return keys, sought
}
