package expr

import (
	"cmp"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// locating compiles n, if it takes an element of a sequence, to tell OnLine of a line of a trace file.
func (u Unit) locating(n *ir.Node) EvalFn {
	key := func(*Frame) value.Value { return value.Int(1) }
	if n.Op == ir.Index && n.Index == 0 {
		key = u.Solid(n.Kids[1])
	} else if !n.IsNative("Head") {
		return nil
	}
	sequence := u.Eval(n.Kids[0])
	whole := Later(u.Program, func() EvalFn { return u.unfolded(n) })
	rebuild := Later(u.Program, func() pointFn { return u.pointwise(n.Kids[0], n) })
	return func(f *Frame) value.Value {
		s, k := sequence(f), key(f)
		v := s.Get(k)
		if !v.IsValid() {
			return whole.Get()(f)
		}
		index, isPlace := k.SmallInt()
		if !isPlace || f.w.OnLine == nil || v.Kind() != value.KindFunction {
			return v
		}
		line := machine.Line{
			Pos:   u.Program.World.LineOf(v),
			Index: index - s.Len(),
			Last:  !s.Get(value.Int(index + 1)).IsValid(),
		}
		isList := v.IsSequence() && v.Get(value.Int(1)).Kind() == value.KindFunction
		if line.Line == 0 && !isList && n.Kids[0].IsConstant() { // making it again shows what it is made from
			line.Pos = f.w.onlyLine(func() { rebuild.Get()(f, []value.Value{k}) })
		}
		if line.Line > 0 && !f.w.OnLine(line) {
			panic(line.Errorf("the line is found"))
		}
		return v
	}
}

// onlyLine returns the line that evaluate looks up, if it looks up just one.
func (w *Worker) onlyLine(evaluate func()) (only diag.Pos) {
	outer := w.OnLine
	defer func() { w.OnLine = outer }()
	w.OnLine = func(line machine.Line) bool {
		only = cmp.Or(only, line.Pos)
		return only == line.Pos
	}
	if !w.Attempt(evaluate) {
		return diag.Pos{}
	}
	return only
}

// Locate evaluates n for the sake of OnLine, and reports whether it got to the end.
func (s Scope) Locate(n *ir.Node) bool { return s.evaluate(Locating, n).IsValid() }

// FirstLine returns the first line of a trace file that n looks up; or none.
func (s Scope) FirstLine(n *ir.Node) (first machine.Line) {
	w := s.Frame.w
	outer := w.OnLine
	w.OnLine = func(line machine.Line) bool {
		first = line
		return false
	}
	s.Locate(n)
	w.OnLine = outer
	return first
}
