package expr

import (
	"iter"
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/shortcuts"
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

// Narrowing drops the elements for which the body of a binder cannot be true. Guards
// that do not mention the element are tested once; x = e picks the element; and
// m.type = "1b" uses an index, as does a field that the event's updates give away.
type Narrowing struct {
	planned *Delayed[plan] // nil if no shortcuts are taken
	sieve   *Delayed[sieve]
	cell    int
}

// Narrowing compiles the narrowing of the binder n.
func (u Unit) Narrowing(n *ir.Node, only ir.OnlyArm) Narrowing {
	if u.Purpose != Fast {
		return Narrowing{}
	}
	p := u.planner(n, only)
	planned := Later(u.Program, func() plan { return p.plan(only.Decisive(n)) })
	return Narrowing{planned, Later(u.Program, p.sieve), n.Slots[0].Cell}
}

// List narrows a set that is not tracked, or else elements that are in a set's order.
func (n Narrowing) List(f *Frame, set value.Value, elems []value.Value) []value.Value {
	const worthPlanning = 4
	size := len(elems)
	if set.IsValid() {
		size = set.Len()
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

// stream narrows a large set without listing it. It also returns a bound on what is left.
func (n Narrowing) stream(f *Frame, set value.Value) (elems iter.Seq[value.Value], most int) {
	p := n.planned.Get()
	return p.stream(f, set, nil)
}

// Choices narrows the large set from which an action picks. With anyOne, it gives a single
// element if all would give the same steps.
func (n Narrowing) Choices(f *Frame, set value.Value, anyOne bool) iter.Seq[value.Value] {
	elems, most := n.stream(f, set)
	if most <= 1 || !shortcuts.On() {
		return elems
	}
	s, narrowed := n.sieve.Get(), elems
	anyOne = anyOne && s.alike && len(f.w.Asked.Bind) == 0 && (!s.named || len(f.w.Asked.Args) == 0)
	if f.w.Attempt(func() {
		if s.passing != nil && most >= LargeSet {
			if passing := s.passing(f, set); passing.IsValid() && passing.Len() < most {
				narrowed = passing.All()
			}
		}
		if anyOne {
			narrowed = slices.Values(firstPassing(f, narrowed, n.cell, s.passes))
		}
	}) {
		return narrowed
	}
	return elems
}

func firstPassing(f *Frame, elems iter.Seq[value.Value], cell int, passes TestFn) []value.Value {
	for e := range elems {
		f.w.Spend(1)
		if f.Cells[cell] = e; passes(f) {
			return []value.Value{e}
		}
	}
	return nil
}

// stream adds the plan's own tests to those that are known already.
func (p *plan) stream(f *Frame, set value.Value, tests []value.Test) (elems iter.Seq[value.Value], most int) {
	const few = 8
	var picked []value.Value
	var done bool
	f.w.Attempt(func() {
		if picked, done = p.pick(f, set, nil); !done {
			tests = slices.Concat(tests, p.tests(f))
		}
	})
	if !done && (p.clues != nil || p.keeps != 0) {
		tests, picked, done = p.followClues(f, set, tests)
	}
	if done {
		return slices.Values(picked), len(picked)
	}
	if elems, most = set.Narrowed(tests...); most <= few || p.arms == nil || !shortcuts.On() {
		return elems, most
	}
	var streams []iter.Seq[value.Value]
	total := 0
	for _, arm := range p.arms.Get() {
		stream, count := arm.stream(f, set, tests)
		if total += count; total >= most {
			return elems, most
		} else if count > 0 {
			streams = append(streams, stream)
		}
	}
	switch {
	case len(streams) == 1:
		return streams[0], total
	case total > most/few:
		return elems, most
	}
	for _, stream := range streams {
		picked = slices.AppendSeq(picked, stream)
	}
	return value.Set(picked...).All(), total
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
var counting = func() []value.Value {
	numbers := make([]value.Value, 1024)
	for i := range numbers {
		numbers[i] = value.Int(i)
	}
	return numbers
}()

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
			case from >= 0 && to < limits.SetSize:
				return value.Range(from, to), nil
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
