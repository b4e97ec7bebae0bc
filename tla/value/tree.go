package value

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/shortcuts"
)

const (
	leafBits = 5
	// leafSize bounds a leaf, and the size up to which a changed collection is simply copied.
	leafSize  = 1 << leafBits
	digitBits = 4
	fanout    = 1 << digitBits
)

// node is part of a persistent radix tree that holds a large set, function or
// sequence. A key's path is the digits of its Value.n, so keys lie in the order
// of a flat set, and consecutive integers fill whole leaves.
//
// The shape depends only on the keys, not on the order in which they came. Two
// trees can therefore be compared or merged node by node, skipping what they share.
// A nil node is the empty tree.
type node struct {
	keys []Value // in a leaf
	vals []Value // in a function's leaf; a function's tree also serves as its domain
	*branch
	summary
	// Nodes with the same nonzero class have been found equal: in their keys, and
	// in their keys and values.
	keyClass, pairClass atomic.Uint64
	within              atomic.Pointer[mark]
}

// branch divides keys whose places agree above one digit, and differ in it.
type branch struct {
	shift  uint8  // of the digit
	prefix uint64 // the place of some key that is, or was, below
	kids   [fanout]*node
}

// summary is what a tree's entries add up to.
type summary struct {
	size, ints      uint32 // how many keys there are, and how many of them are small integers
	keySum, pairSum int64  // their share in the hash of a set, and of a function
}

func (s *summary) add(t *node) {
	if t != nil {
		*s = summary{s.size + t.size, s.ints + t.ints, s.keySum + t.keySum, s.pairSum + t.pairSum}
	}
}

func (s *summary) subtract(t *node) {
	if t != nil {
		*s = summary{s.size - t.size, s.ints - t.ints, s.keySum - t.keySum, s.pairSum - t.pairSum}
	}
}

func (s *summary) count(key, val Value) {
	s.size++
	s.keySum += mix(key.n)
	if key.o == smallInt {
		s.ints++
	}
	if val.o != nil {
		s.pairSum += pairHash(key, val)
	}
}

// wantsTree reports whether a changed collection is better held as a tree.
// One with plain JSON inside never is: it is read once, and is no part of a state.
func wantsTree(size int, plain bool) bool { return size > leafSize && !plain && shortcuts.On() }

// place orders keys as their Value.n does.
func place(key Value) uint64 { return uint64(key.n) ^ 1<<63 }

func digit(place uint64, shift uint8) int { return int(place >> shift % fanout) }

// parting returns the shift of the highest digit in which two places differ, or 0
// if they belong in one leaf.
func parting(a, b uint64) uint8 {
	high := bits.Len64((a ^ b) >> leafBits)
	if high == 0 {
		return 0
	}
	return uint8(leafBits + (high-1)/digitBits*digitBits)
}

func part(vals []Value, lo, hi int) []Value {
	if vals == nil {
		return nil
	}
	return vals[lo:hi:hi]
}

func (t *node) val(i int) Value {
	if t.vals == nil {
		return Value{}
	}
	return t.vals[i]
}

// buildTree keeps its arguments. The keys are in order; vals is nil for a set.
func buildTree(keys, vals []Value) *node {
	if len(keys) == 0 {
		return nil
	}
	shift := parting(place(keys[0]), place(keys[len(keys)-1]))
	if len(keys) <= leafSize || shift == 0 {
		leaf := &node{keys: keys, vals: vals}
		for i, key := range keys {
			leaf.count(key, leaf.val(i))
		}
		return leaf
	}
	t := newBranch(shift, place(keys[0]))
	for lo, hi := 0, 0; lo < len(keys); lo = hi {
		d := digit(place(keys[lo]), shift)
		for hi < len(keys) && digit(place(keys[hi]), shift) == d {
			hi++
		}
		t.set(d, buildTree(part(keys, lo, hi), part(vals, lo, hi)))
	}
	return t
}

func newBranch(shift uint8, prefix uint64) *node {
	both := &struct {
		node
		below branch
	}{}
	both.below.shift, both.below.prefix, both.branch = shift, prefix, &both.below
	return &both.node
}

// set changes a branch that is still being made.
func (t *node) set(i int, kid *node) {
	t.subtract(t.kids[i])
	t.add(kid)
	t.kids[i] = kid
}

func (t *node) copyBranch() *node {
	n := newBranch(t.shift, t.prefix)
	n.kids, n.summary = t.kids, t.summary
	return n
}

// settled returns the tree that a branch stands for after it has lost keys.
func (t *node) settled(values bool) *node {
	for _, kid := range &t.kids {
		if kid != nil && kid.size == t.size {
			return kid
		} else if kid != nil {
			break
		}
	}
	if t.size > leafSize {
		return t
	}
	var vals []Value
	if values {
		vals = t.list(true)
	}
	return buildTree(t.list(false), vals)
}

// find returns the leaf in which key would be, or nil.
func (t *node) find(key Value) (leaf *node, i int, found bool) {
	at := place(key)
	for t != nil && t.branch != nil {
		t = t.kids[digit(at, t.shift)]
	}
	if t == nil {
		return nil, 0, false
	}
	if i := uint64(key.n - t.keys[0].n); i < uint64(len(t.keys)) && t.keys[i] == key {
		return t, int(i), true
	}
	i, found = search(t.keys, key)
	return t, i, found
}

