package machine

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// AnyAction is the action of a query that names none.
const AnyAction = -1

// Query is what is known of a step. A worker steers by it, so that what was
// logged is tested and never searched for.
type Query struct {
	Action  int
	Args    []value.Value
	Bind    []tracefmt.Binding
	Logs    []Log // for each variable, or nil
	Base    State // the state that Logs update
	Initial State
	Matcher *match.Matcher

	Lenient  bool          // Logs only steer, and rule nothing out
	WantArgs bool          // fill in Step.Args and Step.Bind
	Hints    []value.Value // more values to draw from an infinite set

	// Unlisted is set by the worker to a name that it could not search fully,
	// because the name ranges over an infinite set.
	Unlisted string
	// OnlyOpen stays true while all such sets were made by AnyBut.
	OnlyOpen bool
}

// Log is what is known of one variable's next value.
type Log struct {
	Known   bool
	Updates []tracefmt.Update
}

// Arg returns the i-th logged argument, if there is one.
func (q *Query) Arg(i int) value.Value {
	if i < len(q.Args) {
		return q.Args[i]
	}
	return value.Value{}
}

// BindIndex returns the index in Bind of a name, or -1.
func (q *Query) BindIndex(name string) int {
	return slices.IndexFunc(q.Bind, func(b tracefmt.Binding) bool { return b.Name == name })
}

// Sides returns the values of a variable around the step.
func (q *Query) Sides(variable int, next value.Value) match.Sides {
	s := match.Sides{Next: next}
	if q.Base != nil {
		s.Current = q.Base[variable]
	}
	if q.Initial != nil {
		s.Initial = q.Initial[variable]
	}
	return s
}

// Fits reports whether a variable may take the value next.
func (q *Query) Fits(variable int, next value.Value) bool {
	if q.Logs == nil || q.Lenient || !q.Logs[variable].Known {
		return true
	}
	updates, sides := q.Logs[variable].Updates, q.Sides(variable, next)
	if q.Base == nil { // a first state has nothing before it
		sides.Initial, sides.Current = next, next
	}
	if len(updates) == 0 {
		return next.Equal(sides.Current)
	}
	return q.Matcher.Fits(updates, sides)
}

// Gives reports whether the log gives all of a variable's next value.
func (q *Query) Gives(variable int) bool {
	if q.Logs == nil || !q.Logs[variable].Known {
		return false
	}
	updates := q.Logs[variable].Updates
	if q.Base != nil && !match.OnlyObserves(updates) {
		return true
	}
	return slices.ContainsFunc(updates, func(u tracefmt.Update) bool {
		return len(u.Path) == 0 && (u.Op == "Update" || u.Op == "Observe")
	})
}

// Certain returns a variable's next value, if the log gives it beyond doubt.
func (q *Query) Certain(variable int) value.Value {
	if !q.Gives(variable) {
		return value.Value{}
	}
	return q.Matcher.Certain(q.Logs[variable].Updates, q.Sides(variable, value.Value{}))
}

// Logged returns one reading of a variable's next value, to show to the user.
func (q *Query) Logged(variable int) value.Value {
	if !q.Gives(variable) {
		return value.Value{}
	}
	next, _ := q.Matcher.Apply(q.Logs[variable].Updates, q.Sides(variable, value.Value{}))
	return next
}

// patterns returns what the log says of a variable that it Gives.
func (q *Query) patterns(variable int) []value.Value {
	all, _ := q.Matcher.Patterns(q.Logs[variable].Updates, q.Sides(variable, value.Value{}))
	return all
}

// Members returns the members of set that the log may stand for, as the next
// value of a variable that it Gives. The set is not listed.
func (q *Query) Members(variable int, set value.Value) (found []value.Value) {
	for _, pattern := range q.patterns(variable) {
		found = q.Matcher.Members(pattern, set, found)
	}
	return found
}

// Reading returns the next value of a variable for which the spec offers none, if
// the log gives it. Where the kinds of value that the spec keeps in the variable
// leave several readings, it asks for a tag.
func (q *Query) Reading(variable int, name string) value.Value {
	if next := q.Certain(variable); next.IsValid() || !q.Gives(variable) {
		return next
	}
	found := q.Matcher.ReadVariable(variable, q.Sides(variable, value.Value{}).Current, q.patterns(variable))
	found = slices.DeleteFunc(found, func(v value.Value) bool { return !q.Fits(variable, v) })
	switch len(found) {
	case 0:
		return value.Value{}
	case 1:
		return found[0]
	}
	panic(match.AskForTag(name+"'", found[0], found[1]))
}

