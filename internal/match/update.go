package match

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Sides are one variable's values, or the parts of them at one path. Next is
// the spec's candidate. It only guides how plain JSON is read, and may be zero.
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
	return len(updates) > 0 && !slices.ContainsFunc(updates, func(u tracefmt.Update) bool { return u.Op != "Observe" })
}

// Fits reports whether updates may take a variable from s.Current to s.Next.
func (m *Matcher) Fits(updates []tracefmt.Update, s Sides) bool {
	if len(updates) == 1 && m.addsOne(&updates[0], s) {
		return true
	}
	result, misfit := m.Apply(updates, s)
	return misfit == nil && result.Equal(s.Next)
}

// addsOne settles the commonest update of a large set without rebuilding it.
func (m *Matcher) addsOne(u *tracefmt.Update, s Sides) bool {
	if u.Op != "AddElement" || len(u.Path) > 0 || s.Next.Kind() != value.KindSet || s.Current.Kind() != value.KindSet ||
		s.Next.Len() != s.Current.Len()+1 {
		return false
	}
	added := s.Next.Minus(s.Current)
	return added.Len() == 1 && m.Matches(u.Args[0], added.Elems()[0])
}

// Apply returns the value that updates give a variable. What they leave free
// is taken from s.Next, or failing that from s.Current.
func (m *Matcher) Apply(updates []tracefmt.Update, s Sides) (value.Value, *Misfit) {
	if OnlyObserves(updates) && s.Next.IsValid() {
		s.Current = s.Next
	}
	for i := range updates {
		if updates[i].Op == "Observe" {
			continue
		}
		var misfit *Misfit
		if s.Current, misfit = m.applyAt(&updates[i], 0, s); misfit != nil {
			return value.Value{}, misfit
		}
	}
	// Observations are of the final value. They must agree with one another, and
	// with the other updates where those touch the same part.
	for pass := range 2 {
		for i := range updates {
			if u := &updates[i]; u.Op == "Observe" {
				seen, misfit := m.applyAt(u, 0, s)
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

func (m *Matcher) applyAt(u *tracefmt.Update, depth int, s Sides) (value.Value, *Misfit) {
	if depth == len(u.Path) {
		result, wants := m.applyOp(u, s)
		if !result.IsValid() {
			if wants == "" {
				return result, &Misfit{Path: append(slices.Clip(u.Path), u.Args[0])}
			}
			return result, &Misfit{u.Path, u.Op, wants, s.Current}
		}
		return result, nil
	}
	key := u.Path[depth]
	part := s.Current.Get(key)
	if !part.IsValid() {
		if key = m.Key(key, s.Current); !key.IsValid() {
			return key, &Misfit{Path: u.Path[:depth+1]}
		}
		part = s.Current.Get(key)
	}
	part, misfit := m.applyAt(u, depth+1, Sides{s.Initial.Get(key), part, s.Next.Get(key)})
	if misfit != nil {
		return part, misfit
	}
	return s.Current.Put(key, part), nil
}

// applyOp returns the changed value; or nothing, and what the op needs.
func (m *Matcher) applyOp(u *tracefmt.Update, s Sides) (value.Value, string) {
	var none value.Value
	kind := s.Current.Kind()
	switch u.Op {
	case "Update":
		return m.replace(u.Args[0], s), ""
	case "Observe":
		return m.replace(u.Args[0], Sides{Current: s.Current, Next: s.Current}), ""
	case "Unchanged":
		return s.Current, "a value"
	case "Init":
		return s.Initial, "a part that the initial state has"
	case "Clear", "ClearBag":
		if kind == value.KindSet && u.Op == "Clear" {
			return value.Set(), ""
		}
		if kind == value.KindFunction {
			return value.Tuple(), ""
		}
		return none, "a set, sequence or bag"
	case "AddElement", "AddElements", "RemoveElement":
		if kind != value.KindSet {
			return none, "a set"
		}
		return m.applyToSet(u, s), "a list of elements"
	case "Add", "Sub":
		if kind != value.KindInt || u.Args[0].Kind() != value.KindInt {
			return none, "integers"
		}
		if u.Op == "Sub" {
			return value.BigInt(new(big.Int).Sub(s.Current.BigInt(), u.Args[0].BigInt())), ""
		}
		return value.BigInt(new(big.Int).Add(s.Current.BigInt(), u.Args[0].BigInt())), ""
	case "AppendElement", "PopFront", "Truncate":
		if !s.Current.IsSequence() {
			return none, "a sequence"
		}
		return m.applyToSequence(u, s), "a sequence that is long enough"
	}
	if kind != value.KindFunction {
		return none, "a function"
	}
	return m.applyToFunction(u, s)
}

func (m *Matcher) replace(logged value.Value, s Sides) value.Value {
	if s.Next.IsValid() {
		return m.Resolve(logged, s.Next)
	}
	return m.Resolve(logged, s.Current)
}

// newElement resolves an element that is about to be added to a set.
func (m *Matcher) newElement(logged, current, next value.Value) value.Value {
	if next.Kind() != value.KindSet {
		return m.element(logged, current)
	}
	if logged.IsPlain() { // it may also match a member that is there already
		if found := m.Member(logged, next.Minus(current)); found.IsValid() {
			return found
		}
	}
	if found := m.Member(logged, current); found.IsValid() {
		return found
	}
	return m.element(logged, next)
}

func (m *Matcher) applyToSet(u *tracefmt.Update, s Sides) value.Value {
	set, added := s.Current, u.Args
	switch arg := u.Args[0]; {
	case u.Op == "RemoveElement":
		if found := m.Member(arg, set); found.IsValid() {
			return set.Without(found)
		}
		return set
	case u.Op == "AddElement":
	case arg.Kind() == value.KindNull:
		return set
	case arg.Kind() == value.KindArray || arg.Kind() == value.KindSet || arg.IsSequence():
		added = arg.Elems()
	default:
		return value.Value{}
	}
	for _, e := range added {
		set = set.With(m.newElement(e, set, s.Next))
	}
	return set
}

func (m *Matcher) applyToSequence(u *tracefmt.Update, s Sides) value.Value {
	n := s.Current.Len()
	switch u.Op {
	case "PopFront":
		if n > 0 {
			return s.Current.Slice(1, n)
		}
	case "Truncate":
		if keep, ok := u.Args[0].SmallInt(); ok && keep >= 0 {
			return s.Current.Slice(0, min(keep, n))
		}
	default:
		like := s.Next.Get(value.Int(n + 1))
		if !like.IsValid() && s.Next.IsSequence() { // later updates shorten it
			like = s.Next.Get(value.Int(s.Next.Len()))
		}
		if !like.IsValid() {
			like = sample(s.Current)
		}
		return s.Current.Append(m.Resolve(u.Args[0], like))
	}
	return value.Value{}
}

func (m *Matcher) applyToFunction(u *tracefmt.Update, s Sides) (value.Value, string) {
	f := s.Current
	if u.Op == "UpdateRec" || u.Op == "InitRec" {
		return m.overwrite(u, s), "a record"
	}
	key := m.Key(u.Args[0], f)
	known := key.IsValid()
	if !known {
		if key = m.Key(u.Args[0], s.Next); !key.IsValid() {
			key = m.element(u.Args[0], f.Domain())
		}
	}
	at := Sides{Current: f.Get(key), Next: s.Next.Get(key)}
	switch u.Op {
	case "Delete":
		return f.Delete(key), ""
	case "Put":
		return f.Put(key, m.replace(u.Args[1], at)), ""
	case "SetKey", "ResetKey":
		if !known {
			return value.Value{}, ""
		}
		logged := value.Null()
		if u.Op == "SetKey" {
			logged = u.Args[1]
		}
		return f.Put(key, m.replace(logged, at)), ""
	}
	count, isCount := at.Current.SmallInt()
	switch {
	case known && !isCount:
		return value.Value{}, "a bag"
	case u.Op == "AddToBag" || u.Op == "AddElementToBag":
		return f.Put(key, value.Int(count+1)), ""
	case !known:
		return f, ""
	case u.Op == "RemoveFromBag" && count <= 1:
		return f.Delete(key), ""
	}
	return f.Put(key, value.Int(count-1)), ""
}

// overwrite sets those fields of a record that the update has.
func (m *Matcher) overwrite(u *tracefmt.Update, s Sides) value.Value {
	f, fields := s.Current, s.Initial
	if u.Op == "UpdateRec" {
		fields = u.Args[0]
	}
	if fields.Kind() == value.KindArray {
		fields = value.Tuple(fields.Elems()...)
	}
	if fields.Kind() != value.KindFunction {
		return value.Value{}
	}
	for _, k := range fields.Keys() {
		if key := m.field(k, f, true); key.IsValid() {
			f = f.Put(key, m.replace(fields.Get(k), Sides{Current: f.Get(key), Next: s.Next.Get(key)}))
		}
	}
	return f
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
