package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// counting is 0, 1, 2, ..., of which most intervals are a slice.
var counting = value.Range(0, 4095).Elems()

func countFrom(lo, hi int) ([]value.Value, bool) {
	if hi < lo {
		return nil, true
	}
	if lo < 0 || hi >= len(counting) {
		return nil, false
	}
	return counting[lo : hi+1], true
}

// elements compiles a set to be looped over.
func (u unit) elements(set *ir.Node) func(*frame) []value.Value {
	switch {
	case set.IsConstant():
	case isNative(set, ".."):
		lo, hi := u.eval(set.Kids[0]), u.eval(set.Kids[1])
		return func(f *frame) []value.Value {
			a, b := lo(f), hi(f)
			if from, ok := a.SmallInt(); ok {
				if to, ok := b.SmallInt(); ok {
					if elems, ok := countFrom(from, to); ok {
						return elems
					}
				}
			}
			f.w.at = set
			return sets.List(sets.Interval(a, b)).Elems()
		}
	case set.Op == ir.Domain:
		function := u.eval(set.Kids[0])
		return func(f *frame) []value.Value {
			g := function(f)
			if f.w.at = set; g.IsSequence() && g.Len() < len(counting) {
				return counting[1 : g.Len()+1]
			}
			return sets.List(domainOf(g)).Elems()
		}
	}
	fn := u.eval(set)
	return func(f *frame) []value.Value {
		s := fn(f)
		f.w.at = set
		return sets.List(s).Elems()
	}
}

