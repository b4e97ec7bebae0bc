package expr

import (
	"fmt"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Describe gives the facts of a call of a Go operator.
func Describe(n *ir.Node) ir.Facts {
	native := library.Lookup(n.Def)
	facts := ir.Facts{Outermost: ir.Closed, Effects: native.Effects, Loops: native.Loops}
	if n.Name == "TLCGet" && library.IsFixed(n.Kids[0].Value) {
		facts.Effects = 0
	} else if n.Name == "TLCGet" || n.Name == "Trace" {
		facts.Level = ir.StateLevel
	}
	return facts
}

// nativeCall is a call in progress, with what Apply needs.
type nativeCall struct {
	library.Call
	frame *Frame
	node  *ir.Node
	ops   []EvalFn
}

// Apply implements library.Host.
func (w *Worker) Apply(site library.Site, i int, a, b value.Value) value.Value {
	call := w.callStack[site]
	params := call.node.Kids[i].Slots
	if call.frame.Cells[params[0].Cell] = a; len(params) > 1 {
		call.frame.Cells[params[1].Cell] = b
	}
	w.Spend(1)
	v := call.ops[i](call.frame)
	w.At = call.node
	return v
}

// World implements library.Host.
func (w *Worker) World() *library.World { return w.Program.World }

// Level implements library.Host.
func (w *Worker) Level() int {
	if w.Initing {
		return 0
	}
	return w.Program.World.Run.Level + w.Primes
}

// Print implements library.Host.
func (w *Worker) Print(text string) {
	if out := w.Program.Output; out != nil && !w.Quiet {
		_, _ = fmt.Fprintln(out, text) // a spec's own output is not worth failing for
	}
}

func (u Unit) native(n *ir.Node) EvalFn {
	if special := u.special(n); special != nil {
		return special
	}
	native := library.Lookup(n.Def)
	args, ops := make([]EvalFn, len(n.Kids)), make([]EvalFn, len(n.Kids))
	for i, kid := range n.Kids {
		switch {
		case kid.Op == ir.Lambda:
			ops[i] = u.Solid(kid.Kids[0])
		case native.TakesRules:
			args[i] = u.Eval(kid)
		default:
			args[i] = u.Solid(kid)
		}
	}
	switch n.Name {
	case "SelectSeq":
		selected := u.selecting(n, func(f *Frame, sequence, _ value.Value) value.Value {
			return f.w.run(native, f, n, ops, sequence)
		})
		return func(f *Frame) value.Value { return selected(f, args[0](f), value.Value{}) }
	case "FoldLeft", "FoldSeq", "FoldFunction":
		folded := u.folding(n, func(f *Frame, sequence, first value.Value) value.Value {
			return f.w.run(native, f, n, ops, value.Value{}, first, sequence)
		})
		return func(f *Frame) value.Value {
			first := args[1](f)
			return folded(f, args[2](f), first)
		}
	}
	return func(f *Frame) value.Value {
		var values [len(library.Call{}.Args)]value.Value
		for i, arg := range args {
			if arg != nil {
				values[i] = arg(f)
			}
		}
		return f.w.run(native, f, n, ops, values[:len(args)]...)
	}
}

func (w *Worker) run(native *library.Native, f *Frame, n *ir.Node, ops []EvalFn, args ...value.Value) value.Value {
	if w.calls == len(w.callStack) {
		w.callStack = append(w.callStack, &nativeCall{Call: library.Call{Host: w, Site: library.Site(w.calls)}})
	}
	if native.ReadsText {
		w.Program.World.Asymmetric.Store(true)
	}
	call := w.callStack[w.calls]
	call.frame, call.node, call.ops, w.At = f, n, ops, n
	copy(call.Args[:], args)
	w.calls++
	v := native.Run(&call.Call)
	if w.calls--; native.ReadsText && v.Kind() == value.KindString {
		w.Spend(len(v.Text()) / 4)
	}
	return v
}

// special compiles the operators that are lazy, or too common to go through run.
func (u Unit) special(n *ir.Node) EvalFn {
	native := library.Lookup(n.Def)
	switch n.Name {
	case "Assert":
		return u.assert(n)
	case "AssertError":
		return u.assertError(n)
	case "ToJsonObject": // TLC writes a sequence as an array if it was made as a function
		if e := n.Kids[0].Core(); e.Op == ir.Function || e.IsNative("@@") || e.IsNative(":>") {
			asArray := &syntax.Decl{Of: n.Def.Of, Name: "ToJson"}
			return u.native(&ir.Node{Op: ir.Native, Def: asArray, Kids: n.Kids, Src: n.Src, Facts: n.Facts})
		}
	case "TLCCache":
		return u.cached(n)
	case "Trace":
		return u.trace(n)
	case "Range", "ToSet", "IsInjective", "IsABag", "BagCardinality":
		return u.counted(n, func(f *Frame, function value.Value) value.Value {
			return f.w.run(native, f, n, nil, function)
		})
	case "Len":
		sequence := u.Eval(n.Kids[0])
		return func(f *Frame) value.Value {
			s := sequence(f)
			if s.IsSequence() {
				return value.Int(s.Len())
			}
			return f.w.run(native, f, n, nil, s)
		}
	case "<", "<=", ">", ">=":
		holds := u.comparison(n)
		return func(f *Frame) value.Value { return value.Bool(holds(f)) }
	}
	op := smallArithmetic[n.Name]
	if op == nil {
		return nil
	}
	left, right := u.Eval(n.Kids[0]), u.Eval(n.Kids[1])
	return func(f *Frame) value.Value {
		a, b := left(f), right(f)
		x, smallX := a.SmallInt()
		if y, smallY := b.SmallInt(); smallX && smallY {
			if z, ok := op(x, y); ok {
				return value.Int(z)
			}
		}
		return f.w.run(native, f, n, nil, a, b)
	}
}

// smallArithmetic returns false where the exact operator must take over.
var smallArithmetic = map[string]func(a, b int) (int, bool){
	"+": func(a, b int) (int, bool) { return a + b, (a+b > a) == (b > 0) },
	"-": func(a, b int) (int, bool) { return a - b, (a-b < a) == (b > 0) },
	"*": func(a, b int) (int, bool) { return a * b, a == int(int16(a)) && b == int(int16(b)) },
	"%": func(a, b int) (int, bool) {
		if a < 0 || b <= 0 {
			return 0, false
		}
		return a % b, true
	},
	`\div`: func(a, b int) (int, bool) {
		if a < 0 || b <= 0 {
			return 0, false
		}
		return a / b, true
	},
}

// comparison compiles <, <=, > or >=, and returns nil for another operator.
func (u Unit) comparison(n *ir.Node) TestFn {
	less, equal := n.Name == "<" || n.Name == "<=", n.Name == "<=" || n.Name == ">="
	if !less && !equal && n.Name != ">" {
		return nil
	}
	native, left, right := library.Lookup(n.Def), u.Eval(n.Kids[0]), u.Eval(n.Kids[1])
	return func(f *Frame) bool {
		a, b := left(f), right(f)
		x, smallX := a.SmallInt()
		y, smallY := b.SmallInt()
		switch {
		case !smallX || !smallY:
			return f.w.run(native, f, n, nil, a, b).Bool()
		case x == y:
			return equal
		}
		return x < y == less
	}
}
