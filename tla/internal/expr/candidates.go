package expr

import (
	"iter"
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// LargeSet is the size from which an index, or a difference, beats a scan.
const LargeSet = 48

// IsTracked reports whether a binder over set takes the shortcuts for large sets.
func (u Unit) IsTracked(set value.Value) bool {
	return set.Kind() == value.KindSet && set.Len() >= LargeSet && u.Purpose == Fast
}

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

// decisiveConjuncts returns what must hold of an element for it to count in the binder n.
func decisiveConjuncts(n *ir.Node) []*ir.Node {
	body := n.Kids[1]
	if n.Op != ir.Forall {
		return necessary(body)
	}
	for body.Op == ir.Let {
		body = body.Kids[0]
	}
	if body.Op == ir.Implies || body.Op == ir.Not {
		return necessary(body.Kids[0])
	}
	return nil
}

// before returns a compiler for code that runs before slot is bound.
func (u Unit) before(slot *ir.Slot) Unit {
	if u.early == 0 || slot.Serial < u.early {
		u.early = slot.Serial
	}
	return u
}

// plan is what can be settled about a binder's body before looping over its set.
type plan struct {
	guards []TestFn   // do not mention the element
	equals EvalFn     // the element must be this
	fields [][]EvalFn // it must have, for each, the first value at the path of the rest
	change *change
	clues  []clue
}

func (u Unit) plan(n *ir.Node) (p plan) {
	slot := n.Slots[0]
	u = u.before(slot)
	leading, stepped := true, false
	for _, c := range decisiveConjuncts(n) {
		if c.Op == ir.Exists {
			leading = false
			continue
		}
		if c.Level == ir.ActionLevel && c.Effects == 0 && n.Op == ir.Exists {
			if p.change == nil {
				p.change = u.changeBy(c, slot)
			}
			p.clues = u.appendClue(p.clues, c, slot)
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

// Narrowing drops the elements for which the body of a binder cannot be true. Guards
// that do not mention the element are tested once; x = e picks the element; and
// m.type = "1b" uses an index, as does a field that the event's updates give away.
type Narrowing struct {
	planned *Delayed[plan] // nil if no shortcuts are taken
}

// Narrowing compiles the narrowing of the binder n.
func (u Unit) Narrowing(n *ir.Node) Narrowing {
	if u.Purpose != Fast {
		return Narrowing{}
	}
	return Narrowing{Later(u.Program, func() plan { return u.plan(n) })}
}

// List narrows a set, or else elements that are in a set's order.
func (n Narrowing) List(f *Frame, set value.Value, elems []value.Value) []value.Value {
	const worthPlanning = 4
	size := len(elems)
	if set.IsValid() {
		if size = set.Len(); size >= LargeSet && n.planned != nil {
			narrowed, _ := n.Stream(f, set)
			return slices.Collect(narrowed)
		}
	}
	if size >= worthPlanning && n.planned != nil {
		if p := n.planned.Get(); p.guards != nil || p.equals != nil || p.change != nil && len(f.w.Known) > 0 {
			// A guard that was passed over may be there to prevent an error.
			var narrowed []value.Value
			var done bool
			if f.w.Attempt(func() { narrowed, done = p.pick(f, set, elems) }) && done {
				return narrowed
			}
		}
	}
	return elementsOf(set, elems)
}

// Stream narrows a large set without listing it. It also returns a bound on what is left.
func (n Narrowing) Stream(f *Frame, set value.Value) (elems iter.Seq[value.Value], most int) {
	var tests []value.Test
	if n.planned != nil {
		p := n.planned.Get()
		var picked []value.Value
		var done bool
		f.w.Attempt(func() {
			if picked, done = p.pick(f, set, nil); !done {
				tests = p.tests(f)
			}
		})
		if !done && p.clues != nil {
			tests, picked, done = followClues(f, p.clues, set, tests)
		}
		if done {
			return slices.Values(picked), len(picked)
		}
	}
	return set.Narrowed(tests...)
}

// pick returns the few elements that can count, if it can tell without an index.
func (p *plan) pick(f *Frame, set value.Value, elems []value.Value) (narrowed []value.Value, done bool) {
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
	if p.equals == nil {
		return nil, false
	}
	if v := p.equals(f); set.IsValid() && set.Has(v) || slices.ContainsFunc(elems, v.Equal) {
		return []value.Value{v}, true
	}
	return nil, true
}

func (p *plan) tests(f *Frame) []value.Test {
	wanted := make([]value.Test, len(p.fields))
	for i, test := range p.fields {
		wanted[i].Equals = test[0](f)
		for _, key := range test[1:] {
			wanted[i].Path = append(wanted[i].Path, key(f))
		}
	}
	return wanted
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
	case before.Kind() != value.KindFunction || after.Kind() != value.KindFunction:
		return nil, false
	}
	for key := range after.ChangedKeys(before) {
		if set.Has(key) {
			elems = append(elems, key)
		}
	}
	return elems, true
}

// counting is 0, 1, 2, ..., of which most intervals are a slice.
var counting = value.Range(0, 1023).Elems()

// ranging compiles the set of a binder. It gives a short interval as its elements,
// and any other as a listed set.
func (u Unit) ranging(set *ir.Node) func(*Frame) (value.Value, []value.Value) {
	listed := func(f *Frame, s value.Value) (value.Value, []value.Value) {
		f.w.At = set
		return sets.List(s), nil
	}
	switch {
	case set.IsConstant():
	case set.IsNative(".."):
		lo, hi := u.Eval(set.Kids[0]), u.Eval(set.Kids[1])
		return func(f *Frame) (value.Value, []value.Value) {
			a, b := lo(f), hi(f)
			from, smallA := a.SmallInt()
			switch to, smallB := b.SmallInt(); {
			case !smallA || !smallB:
			case to < from:
				return value.Value{}, nil
			case from >= 0 && to < len(counting) && to-from < LargeSet:
				return value.Value{}, counting[from : to+1]
			}
			f.w.At = set
			return listed(f, sets.Interval(a, b))
		}
	case set.Op == ir.Domain:
		function := u.Eval(set.Kids[0])
		return func(f *Frame) (value.Value, []value.Value) {
			g := function(f)
			if f.w.At = set; g.IsSequence() && g.Len() < LargeSet {
				return value.Value{}, counting[1 : g.Len()+1]
			}
			return listed(f, domainOf(g))
		}
	}
	fn := u.Eval(set)
	return func(f *Frame) (value.Value, []value.Value) { return listed(f, fn(f)) }
}

// Narrower is Narrowing(n).List.
func (u Unit) Narrower(n *ir.Node) func(*Frame, value.Value, []value.Value) []value.Value {
	return u.Narrowing(n).List
}