// put returns the tree with key, which maps to val. A set's val is zero, and its key is new.
func (t *node) put(key, val Value) *node {
	if t != nil && t.branch == nil {
		return t.putInLeaf(key, val)
	}
	if t == nil {
		return (&node{}).putInLeaf(key, val)
	}
	var n *node
	if shift := parting(t.prefix, place(key)); shift > t.shift {
		n = newBranch(shift, t.prefix)
		n.set(digit(t.prefix, shift), t)
	} else {
		n = t.copyBranch()
	}
	i := digit(place(key), n.shift)
	n.set(i, n.kids[i].put(key, val))
	return n
}

func (t *node) putInLeaf(key, val Value) *node {
	n := &node{keys: t.keys, summary: t.summary}
	i, found := search(t.keys, key)
	if found {
		n.vals = slices.Clone(t.vals)
		n.vals[i] = val
		n.pairSum += pairHash(key, val) - pairHash(key, t.vals[i])
		return n
	}
	if n.keys = inserted(t.keys, i, key); val.o != nil {
		n.vals = inserted(t.vals, i, val)
	}
	if len(n.keys) > leafSize {
		return buildTree(n.keys, n.vals)
	}
	n.count(key, val)
	return n
}

// remove returns the tree without key, which it holds.
func (t *node) remove(key Value, values bool) *node {
	if t.branch != nil {
		n, i := t.copyBranch(), digit(place(key), t.shift)
		n.set(i, t.kids[i].remove(key, values))
		return n.settled(values)
	}
	i, _ := search(t.keys, key)
	if !values {
		return buildTree(removed(t.keys, i), nil)
	}
	return buildTree(removed(t.keys, i), removed(t.vals, i))
}

// cut returns the part of a tree of integers whose keys lie from lo to hi.
func (t *node) cut(lo, hi int, values bool) *node {
	if t == nil {
		return nil
	}
	if t.branch == nil {
		i, _ := search(t.keys, Int(lo))
		j, _ := search(t.keys, Int(hi+1))
		if j-i == len(t.keys) {
			return t
		}
		return buildTree(part(t.keys, i, j), part(t.vals, i, j))
	}
	n, from, to := t, place(Int(lo)), place(Int(hi))
	for i, kid := range &t.kids {
		first := (t.prefix>>t.shift&^(fanout-1) | uint64(i)) << t.shift
		last := first + 1<<t.shift - 1
		var kept *node
		if kid == nil || from <= first && last <= to {
			continue
		} else if from <= last && first <= to {
			kept = kid.cut(lo, hi, values)
		}
		if kept != kid {
			if n == t {
				n = t.copyBranch()
			}
			n.set(i, kept)
		}
	}
	return n.settled(values)
}

// leaves calls visit with each leaf in order, until it returns false.
func (t *node) leaves(visit func(*node) bool) bool {
	if t.branch == nil {
		return visit(t)
	}
	for _, kid := range &t.kids {
		if kid != nil && !kid.leaves(visit) {
			return false
		}
	}
	return true
}

// column returns a leaf's keys or its values.
func (t *node) column(values bool) []Value {
	if values {
		return t.vals
	}
	return t.keys
}

// list returns a tree's keys or its values.
func (t *node) list(values bool) []Value {
	all := make([]Value, 0, t.size)
	t.leaves(func(leaf *node) bool {
		all = append(all, leaf.column(values)...)
		return true
	})
	return all
}

// countsFromOne reports whether the keys are 1..n.
func (t *node) countsFromOne() bool {
	first, isRun := t.run()
	return isRun && first == 1
}

// run reports whether the keys are consecutive integers, and the first of them.
func (t *node) run() (first int, ok bool) {
	lo, hi, ok := t.bounds()
	return lo, ok && hi-lo == int(t.size-1)
}

// bounds returns the first key and the last, if all are small integers.
func (t *node) bounds() (lo, hi int, ok bool) {
	if t.ints != t.size {
		return 0, 0, false
	}
	low, high := t, t
	for low.branch != nil {
		low = low.kids[slices.IndexFunc(low.kids[:], func(kid *node) bool { return kid != nil })]
	}
	for high.branch != nil {
		i := fanout - 1
		for high.kids[i] == nil {
			i--
		}
		high = high.kids[i]
	}
	return int(low.keys[0].n), int(high.keys[len(high.keys)-1].n), true
}

func inserted(s []Value, i int, v Value) []Value {
	out := make([]Value, len(s)+1)
	copy(out, s[:i])
	out[i] = v
	copy(out[i+1:], s[i:])
	return out
}

func removed(s []Value, i int) []Value {
	return append(append(make([]Value, 0, len(s)-1), s[:i]...), s[i+1:]...)
}

// treeObject wraps a root as a set or a function.
func treeObject(kind Kind, root *node) *object {
	both := &struct {
		object
		more extra
	}{}
	both.kind, both.size, both.extra, both.more.root = kind, root.size, &both.more, root
	return &both.object
}