// LeadsOneWay reports whether at most one next state can fit the log.
func (q *Query) LeadsOneWay() bool {
	for i := range q.Logs {
		if log := &q.Logs[i]; !log.Known || !q.Matcher.LeadOneWay(log.Updates) {
			return false
		}
	}
	return q.Logs != nil
}

// Pins reports whether the log determines every variable.
func (q *Query) Pins() bool {
	for i := range q.Logs {
		if log := &q.Logs[i]; !log.Known || match.OnlyObserves(log.Updates) {
			return false
		}
	}
	return q.Logs != nil
}

// Mentions calls visit with each logged value, whole.
func (q *Query) Mentions(visit func(value.Value)) {
	for _, arg := range q.Args {
		if arg.IsValid() {
			visit(arg)
		}
	}
	for _, b := range q.Bind {
		visit(b.Value)
	}
	for _, log := range q.Logs {
		for _, u := range log.Updates {
			for _, v := range u.Path {
				visit(v)
			}
			for _, v := range u.Args {
				visit(v)
			}
		}
	}
}

// Choices returns the members of set that a name may take. If logged is valid
// they are those that it stands for. From a set that cannot be listed they are
// the values that the event mentions, and Unlisted says so.
func (q *Query) Choices(name string, set, logged value.Value) []value.Value {
	if logged.IsValid() {
		return q.withTagged(logged, set, q.Matcher.Members(logged, set, nil))
	}
	if set.Kind() != value.KindRule {
		return set.Elems()
	}
	if listed, ok := set.Rule().List(); ok {
		return listed.Elems()
	}
	_, open := set.Rule().(anyBut)
	q.Unlisted, q.OnlyOpen = name, open && (q.Unlisted == "" || q.OnlyOpen)
	var found []value.Value
	consider := func(whole value.Value) {
		match.Walk(whole, func(v value.Value) { found = q.Matcher.Members(v, set, found) })
	}
	q.Mentions(consider)
	for _, hint := range q.Hints {
		consider(hint)
	}
	for i, log := range q.Logs {
		if len(log.Updates) > 0 && q.Base != nil && q.Base[i].Kind() == value.KindInt {
			if next := q.Logged(i); next.IsValid() {
				consider(next)
			}
		}
	}
	return value.Set(found...).Elems()
}

// withTagged adds to found the members of set that logged stands for and that the
// event spells out elsewhere. A set of all values cannot say which is meant.
func (q *Query) withTagged(logged, set value.Value, found []value.Value) []value.Value {
	if set.Kind() != value.KindRule || logged.Kind() <= value.KindModel {
		return found
	}
	q.Mentions(func(whole value.Value) {
		match.Walk(whole, func(v value.Value) {
			if !v.IsPlain() && q.Matcher.Matches(logged, v) && !slices.ContainsFunc(found, v.Equal) && set.Has(v) {
				found = append(found, v)
			}
		})
	})
	return found
}

// AnyBut returns the set of all values but none.
func AnyBut(none value.Value) value.Value { return value.ByRule(anyBut{none}) }

type anyBut struct{ none value.Value }

func (a anyBut) List() (value.Value, bool) { return value.Value{}, false }
func (a anyBut) String() string            { return "{v : v # " + a.none.String() + "}" }

func (a anyBut) Has(v value.Value) bool {
	return !v.IsPlain() && !v.Equal(a.none) && (v.Kind() != value.KindString || v.Text() != a.none.Text())
}

// Read keeps a null, or the name of none, from passing as some other value.
func (a anyBut) Read(m *match.Matcher, logged value.Value) []value.Value {
	return []value.Value{m.Opaque(logged)}
}

// IsAnyBut reports whether AnyBut made set.
func IsAnyBut(set value.Value) bool {
	if set.Kind() != value.KindRule {
		return false
	}
	_, is := set.Rule().(anyBut)
	return is
}

// Nat is the set of natural numbers.
var Nat = value.ByRule(naturals{})

type naturals struct{}

func (naturals) List() (value.Value, bool) { return value.Value{}, false }
func (naturals) String() string            { return "Nat" }

// Read finds nothing, as a number needs no reading.
func (naturals) Read(*match.Matcher, value.Value) []value.Value { return nil }

func (naturals) Has(v value.Value) bool {
	if n, ok := v.SmallInt(); ok {
		return n >= 0
	}
	return v.Kind() == value.KindInt && v.BigInt().Sign() > 0
}
