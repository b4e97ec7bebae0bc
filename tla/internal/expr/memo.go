package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// cache is what one worker remembers at one place in the compiled spec.
type cache struct {
	result value.Value
	inputs []value.Value
	stamp  int

	meaning [2]int
	table   map[uint64][2]value.Value

	rows       []value.Value // for each row, the inputs and then the result
	asks, hits int

	history *history
	ranges  []version
}

func (prog *Program) newCache() int {
	prog.caches++
	return prog.caches - 1
}

func (w *Worker) cache(id int) *cache {
	if id >= len(w.caches) {
		w.caches = append(w.caches, make([]*cache, id+1-len(w.caches))...)
	}
	if w.caches[id] == nil {
		w.caches[id] = &cache{}
	}
	return w.caches[id]
}

// inputFinder lists the parts of the state, and the bound names, that decide the
// value of a node: log[i] and j, say, and not all of log.
type inputFinder struct {
	inputs  []ir.Path
	visited map[*ir.Slot]bool // bound inside the node, or lazy and walked already
	failed  bool
}

const mostInputs = 8

func (u Unit) inputsOf(n *ir.Node, own *ir.Slot) ([]ir.Path, bool) {
	if u.Purpose != Fast || n.Level > ir.StateLevel || n.Effects != 0 {
		return nil, false
	}
	x := &inputFinder{visited: map[*ir.Slot]bool{own: true}}
	x.walk(n, u.Program)
	return x.inputs, !x.failed
}

func (x *inputFinder) isOuter(n *ir.Node) bool {
	return n.Op == ir.Bound && !x.visited[n.Slot]
}

func (x *inputFinder) add(p ir.Path) {
	same := func(a, b *ir.Node) bool {
		return a.Op == b.Op && a.Slot == b.Slot && a.Index == b.Index && a.Value.Equal(b.Value)
	}
	covers := func(p, q ir.Path) bool {
		return same(p.Root, q.Root) && len(p.Keys) <= len(q.Keys) && slices.EqualFunc(p.Keys,
			q.Keys[:len(p.Keys)], same)
	}
	// When the whole stands in for a part, the keys of the part still matter.
	var keys []*ir.Node
	if i := slices.IndexFunc(x.inputs, func(known ir.Path) bool { return covers(known, p) }); i >= 0 {
		keys = p.Keys[len(x.inputs[i].Keys):]
	} else {
		x.inputs = append(slices.DeleteFunc(x.inputs, func(known ir.Path) bool {
			if covers(p, known) {
				keys = append(keys, known.Keys[len(p.Keys):]...)
			}
			return covers(p, known)
		}), p)
	}
	for _, key := range keys {
		if key.Op == ir.Bound {
			x.add(ir.Path{Root: key})
		}
	}
	x.failed = x.failed || len(x.inputs) > mostInputs
}

func (x *inputFinder) walk(n *ir.Node, prog *Program) {
	switch {
	case x.failed || n.IsConstant():
		return
	case n.Op == ir.Param || n.Op == ir.Enabled || n.Func != nil && n.Func.Outer != nil:
		x.failed = true
	case n.Op == ir.Lazy:
		if !x.visited[n.Slot] {
			x.visited[n.Slot] = true
			x.walk(n.Slot.Def, prog)
		}
	case n.Func != nil:
		for _, i := range prog.VariablesIn(n.Func.Vars) {
			x.add(ir.Path{Root: &ir.Node{Op: ir.Var, Index: i}})
		}
	case n.Op == ir.Var || n.Op == ir.Bound || n.Op == ir.Index:
		p := n.Path()
		known := 0
		for known < len(p.Keys) && (p.Keys[known].Op == ir.Const || x.isOuter(p.Keys[known])) {
			known++
		}
		if p.Root.Op == ir.Var || x.isOuter(p.Root) {
			x.add(ir.Path{Root: p.Root, Keys: p.Keys[:known]})
		} else if known = 0; p.Root.Op != ir.Bound {
			x.walk(p.Root, prog)
		}
		for _, key := range p.Keys[known:] {
			x.walk(key, prog)
		}
		return
	case n.Op != ir.Let:
		for _, slot := range n.Slots {
			x.visited[slot] = true
		}
	}
	for _, kid := range n.Kids {
		x.walk(kid, prog)
	}
}

// reader compiles the reading of inputs. One that does not exist reads as zero.
func (u Unit) reader(inputs []ir.Path) func(f *Frame, into []value.Value) []value.Value {
	steps := make([][]EvalFn, len(inputs))
	for i, p := range inputs {
		root := func(f *Frame) value.Value { return f.w.Now[p.Root.Index] }
		if p.Root.Op != ir.Var {
			root = u.Eval(p.Root)
		}
		steps[i] = append([]EvalFn{root}, u.each(p.Keys, u.Eval)...)
	}
	return func(f *Frame, into []value.Value) []value.Value {
		for _, path := range steps {
			v := path[0](f)
			for _, key := range path[1:] {
				v = v.Get(key(f))
			}
			into = append(into, v)
		}
		return into
	}
}

func (u Unit) mayMemoize(n *ir.Node) bool {
	return u.Purpose == Fast && n.Loops && n.Level <= ir.StateLevel && n.Effects == 0 && !n.IsConstant()
}

// memoized remembers the values of a costly node by its inputs. A step changes
// little of the state, so most of an invariant is found here. Where that does
// not pay, it soon stops trying.
func (u Unit) memoized(n *ir.Node, compute EvalFn) EvalFn {
	const rows, trial = 1024, 4096
	if !u.mayMemoize(n) {
		return compute
	}
	inputs, ok := u.inputsOf(n, nil)
	if !ok {
		return compute
	}
	read, id, width := u.reader(inputs), u.Program.newCache(), len(inputs)+1
	return func(f *Frame) value.Value {
		w := f.w
		c := w.cache(id)
		if c.asks++; c.asks < 16 || c.asks > trial && c.hits < c.asks/8 {
			c.rows = nil
			return compute(f)
		}
		if c.rows == nil {
			c.rows = make([]value.Value, rows*width)
		}
		var room [mostInputs]value.Value
		w.inputs = read(f, w.inputs[:0])
		key := room[:copy(room[:], w.inputs)]
		row := c.rows[int(machine.State(key).Hash()>>20%rows)*width:][:width]
		if row[width-1].IsValid() && slices.EqualFunc(key, row[:width-1], value.Value.Equal) {
			c.hits++
			return row[width-1]
		}
		result := compute(f)
		copy(row, key)
		row[width-1] = result
		return result
	}
}

// loopTest compiles the body of a quantifier or a filter.
func (u Unit) loopTest(body *ir.Node) TestFn {
	if u.mayMemoize(body) && (body.Op != ir.Let || body.Def == nil) && body.Op != ir.Forall && body.Op != ir.Exists ||
		u.nestsDeeply(body) {
		return asTest(body, u.memoized(body, u.Eval(body)))
	}
	return u.Test(body)
}

// nestsDeeply reports whether body is a quantifier worth remembering: one over a
// set that depends on the state, not just the next name of \A i, j \in S.
func (u Unit) nestsDeeply(body *ir.Node) bool {
	return (body.Op == ir.Forall || body.Op == ir.Exists) && u.mayMemoize(body) && !body.Kids[0].IsConstant()
}
