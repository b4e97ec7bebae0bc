package expr

import (
	"math"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// locating compiles n, if it takes an element of a sequence or a field of a variable, to tell
// OnLine of a line of a trace.
func (u Unit) locating(n *ir.Node) EvalFn {
	key := func(*Frame) value.Value { return value.Int(1) }
	if n.Op == ir.Index && n.Index == 0 {
		key = u.Solid(n.Kids[1])
	} else if !n.IsNative("Head") {
		return nil
	}
	sequence, world := u.Eval(n.Kids[0]), u.Program.World
	whole := Later(u.Program, func() EvalFn { return u.unfolded(n) })
	return func(f *Frame) value.Value {
		s, k := sequence(f), key(f)
		v := s.Get(k)
		if !v.IsValid() {
			return whole.Get()(f)
		}
		var line machine.Line
		switch index, isPlace := k.SmallInt(); {
		case f.w.OnLine == nil || n.Level == ir.ConstantLevel && world.LinesAreWritten(): // a table, with no cursor
		case isPlace:
			line = machine.Line{
				Pos: world.LineOf(v), Index: index - s.Len(), Last: !s.Get(value.Int(index + 1)).IsValid(),
			}
		case n.Kids[0].Core().Op == ir.Var: // the spec keeps the line at hand in a variable
			line.Pos = world.LineOf(s)
			line.Index = math.MinInt32 + line.Line
		}
		if f.w.At = n; line.Line > 0 && !f.w.OnLine(line) {
			panic(line.Errorf("the line is found"))
		}
		return v
	}
}

// Locate evaluates n for the sake of OnLine, and reports whether it got to the end.
func (s Scope) Locate(n *ir.Node) bool { return s.evaluate(Locating, n).IsValid() }

// FirstLine returns the first line of a trace file that n looks up; or none.
func (s Scope) FirstLine(n *ir.Node) machine.Line {
	first, _ := s.FirstLookUp(n)
	return first
}

// FirstLookUp is FirstLine, with a bit for each variable through which the line is found.
func (s Scope) FirstLookUp(n *ir.Node) (first machine.Line, vars uint64) {
	w := s.Frame.w
	outer := w.OnLine
	w.OnLine = func(line machine.Line) bool {
		first, vars = line, w.At.Vars
		return false
	}
	s.Locate(n)
	w.OnLine = outer
	return first, vars
}
