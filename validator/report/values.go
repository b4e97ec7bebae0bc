package report

import (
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
	// latest has, for each place, the long sequence that was last put there or inside it.
	latest    map[uint64]numbered
	places    [2]uint64 // of the change in hand, and of its variable
	positions int       // the integers from 1 to this have entries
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
		t.places = [2]uint64{value.Tuple(place...).Hash(), place[0].Hash()}
		encoded = append(encoded, t.indexAll(append(place, c.after)))
	}
	return encoded
}

// edit tells a long sequence by the last one at its place or in its variable, or returns nil.
func (t *valueTable) edit(v value.Value) *editEntry {
	var best editEntry
	for _, place := range t.places {
		if old, known := t.latest[place]; known && v.Len()-best.Keep > longSequence {
			if skip, keep := overlap(old.Value, v); keep > best.Keep {
				best = editEntry{From: old.number, Skip: skip, Keep: keep}
			}
		}
	}
	if best.Keep == 0 {
		return nil
	}
	for ; t.positions < v.Len(); t.positions++ {
		t.index(value.Int(t.positions + 1))
	}
	best.Then = t.indexAll(v.Slice(best.Keep, v.Len()).Elems())
	return &best
}

func isLong(v value.Value) bool { return v.IsSequence() && v.Len() > longSequence }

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
	i, known := t.indexes.get(v)
	if !known {
		entry := t.entry(v)
		i, t.entries = len(t.entries), append(t.entries, entry)
		t.indexes.put(v, i)
	}
	if isLong(v) {
		for _, place := range t.places {
			t.latest[place] = numbered{v, i}
		}
	}
	return i
}

func (t *valueTable) entry(v value.Value) any {
	if isLong(v) {
		if edit := t.edit(v); edit != nil {
			return edit
		}
	}
	switch v.Kind() {
	case value.KindSet:
		return setEntry{t.indexAll(v.Sorted())}
	case value.KindFunction:
		pairs := make([]int, 0, 2*v.Len())
		for _, key := range v.Domain().Sorted() {
			pairs = append(pairs, t.index(key), t.index(v.Get(key)))
		}
		return functionEntry{pairs}
	}
	return v.String()
}

// valueMap maps values to integers. A value lies at its hash, or at the next that is free.
type valueMap map[uint64]numbered

type numbered struct {
	value.Value
	number int
}

func (m valueMap) find(v value.Value) (at uint64, entry numbered) {
	for at = v.Hash(); ; at++ {
		if entry = m[at]; !entry.IsValid() || entry.Equal(v) {
			return at, entry
		}
	}
}

func (m valueMap) get(v value.Value) (number int, known bool) {
	_, entry := m.find(v)
	return entry.number, entry.IsValid()
}

func (m valueMap) put(v value.Value, number int) {
	at, _ := m.find(v)
	m[at] = numbered{v, number}
}