func (u unit) literal(n *ir.Node) evalFn {
	kids, op := u.each(n.Kids, u.solid), n.Op
	var shape value.Shape
	if op == ir.Record {
		shape = value.ShapeOf(n.Value.Elems()...)
	}
	return func(f *frame) value.Value {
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

func (u unit) comprehension(n *ir.Node) evalFn {
	switch n.Op {
	case ir.Choose:
		set, holds, cell := u.eval(n.Kids[0]), u.test(n.Kids[1]), n.Slots[0].Cell
		return func(f *frame) value.Value {
			s := set(f)
			f.w.at = n
			for _, f.cells[cell] = range f.w.InOrder(s) {
				if holds(f) {
					return f.cells[cell]
				}
			}
			n.Fail("CHOOSE finds no such element in %s", s.Brief(120))
			return value.Value{}
		}
	case ir.Filter:
		return u.filter(n)
	case ir.Function:
		return u.function(n)
	}
	return u.image(n)
}

func (u unit) filter(n *ir.Node) evalFn {
	const mostEager = 1 << 14
	set, holds, narrow, slot := u.eval(n.Kids[0]), u.loopTest(n.Kids[1]), u.narrower(n), n.Slots[0]
	return func(f *frame) value.Value {
		s := set(f)
		if f.w.at = n; s.Kind() != value.KindSet && sets.Size(s) > mostEager {
			keep := detach(f, slot, func(f *frame) value.Value { return value.Bool(holds(f)) })
			return sets.Where(s, n.Span().Text(), func(v value.Value) bool { return keep(v).Bool() })
		}
		var room [16]value.Value
		kept, elems := room[:0], narrow(f, sets.List(s), nil)
		f.w.spend(len(elems))
		for _, e := range elems {
			if f.cells[slot.Cell] = e; holds(f) {
				kept = append(kept, e)
			}
		}
		return value.Set(kept...)
	}
}

func (u unit) image(n *ir.Node) evalFn {
	last := len(n.Kids) - 1
	element := u.memoized(n.Kids[last], u.solid(n.Kids[last]))
	collect := func(f *frame, into []value.Value) []value.Value { return append(into, element(f)) }
	for i, slot := range slices.Backward(n.Slots) {
		elements, inner := u.elements(n.Kids[i]), collect
		collect = func(f *frame, into []value.Value) []value.Value {
			elems := elements(f)
			f.w.spend(len(elems))
			for _, f.cells[slot.Cell] = range elems {
				into = inner(f, into)
			}
			f.w.at = n
			sets.Bounded(len(into) / 4) // many may be equal
			return into
		}
	}
	return func(f *frame) value.Value {
		w := f.w
		scratch := w.scratch
		w.scratch = nil // a comprehension inside this one makes its own
		all := collect(f, scratch[:0])
		w.scratch = all
		return value.Set(all...)
	}
}

// endless is a function over an infinite set. It passes for a rule, since only
// a rule can be a value without being listed.
type endless struct {
	domain value.Value
	text   string
	at     func(value.Value) value.Value
}

func (e *endless) String() string { return e.text }

func (e *endless) List() (value.Value, bool) { return value.Value{}, false }

func (e *endless) Has(value.Value) bool {
	sets.Failf("expected a set, found the function %s", e.text)
	return false
}

func asEndless(v value.Value) *endless {
	if v.Kind() != value.KindRule {
		return nil
	}
	e, _ := v.Rule().(*endless)
	return e
}

func domainOf(function value.Value) value.Value {
	if e := asEndless(function); e != nil {
		return e.domain
	}
	return function.Domain()
}

func (u unit) function(n *ir.Node) evalFn {
	set, element, slot := u.eval(n.Kids[0]), u.solid(n.Kids[1]), n.Slots[0]
	return func(f *frame) value.Value {
		domain := set(f)
		if f.w.at = n; domain.Kind() != value.KindSet && sets.Size(domain) > limits.SetSize {
			return value.ByRule(&endless{domain, n.Span().Text(), detach(f, slot, element)})
		}
		domain = sets.List(domain)
		f.w.spend(domain.Len())
		var room [16]value.Value
		values := room[:0]
		for _, f.cells[slot.Cell] = range domain.Elems() {
			values = append(values, element(f))
		}
		return value.Function(domain, values...)
	}
}

func (u unit) index(n *ir.Node) evalFn {
	function := u.eval(n.Kids[0])
	if key := n.Kids[1].Value; n.Kids[1].Op == ir.Const {
		return func(f *frame) value.Value {
			g := function(f)
			if v := g.Get(key); v.IsValid() {
				return v
			}
			return outside(n, g, key)
		}
	}
	key, locates := u.solid(n.Kids[1]), u.purpose == locating
	return func(f *frame) value.Value {
		g, k := function(f), key(f)
		v := g.Get(k)
		if !v.IsValid() {
			return outside(n, g, k)
		}
		if locates {
			f.w.locate(v, k)
		}
		return v
	}
}

// outside applies a function to a key that it does not list.
func outside(n *ir.Node, function, key value.Value) value.Value {
	e := asEndless(function)
	switch {
	case e != nil && e.domain.Has(key):
		return sets.Solid(e.at(key))
	case e == nil && function.Kind() != value.KindFunction:
		n.Fail("%s is applied to %s, but it is no function: %s", n.Kids[0].Span().Text(), key.Brief(80), function.Brief(200))
	}
	n.Fail("%s is not in the domain of %s, which is %s", key.Brief(80), n.Kids[0].Span().Text(), domainOf(function).Brief(200))
	return value.Value{}
}

func (u unit) except(n *ir.Node) evalFn {
	last := len(n.Kids) - 1
	function, keys, replacement, at := u.eval(n.Kids[0]), u.each(n.Kids[1:last], u.solid), u.solid(n.Kids[last]), n.Slots[0].Cell
	var put func(f *frame, g value.Value, depth int) value.Value
	put = func(f *frame, g value.Value, depth int) value.Value {
		if depth == len(keys) {
			f.cells[at] = g
			return replacement(f)
		}
		key := keys[depth](f)
		old := g.Get(key)
		if old.IsValid() {
			return g.Put(key, put(f, old, depth+1))
		}
		if g.Kind() != value.KindFunction {
			n.Fail("EXCEPT needs a finite function, not %s", g.Brief(120))
		}
		return g // as TLA+ defines it, for a key outside the domain
	}
	return func(f *frame) value.Value { return put(f, function(f), 0) }
}

func (u unit) setOperator(n *ir.Node) evalFn {
	if n.Op == ir.Union && n.Kids[1].Op == ir.Set && len(n.Kids[1].Kids) == 1 {
		set, element := u.eval(n.Kids[0]), u.solid(n.Kids[1].Kids[0])
		return func(f *frame) value.Value {
			s, e := set(f), element(f)
			if f.w.at = n; s.Kind() == value.KindSet {
				return s.With(e)
			}
			return sets.Union(s, value.Set(e))
		}
	}
	if n.Op == ir.BigUnion && (n.Kids[0].Op == ir.Set || n.Kids[0].Op == ir.Map && len(n.Kids[0].Slots) == 1) {
		return u.unionOf(n, n.Kids[0])
	}
	kids := u.each(n.Kids, u.eval)
	if op := binarySetOperators[n.Op]; op != nil {
		return func(f *frame) value.Value {
			a, b := kids[0](f), kids[1](f)
			f.w.at = n
			return op(a, b)
		}
	}
	if op := unarySetOperators[n.Op]; op != nil {
		return func(f *frame) value.Value {
			a := kids[0](f)
			f.w.at = n
			return op(a)
		}
	}
	keys := value.Range(1, len(kids)).Elems()
	if n.Op == ir.RecordSet {
		keys = n.Value.Elems()
	}
	domain := value.Set(keys...)
	return func(f *frame) value.Value {
		each := make([]value.Value, len(kids))
		for i, kid := range kids {
			each[slices.IndexFunc(domain.Elems(), keys[i].Equal)] = kid(f)
		}
		f.w.at = n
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
func (u unit) unionOf(n, all *ir.Node) evalFn {
	if all.Op == ir.Set {
		parts := u.each(all.Kids, u.eval)
		return func(f *frame) value.Value {
			values := make([]value.Value, len(parts))
			for i, part := range parts {
				values[i] = part(f)
			}
			f.w.at = n
			return sets.UnionOf(values)
		}
	}
	elements, part, cell := u.elements(all.Kids[0]), u.eval(all.Kids[1]), all.Slots[0].Cell
	return func(f *frame) value.Value {
		var room [8]value.Value
		values, elems := room[:0], elements(f)
		f.w.spend(len(elems))
		for _, f.cells[cell] = range elems {
			values = append(values, part(f))
		}
		f.w.at = n
		return sets.UnionOf(values)
	}
}
