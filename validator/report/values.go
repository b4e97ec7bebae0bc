package report

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// gone stands in a valueTable's place for no value.
const gone = -1

// valueTable holds each distinct value once, however many states share it. An
// entry is a set, a function, or any other value as TLA+ text, which keeps an
// integer of any size exact.
type valueTable struct {
	entries []any
	indexes valueMap
	// latest has, for each place, the long sequence that was last put there.
	latest    map[uint64]numbered
	positions int // the integers from 1 to this have entries
}

type setEntry struct {
	Members []int `json:"set"`
}

type functionEntry struct {
	Pairs []int `json:"function"` // keys and their values, in turn
}

// longSequence is the length beyond which a sequence is told as an edit of an earlier one.
// Otherwise a queue would be written out whole each time that its head is taken.
const longSequence = 32

// editEntry is a part of the sequence From, followed by more entries.
type editEntry struct {
	From int   `json:"from"`
	Skip int   `json:"skip"`
	Keep int   `json:"keep"`
	Then []int `json:"then"`
}

func newValueTable() *valueTable {
	return &valueTable{indexes: valueMap{}, latest: map[uint64]numbered{}}
}

func (t *valueTable) encode(changes []change) (encoded [][]int) {
	for _, c := range changes {
		place := append([]value.Value{value.String(c.variable)}, c.path...)
		if c.after.IsSequence() && c.after.Len() > longSequence {
			t.addEdit(value.Tuple(place...).Hash(), c.after)
		}
		encoded = append(encoded, t.indexAll(append(place, c.after)))
	}
	return encoded
}

// addEdit gives a long sequence an entry that builds on the last one at its place.
func (t *valueTable) addEdit(place uint64, v value.Value) {
	old, hasOld := t.latest[place]
	if _, known := t.indexes.get(v); hasOld && !known {
		for ; t.positions < v.Len(); t.positions++ {
			t.index(value.Int(t.positions + 1))
		}
		skip, keep := overlap(old.Value, v)
		t.add(v, editEntry{old.number, skip, keep, t.indexAll(v.Slice(keep, v.Len()).Elems())})
	}
	t.latest[place] = numbered{v, t.index(v)}
}

func (t *valueTable) indexAll(values []value.Value) []int {
	indexes := make([]int, len(values))
	for i, v := range values {
		indexes[i] = t.index(v)
	}
	return indexes
}

func (t *valueTable) index(v value.Value) int {
	if !v.IsValid() {
		return gone
	}
	if i, known := t.indexes.get(v); known {
		return i
	}
	var entry any
	switch v.Kind() {
	case value.KindSet:
		entry = setEntry{t.indexAll(v.Sorted())}
	case value.KindFunction:
		pairs := make([]int, 0, 2*v.Len())
		for _, key := range v.Domain().Sorted() {
			pairs = append(pairs, t.index(key), t.index(v.Get(key)))
		}
		entry = functionEntry{pairs}
	default:
		entry = v.String()
	}
	return t.add(v, entry)
}

func (t *valueTable) add(v value.Value, entry any) int {
	t.indexes.put(v, len(t.entries))
	t.entries = append(t.entries, entry)
	return len(t.entries) - 1
}

// valueMap maps values to integers, by hash and then by equality.
type valueMap map[uint64][]numbered

type numbered struct {
	value.Value
	number int
}

func (m valueMap) get(v value.Value) (number int, known bool) {
	for _, entry := range slices.Backward(m[v.Hash()]) {
		if entry.Equal(v) {
			return entry.number, true
		}
	}
	return 0, false
}

// put hides any earlier entry for v.
func (m valueMap) put(v value.Value, number int) {
	m[v.Hash()] = append(m[v.Hash()], numbered{v, number})
}
