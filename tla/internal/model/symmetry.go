package model

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// closure returns the group of permutations that some generate.
func closure(generators value.Value) []value.Value {
	moved := value.Set()
	for _, g := range generators.Elems() {
		moved = moved.Union(g.Domain())
	}
	identity := value.FunctionOf(moved, func(x value.Value) value.Value { return x })
	group, seen := []value.Value{identity}, value.Set(identity)
	for i := 0; i < len(group); i++ {
		for _, g := range generators.Elems() {
			product := value.FunctionOf(moved, func(x value.Value) value.Value { return imageOf(g, group[i].At(x)) })
			if !seen.Has(product) {
				sets.Bounded(len(group) * 16)
				group, seen = append(group, product), seen.With(product)
			}
		}
	}
	return group
}

// representative returns the same renaming for all states that SYMMETRY makes one: that with
// the least hashes. Only that one is built. As in TLC, an earlier variable decides before a
// later one, which VIEW may hide.
func (w *worker) representative(s machine.State) machine.State {
	least := make([]int, len(w.m.symmetries))
	for p := range least {
		least[p] = p
	}
	for i := 0; i < len(s) && len(least) > 1; i++ {
		hashes := w.renamedHashes(s[i])
		lowest := hashes[least[0]]
		for _, p := range least {
			lowest = min(lowest, hashes[p])
		}
		least = slices.DeleteFunc(least, func(p int) bool { return hashes[p] != lowest })
	}
	permutation := w.m.symmetries[least[0]]
	renamed := make(machine.State, len(s))
	for i, v := range s {
		renamed[i] = match.Rename(v, func(atom value.Value) value.Value { return imageOf(permutation, atom) })
	}
	return renamed
}

func imageOf(permutation, atom value.Value) value.Value {
	if image := permutation.Get(atom); image.IsValid() {
		return image
	}
	return atom
}

func scramble(x uint64) uint64 {
	x = (x ^ x>>31 + 1) * 0x9e3779b97f4a7c15
	return x ^ x>>29
}

// hashRow is a value's hash under each permutation.
type hashRow struct {
	of     value.Value
	hashes []uint64
}

func (w *worker) renamedHashes(v value.Value) []uint64 {
	if w.hashRows == nil {
		w.hashRows = make([]hashRow, max(64, min(1<<14, 1<<22/len(w.m.symmetries))))
	}
	row := &w.hashRows[v.Hash()%uint64(len(w.hashRows))]
	if row.of.Equal(v) {
		return row.hashes
	}
	hashes := make([]uint64, len(w.m.symmetries))
	switch v.Kind() {
	case value.KindSet:
		for _, e := range v.Elems() {
			for p, hash := range w.renamedHashes(e) {
				hashes[p] += scramble(hash)
			}
		}
	case value.KindFunction:
		values := v.Elems()
		for i, key := range v.Keys() {
			keys := w.renamedHashes(key)
			for p, hash := range w.renamedHashes(values[i]) {
				hashes[p] += scramble(scramble(hash) + keys[p])
			}
		}
	default:
		for p, permutation := range w.m.symmetries {
			hashes[p] = imageOf(permutation, v).Hash()
		}
	}
	*row = hashRow{v, hashes}
	return hashes
}

// alike finds the members of constant sets that the spec treats alike: those
// that can be swapped without changing any of its literals or constants. That
// holds until it tells them apart in some other way, and sets Asymmetric.
func (m *Machine) alike() (classes []value.Value) {
	const largest = 256
	m.actions.Exprs.Lock()
	defer m.actions.Exprs.Unlock()
	literals := value.Set()
	m.eachLiteral(func(v value.Value) { literals = literals.With(v) })
	for _, null := range m.info.Matcher.Nulls {
		literals = literals.With(null)
	}
	areAlike := func(a, b value.Value) bool {
		swap := func(atom value.Value) value.Value {
			switch {
			case atom.Equal(a):
				return b
			case atom.Equal(b):
				return a
			}
			return atom
		}
		changes := func(v value.Value) bool { return !match.Rename(v, swap).Equal(v) }
		return !slices.ContainsFunc(literals.Elems(), changes)
	}
	atoms := value.Set()
	for _, v := range literals.Elems() {
		if v.Kind() == value.KindSet && v.Len() <= largest {
			atoms = atoms.Union(v.Filter(func(e value.Value) bool {
				return e.Kind() == value.KindString || e.Kind() == value.KindModel
			}))
		}
	}
	for _, atom := range atoms.Sorted() {
		fits := func(class value.Value) bool { return areAlike(atom, class.Elems()[0]) }
		if i := slices.IndexFunc(classes, fits); i >= 0 {
			classes[i] = classes[i].With(atom)
		} else {
			classes = append(classes, value.Set(atom))
		}
	}
	return slices.DeleteFunc(classes, func(class value.Value) bool { return class.Len() < 2 })
}
