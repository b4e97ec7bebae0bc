package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// LargeSet is the size from which an index, or a difference, beats a scan.
const LargeSet = 48

// necessary returns conjuncts that must hold for n to be true, in the order in
// which they are evaluated. It looks inside nested \E.
func necessary(n *ir.Node) (conjuncts []*ir.Node) {
	switch n.Op {
	case ir.Let:
		return necessary(n.Kids[0])
	case ir.Exists:
		return append([]*ir.Node{n}, necessary(n.Kids[1])...)
	case ir.And:
		for _, kid := range n.Kids {
			conjuncts = append(conjuncts, necessary(kid)...)
		}
		return conjuncts
	}
	return []*ir.Node{n}
}

// plan is what can be settled about a binder's body before looping over its set.
type plan struct {
	guards []TestFn   // do not mention the element
	equals EvalFn     // the element must be this
	fields [][]EvalFn // it must have, for each, the first value at the path of the rest
	change *change
}

func (u Unit) plan(n *ir.Node) (p plan) {
	slot, body := n.Slots[0], n.Kids[1]
	if n.Op == ir.Forall && (body.Op == ir.Implies || body.Op == ir.Not) {
		body = body.Kids[0]
	} else if n.Op == ir.Forall {
		return p
	}
	u.early = slot.Serial
	leading, stepped := true, false
	for _, c := range necessary(body) {
		if c.Op == ir.Exists {
			leading = false
			continue
		}
		if c.Level == ir.ActionLevel && c.Effects == 0 && n.Op == ir.Exists {
			if p.change == nil {
				p.change = u.changeBy(c, slot)
			}
			leading, stepped = false, true
			continue
		}
		if stepped {
			continue
		}
		if c.Effects&^ir.UsesParam != 0 || c.Level > ir.StateLevel || u.Initial && c.Level > ir.ConstantLevel {
			break
		}
		switch test := fieldTest(c, slot); {
		case len(test) == 1 && p.equals == nil:
			p.equals = u.Solid(test[0])
		case test != nil && leading:
			p.fields = append(p.fields, u.each(test, u.Solid))
		case c.IsOutside(slot.Serial):
			p.guards = append(p.guards, u.Test(c))
		default:
			leading = false
		}
	}
	return p
}

// fieldTest returns, if c is element[key]... = value, the value and the keys.
func fieldTest(c *ir.Node, slot *ir.Slot) []*ir.Node {
	for side := 0; c.Op == ir.Equal && side < 2; side++ {
		p := c.Kids[side].Path()
		parts := append([]*ir.Node{c.Kids[1-side]}, p.Keys...)
		if p.Root.Op == ir.Bound && p.Root.Slot == slot && !slices.ContainsFunc(parts, func(part *ir.Node) bool {
			return !part.IsOutside(slot.Serial)
		}) {
			return parts
		}
	}
	return nil
}

// Narrower compiles a function that drops elements for which the body of the
// binder n cannot be true. Guards that do not mention the element are tested
// once; x = e picks the element; and m.type = "1b" uses an index. It takes a set,
// or else elements that are in a set's order.
func (u Unit) Narrower(n *ir.Node) func(f *Frame, set value.Value, elems []value.Value) []value.Value {
	const worthPlanning = 4
	planned := Later(u.Program, func() plan { return u.plan(n) })
	return func(f *Frame, set value.Value, elems []value.Value) []value.Value {
		size := len(elems)
		if set.IsValid() {
			size = set.Len()
		}
		if size >= worthPlanning && u.Purpose == Fast {
			if p := planned.Get(); p.guards != nil || p.equals != nil || p.change != nil && len(f.w.Known) > 0 ||
				p.fields != nil && size >= LargeSet && set.IsValid() {
				// A guard that was passed over may be there to prevent an error.
				var narrowed []value.Value
				var done bool
				if f.w.Attempt(func() { narrowed, done = p.apply(f, set, elems) }) && done {
					return narrowed
				}
			}
		}
		if set.IsValid() {
			return set.Elems()
		}
		return elems
	}
}

func (p *plan) apply(f *Frame, set value.Value, elems []value.Value) (narrowed []value.Value, done bool) {
	for _, holds := range p.guards {
		if !holds(f) {
			return nil, true
		}
	}
	if p.change != nil && f.w.Query != nil && len(f.w.Known) > 0 && set.IsValid() {
		if narrowed, done = p.change.candidates(f, set); done {
			return narrowed, true
		}
	}
	switch {
	case p.equals != nil:
		if v := p.equals(f); set.IsValid() && set.Has(v) || slices.ContainsFunc(elems, v.Equal) {
			return []value.Value{v}, true
		}
		return nil, true
	case p.fields == nil || !set.IsValid() || set.Len() < LargeSet:
		return nil, false
	}
	wanted := make([]value.Test, len(p.fields))
	for i, test := range p.fields {
		wanted[i].Equals = test[0](f)
		for _, key := range test[1:] {
			wanted[i].Path = append(wanted[i].Path, key(f))
		}
	}
	return set.Narrow(wanted...), true
}

// change is a conjunct x' = [x EXCEPT ![key]... = new], in which the element is the
// next key after the known ones, or else is new. The event's update of x then
// gives the element away.
type change struct {
	variable int
	keys     []EvalFn
	isKey    bool
}

func (u Unit) changeBy(c *ir.Node, slot *ir.Slot) *change {
	if c.Op != ir.Equal || c.Kids[1].Op != ir.Except {
		return nil
	}
	variable, ok := c.Kids[0].Assigned(false)
	parts := c.Kids[1].Kids
	if !ok || parts[0].Op != ir.Var || parts[0].Index != variable {
		return nil
	}
	found := &change{variable: variable}
	for i, part := range parts[1:] {
		isNew := i == len(parts)-2
		if part.Op == ir.Bound && part.Slot == slot {
			found.isKey = !isNew
			return found
		}
		if isNew || part.Level > ir.StateLevel || !part.IsOutside(slot.Serial) {
			break
		}
		found.keys = append(found.keys, u.Solid(part))
	}
	return nil
}

func (c *change) candidates(f *Frame, set value.Value) (elems []value.Value, done bool) {
	before, after := f.w.Now[c.variable], f.w.Known[c.variable]
	if !after.IsValid() || f.w.Changed&ir.Bit(c.variable) == 0 {
		return nil, false
	}
	for _, key := range c.keys {
		k := key(f)
		before, after = before.Get(k), after.Get(k)
	}
	switch {
	case !after.IsValid() || before.Equal(after): // the change lies elsewhere
		return nil, before.IsValid() == after.IsValid()
	case !c.isKey:
		return f.w.Query.Matcher.Members(after, set, nil), true
	case before.Kind() != value.KindFunction:
		return nil, false
	}
	values := before.Elems()
	for i, key := range before.Keys() {
		if !values[i].Equal(after.Get(key)) && set.Has(key) {
			elems = append(elems, key)
		}
	}
	return elems, true
}

// candidates compiles the elements that a quantifier must look at.
func (u Unit) candidates(n *ir.Node) func(*Frame) []value.Value {
	set, narrow := n.Kids[0], u.Narrower(n)
	if set.Op == ir.Domain || set.IsNative("..") {
		elements := u.Elements(set)
		return func(f *Frame) []value.Value { return narrow(f, value.Value{}, elements(f)) }
	}
	fn := u.Eval(set)
	return func(f *Frame) []value.Value {
		s := fn(f)
		f.w.At = set
		return narrow(f, sets.List(s), nil)
	}
}
