package expr

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// locate tells OnLine if v, which a sequence has at a key, is a line of a trace file.
func (w *Worker) locate(sequence, key, v value.Value) {
	index, ok := key.SmallInt()
	if !ok || w.OnLine == nil || v.Kind() != value.KindFunction {
		return
	}
	line := machine.Line{
		Pos:   w.Program.World.LineOf(v),
		Index: index,
		Last:  !sequence.Get(value.Int(index + 1)).IsValid(),
	}
	if line.Line > 0 && !w.OnLine(line) {
		panic(line.Errorf("the line is found"))
	}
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
