package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// draft is one try at applying updates without reading their values. Each stays
// a hole in the result, which later updates may move about, and is matched only
// where it ends up. An update that must look inside a hole makes a choice, and
// the updates are applied again for each combination of choices.
type draft struct {
	holes   int
	choices []choice
	chosen  int
}

type choice struct{ at, of int }

func (d *draft) choose(n int) int {
	if n == 1 {
		return 0
	}
	if d.chosen == len(d.choices) {
		d.choices = append(d.choices, choice{of: n})
	}
	d.chosen++
	return d.choices[d.chosen-1].at
}

// again moves to the next combination, and reports whether there is one.
func (d *draft) again() bool {
	d.holes, d.chosen = 0, 0
	for n := len(d.choices); n > 0; n-- {
		if c := &d.choices[n-1]; c.at+1 < c.of {
			c.at++
			d.choices = d.choices[:n]
			return true
		}
	}
	return false
}

// hole is a logged value inside one of the spec's. It is kept there as an array,
// which no value of a spec is: a serial number, and then these fields.
type hole struct {
	logged value.Value
	isName bool          // it is the key of a JSON object
	isNot  []value.Value // readings that are ruled out
}

func isHole(v value.Value) bool { return v.Kind() == value.KindArray }

func holeAt(v value.Value) hole {
	parts := v.Elems()
	return hole{parts[1], parts[2].Bool(), parts[3:]}
}

func (d *draft) hole(logged value.Value, isName bool, isNot ...value.Value) value.Value {
	if kind := logged.Kind(); kind == value.KindInt || kind == value.KindBool || kind == value.KindModel {
		return logged
	}
	d.holes++
	return value.Array(append([]value.Value{value.Int(d.holes), logged, value.Bool(isName)}, isNot...)...)
}

// open settles what kind of value a hole is, and leaves its parts as holes.
func (e editor) open(v value.Value) value.Value {
	if !isHole(v) {
		return v
	}
	logged := holeAt(v).logged
	holes := func(all []value.Value, areNames bool) []value.Value {
		return each(all, func(part value.Value) value.Value { return e.draft.hole(part, areNames) })
	}
	switch kind := logged.Kind(); {
	case kind == value.KindNull:
		all := e.nulls()
		return all[e.draft.choose(len(all))]
	case kind == value.KindSet, kind == value.KindArray && e.draft.choose(2) == 0:
		return value.Set(holes(logged.Elems(), false)...)
	case kind == value.KindArray:
		return value.Tuple(holes(logged.Elems(), false)...)
	case kind != value.KindFunction:
		return v
	}
	if listed := asSequence(logged); listed.IsValid() && (logged.IsSequence() || e.draft.choose(2) == 0) {
		return value.Tuple(holes(listed.Elems(), false)...)
	}
	return value.ShapeOf(holes(logged.Keys(), true)...).New(holes(logged.Elems(), false)...)
}

// nulls returns all that null stands for.
func (m *Matcher) nulls() []value.Value {
	return append(slices.Clip(m.Nulls), value.Set(), value.Tuple())
}

// asSequence returns the sequence that a function is, if its keys are written out as 1 to n.
func asSequence(f value.Value) value.Value {
	if f.IsSequence() {
		return f
	}
	elems, values := make([]value.Value, f.Len()), f.Elems()
	for i, key := range f.Keys() {
		if key.Kind() == value.KindString {
			key = namedKey(key)
		}
		at, ok := key.SmallInt()
		if !ok || at < 1 || at > len(elems) || elems[at-1].IsValid() {
			return value.Value{}
		}
		elems[at-1] = values[i]
	}
	return value.Tuple(elems...)
}

// among returns the members of a draft's set that logged may stand for: first
// the spec's own, and then the holes.
func (e editor) among(logged, set value.Value, byName bool) (own, holes []value.Value) {
	own = slices.DeleteFunc(e.keys(logged, set, byName), isHole)
	if !set.IsPlain() {
		return own, nil
	}
	for _, member := range set.Elems() {
		if isHole(member) && e.meets(hole{logged: logged, isName: byName}, holeAt(member)) {
			holes = append(holes, member)
		}
	}
	return own, holes
}

// meets reports whether two logged values have a reading in common.
func (m *Matcher) meets(a, b hole) bool {
	if m.isReadAs(a, b.logged) || m.isReadAs(b, a.logged) {
		return true
	}
	// Each is tagged where the other is not, or they list one set in two orders.
	if blur(a.logged, m.Nulls) != blur(b.logged, m.Nulls) {
		return false
	}
	return slices.ContainsFunc(m.someReadings(a.logged), func(v value.Value) bool { return m.isReadAs(b, v) })
}

func (m *Matcher) isReadAs(h hole, v value.Value) bool {
	byName := h.isName && h.logged.Kind() == value.KindString && printsAs(v, h.logged.Text())
	return (byName || m.Matches(h.logged, v)) && !slices.ContainsFunc(h.isNot, v.Equal)
}

func (e editor) findInDraft(logged, f value.Value, byName bool) (_, key value.Value) {
	own, holes := e.among(logged, f.Domain(), byName)
	all := append(own, holes...)
	if len(all) == 0 {
		return f, key
	}
	if key = all[e.draft.choose(len(all))]; !isHole(key) || !e.isReadAs(holeAt(key), logged) {
		return f, key
	}
	narrower := e.draft.hole(logged, byName && holeAt(key).isName)
	return f.Delete(key).Put(narrower, f.Get(key)), narrower
}

// mayBeNewKey reports whether logged, which matches key, may yet be another key.
func (e editor) mayBeNewKey(logged, key, next value.Value) bool {
	if isHole(key) && !e.spellsAlike(holeAt(key), logged) {
		return true
	}
	return next.Kind() == value.KindFunction && len(e.Members(logged, next.Domain(), nil)) > 1
}

