package value

import "slices"

// fanout bounds a tree node, and the size up to which a changed collection is
// simply copied.
const fanout = 32

// node is part of a persistent B-tree that holds a large set or function.
// Nodes are never merged: removal only drops the ones that become empty.
type node struct {
	keys []Value // in an inner node, keys[i] is a lower bound of kids[i], for i > 0
	vals []Value // in a function's leaf
	kids []*node
}

func buildTree(keys, vals []Value) *node {
	const fill = fanout * 3 / 4
	var level []*node
	for i := 0; i < len(keys); i += fill {
		j := min(i+fill, len(keys))
		leaf := &node{keys: keys[i:j:j]}
		if vals != nil {
			leaf.vals = vals[i:j:j]
		}
		level = append(level, leaf)
	}
	for len(level) > 1 {
		var above []*node
		for kids := range slices.Chunk(level, fill) {
			above = append(above, parentOf(kids...))
		}
		level = above
	}
	return level[0]
}

func parentOf(kids ...*node) *node {
	parent := &node{kids: kids, keys: make([]Value, len(kids))}
	for i, kid := range kids {
		parent.keys[i] = kid.keys[0]
	}
	return parent
}

func (t *node) kidFor(key Value) int {
	i, found := search(t.keys[1:], key)
	if found {
		return i + 1
	}
	return i
}

func (t *node) find(key Value) (leaf *node, i int, found bool) {
	for t.kids != nil {
		t = t.kids[t.kidFor(key)]
	}
	i, found = search(t.keys, key)
	return t, i, found
}

// put returns the tree with key, which maps to val if val is valid.
func (t *node) put(key, val Value) *node {
	left, right := t.putBelow(key, val)
	if right != nil {
		return parentOf(left, right)
	}
	return left
}

func (t *node) putBelow(key, val Value) (left, right *node) {
	n := &node{keys: t.keys}
	if t.kids != nil {
		i := t.kidFor(key)
		a, b := t.kids[i].putBelow(key, val)
		if b == nil {
			n.kids = slices.Clone(t.kids)
		} else {
			n.kids, n.keys = inserted(t.kids, i+1, b), inserted(t.keys, i+1, b.keys[0])
		}
		n.kids[i] = a
	} else if i, found := search(t.keys, key); found {
		n.vals = slices.Clone(t.vals)
		n.vals[i] = val
	} else {
		n.keys = inserted(t.keys, i, key)
		if val.IsValid() {
			n.vals = inserted(t.vals, i, val)
		}
	}
	if len(n.keys) <= fanout {
		return n, nil
	}
	const half = fanout / 2
	right = &node{keys: n.keys[half:]}
	n.keys = n.keys[:half]
	if n.vals != nil {
		n.vals, right.vals = n.vals[:half], n.vals[half:]
	}
	if n.kids != nil {
		n.kids, right.kids = slices.Clone(n.kids[:half]), slices.Clone(n.kids[half:])
	}
	return n, right
}

// remove returns the tree without key, which it holds; nil if nothing is left.
func (t *node) remove(key Value) *node {
	n := &node{}
	if t.kids == nil {
		i, _ := search(t.keys, key)
		n.keys = removed(t.keys, i)
		if t.vals != nil {
			n.vals = removed(t.vals, i)
		}
	} else {
		i := t.kidFor(key)
		if kid := t.kids[i].remove(key); kid == nil {
			n.keys, n.kids = removed(t.keys, i), removed(t.kids, i)
		} else {
			n.keys, n.kids = t.keys, slices.Clone(t.kids)
			n.kids[i] = kid
		}
	}
	if len(n.keys) == 0 {
		return nil
	}
	return n
}

func (t *node) collect(into []Value, values bool) []Value {
	for _, kid := range t.kids {
		into = kid.collect(into, values)
	}
	switch {
	case t.kids != nil:
		return into
	case values:
		return append(into, t.vals...)
	}
	return append(into, t.keys...)
}

// sameLayout reports whether two trees are equal node for node. It skips the
// subtrees that they share, which is most of two versions of one collection.
func (t *node) sameLayout(u *node, values bool) bool {
	if t == u {
		return true
	}
	if t.kids != nil || u.kids != nil {
		return slices.EqualFunc(t.kids, u.kids, func(a, b *node) bool { return a.sameLayout(b, values) })
	}
	return slices.EqualFunc(t.keys, u.keys, Value.Equal) && (!values || slices.EqualFunc(t.vals, u.vals, Value.Equal))
}

// missingFrom appends the keys of t that the tree other lacks.
func (t *node) missingFrom(other *node, into []Value) []Value {
	leftmost := t
	for leftmost.kids != nil {
		leftmost = leftmost.kids[0]
	}
	for u := other; ; u = u.kids[u.kidFor(leftmost.keys[0])] {
		if u == t {
			return into
		}
		if u.kids == nil {
			break
		}
	}
	for _, kid := range t.kids {
		into = kid.missingFrom(other, into)
	}
	if t.kids == nil {
		for _, key := range t.keys {
			if _, _, found := other.find(key); !found {
				into = append(into, key)
			}
		}
	}
	return into
}

func inserted[T any](s []T, i int, v T) []T {
	out := make([]T, len(s)+1)
	copy(out, s[:i])
	out[i] = v
	copy(out[i+1:], s[i:])
	return out
}

func removed[T any](s []T, i int) []T {
	return append(append(make([]T, 0, len(s)-1), s[:i]...), s[i+1:]...)
}

// treeValue wraps a root as a set or a function.
func treeValue(kind Kind, root *node, size uint32, plain bool, hash int64) Value {
	both := &struct {
		object
		more extra
	}{}
	both.object = object{kind: kind, size: size, plain: plain, extra: &both.more}
	both.more.root = root
	return Value{&both.object, hash}
}
