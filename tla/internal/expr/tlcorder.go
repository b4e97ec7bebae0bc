package expr

import (
	"cmp"
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// InOrder returns a set's elements in the order in which TLC holds them, so
// that CHOOSE, and a fold, give what they give there.
func (w *Worker) InOrder(set value.Value) []value.Value {
	elems := sets.List(set).Elems()
	w.Spend(len(elems))
	if len(elems) < 2 || !slices.ContainsFunc(elems, func(e value.Value) bool {
		_, small := e.SmallInt()
		return !small
	}) {
		return elems
	}
	if !w.Program.World.Asymmetric.Load() {
		w.Program.World.Asymmetric.Store(true)
	}
	known := &w.ordered[set.Hash()%uint64(len(w.ordered))]
	if !known.set.Equal(set) {
		sorted := slices.Clone(elems)
		slices.SortFunc(sorted, w.compare)
		known.set, known.elems = set, sorted
	}
	return known.elems
}

type orderedSet struct {
	set   value.Value
	elems []value.Value
}

// compare is value.Compare, except that TLC orders strings and model values by
// where it first read them.
func (w *Worker) compare(a, b value.Value) int {
	kind := a.Kind()
	switch {
	case a == b:
		return 0
	case kind != b.Kind() && (kind == value.KindModel || b.Kind() == value.KindModel):
		if kind == value.KindModel {
			return -1
		}
		return 1
	case kind != b.Kind():
	case kind == value.KindString || kind == value.KindModel:
		ranks := w.Program.Ranks() // negative, so that text the spec lacks comes last
		return cmp.Or(cmp.Compare(ranks[a.Text()], ranks[b.Text()]), value.Compare(a, b))
	case kind != value.KindSet && kind != value.KindFunction:
	case a.Len() != b.Len():
		return a.Len() - b.Len()
	case kind == value.KindSet:
		return slices.CompareFunc(w.InOrder(a), w.InOrder(b), w.compare)
	case a.IsSequence() && b.IsSequence():
		return slices.CompareFunc(a.Elems(), b.Elems(), w.compare)
	default:
		keys := w.InOrder(a.Domain())
		c := slices.CompareFunc(keys, w.InOrder(b.Domain()), w.compare)
		for i := 0; c == 0 && i < len(keys); i++ {
			c = w.compare(a.Get(keys[i]), b.Get(keys[i]))
		}
		return c
	}
	return value.Compare(a, b)
}

// RankWords orders strings as TLC does: by where they first stand in these files.
func RankWords(files [][]string) map[string]int {
	ranks := map[string]int{}
	for _, word := range slices.Concat(files...) {
		if ranks[word] == 0 {
			ranks[word] = len(ranks) - 1<<30
		}
	}
	return ranks
}
