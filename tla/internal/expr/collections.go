package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Elements compiles a set to be looped over.
func (u Unit) Elements(set *ir.Node) func(*Frame) []value.Value {
	ranging := u.ranging(set)
	return func(f *Frame) []value.Value { return elementsOf(ranging(f)) }
}

func elementsOf(set value.Value, elems []value.Value) []value.Value {
	if set.IsValid() {
		return set.Elems()
	}
	return elems
}

func (u Unit) literal(n *ir.Node) EvalFn {
	kids, op := u.each(n.Kids, u.Solid), n.Op
	var shape value.Shape
	if op == ir.Record {
		shape = value.ShapeOf(n.Value.Elems()...)
	}
	return func(f *Frame) value.Value {
		var room [10]value.Value
		values := room[:0]
		for _, kid := range kids {
			values = append(values, kid(f))
		}
		switch op {
		case ir.Set:
			return value.Set(values...)
		case ir.Tuple:
			return value.Tuple(values...)
		}
		return shape.New(values...)
	}
}

func (u Unit) comprehension(n *ir.Node) EvalFn {
	switch n.Op {
	case ir.Choose:
		return u.choose(n)
	case ir.Filter:
		return u.filter(n)
	case ir.Function:
		return u.function(n)
	}
	return u.image(n)
}

// manyElements is how many a set given by a rule may have, and still be listed for one use.
const manyElements = 1 << 14

func isLarge(set value.Value) bool {
	return set.Kind() != value.KindSet && sets.Size(set) > manyElements
}

// search reports whether holds gives wanted for some element of a set that need
// not be listed. The first such element is left in the cell.
func search(f *Frame, set value.Value, order sets.Order, cell int, holds TestFn, wanted bool) bool {
	for f.Cells[cell] = range sets.All(set, order) {
		if f.w.Spend(4); holds(f) == wanted {
			return true
		}
	}
	return false
}

func (u Unit) choose(n *ir.Node) EvalFn {
	set, holds, cell := u.Eval(n.Kids[0]), u.Test(n.Kids[1]), n.Slots[0].Cell
	narrow := u.Narrowing(n, nil)
	extreme := Later(u.Program, func() func(*Frame, value.Value) value.Value { return u.extremeOf(n) })
	return func(f *Frame) value.Value {
		s := set(f)
		candidates := s
		if u.IsTracked(s) {
			if e := extreme.Get()(f, s); e.IsValid() {
				return e
			}
			if elems, most := narrow.stream(f, s); most < s.Len()/2 {
				candidates = value.Set(slices.Collect(elems)...)
			}
		}
		if f.w.At = n; !isLarge(s) {
			for _, f.Cells[cell] = range f.w.InOrder(candidates) {
				if holds(f) {
					return f.Cells[cell]
				}
			}
		} else if search(f, s, f.w.InOrder, cell, holds, true) {
			return f.Cells[cell]
		}
		n.Fail("CHOOSE finds no such element in %s", s.Brief(120))
		return value.Value{}
	}
}

func (u Unit) filter(n *ir.Node) EvalFn {
	set, holds, narrow, slot := u.Eval(n.Kids[0]), u.loopTest(n.Kids[1]), u.Narrowing(n, nil), n.Slots[0]
	large := u.largeFilter(n, narrow, holds)
	list := func(f *Frame, s value.Value) value.Value {
		if s = sets.List(s); u.IsTracked(s) {
			return large(f, s)
		}
		var room [16]value.Value
		kept, elems := room[:0], narrow.List(f, s, nil)
		f.w.Spend(len(elems))
		for _, e := range elems {
			if f.Cells[slot.Cell] = e; holds(f) {
				kept = append(kept, e)
			}
		}
		return value.Set(kept...)
	}
	unlisted := Later(u.Program, func() unlistedFn { return u.unlisted(n) })
	isUnion := n.Kids[0].Core().Op == ir.BigUnion
	// 1..Len(log) is listed at any length, so that the result can be mended from step to step.
	followsLog := n.Kids[0].Core().IsNative("..") && !n.Kids[0].IsConstant()
	return func(f *Frame) (listed value.Value) {
		s := set(f)
		if f.w.At = n; s.Kind() == value.KindSet && !isUnion {
			return list(f, s)
		}
		isListable := !isLarge(s) || followsLog && sets.Size(s) < limits.SetSize
		// TLC does not list a filter of such a set, so it may hold members that the test fails on.
		if isListable && f.w.try(func() { listed = list(f, s) }) == nil {
			return listed
		}
		keep, text := unlisted.Get()(f)
		return sets.Where(s, text, func(v value.Value) bool { return keep(v).Bool() })
	}
}

