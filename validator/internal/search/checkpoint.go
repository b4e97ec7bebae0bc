package search

import "slices"

// NewEager returns a Linear that tries its open choices at once, so that it soon has one
// explanation again and can give a Checkpoint.
func (c *Context) NewEager() *Linear { return &Linear{c: c, window: 2} }

// Checkpoint returns the explanation of the events so far, or nil if there may be several. A search
// that resumes from it gives the verdict that this one would, whatever events follow.
func (l *Linear) Checkpoint() *Node {
	l.trim()
	if slices.ContainsFunc(l.frames, func(f *frame) bool { return len(f.pending) > 0 || f.cursor.phase != exhausted }) {
		return nil
	}
	n := *l.Head()
	n.State, n.Parent = slices.Clone(n.State), nil
	return &n
}

// Reaches reports whether the explanation in hand has the same future as n.
func (l *Linear) Reaches(n *Node) bool {
	head := l.Head()
	return head != nil && head.key(true).Equal(n.key(true))
}
