package match

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Sides are one variable's values, or the parts of them at one path. Next is
// the spec's candidate, and may be zero.
type Sides struct{ Initial, Current, Next value.Value }

// Misfit says why updates cannot be applied.
type Misfit struct {
	Path  []value.Value
	Op    string
	Wants string      // what the op needs at Path; empty if Path does not exist
	Found value.Value // what is there
}

func (f *Misfit) Error() string {
	if f.Wants == "" {
		last := len(f.Path) - 1
		return fmt.Sprintf("%s has no key %s", Subscripts(f.Path[:last]), f.Path[last].Brief(80))
	}
	return fmt.Sprintf("%s: %s needs %s, found %s", Subscripts(f.Path), f.Op, f.Wants, f.Found.Brief(80))
}

// Subscripts writes a path as it follows a variable's name.
func Subscripts(path []value.Value) string {
	var b strings.Builder
	for _, key := range path {
		b.WriteString("[" + key.Brief(80) + "]")
	}
	return b.String()
}

// OnlyObserves reports whether updates leave the rest of their variable free.
func OnlyObserves(updates []tracefmt.Update) bool {
	changes := func(u tracefmt.Update) bool { return u.Op != "Observe" }
	return len(updates) > 0 && !slices.ContainsFunc(updates, changes)
}

// Fits reports whether updates may take a variable from s.Current to s.Next.
func (m *Matcher) Fits(updates []tracefmt.Update, s Sides) bool {
	if m.plainlyFit(updates, s) {
		return true
	}
	if result, misfit := m.Apply(updates, s); misfit == nil && result.Equal(s.Next) {
		return true
	}
	return m.mayReadOtherwise(updates) && m.fitsDraft(updates, s)
}

// mayReadOtherwise reports whether updates might fit in a reading that Apply
// passed over. It reads a lone new value against the spec's own, which is exact.
func (m *Matcher) mayReadOtherwise(updates []tracefmt.Update) bool {
	if len(updates) != 1 {
		isText := func(v value.Value) bool {
			return v.Kind() > value.KindModel || v.Kind() == value.KindString && m.hasTwins
		}
		return slices.ContainsFunc(updates, func(u tracefmt.Update) bool {
			return u.Op == "ResetKey" || slices.ContainsFunc(u.Args, isText) || !m.areSingle(u.Path)
		})
	}
	u := &updates[0]
	isExact := u.Op == "Update" || u.Op == "Observe" || u.Op == "AppendElement"
	return !m.areSingle(u.Path) || !isExact && !m.areSingle(u.Args)
}

func (m *Matcher) areSingle(logged []value.Value) bool {
	for _, v := range logged {
		if !m.IsSingle(v) {
			return false
		}
	}
	return true
}

// LeadOneWay reports whether at most one of the spec's next values fits updates.
func (m *Matcher) LeadOneWay(updates []tracefmt.Update) bool {
	for i := range updates {
		if u := &updates[i]; u.Op == "ResetKey" || !m.areSingle(u.Args) || !m.areSingle(u.Path) {
			return false
		}
	}
	return !OnlyObserves(updates)
}

// Certain returns the next value, if updates give it without a value of the
// spec's to match: they hold only numbers, Booleans and names.
func (m *Matcher) Certain(updates []tracefmt.Update, s Sides) value.Value {
	isCollection := func(v value.Value) bool { return v.Kind() > value.KindModel }
	hasCollection := func(u tracefmt.Update) bool { return slices.ContainsFunc(u.Args, isCollection) }
	if slices.ContainsFunc(updates, hasCollection) || !m.LeadOneWay(updates) {
		return value.Value{}
	}
	next, _ := m.Apply(updates, s)
	return next
}

// Apply returns a value that updates can give a variable, as near to s.Next as it
// finds. What they leave free is taken from s.Next, or failing that from
// s.Current. Only Fits can tell that no reading gives s.Next.
func (m *Matcher) Apply(updates []tracefmt.Update, s Sides) (value.Value, *Misfit) {
	e := editor{Matcher: m}
	if OnlyObserves(updates) && s.Next.IsValid() {
		s.Current = s.Next
	}
	for i := range updates {
		if updates[i].Op == "Observe" {
			continue
		}
		var misfit *Misfit
		if s.Current, misfit = e.applyAt(&updates[i], 0, s); misfit != nil {
			return value.Value{}, misfit
		}
	}
	// Observations are of the final value. They must agree with one another, and
	// with the other updates where those touch the same part.
	for pass := range 2 {
		for i := range updates {
			if u := &updates[i]; u.Op == "Observe" {
				seen, misfit := e.applyAt(u, 0, s)
				if misfit != nil {
					return value.Value{}, misfit
				}
				if (pass == 1 || isChanged(u.Path, updates)) && !seen.Equal(s.Current) {
					return value.Value{}, &Misfit{u.Path, u.Op, u.Args[0].Brief(80), m.valueAt(s.Current, u.Path)}
				}
				s.Current = seen
			}
		}
	}
	return s.Current, nil
}

// isChanged reports whether an update touches path, however each spells its keys.
func isChanged(path []value.Value, updates []tracefmt.Update) bool {
	var m Matcher
	sameKey := func(a, b value.Value) bool { return m.Matches(a, b) || m.Matches(b, a) }
	return slices.ContainsFunc(updates, func(u tracefmt.Update) bool {
		n := min(len(path), len(u.Path))
		return u.Op != "Observe" && slices.EqualFunc(path[:n], u.Path[:n], sameKey)
	})
}

func (m *Matcher) valueAt(v value.Value, path []value.Value) value.Value {
	for _, step := range path {
		v = v.Get(m.Key(step, v))
	}
	return v
}

// Split parts a list of updates into changes and observations. An observation of
// a part that no change touches is a change too.
func Split(updates []tracefmt.Update) (changes, observations []tracefmt.Update) {
	for _, u := range updates {
		if u.Op != "Observe" {
			changes = append(changes, u)
		} else {
			observations = append(observations, u)
		}
	}
	for _, u := range observations {
		if !isChanged(u.Path, updates) {
			changes = append(changes, tracefmt.Update{Op: "Update", Path: u.Path, Args: u.Args})
		}
	}
	return changes, observations
}
