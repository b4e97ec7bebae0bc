package search

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
)

// trim lets go of the frames that can no longer be returned to.
func (l *Linear) trim() {
	drop := 0
	for ; drop < len(l.frames)-1; drop++ {
		oldest := l.frames[drop]
		if len(oldest.pending) == 0 && oldest.cursor.phase == exhausted {
			if l.c.SettleUpTo(oldest.current); !l.guessed {
				l.open, l.carried = 0, 0
			}
		} else if len(l.frames)-drop < l.window || l.c.Plain || !l.close(oldest, l.frames[drop+1]) {
			break
		}
		l.spare, l.frames[drop] = oldest, nil
	}
	if drop*2 >= len(l.frames) {
		l.frames = l.frames[:copy(l.frames, l.frames[drop:])]
	} else {
		l.frames = l.frames[drop:]
	}
}

// close lets go of an old frame that has open choices, and reports whether it could.
func (l *Linear) close(old, next *frame) bool {
	if l.Trust == Guessed {
		l.guessed = true
		l.c.SettleUpTo(old.current)
	} else if !l.carry(old, next) {
		return false
	}
	if l.open != allVariables {
		l.open |= l.c.leftOpen(old.cursor.event)
	}
	return true
}

// carry moves an old frame's open choices into the next frame. They mostly die
// or join up within a few events, so that the frames need not be kept.
func (l *Linear) carry(old, next *frame) bool {
	const most = 64
	for old.cursor.phase != exhausted && len(old.pending) <= most {
		old.pending = l.c.more(&old.cursor, old.pending, &l.Stop)
	}
	if len(old.pending) > most {
		l.window *= 2
		return false
	}
	var seen machine.StateSet
	seen.Add(old.current.key(true))
	for _, n := range old.pending {
		if key := n.key(true); seen.Index(key) < 0 && l.c.passes(n, &l.Stop, nil) {
			seen.Add(key)
			var cur cursor
			for cur.reset(n, next.cursor.event); cur.phase != exhausted; {
				next.pending = l.c.more(&cur, next.pending, &l.Stop)
			}
		}
	}
	// Not sooner: an unchecked step needs the states that it shares with its siblings.
	for _, n := range old.pending {
		l.c.forget(n)
	}
	l.c.forget(old.current)
	// Choices may stay open for ever. So far back, the steps in hand stand for those of the others.
	if l.carried++; l.carried%farBack == 0 && !l.c.Record {
		l.c.SettleUpTo(old.current)
		for _, n := range old.pending {
			n.Parent, n.settled = nil, true
		}
	}
	return true
}

// forget drops the states before n, keeping only what coverage counts.
func (c *Context) forget(n *Node) {
	if c.Record || n.Parent == nil {
		return
	}
	for n = n.Parent.Parent; n != nil && n.State != nil && !n.Hidden && !n.settled; n = n.Parent {
		if !n.First { // a first state is also the run's initial one
			clear(n.State)
		}
		n.State, n.Event = nil, nil
	}
}

// SettleUpTo hands the steps that lead to n to Config.Settle.
func (c *Context) SettleUpTo(n *Node) {
	var room [4]*Node
	path := room[:0]
	for ; n != nil && !n.settled; n = n.Parent {
		path = append(path, n)
	}
	for _, step := range slices.Backward(path) {
		if step.settled, step.Parent = true, nil; c.Settle != nil {
			c.Settle(step)
		}
	}
}
