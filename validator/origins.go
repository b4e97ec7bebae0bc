package validator

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// setter says which step last changed a part of the state, and the same of its
// own parts. It is no larger than the state, however many steps there have been.
type setter struct {
	last *Origin
	// whole set all the parts that have no entry. It is nil if they are as they were
	// when the record began, and unknownSetter if one of several steps set them.
	whole *Origin
	parts map[uint64]*keyedSetter // by the hash of the key
}

type keyedSetter struct {
	key value.Value
	setter
}

var unknownSetter = &Origin{}

const (
	deepestSetter = 4
	// mostChanges is how many keys one step is followed into. A shifted queue changes them all.
	mostChanges = 16
)

// record notes a step from old to now, which differ.
func (s *setter) record(old, now value.Value, by *Origin, depth int) {
	s.last = by
	if old.Kind() != value.KindFunction || now.Kind() != value.KindFunction || depth == deepestSetter {
		if s.whole, s.parts = unknownSetter, nil; old.Kind() != now.Kind() {
			s.whole = by
		}
		return
	}
	changes := 0
	for key := range now.ChangedKeys(old) {
		if changes++; changes > mostChanges {
			s.whole, s.parts = unknownSetter, nil
			return
		}
		if !now.Get(key).IsValid() {
			delete(s.parts, key.Hash())
			continue
		}
		part := s.parts[key.Hash()]
		if part == nil {
			part = &keyedSetter{key, setter{whole: s.whole}}
		} else if !part.key.Equal(key) {
			s.whole, s.parts = unknownSetter, nil
			return
		}
		if s.parts == nil {
			s.parts = map[uint64]*keyedSetter{}
		}
		s.parts[key.Hash()] = part
		part.record(old.Get(key), now.Get(key), by, depth+1)
	}
}

// find returns the step that last changed a place in a state, nil if none has, or unknownSetter.
func (s *setter) find(place *machine.Place, state machine.State) *Origin {
	if s.last != nil && !place.In(state).IsValid() {
		return unknownSetter // nothing is kept of a key that is gone
	}
	for _, key := range place.Path {
		part := s.parts[key.Hash()]
		if part == nil || !part.key.Equal(key) {
			return s.whole
		}
		s = &part.setter
	}
	return s.last
}
