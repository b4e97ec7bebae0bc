package value

import (
	"slices"
	"sync/atomic"
)

// This file holds what is done to two trees at once, in time that grows with how
// much they differ.

// classes numbers the groups of nodes that have been found equal.
var classes atomic.Uint64

// equal reports whether two trees have the same keys, and with values the same
// values. It notes what it confirms, so logs that were built apart from equal
// entries are read through only once.
func (t *node) equal(u *node, values bool) bool {
	if t == u {
		return true
	}
	if t == nil || u == nil || t.size != u.size || t.keySum != u.keySum || values && t.pairSum != u.pairSum {
		return false
	}
	mine, theirs := &t.keyClass, &u.keyClass
	if values {
		mine, theirs = &t.pairClass, &u.pairClass
	}
	a, b := mine.Load(), theirs.Load()
	if a == b && a != 0 {
		return true
	}
	if !t.equalBelow(u, values) {
		return false
	}
	// The older class wins, so that any number of copies come to share one.
	switch {
	case a == 0 && b == 0:
		a = classes.Add(1)
		mine.Store(a)
		theirs.Store(a)
	case a == 0 || b != 0 && b < a:
		mine.Store(b)
	default:
		theirs.Store(a)
	}
	return true
}

func (t *node) equalBelow(u *node, values bool) bool {
	if t.branch == nil || u.branch == nil {
		return equalSlices(t.keys, u.keys) && (!values || equalSlices(t.vals, u.vals))
	}
	for i, kid := range &t.kids {
		if kid != u.kids[i] && !kid.equal(u.kids[i], values) {
			return false
		}
	}
	return true
}

// unlike calls visit with each entry of t whose key u lacks, or with values maps
// to something else, in order and until it returns false.
func (t *node) unlike(u *node, values bool, visit func(key, val Value) bool) bool {
	if t == nil {
		return true
	}
	if u = u.around(t); t.equal(u, values) {
		return true
	}
	if t.branch == nil {
		return t.unlikeInLeaf(u, values, visit)
	}
	for i, kid := range &t.kids {
		if other := u.beside(t, i); kid != other && !kid.unlike(other, values, visit) {
			return false
		}
	}
	return true
}

func (t *node) unlikeInLeaf(u *node, values bool, visit func(key, val Value) bool) bool {
	var leaf *node
	j := 0
	for i, key := range t.keys {
		found := leaf != nil && j < len(leaf.keys) && leaf.keys[j] == key
		if !found {
			leaf, j, found = u.find(key)
		}
		if (!found || values && !leaf.vals[j].Equal(t.vals[i])) && !visit(key, t.val(i)) {
			return false
		}
		if found {
			j++
		}
	}
	return true
}

// minus returns the keys of t that u lacks.
func (t *node) minus(u *node) *node {
	if t == nil {
		return nil
	}
	switch u = u.around(t); {
	case u == nil:
		return t
	case t.equal(u, false):
		return nil
	case t.branch == nil:
		var kept []Value
		t.unlikeInLeaf(u, false, func(key, _ Value) bool {
			kept = append(kept, key)
			return true
		})
		if len(kept) == len(t.keys) {
			return t
		}
		return buildTree(kept, nil)
	}
	n := t.copyBranch()
	for i, kid := range &t.kids {
		n.set(i, kid.minus(u.beside(t, i)))
	}
	if n.size == t.size {
		return t
	}
	return n.settled(false)
}

// around returns a subtree that has whichever of the keys of other are in t.
func (t *node) around(other *node) *node {
	shift, at := other.span()
	for t != nil && t.branch != nil && t.shift > shift {
		t = t.kids[digit(at, t.shift)]
	}
	return t
}

// beside is like around, for the i-th kid of a branch that t is around.
func (t *node) beside(branch *node, i int) *node {
	if t != nil && t.branch != nil && t.shift == branch.shift {
		return t.kids[i]
	}
	return t
}

// span returns the highest digit in which the keys may differ, and the place of one.
func (t *node) span() (shift uint8, at uint64) {
	if t.branch != nil {
		return t.shift, t.prefix
	}
	at = place(t.keys[0])
	return parting(at, place(t.keys[len(t.keys)-1])), at
}

// spread divides a tree by a digit that is no lower than its span.
func (t *node) spread(shift uint8) (kids [fanout]*node) {
	switch own, at := t.span(); {
	case own < shift:
		kids[digit(at, shift)] = t
	case t.branch != nil:
		kids = t.kids
	default:
		for lo, hi := 0, 0; lo < len(t.keys); lo = hi {
			d := digit(place(t.keys[lo]), shift)
			for hi < len(t.keys) && digit(place(t.keys[hi]), shift) == d {
				hi++
			}
			kids[d] = buildTree(part(t.keys, lo, hi), part(t.vals, lo, hi))
		}
	}
	return kids
}

// merge returns the entries of t, and those of u whose keys t lacks.
func (t *node) merge(u *node, values bool) *node {
	switch {
	case t == nil:
		return u
	case u == nil || t.equal(u, false):
		return t
	case t.branch == nil && u.branch == nil:
		return t.mergeLeaves(u, values)
	}
	mine, here := t.span()
	theirs, there := u.span()
	shift := max(mine, theirs, parting(here, there))
	n, others := newBranch(shift, here), u.spread(shift)
	for i, kid := range t.spread(shift) {
		n.set(i, kid.merge(others[i], values))
	}
	if n.size == t.size {
		return t
	}
	return n
}

func (t *node) mergeLeaves(u *node, values bool) *node {
	keys, vals := make([]Value, 0, t.size+u.size), []Value(nil)
	if values {
		vals = make([]Value, 0, cap(keys))
	}
	take := func(leaf *node, i int) {
		if keys = append(keys, leaf.keys[i]); values {
			vals = append(vals, leaf.vals[i])
		}
	}
	j := 0
	for i, key := range t.keys {
		for ; j < len(u.keys) && order(u.keys[j], key) <= 0; j++ {
			if !u.keys[j].Equal(key) {
				take(u, j)
			}
		}
		take(t, i)
	}
	for ; j < len(u.keys); j++ {
		take(u, j)
	}
	if len(keys) == len(t.keys) {
		return t
	}
	return buildTree(slices.Clip(keys), vals)
}
