package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
)

// bare returns a settled node with the future of n, and none of its past.
func (n *Node) bare() *Node {
	b := newNode(n.State)
	b.Action, b.initial, b.residuals, b.checked, b.settled = event.Stutter, n.initial, n.residuals, true, true
	return b
}

// Rest settles the explanation in hand and keeps only its last state, for an
// instance that may have ended. It reports whether it could: no choice may be
// open, unless the search may drop it. More events can still be fed.
func (l *Linear) Rest() bool {
	isOpen := func(f *frame) bool { return len(f.pending) > 0 || f.cursor.phase != exhausted }
	if len(l.frames) == 0 || l.frames[len(l.frames)-1].current == nil {
		return false
	}
	if slices.ContainsFunc(l.frames, isOpen) {
		if l.Trust != Guessed || l.c.Plain {
			return false
		}
		l.guessed, l.open = true, allVariables
	}
	head := l.Head()
	l.c.SettleUpTo(head)
	l.frames, l.spare, l.mentioned = []*frame{{number: l.fed, current: head.bare()}}, nil, nil
	l.Stop.Arrivals, l.Stop.Broken, l.Stop.Breaking = nil, nil, nil
	if len(l.c.Info.Temporal) == 0 { // otherwise the end of the run may yet be laid at it
		l.Stop.Event = nil
	}
	return true
}

// Rest is as for [Linear]. Only a search that may guess can rest.
func (o *Ordered) Rest() bool {
	if o.trust != Guessed || o.failed || len(o.ops) == 0 || o.roots == nil && !o.plant() {
		return false
	}
	found := o.explain(o.ranked()).found
	if found == nil {
		return false
	}
	o.guessed = true
	o.moveRoots([]*standing{found})
	found.node, o.ops, o.Stop.Event = found.node.bare(), slices.Clone(o.ops), nil
	if clear(o.latest); len(o.c.Info.Temporal) == 0 {
		o.last = nil
	}
	return true
}