// spellsAlike reports whether a hole and logged differ only in their tags.
func (m *Matcher) spellsAlike(h hole, logged value.Value) bool {
	return m.isReadAs(h, logged) || m.Matches(logged, h.logged)
}

// removeFromDraft takes out a member that logged matches. A hole that was added
// beside it goes too, unless it is some other reading.
func (e editor) removeFromDraft(logged, set value.Value) value.Value {
	own, holes := e.among(logged, set, false)
	var removed value.Value
	if len(own) > 0 {
		removed = own[e.draft.choose(len(own))]
		set = set.Without(removed)
	}
	for _, member := range holes {
		h := holeAt(member)
		if !e.spellsAlike(h, logged) && e.draft.choose(2) == 1 {
			continue
		}
		set = set.Without(member)
		if removed.IsValid() && (!e.isReadAs(h, removed) || !e.IsSingle(h.logged) && e.draft.choose(2) == 1) {
			set = set.With(e.draft.hole(h.logged, false, append(slices.Clip(h.isNot), removed)...))
		}
	}
	return set
}

// eachDraft yields what changes make of s.Current, with holes, until yield
// returns false. If there is nothing to yield it says why.
func (m *Matcher) eachDraft(changes []tracefmt.Update, s Sides, yield func(value.Value) bool) (why *Misfit) {
	e, yielded := editor{m, &draft{}}, false
	for tries, more := 0, true; more; more = e.draft.again() {
		if tries++; tries > limits.Readings {
			panic(tooMany("a variable's updates"))
		}
		at, misfit := s, (*Misfit)(nil)
		for i := 0; i < len(changes) && misfit == nil; i++ {
			at.Current, misfit = e.applyAt(&changes[i], 0, at)
		}
		if misfit != nil {
			why = &Misfit{misfit.Path, misfit.Op, misfit.Wants, unwrap(misfit.Found)}
		} else if yielded = true; !yield(at.Current) {
			break
		}
	}
	if yielded {
		return nil
	}
	return why
}

// fitsDraft is Fits with no shortcut.
func (m *Matcher) fitsDraft(updates []tracefmt.Update, s Sides) (fits bool) {
	changes, observations := Split(updates)
	if slices.ContainsFunc(
		observations,
		func(u tracefmt.Update) bool { return !m.observes(u.Path, u.Args[0], s.Next) },
	) {
		return false
	}
	if OnlyObserves(updates) {
		return true
	}
	_ = m.eachDraft(changes, s, func(draft value.Value) bool {
		fits = m.fills(draft, s.Next)
		return !fits
	})
	return fits
}

// observes reports whether logged matches a part of v that path may lead to.
func (m *Matcher) observes(path []value.Value, logged, v value.Value) bool {
	if len(path) == 0 {
		return m.Matches(logged, v)
	}
	return v.Kind() == value.KindFunction &&
		slices.ContainsFunc(m.Members(path[0], v.Domain(), nil), func(key value.Value) bool {
			return m.observes(path[1:], logged, v.Get(key))
		})
}

// fills reports whether the holes of a draft can be read so that it is v.
func (m *Matcher) fills(draft, v value.Value) bool {
	switch {
	case !draft.IsPlain():
		return draft.Equal(v)
	case isHole(draft):
		return m.isReadAs(holeAt(draft), v)
	case draft.Kind() != v.Kind():
		return false
	case draft.Kind() == value.KindSet:
		rest := draft.Minus(v).Elems()
		return covers(v.Minus(draft), len(rest), func(i int) []value.Value { return m.fillings(rest[i], v) })
	case draft.Len() != v.Len():
		return false
	case draft.IsSequence():
		return v.IsSequence() && slices.EqualFunc(draft.Elems(), v.Elems(), m.fills)
	}
	keys, values, domain := draft.Keys(), draft.Elems(), v.Domain()
	return covers(domain, len(keys), func(i int) []value.Value {
		return slices.DeleteFunc(m.fillings(keys[i], domain), func(key value.Value) bool {
			return !m.fills(values[i], v.Get(key))
		})
	})
}

// fillings returns the members of set that a member or key of a draft may be.
func (m *Matcher) fillings(member, set value.Value) []value.Value {
	if !isHole(member) {
		if set.Has(member) {
			return []value.Value{member}
		}
		return nil
	}
	h := holeAt(member)
	return slices.DeleteFunc(m.keys(h.logged, set, h.isName), func(v value.Value) bool { return !m.isReadAs(h, v) })
}

// unwrap puts its logged value in the place of each hole.
func unwrap(draft value.Value) value.Value {
	switch {
	case !draft.IsPlain() || draft.Kind() == value.KindNull:
		return draft
	case isHole(draft):
		return holeAt(draft).logged
	case draft.Kind() == value.KindSet:
		return value.Set(each(draft.Elems(), unwrap)...)
	}
	return value.ShapeOf(each(draft.Keys(), unwrap)...).New(each(draft.Elems(), unwrap)...)
}

// Patterns returns logged values that between them match every next value that
// fits updates, for a spec that offers none to try. If there are none it says why.
// Updates that only observe parts of the variable must be left to Fits.
func (m *Matcher) Patterns(updates []tracefmt.Update, s Sides) (all []value.Value, why *Misfit) {
	changes, _ := Split(updates)
	why = m.eachDraft(changes, s, func(draft value.Value) bool {
		all = append(all, unwrap(draft))
		return true
	})
	return all, why
}

func each(all []value.Value, f func(value.Value) value.Value) []value.Value {
	mapped := make([]value.Value, len(all))
	for i, v := range all {
		mapped[i] = f(v)
	}
	return mapped
}
