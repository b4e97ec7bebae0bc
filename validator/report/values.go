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
}

type setEntry struct {
	Members []int `json:"set"`
}

type functionEntry struct {
	Pairs []int `json:"function"` // keys and their values, in turn
}

func newValueTable() *valueTable { return &valueTable{indexes: valueMap{}} }

func (t *valueTable) encode(changes []change) (encoded [][]int) {
	for _, c := range changes {
		name := value.String(c.variable)
		encoded = append(encoded, t.indexAll(slices.Concat([]value.Value{name}, c.path, []value.Value{c.after})))
	}
	return encoded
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
