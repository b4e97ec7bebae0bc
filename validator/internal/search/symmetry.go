package search

import (
	"cmp"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// symmetry renames values that the spec cannot tell apart, so that states which
// differ only in such names mostly come out the same. Any renaming is sound; a
// better one only finds more of the likenesses.
type symmetry struct {
	members []value.Value
	class   []int
	byHash  map[uint64]int
	byText  map[string][]value.Value

	free      []bool
	signature []uint64
}

func newSymmetry(classes []value.Value) *symmetry {
	s := &symmetry{byHash: map[uint64]int{}, byText: map[string][]value.Value{}}
	for i, class := range classes {
		overlaps := func(v value.Value) bool {
			count := 0
			for _, other := range classes {
				if other.Has(v) {
					count++
				}
			}
			return count > 1
		}
		for _, v := range class.Sorted() {
			if (v.Kind() == value.KindString || v.Kind() == value.KindModel) && !overlaps(v) {
				s.byHash[v.Hash()], s.byText[v.Text()] = len(s.members), append(s.byText[v.Text()], v)
				s.members, s.class = append(s.members, v), append(s.class, i)
			}
		}
	}
	s.free, s.signature = make([]bool, len(s.members)), make([]uint64, len(s.members))
	return s
}

func (s *symmetry) freeIndex(v value.Value) int {
	if i, ok := s.byHash[v.Hash()]; ok && s.free[i] && s.members[i].Equal(v) {
		return i
	}
	return -1
}

// canonical sorts the free values of each class by the part that they play.
func (s *symmetry) canonical(state machine.State, isFree func(value.Value) bool) machine.State {
	var places []int
	for i, v := range s.members {
		if s.free[i], s.signature[i] = isFree(v), 0; s.free[i] {
			places = append(places, i)
		}
	}
	if len(places) < 2 {
		return state
	}
	for i, v := range state {
		s.sign(v, uint64(i))
	}
	order := slices.Clone(places)
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(s.class[a]-s.class[b], cmp.Compare(s.signature[a], s.signature[b]))
	})
	if slices.Equal(order, places) {
		return state
	}
	target := make([]int, len(s.members))
	for k, i := range order {
		target[i] = places[k]
	}
	renamed := make(machine.State, len(state))
	for i, v := range state {
		renamed[i] = match.Rename(v, func(atom value.Value) value.Value {
			if i := s.freeIndex(atom); i >= 0 && target[i] != i {
				return s.members[target[i]]
			}
			return atom
		})
	}
	return renamed
}

func blend(a, b uint64) uint64 { return value.Int(int(a*31 + b)).Hash() }

// outline hashes v with each free value replaced by its class.
func (s *symmetry) outline(v value.Value) (hash uint64) {
	switch v.Kind() {
	case value.KindString, value.KindModel:
		if i := s.freeIndex(v); i >= 0 {
			return uint64(s.class[i])
		}
	case value.KindSet:
		for _, e := range v.Elems() {
			hash += blend(1, s.outline(e))
		}
		return hash
	case value.KindFunction:
		values := v.Elems()
		for i, k := range v.Keys() {
			hash += blend(s.outline(k), s.outline(values[i]))
		}
		return hash
	}
	return v.Hash()
}

// sign adds to each free value's signature the surroundings in which it occurs.
func (s *symmetry) sign(v value.Value, around uint64) {
	switch v.Kind() {
	case value.KindString, value.KindModel:
		if i := s.freeIndex(v); i >= 0 {
			s.signature[i] += blend(around, 2)
		}
	case value.KindSet:
		for _, e := range v.Elems() {
			s.sign(e, blend(around, s.outline(e)))
		}
	case value.KindFunction:
		values := v.Elems()
		for i, k := range v.Keys() {
			pair := blend(around, blend(s.outline(k), s.outline(values[i])))
			s.sign(k, pair)
			s.sign(values[i], pair+1)
		}
	}
}

// named calls visit with each symmetric value that e may name.
func (s *symmetry) named(e *event.Event, visit func(value.Value)) {
	for text, members := range s.byText {
		for _, v := range members {
			if e.Evaluates() || slices.Contains(match.NullNames, text) {
				visit(v)
			}
		}
	}
	e.Mentions(func(whole value.Value) {
		match.Walk(whole, func(v value.Value) {
			if v.Kind() == value.KindString || v.Kind() == value.KindModel {
				for _, member := range s.byText[v.Text()] {
					visit(member)
				}
			}
		})
	})
}
