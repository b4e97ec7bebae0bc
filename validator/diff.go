package validator

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

const absent = "(absent)"

// differences compares the spec's next state with what q logs, path by path.
func differences(info *machine.Info, q *machine.Query, next machine.State) (diffs []Diff) {
	const most = 20
	for i, log := range q.Logs {
		sides := q.Sides(i, next[i])
		if !log.Known || q.Matcher.Fits(log.Updates, sides) {
			continue
		}
		logged, misfit := q.Matcher.Apply(log.Updates, sides)
		if misfit != nil {
			diffs = append(diffs, Diff{info.Vars[i] + match.Subscripts(misfit.Path), info.Vars[i] + misfit.Error(), "an update that cannot be applied"})
			continue
		}
		diffs = appendDiffs(diffs, info.Vars[i], next[i], logged)
	}
	return diffs[:min(len(diffs), most)]
}

func appendDiffs(diffs []Diff, path string, spec, logged value.Value) []Diff {
	show := func(v value.Value) string {
		if !v.IsValid() {
			return absent
		}
		return v.Brief(600)
	}
	switch {
	case spec.Equal(logged):
	case spec.Kind() == value.KindSet && logged.Kind() == value.KindSet:
		ours, theirs := spec.Minus(logged).Sorted(), logged.Minus(spec).Sorted()
		if len(ours) == 1 && len(theirs) == 1 && sharesKeys(ours[0], theirs[0]) {
			return appendDiffs(diffs, "(a member of "+path+")", ours[0], theirs[0])
		}
		for i := range min(max(len(ours), len(theirs)), 10) {
			at := value.Int(i + 1)
			diffs = append(diffs, Diff{"a member of " + path, show(value.Tuple(ours...).Get(at)), show(value.Tuple(theirs...).Get(at))})
		}
	case sharesKeys(spec, logged):
		for _, key := range spec.Domain().Union(logged.Domain()).Sorted() {
			diffs = appendDiffs(diffs, path+match.Subscripts([]value.Value{key}), spec.Get(key), logged.Get(key))
		}
	default:
		diffs = append(diffs, Diff{path, show(spec), show(logged)})
	}
	return diffs
}

func sharesKeys(a, b value.Value) bool {
	return a.Kind() == value.KindFunction && b.Kind() == value.KindFunction &&
		slices.ContainsFunc(a.Keys(), func(key value.Value) bool { return b.Get(key).IsValid() })
}

// weight is how far apart the two sides are. A whole member counts for more
// than a field.
func weight(diffs []Diff) (total int) {
	for _, d := range diffs {
		total += 1 + (len(d.Spec)+len(d.Logged))/32
	}
	return total
}
