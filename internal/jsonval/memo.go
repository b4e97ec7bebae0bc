package jsonval

import (
	"github.com/cespare/xxhash/v2"

	"github.com/tlatrace/tlatrace/internal/shortcuts"
)

const (
	memoSlots = 1 << 10
	memoBytes = 512 // the longest text worth remembering
	// memoDelay is how often a Memo is asked before it takes up any memory.
	memoDelay = 32
)

// Memo remembers what short pieces of text were read as. It keeps the latest few
// hundred. The zero Memo is empty.
type Memo[T any] struct {
	slots *[memoSlots]Slot[T]
	asked int
}

// Slot is the place of one text in a Memo.
type Slot[T any] struct {
	text  []byte // a copy, which lets go of the line
	Value T
}

// Find returns the slot for text, and whether it holds that text. The slot may be nil.
func (m *Memo[T]) Find(text string) (slot *Slot[T], known bool) {
	if text == "" {
		return nil, false
	}
	if m.slots == nil {
		if m.asked++; m.asked < memoDelay || !shortcuts.On() {
			return nil, false
		}
		m.slots = new([memoSlots]Slot[T])
	}
	slot = &m.slots[xxhash.Sum64String(text)%memoSlots]
	return slot, string(slot.text) == text
}

// Keep puts text, and what it was read as, in the slot that Find gave for it.
func (s *Slot[T]) Keep(text string, v T) {
	if s != nil {
		s.text, s.Value = append(s.text[:0], text...), v
	}
}