func (u Unit) image(n *ir.Node) EvalFn {
	last := len(n.Kids) - 1
	element := u.memoized(n.Kids[last], u.Solid(n.Kids[last]))
	collect := func(f *Frame, into []value.Value) []value.Value { return append(into, element(f)) }
	var over func(f *Frame, elems, into []value.Value) []value.Value
	for i, slot := range slices.Backward(n.Slots) {
		inner := collect
		over = func(f *Frame, elems, into []value.Value) []value.Value {
			f.w.Spend(len(elems))
			for _, f.Cells[slot.Cell] = range elems {
				into = inner(f, into)
			}
			f.w.At = n
			sets.Bounded(len(into) / 4) // many may be equal
			return into
		}
		if i > 0 {
			elements, over := u.Elements(n.Kids[i]), over
			collect = func(f *Frame, into []value.Value) []value.Value { return over(f, elements(f), into) }
		}
	}
	ranging, large := u.ranging(n.Kids[0]), u.largeMapping(n, element)
	return func(f *Frame) value.Value {
		set, elems := ranging(f)
		if u.IsTracked(set) {
			if image := large(f, set); image.IsValid() {
				return image
			}
		}
		w := f.w
		scratch := w.scratch
		w.scratch = nil // a comprehension inside this one makes its own
		all := over(f, elementsOf(set, elems), scratch[:0])
		w.scratch = all
		return value.Set(all...)
	}
}

func (u Unit) setOperator(n *ir.Node) EvalFn {
	if n.Op == ir.Union && n.Kids[1].Op == ir.Set && len(n.Kids[1].Kids) == 1 {
		set, element := u.Eval(n.Kids[0]), u.Solid(n.Kids[1].Kids[0])
		return func(f *Frame) value.Value {
			s, e := set(f), element(f)
			if f.w.At = n; s.Kind() == value.KindSet {
				return s.With(e)
			}
			return sets.Union(s, value.Set(e))
		}
	}
	if n.Op == ir.BigUnion && (n.Kids[0].Op == ir.Set || n.Kids[0].Op == ir.Map && len(n.Kids[0].Slots) == 1) {
		return u.unionOf(n, n.Kids[0])
	}
	kids := u.each(n.Kids, u.Eval)
	if op := binarySetOperators[n.Op]; op != nil {
		following := u.following(n, n.Op)
		return func(f *Frame) value.Value {
			a, b := kids[0](f), kids[1](f)
			if f.w.At = n; u.IsTracked(a) && u.IsTracked(b) && n.Op != ir.FunctionSet {
				return following(f, a, b)
			}
			return op(a, b)
		}
	}
	if op := unarySetOperators[n.Op]; op != nil {
		return func(f *Frame) value.Value {
			a := kids[0](f)
			f.w.At = n
			return op(a)
		}
	}
	keys := value.Range(1, len(kids)).Elems()
	if n.Op == ir.RecordSet {
		keys = n.Value.Elems()
	}
	domain := value.Set(keys...)
	return func(f *Frame) value.Value {
		each := make([]value.Value, len(kids))
		for i, kid := range kids {
			each[slices.IndexFunc(domain.Elems(), keys[i].Equal)] = kid(f)
		}
		f.w.At = n
		return sets.Records(domain, each)
	}
}

var (
	binarySetOperators = map[ir.Op]func(a, b value.Value) value.Value{
		ir.Union: sets.Union, ir.Intersect: sets.Intersect, ir.Minus: sets.Minus, ir.FunctionSet: sets.Functions,
	}
	unarySetOperators = map[ir.Op]func(value.Value) value.Value{
		ir.Powerset: sets.Powerset, ir.Domain: domainOf,
		ir.BigUnion: func(all value.Value) value.Value { return sets.UnionOf(sets.List(all).Elems()) },
	}
)

// unionOf compiles UNION {...} without listing the sets that it joins.
func (u Unit) unionOf(n, all *ir.Node) EvalFn {
	if all.Op == ir.Set {
		parts := u.each(all.Kids, u.Eval)
		return func(f *Frame) value.Value {
			values := make([]value.Value, len(parts))
			for i, part := range parts {
				values[i] = part(f)
			}
			f.w.At = n
			return sets.UnionOf(values)
		}
	}
	elements, part, cell := u.Elements(all.Kids[0]), u.Eval(all.Kids[1]), all.Slots[0].Cell
	return func(f *Frame) value.Value {
		var room [8]value.Value
		values, elems := room[:0], elements(f)
		f.w.Spend(len(elems))
		for _, f.Cells[cell] = range elems {
			values = append(values, part(f))
		}
		f.w.At = n
		return sets.UnionOf(values)
	}
}
