package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// assigned returns the variable that e would be assigned through.
func (a actor) assigned(e *ir.Node) (int, bool) {
	if e = e.Core(); !a.initial {
		if e.Op != ir.Prime {
			return 0, false
		}
		e = e.Kids[0].Core()
	}
	return e.Index, e.Op == ir.Var
}

// assign gives a variable a value, unless the log rules it out, and runs k.
func assign(f *frame, variable int, v value.Value, k actFn) bool {
	w := f.w
	if q := w.query; q != nil && q.Logs != nil && !q.Fits(variable, v) {
		return true
	}
	next := w.next
	next[variable] = v
	w.restamp()
	more := k(f)
	next[variable] = value.Value{}
	w.restamp()
	return more
}

func (w *worker) restamp() {
	if w.stamp = w.newStamp(); w.initing {
		w.nowStamp = w.stamp
	}
}

// logged returns the next value of a variable, if the event determines it.
func (w *worker) logged(variable int) value.Value {
	if w.asked == nil {
		return value.Value{}
	}
	return w.asked.Logged(variable)
}

func (a actor) assignment(n *ir.Node, variable int, k actFn) actFn {
	compare, source := a.guard(n, k), n.Kids[1]
	op := n.Op
	if op == ir.Equal && isNative(source, "RandomElement") && a.m.setup.Purpose == machine.Validating {
		op, source = ir.In, source.Kids[0] // the program made the draw
	}
	record := func(*frame) {}
	if a.purpose == tracking && op == ir.Equal {
		record = a.written(variable, source)
	} else if a.purpose == tracking {
		record = func(f *frame) { f.w.footprint.Write(variable) }
	}
	if op == ir.Equal {
		e := a.solid(source)
		return func(f *frame) bool {
			if a.purpose == tracking {
				record(f)
			}
			if f.w.next[variable].IsValid() {
				return compare(f)
			}
			return assign(f, variable, e(f), k)
		}
	}
	set := a.eval(source)
	return func(f *frame) bool {
		if record(f); f.w.next[variable].IsValid() {
			return compare(f)
		}
		w, s := f.w, set(f)
		if w.at = source; op == ir.Subset {
			s = sets.Powerset(s)
		}
		options := w.options(variable, sets.Check(s))
		if len(options) == 0 && a.explaining {
			return w.explainNoValue(n, variable, s)
		}
		w.spend(len(options))
		for _, v := range options {
			if !assign(f, variable, v, k) {
				return false
			}
		}
		return true
	}
}

// options returns the members of set that a variable might take. If the event
// gives the value, the set is not listed.
func (w *worker) options(variable int, set value.Value) []value.Value {
	q := w.query
	if q == nil {
		return sets.List(set).Elems()
	}
	if sets.Size(set) > largeSet {
		if logged := q.Logged(variable); logged.IsValid() {
			if u := q.Logs[variable].Updates; len(u) == 1 && u[0].Op == "Update" && len(u[0].Path) == 0 {
				logged = u[0].Args[0] // the set knows best how to read plain JSON
			}
			if found := q.Matcher.Members(logged, set, nil); len(found) > 0 || sets.Size(set) > limits.SetSize {
				return found
			}
		}
	}
	return q.Choices(w.m.info.Vars[variable]+"'", set, value.Value{})
}

// unchanged compiles UNCHANGED e, which is part of n, as assignments.
func (a actor) unchanged(n, e *ir.Node, k actFn) actFn {
	vars, ok := variablesOf(e)
	if !ok {
		return a.unchangedParts(n, e, k)
	}
	slices.Sort(vars)
	for group := range slices.Chunk(slices.Compact(vars), 64) {
		k = a.keep(n, group, k)
	}
	return k
}

func (a actor) unchangedParts(n, e *ir.Node, k actFn) actFn {
	switch {
	case e.Op == ir.Tuple:
		for _, kid := range slices.Backward(e.Kids) {
			k = a.unchanged(n, kid, k)
		}
		return k
	case e.Core().Op == ir.Tuple && e.Op == ir.Call:
		open, body := a.opener(e), a.in(e.Func).unchanged(n, e.Inner(), func(f *frame) bool { return k(f.caller) })
		return func(f *frame) bool {
			more := body(open(f))
			f.w.leave()
			return more
		}
	}
	return a.guard(&ir.Node{Op: ir.Unchanged, Kids: []*ir.Node{e}, Src: n.Src, Facts: n.Facts}, k)
}

func (a actor) keep(n *ir.Node, vars []int, k actFn) actFn {
	return func(f *frame) bool {
		w := f.w
		now, next, q := w.now, w.next, w.query
		var set uint64
		for bit, i := range vars {
			switch {
			case !next[i].IsValid():
				set |= 1 << bit
				if q != nil && q.Logs != nil && !q.Fits(i, now[i]) {
					return true
				}
			case !next[i].Equal(now[i]):
				return !a.explaining || w.explainChanged(n, i)
			}
		}
		for bit, i := range vars {
			if set&(1<<bit) != 0 {
				next[i] = now[i]
			}
		}
		w.restamp()
		more := k(f)
		for bit, i := range vars {
			if set&(1<<bit) != 0 {
				next[i] = value.Value{}
			}
		}
		w.restamp()
		return more
	}
}
