package laws

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// This file tries taggings by brute force. It shares no code with the matcher.

// someTaggingFits reports whether the model has a behaviour that agrees exactly
// with some tagging of the run.
func (w *world) someTaggingFits(from state, run []line) bool {
	if len(run) == 0 {
		return true
	}
	var tried []state
	for _, s := range w.steps(from) {
		isSame := func(other state) bool { return slices.EqualFunc(other[:], s.next[:], value.Value.Equal) }
		if !w.agrees(run[0], from, s) || slices.ContainsFunc(tried, isSame) {
			continue
		}
		if tried = append(tried, s.next); w.someTaggingFits(s.next, run[1:]) {
			return true
		}
	}
	return false
}

func (w *world) agrees(l line, from state, s step) bool {
	if l.action != s.action || !slices.EqualFunc(l.args, s.args, isTagging) ||
		l.picked.IsValid() && !isTagging(l.picked, s.picked) {
		return false
	}
	for i, updates := range l.updates {
		known := slices.Concat(w.pool.Elems(), []value.Value{s.next[i]})
		if i == table {
			known = slices.Concat(known, s.next[i].Keys(), s.next[i].Elems())
		}
		if !leads(from[i], updates, s.next[i], known) {
			return false
		}
	}
	return true
}

// leads reports whether updates, with their values tagged as known ones, take now to next.
func leads(now value.Value, updates []update, next value.Value, known []value.Value) bool {
	if len(updates) == 0 {
		return now.Equal(next)
	}
	u := updates[0]
	var try func(logged, tagged []value.Value) bool
	try = func(logged, tagged []value.Value) bool {
		if len(logged) == 0 {
			after := apply(now, u, tagged)
			return after.IsValid() && leads(after, updates[1:], next, known)
		}
		taggings := slices.DeleteFunc(slices.Clone(known), func(v value.Value) bool { return !isTagging(logged[0], v) })
		if len(taggings) == 0 {
			taggings = []value.Value{value.Model("none that the spec has")}
		}
		return slices.ContainsFunc(taggings, func(v value.Value) bool {
			return try(logged[1:], append(slices.Clip(tagged), v))
		})
	}
	return try(slices.Concat(u.path, u.args), nil)
}

func apply(now value.Value, u update, tagged []value.Value) value.Value {
	switch u.op {
	case "AddElement":
		return now.With(tagged[0])
	case "RemoveElement":
		return now.Without(tagged[0])
	case "AppendElement":
		return now.Append(tagged[0])
	case "PopFront":
		return now.Slice(1, now.Len())
	case "Clear":
		return value.Tuple()
	}
	switch {
	case len(tagged) == 1:
		return tagged[0]
	case u.op == "Put" || now.Get(tagged[0]).IsValid():
		return now.Put(tagged[0], tagged[1])
	}
	return value.Value{}
}

// isTagging reports whether v is logged with tags added.
func isTagging(logged, v value.Value) bool {
	switch logged.Kind() {
	case value.KindNull:
		return v.Equal(value.Model("None")) || v.Equal(value.Set()) || v.Equal(value.Tuple())
	case value.KindString:
		return v.Equal(logged) || v.Equal(value.Model(logged.Text()))
	case value.KindArray, value.KindSet:
		if v.IsSequence() && logged.Kind() == value.KindArray {
			return slices.EqualFunc(logged.Elems(), v.Elems(), isTagging)
		}
		return v.Kind() == value.KindSet && isOnto(logged.Len(), v.Len(), nil, func(i, j int) bool {
			return isTagging(logged.Elems()[i], v.Elems()[j])
		})
	case value.KindFunction:
		if v.Kind() != value.KindFunction || logged.Len() != v.Len() {
			return false
		}
		return isOnto(v.Len(), v.Len(), nil, func(i, j int) bool {
			name, key := logged.Keys()[i], v.Keys()[j]
			isKey := isTagging(name, key) || key.Kind() != value.KindString && name.Equal(value.String(key.String()))
			return isKey && isTagging(logged.Elems()[i], v.Elems()[j])
		})
	}
	return logged.Equal(v)
}

// isOnto reports whether chosen extends to a map from n things onto m, in which all pairs fit.
func isOnto(n, m int, chosen []int, fits func(i, j int) bool) bool {
	if len(chosen) == n {
		return len(slices.Compact(slices.Sorted(slices.Values(chosen)))) == m
	}
	for j := range m {
		if fits(len(chosen), j) && isOnto(n, m, append(slices.Clip(chosen), j), fits) {
			return true
		}
	}
	return false
}
