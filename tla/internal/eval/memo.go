package eval

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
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
}

func (m *Machine) newCache() int {
	m.caches++
	return m.caches - 1
}

func (w *worker) cache(id int) *cache {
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
	inputs  []path
	visited map[*ir.Slot]bool // bound inside the node, or lazy and walked already
	failed  bool
}

const mostInputs = 8

func (u unit) inputsOf(n *ir.Node, own *ir.Slot) ([]path, bool) {
	if u.purpose != fast || n.Level > ir.StateLevel || n.Effects != 0 {
		return nil, false
	}
	x := &inputFinder{visited: map[*ir.Slot]bool{own: true}}
	x.walk(n, u.m)
	return x.inputs, !x.failed
}

func (x *inputFinder) isOuter(n *ir.Node) bool {
	return n.Op == ir.Bound && !x.visited[n.Slot]
}

func (x *inputFinder) add(p path) {
	same := func(a, b *ir.Node) bool {
		return a.Op == b.Op && a.Slot == b.Slot && a.Index == b.Index && a.Value.Equal(b.Value)
	}
	covers := func(p, q path) bool {
		return same(p.root, q.root) && len(p.keys) <= len(q.keys) && slices.EqualFunc(p.keys, q.keys[:len(p.keys)], same)
	}
	// When the whole stands in for a part, the keys of the part still matter.
	var keys []*ir.Node
	if i := slices.IndexFunc(x.inputs, func(known path) bool { return covers(known, p) }); i >= 0 {
		keys = p.keys[len(x.inputs[i].keys):]
	} else {
		x.inputs = append(slices.DeleteFunc(x.inputs, func(known path) bool {
			if covers(p, known) {
				keys = append(keys, known.keys[len(p.keys):]...)
			}
			return covers(p, known)
		}), p)
	}
	for _, key := range keys {
		if key.Op == ir.Bound {
			x.add(path{root: key})
		}
	}
	x.failed = x.failed || len(x.inputs) > mostInputs
}

func (x *inputFinder) walk(n *ir.Node, m *Machine) {
	switch {
	case x.failed || n.IsConstant():
		return
	case n.Op == ir.Param || n.Op == ir.Enabled || n.Func != nil && n.Func.Outer != nil:
		x.failed = true
	case n.Op == ir.Lazy:
		if !x.visited[n.Slot] {
			x.visited[n.Slot] = true
			x.walk(n.Slot.Def, m)
		}
	case n.Func != nil:
		for _, i := range m.variablesIn(n.Func.Vars) {
			x.add(path{root: &ir.Node{Op: ir.Var, Index: i}})
		}
	case n.Op == ir.Var || n.Op == ir.Bound || n.Op == ir.Index:
		p := pathOf(n)
		known := 0
		for known < len(p.keys) && (p.keys[known].Op == ir.Const || x.isOuter(p.keys[known])) {
			known++
		}
		if p.root.Op == ir.Var || x.isOuter(p.root) {
			x.add(path{p.root, p.keys[:known]})
		} else if known = 0; p.root.Op != ir.Bound {
			x.walk(p.root, m)
		}
		for _, key := range p.keys[known:] {
			x.walk(key, m)
		}
		return
	case n.Op != ir.Let:
		for _, slot := range n.Slots {
			x.visited[slot] = true
		}
	}
	for _, kid := range n.Kids {
		x.walk(kid, m)
	}
}

// reader compiles the reading of inputs. One that does not exist reads as zero.
func (u unit) reader(inputs []path) func(f *frame, into []value.Value) []value.Value {
	steps := make([][]evalFn, len(inputs))
	for i, p := range inputs {
		root := func(f *frame) value.Value { return f.w.now[p.root.Index] }
		if p.root.Op != ir.Var {
			root = u.eval(p.root)
		}
		steps[i] = append([]evalFn{root}, u.each(p.keys, u.eval)...)
	}
	return func(f *frame, into []value.Value) []value.Value {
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

func (u unit) mayMemoize(n *ir.Node) bool {
	return u.purpose == fast && n.Loops && n.Level <= ir.StateLevel && n.Effects == 0 && !n.IsConstant()
}

// memoized remembers the values of a costly node by its inputs. A step changes
// little of the state, so most of an invariant is found here. Where that does
// not pay, it soon stops trying.
func (u unit) memoized(n *ir.Node, compute evalFn) evalFn {
	const rows, trial = 1024, 4096
	if !u.mayMemoize(n) {
		return compute
	}
	inputs, ok := u.inputsOf(n, nil)
	if !ok {
		return compute
	}
	read, id, width := u.reader(inputs), u.m.newCache(), len(inputs)+1
	return func(f *frame) value.Value {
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
func (u unit) loopTest(body *ir.Node) testFn {
	if u.mayMemoize(body) && (body.Op != ir.Let || body.Def == nil) && body.Op != ir.Forall && body.Op != ir.Exists || u.nestsDeeply(body) {
		return asTest(body, u.memoized(body, u.eval(body)))
	}
	return u.test(body)
}

// nestsDeeply reports whether body is a quantifier worth remembering: one over a
// set that depends on the state, not just the next name of \A i, j \in S.
func (u unit) nestsDeeply(body *ir.Node) bool {
	return (body.Op == ir.Forall || body.Op == ir.Exists) && u.mayMemoize(body) && !body.Kids[0].IsConstant()
}

// incremental compiles \A x \in S : P, or its dual, so that on a large set it
// looks only at the elements that are new since it last went through all, if
// nothing else that P reads has changed. It returns nil if it cannot.
func (u unit) incremental(n *ir.Node, over func(*frame, []value.Value) bool) testFn {
	set := n.Kids[0]
	if set.Level != ir.StateLevel || set.Op == ir.Domain || isNative(set, "..") {
		return nil
	}
	inputs, ok := u.inputsOf(n.Kids[1], n.Slots[0])
	if !ok {
		return nil
	}
	fn, narrow, read, id, decisive := u.eval(set), u.narrower(n), u.reader(inputs), u.m.newCache(), n.Op == ir.Exists
	return func(f *frame) bool {
		w, s := f.w, fn(f)
		w.at = set
		if s = sets.List(s); s.Len() < largeSet {
			return over(f, narrow(f, s, nil))
		}
		c, now, rest := w.cache(id), read(f, nil), s
		if c.result.IsValid() && slices.EqualFunc(now, c.inputs, value.Value.Equal) && s.Len()-c.result.Len() < largeSet {
			rest = s.Minus(c.result)
		}
		if over(f, narrow(f, rest, nil)) == decisive {
			return decisive
		}
		c.result, c.inputs = s, now
		return !decisive
	}
}
