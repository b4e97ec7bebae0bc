package action

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// assign gives a variable a value, unless the log rules it out, and runs k.
func assign(w *Worker, f *expr.Frame, variable int, v value.Value, k actFn) bool {
	if q := w.Query; q != nil && q.Logs != nil && !q.Fits(variable, v) {
		return true
	}
	next := w.Next
	next[variable] = v
	w.Restamp()
	more := k(w, f)
	next[variable] = value.Value{}
	w.Restamp()
	return more
}

func (a compiler) assignment(n *ir.Node, variable int, k actFn) actFn {
	compare, source := a.guard(n, k), n.Kids[1]
	op := n.Op
	if op == ir.Equal && source.IsNative("RandomElement") && a.program.validating {
		op, source = ir.In, source.Kids[0] // the program made the draw
	}
	record := func(*expr.Frame) {}
	tracks := a.Purpose == expr.Tracking && variable < len(a.Program.Vars)
	if tracks && op == ir.Equal {
		record = a.Written(variable, source)
	} else if tracks {
		record = func(f *expr.Frame) { f.Worker().Footprint.Write(variable) }
	}
	if op == ir.Equal {
		e := a.Solid(source)
		return func(w *Worker, f *expr.Frame) bool {
			if tracks {
				record(f)
			}
			if w.Next[variable].IsValid() {
				return compare(w, f)
			}
			return assign(w, f, variable, e(f), k)
		}
	}
	set := a.Eval(source)
	return func(w *Worker, f *expr.Frame) bool {
		if record(f); w.Next[variable].IsValid() {
			return compare(w, f)
		}
		s := set(f)
		if w.At = source; op == ir.Subset {
			s = sets.Powerset(s)
		}
		options := w.options(variable, sets.Check(s))
		if len(options) == 0 && w.Watcher != nil {
			return w.Watcher.NoValue(n, variable, s)
		}
		w.Spend(len(options))
		for _, v := range options {
			if !assign(w, f, variable, v, k) {
				return false
			}
		}
		return true
	}
}

// options returns the members of set that a variable might take. If the event
// gives the value, the set is not listed.
func (w *Worker) options(variable int, set value.Value) []value.Value {
	q := w.Query
	if q == nil {
		return sets.List(set).Elems()
	}
	if sets.Size(set) > expr.LargeSet && q.Gives(variable) {
		if found := q.Members(variable, set); len(found) > 0 || !q.Lenient || sets.Size(set) > limits.SetSize {
			return found
		}
	}
	return q.Choices(w.Program.Vars[variable]+"'", set, value.Value{})
}

// unchanged compiles UNCHANGED e, which is part of n, as assignments.
func (a compiler) unchanged(n, e *ir.Node, k actFn) actFn {
	vars, ok := e.Variables()
	if !ok {
		return a.unchangedParts(n, e, k)
	}
	slices.Sort(vars)
	for group := range slices.Chunk(slices.Compact(vars), 64) {
		k = a.keep(n, group, k)
	}
	return k
}

func (a compiler) unchangedParts(n, e *ir.Node, k actFn) actFn {
	switch {
	case e.Op == ir.Tuple:
		for _, kid := range slices.Backward(e.Kids) {
			k = a.unchanged(n, kid, k)
		}
		return k
	case e.Core().Op == ir.Hidden:
		primed := &ir.Node{Op: ir.Prime, Kids: []*ir.Node{e}, Src: n.Src, Facts: n.Facts}
		same := &ir.Node{Op: ir.Equal, Kids: []*ir.Node{primed, e}, Src: n.Src, Facts: n.Facts}
		return a.assignment(same, e.Core().Index, k)
	case e.Core().Op == ir.Tuple && e.Op == ir.Call:
		open, body := a.Opener(e), a.in(e.Func).unchanged(n, e.Inner(), func(w *Worker, f *expr.Frame) bool {
			return k(w, f.Caller)
		})
		return func(w *Worker, f *expr.Frame) bool {
			more := body(w, open(f))
			w.Leave()
			return more
		}
	}
	return a.guard(&ir.Node{Op: ir.Unchanged, Kids: []*ir.Node{e}, Src: n.Src, Facts: n.Facts}, k)
}

func (a compiler) keep(n *ir.Node, vars []int, k actFn) actFn {
	return func(w *Worker, f *expr.Frame) bool {
		now, next, q := w.Now, w.Next, w.Query
		var set uint64
		for bit, i := range vars {
			switch {
			case !now[i].IsValid(): // in the middle of a composition
				n.Fail("%s is read before it has a value", w.Program.Vars[i])
			case !next[i].IsValid():
				set |= 1 << bit
				if q != nil && q.Logs != nil && !q.Fits(i, now[i]) {
					return true
				}
			case !next[i].Equal(now[i]):
				return w.Watcher == nil || w.Watcher.Changes(n, i)
			}
		}
		for bit, i := range vars {
			if set&(1<<bit) != 0 {
				next[i] = now[i]
			}
		}
		w.Restamp()
		more := k(w, f)
		for bit, i := range vars {
			if set&(1<<bit) != 0 {
				next[i] = value.Value{}
			}
		}
		w.Restamp()
		return more
	}
}
