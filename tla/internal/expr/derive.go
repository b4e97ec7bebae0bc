package expr

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A line of a trace is known by the identity of its record. A spec may write those records
// itself, or make others from them by any means. To find which line a made record stands
// for, the constant that holds it is evaluated again, noting the lines that each record reads.

// eachConstant visits the constants that have been evaluated, and their parts if visit says so.
func eachConstant(funcs []*ir.Func, visit func(*ir.Func, *ir.Node, value.Value) bool) {
	for _, fn := range funcs {
		fn.Body.Walk(func(n *ir.Node) bool {
			v := n.Fold().Load()
			return v == nil || !n.IsConstant() || visit(fn, n, *v)
		})
	}
}

// PlaceWritten takes each record of a tuple that the spec writes out for a line of a trace.
func (p *Program) PlaceWritten(funcs []*ir.Func) {
	isEvent := func(v value.Value) bool {
		isText := func(part value.Value) bool { return part.Kind() == value.KindString }
		return isRecord(v) && (!v.IsSequence() || slices.ContainsFunc(v.Elems(), isText))
	}
	eachConstant(funcs, func(_ *ir.Func, n *ir.Node, v value.Value) bool {
		if n.Op != ir.Tuple || len(n.Kids) < 2 || !isEvent(v.Get(value.Int(1))) {
			return true
		}
		for i, kid := range n.Kids {
			p.World.PlaceWritten(v.Get(value.Int(i+1)), kid.Span().LinePos())
		}
		return false
	})
}

// PlaceDerived, when first called, gives a line to each record in a constant sequence that was made from one.
func (w *Worker) PlaceDerived(funcs []*ir.Func) {
	w.Program.deriving.Do(func() {
		w.Begin(nil, nil)
		w.Quiet, w.derivation = true, &derivation{
			lines: map[value.Value]diag.Pos{}, constants: map[*atomic.Pointer[value.Value]]value.Value{},
		}
		defer func() { w.derivation = nil }()
		eachConstant(funcs, func(fn *ir.Func, n *ir.Node, v value.Value) bool {
			if !w.hasUnplaced(v) {
				return false
			}
			w.derivation.depth = 0
			if again := w.RootScope(fn).evaluate(Deriving, n); again.IsValid() && again.Equal(v) {
				w.eachUnplaced(v, again, deepestLine, func(record, twin value.Value) {
					w.Program.World.Place(record, w.lineOf(twin))
				})
			}
			return false
		})
	})
}

// deepestLine is how deep in a constant a line may lie, as in Runs[r].threads[t][i].
const deepestLine = 4

// eachUnplaced visits the records that lie in sequences in v and have no line, each with
// its like in the equal value twin.
func (w *Worker) eachUnplaced(v, twin value.Value, depth int, visit func(record, twin value.Value)) {
	if v.Kind() != value.KindFunction || depth == 0 || w.Program.World.LineOf(v).Line > 0 {
		return
	}
	for _, key := range v.Keys() {
		part := v.Get(key)
		if v.IsSequence() && isRecord(part) && w.Program.World.LineOf(part).Line == 0 {
			visit(part, twin.Get(key))
		}
		w.eachUnplaced(part, twin.Get(key), depth-1, visit)
	}
}

func (w *Worker) hasUnplaced(v value.Value) (found bool) {
	w.eachUnplaced(v, v, deepestLine, func(_, _ value.Value) { found = true })
	return found
}

// isRecord reports whether v could be one line, and is no list of them.
func isRecord(v value.Value) bool {
	return v.Kind() == value.KindFunction && v.Len() > 0 &&
		(!v.IsSequence() || v.Get(value.Int(1)).Kind() != value.KindFunction)
}

type derivation struct {
	lines     map[value.Value]diag.Pos
	constants map[*atomic.Pointer[value.Value]]value.Value
	reads     []lineRead // of all the records that are being made
	first     int        // of those of the innermost
	latest    diag.Pos
	depth     int // of the expressions under way, which take more stack than usual
}

type lineRead struct {
	at    diag.Pos
	count int
}

// mostSources is how many lines a record may read and still stand for one, such as
// a call, its return and the line before.
const mostSources = 3

func (d *derivation) read(at diag.Pos) {
	own := d.reads[d.first:]
	if i := slices.IndexFunc(own, func(r lineRead) bool { return r.at == at }); i >= 0 {
		own[i].count++
	} else if len(own) <= mostSources {
		d.reads = append(d.reads, lineRead{at, 1})
	}
	d.latest = at
}

// source returns the line that the innermost record read most. If it read none, its
// fields were worked out just before.
func (d *derivation) source() diag.Pos {
	own := d.reads[d.first:]
	switch {
	case len(own) == 0:
		return d.latest
	case len(own) > mostSources:
		return diag.Pos{}
	}
	return slices.MaxFunc(own, func(a, b lineRead) int { return cmp.Or(a.count-b.count, a.at.Line-b.at.Line) }).at
}

func (w *Worker) lineOf(v value.Value) diag.Pos {
	return cmp.Or(w.derivation.lines[v], w.Program.World.LineOf(v))
}

// noteValue is given what an expression yields, and whether it made that. If it has kept
// its reads apart, those around it begin at outer, which is otherwise negative.
func (w *Worker) noteValue(v value.Value, isMade bool, outer int) {
	d, at := w.derivation, diag.Pos{}
	if v.Kind() == value.KindFunction {
		if at = w.lineOf(v); at.Line == 0 && isMade && isRecord(v) {
			at = d.source()
			d.lines[v] = at
		}
	}
	if outer >= 0 {
		d.reads, d.first = d.reads[:d.first], outer
	}
	if at.Line > 0 {
		d.read(at)
	}
}

// derived compiles n to note the lines that it reads, and the line of a record that it makes.
func (u Unit) derived(n *ir.Node) EvalFn {
	evaluate := u.unfolded(n)
	makes := n.Op == ir.Record || n.Op == ir.Tuple || n.Op == ir.Except || n.Op == ir.Function || n.IsNative("@@")
	// What a list reads, if it is evaluated only now, is not read by the record around it.
	isApart := makes || n.IsNative("Append") || n.IsNative(`\o`)
	noting := func(f *Frame) value.Value {
		d, outer := f.w.derivation, -1
		if isApart {
			outer, d.first = d.first, len(d.reads)
		}
		if d.depth++; d.depth > limits.Stack/4 {
			n.Fail("the constant nests too deeply to be made again")
		}
		v := evaluate(f)
		d.depth--
		f.w.noteValue(v, makes, outer)
		return v
	}
	if !n.IsConstant() {
		return noting
	}
	return func(f *Frame) value.Value {
		d, v := f.w.derivation, n.Fold().Load()
		if again, ok := d.constants[n.Fold()]; ok {
			return again
		}
		if v == nil || v.Kind() == value.KindSet || f.w.hasUnplaced(*v) {
			first, latest := d.first, d.latest // a constant is the same for every line
			d.first, d.latest = len(d.reads), diag.Pos{}
			v = new(noting(f))
			d.reads, d.first, d.latest = d.reads[:d.first], first, latest
		}
		d.constants[n.Fold()] = *v
		return *v
	}
}
