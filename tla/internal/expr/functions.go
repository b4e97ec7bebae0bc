package expr

import (
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

func domainOf(function value.Value) value.Value {
	if e := asEndless(function); e != nil {
		return e.domain
	}
	return function.Domain()
}

func (u Unit) function(n *ir.Node) EvalFn {
	set, element, slot := u.Eval(n.Kids[0]), u.Solid(n.Kids[1]), n.Slots[0]
	unlisted := Later(u.Program, func() unlistedFn { return u.unlisted(n) })
	large := u.largeMapping(n, element)
	return func(f *Frame) value.Value {
		domain := set(f)
		if f.w.At = n; domain.Kind() != value.KindSet && sets.Size(domain) > limits.SetSize {
			at, text := unlisted.Get()(f)
			return value.ByRule(&endless{domain, text, at, value.Tuple()})
		}
		if domain = sets.List(domain); u.IsTracked(domain) {
			if function := large(f, domain); function.IsValid() {
				return function
			}
		}
		f.w.Spend(domain.Len())
		var room [16]value.Value
		values := room[:0]
		for _, f.Cells[slot.Cell] = range domain.Elems() {
			values = append(values, element(f))
		}
		return value.Function(domain, values...)
	}
}

// lookUp compiles the Index n, given its function.
func (u Unit) lookUp(n *ir.Node, function EvalFn) EvalFn {
	if key := n.Kids[1].Value; n.Index > 0 {
		return func(f *Frame) value.Value {
			tuple := function(f)
			if !tuple.IsSequence() || tuple.Len() != n.Index {
				n.Fail("%s is bound as part of a tuple of %d, and %s is none",
					n.Span().Text(), n.Index, tuple.Brief(120))
			}
			return tuple.Get(key)
		}
	} else if n.Kids[1].Op == ir.Const {
		return func(f *Frame) value.Value {
			g := function(f)
			if v := g.Get(key); v.IsValid() {
				return v
			}
			return f.w.outside(n, g, key)
		}
	}
	key := u.Solid(n.Kids[1])
	return func(f *Frame) value.Value {
		g, k := function(f), key(f)
		v := g.Get(k)
		if !v.IsValid() {
			return f.w.outside(n, g, k)
		}
		return v
	}
}

// outside applies a function to a key that it does not list.
func (w *Worker) outside(n *ir.Node, function, key value.Value) value.Value {
	e := asEndless(function)
	switch {
	case e != nil && e.domain.Has(key):
		return e.at(key)
	case e == nil && function.Kind() != value.KindFunction:
		n.Fail("%s is applied to %s, but it is no function: %s",
			n.Kids[0].Span().Text(), key.Brief(80), function.Brief(200))
	}
	if line := w.Program.World.LineOf(function); line.Line > 0 {
		n.Fail("%s is not in the domain of %s, which is %s (while reading %s)",
			key.Brief(80), n.Kids[0].Span().Text(), function.Domain().Brief(200), line)
	}
	notInDomain(n, key, domainOf(function))
	return value.Value{}
}

func notInDomain(n *ir.Node, key, domain value.Value) {
	n.Fail("%s is not in the domain of %s, which is %s%s",
		key.Brief(80), n.Kids[0].Span().Text(), domain.Brief(200), keyFix(n, key, domain))
}

func (u Unit) except(n *ir.Node) EvalFn {
	last := len(n.Kids) - 1
	function, keys, replacement, at := u.Eval(n.Kids[0]), u.each(n.Kids[1:last], u.Solid), u.Solid(n.Kids[last]),
		n.Slots[0].Cell
	var put func(f *Frame, g value.Value, depth int) value.Value
	put = func(f *Frame, g value.Value, depth int) value.Value {
		if depth == len(keys) {
			f.Cells[at] = g
			return replacement(f)
		}
		key := keys[depth](f)
		old := g.Get(key)
		if old.IsValid() {
			return g.Put(key, put(f, old, depth+1))
		}
		if e := asEndless(g); e != nil && e.domain.Has(key) {
			return e.put(key, put(f, e.at(key), depth+1))
		} else if e == nil && g.Kind() != value.KindFunction {
			n.Fail("EXCEPT needs a function, not %s", g.Brief(120))
		}
		return g // as TLA+ defines it, for a key outside the domain
	}
	return func(f *Frame) value.Value { return put(f, function(f), 0) }
}
