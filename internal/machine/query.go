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
		sides.Current = next
	}
	if len(updates) == 0 {
		return next.Equal(sides.Current)
	}
	return q.Matcher.Fits(updates, sides)
}

// Logged returns a variable's next value if the log determines it. Plain JSON
// in it is read by the shape of the current value.
func (q *Query) Logged(variable int) value.Value {
	if q.Logs == nil || !q.Logs[variable].Known || match.OnlyObserves(q.Logs[variable].Updates) {
		return value.Value{}
	}
	next, _ := q.Matcher.Apply(q.Logs[variable].Updates, q.Sides(variable, value.Value{}))
	return next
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
		return q.Matcher.Members(logged, set, nil)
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

// AnyBut returns the set of all values but none.
func AnyBut(none value.Value) value.Value { return value.ByRule(anyBut{none}) }

type anyBut struct{ none value.Value }

func (a anyBut) List() (value.Value, bool) { return value.Value{}, false }
func (a anyBut) String() string            { return "{v : v # " + a.none.String() + "}" }

func (a anyBut) Has(v value.Value) bool {
	return !v.IsPlain() && !v.Equal(a.none) && (v.Kind() != value.KindString || v.Text() != a.none.Text())
}

// Read keeps a null, or the name of none, from passing as some other value.
func (a anyBut) Read(m *match.Matcher, logged value.Value) value.Value {
	return m.Resolve(logged, value.Value{})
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

func (naturals) Has(v value.Value) bool {
	if n, ok := v.SmallInt(); ok {
		return n >= 0
	}
	return v.Kind() == value.KindInt && v.BigInt().Sign() > 0
}
