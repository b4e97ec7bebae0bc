package validator

import (
	"slices"
	"strings"
)

// This file says when a small trace fails for the same reason as its run.

// keepsSetter guards against the easy way out: most events fail their guard when
// nothing at all has come before them, but that is not why this one did.
func (s *shrinker) keepsSetter(kept []int) bool {
	return len(s.setters) == 0 || slices.ContainsFunc(s.setters, func(i int) bool { return slices.Contains(kept, i) })
}

// setStrict says how like the run's failure that of a small trace must be. If
// strict, every simple value that the guard reads must be the same, and the
// setter that is kept may be that of a collection.
func (s *shrinker) setStrict(strict bool) {
	s.strict, s.setters, s.refused = strict, nil, map[uint64]bool{}
	for _, read := range readsOf(s.failure) {
		if by := read.SetBy; by != nil && by.Event > 0 && by.Event-1 != s.target && (strict || isSimple(read.Value)) {
			s.setters = append(s.setters, by.Event-1)
		}
	}
}

// readsOf returns what the guards of a failure's nearest miss read.
func readsOf(f *Failure) (reads []Read) {
	for _, reason := range f.Reasons[:min(len(f.Reasons), 1)] {
		for _, guard := range reason.Guards {
			reads = append(reads, guard.Reads...)
		}
	}
	return reads
}

// readsAlike reports whether f reads every simple value that the run's failure does.
func (s *shrinker) readsAlike(f *Failure) bool {
	reads := readsOf(f)
	return !slices.ContainsFunc(readsOf(s.failure), func(was Read) bool {
		isSame := func(r Read) bool { return r.Text == was.Text && r.Value == was.Value }
		return isSimple(was.Value) && !slices.ContainsFunc(reads, isSame)
	})
}

// isSimple tells a number, a Boolean or a name from a collection, to which unrelated events add.
func isSimple(shown string) bool { return shown != "" && !strings.ContainsAny(shown[:1], "{[<(") }

// isSameFailure reports whether f, of the trace kept, is the failure of the whole run.
func (s *shrinker) isSameFailure(kept []int, f *Failure) bool {
	want := s.failure
	if f.Event < 1 || f.Event > len(kept) || kept[f.Event-1] != s.target ||
		f.Kind != want.Kind || f.Property != want.Property || f.Guard != want.Guard || s.strict && !s.readsAlike(f) {
		return false
	}
	if len(f.Reasons) == 0 || len(want.Reasons) == 0 {
		return len(f.Reasons) == len(want.Reasons)
	}
	a, b := want.Reasons[0], f.Reasons[0]
	if len(a.Diffs) == 0 {
		return len(b.Diffs) == 0 && a.Line == b.Line && (len(a.Guards) > 0 || a.Title == b.Title)
	}
	// Every wrong update must have been wrong in the run, and not through a removal.
	return len(b.Diffs) > 0 && !slices.ContainsFunc(b.Diffs, func(d Diff) bool {
		return !slices.ContainsFunc(a.Diffs, func(was Diff) bool {
			return d.Path == was.Path && (d.Spec == was.Spec || !isSimple(was.Spec))
		})
	})
}
