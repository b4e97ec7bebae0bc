package validator

import (
	"cmp"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

const absent = "(absent)"

// differences compares the spec's next state with what q logs, path by path.
func differences(info *machine.Info, q *machine.Query, next machine.State) []Diff {
	return compare(info, q, next).diffs
}

// comparison gathers the parts in which two values differ.
type comparison struct {
	diffs []Diff
	fix   string // for the first that differs only in kind
	// hasNull says that the log has a null, which is read as an empty value where nothing else fits.
	hasNull bool
}

func compare(info *machine.Info, q *machine.Query, next machine.State) (c comparison) {
	const most = 20
	for i, log := range q.Logs {
		sides := q.Sides(i, next[i])
		if !log.Known || q.Matcher.Fits(log.Updates, sides) {
			continue
		}
		logged, misfit := q.Matcher.Apply(log.Updates, sides)
		if misfit != nil {
			path := info.Vars[i] + match.Subscripts(misfit.Path)
			c.diffs = append(c.diffs, Diff{path, info.Vars[i] + misfit.Error(), "an update that cannot be applied"})
			continue
		}
		c.hasNull = slices.ContainsFunc(log.Updates, func(u tracefmt.Update) bool {
			return slices.ContainsFunc(u.Args, match.HasNull)
		})
		c.add(info.Vars[i], next[i], logged)
	}
	c.diffs = c.diffs[:min(len(c.diffs), most)]
	return c
}

func (c *comparison) add(path string, spec, logged value.Value) {
	switch {
	case spec.Equal(logged):
	case spec.Kind() == value.KindSet && logged.Kind() == value.KindSet:
		ours, theirs := spec.Minus(logged).Sorted(), logged.Minus(spec).Sorted()
		if len(ours) == 1 && len(theirs) == 1 && sharesKeys(ours[0], theirs[0]) {
			c.add("(a member of "+path+")", ours[0], theirs[0])
			return
		}
		for i := range min(max(len(ours), len(theirs)), 10) {
			at := value.Int(i + 1)
			c.differ("a member of "+path, value.Tuple(ours...).Get(at), value.Tuple(theirs...).Get(at))
		}
	case sharesKeys(spec, logged):
		c.fix = cmp.Or(c.fix, kindFix(spec, logged))
		for _, key := range spec.Domain().Union(logged.Domain()).Sorted() {
			c.add(path+match.Subscripts([]value.Value{key}), spec.Get(key), logged.Get(key))
		}
	default:
		c.differ(path, spec, logged)
	}
}

func (c *comparison) differ(path string, spec, logged value.Value) {
	show := func(v value.Value) string {
		if !v.IsValid() {
			return absent
		}
		return v.Brief(600)
	}
	if c.hasNull && (logged.Equal(value.Set()) || logged.Equal(value.Tuple())) {
		logged = value.Null()
	}
	c.diffs, c.fix = append(c.diffs, Diff{path, show(spec), show(logged)}), cmp.Or(c.fix, kindFix(spec, logged))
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
