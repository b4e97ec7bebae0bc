package match

import (
	"maps"
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Sort is a set of the outermost kinds of value.
type Sort uint8

// The sorts.
const (
	Bools     Sort = 1 << iota
	Ints           // of any size
	Strings        // besides those in Kinds.Values
	Sets           // perhaps empty
	Functions      // of any domain, perhaps empty; sequences too
	Records        // records and tuples, whose keys are fixed
	Anything
	Large // beside Ints: some may be as IsLarge has it
)

// Kinds describes the values that a spec may keep in one place. It is never
// changed once made. A nil *Kinds describes a place of which nothing is known.
type Kinds struct {
	Sort    Sort
	Values  value.Value       // a set of strings, model values and keys, or zero
	Members *Kinds            // of the sets
	Keys    *Kinds            // of the functions and records
	Fields  map[string]*Kinds // what lies at the keys that are written out so
	Others  *Kinds            // and what may lie at any key
	// KeysOf is a set of the given constants' objects whose keys may lie here, or zero.
	KeysOf value.Value
	Arrays []*Place // of the constants' arrays that may lie here
}

// mostFields is the size past which a function's entries are not told apart.
const mostFields = 32

// Sample stands for a member of a set of all values. KindsOf takes it for any one
// that is read as [Matcher.Opaque] does.
var Sample = value.Model("any value")

// KindsOf describes v.
func KindsOf(v value.Value) *Kinds {
	switch v.Kind() {
	case value.KindBool:
		return &Kinds{Sort: Bools}
	case value.KindInt:
		if IsLarge(v) {
			return &Kinds{Sort: Ints | Large}
		}
		return &Kinds{Sort: Ints}
	case value.KindString, value.KindModel:
		return &Kinds{Values: value.Set(v)}
	case value.KindSet:
		k := &Kinds{Sort: Sets}
		for _, e := range v.Elems() {
			k.Members = k.Members.Or(KindsOf(e))
		}
		return k
	case value.KindFunction:
		return kindsOfFunction(v)
	case value.KindRule:
		return &Kinds{Sort: Sets, Members: &Kinds{Sort: Anything}}
	}
	return nil
}

func kindsOfFunction(f value.Value) *Kinds {
	if f.Len() == 0 {
		return &Kinds{Sort: Functions}
	}
	k, values := &Kinds{Sort: Records, Fields: map[string]*Kinds{}}, f.Elems()
	var spelt []value.Value
	for i, key := range f.Keys() {
		k.Keys = k.Keys.Or(KindsOf(key))
		if name, ok := NameOf(key); ok && key.Kind() != value.KindModel && f.Len() <= mostFields {
			k.Fields[name] = k.Fields[name].Or(KindsOf(values[i]))
		} else {
			k.Others = k.Others.Or(KindsOf(values[i]))
		}
		if key.Kind() > value.KindModel {
			spelt = append(spelt, key)
		}
	}
	if spelt != nil {
		k.Keys = k.Keys.Or(&Kinds{Values: value.Set(spelt...)})
	}
	return k
}

// NameOf returns the name under which Kinds.Fields keeps a key, if it has one.
func NameOf(key value.Value) (string, bool) {
	switch key.Kind() {
	case value.KindString, value.KindModel:
		return key.Text(), true
	case value.KindInt:
		return key.String(), true
	}
	return "", false
}

// Or describes the values of both k and l. It is k itself if l adds nothing.
func (k *Kinds) Or(l *Kinds) *Kinds {
	if k == nil {
		return l
	}
	if l == nil || l == k {
		return k
	}
	both := Kinds{
		Sort: k.Sort | l.Sort, Values: union(k.Values, l.Values), KeysOf: union(k.KeysOf, l.KeysOf),
		Members: k.Members.Or(l.Members), Keys: k.Keys.Or(l.Keys), Others: k.Others.Or(l.Others), Fields: k.Fields,
		Arrays: k.Arrays,
	}
	for _, place := range l.Arrays {
		if !slices.Contains(both.Arrays, place) {
			both.Arrays = append(slices.Clip(both.Arrays), place)
		}
	}
	grew := false
	for name, field := range l.Fields {
		if field = k.Fields[name].Or(field); field == k.Fields[name] {
			continue
		}
		if !grew {
			both.Fields, grew = make(map[string]*Kinds, len(l.Fields)), true
			maps.Copy(both.Fields, k.Fields)
		}
		both.Fields[name] = field
	}
	if !grew && both.Sort == k.Sort && both.Values == k.Values && both.KeysOf == k.KeysOf &&
		both.Members == k.Members && both.Keys == k.Keys && both.Others == k.Others &&
		len(both.Arrays) == len(k.Arrays) {
		return k
	}
	return &both
}

func union(a, b value.Value) value.Value {
	switch {
	case !a.IsValid():
		return b
	case !b.IsValid() || b.SubsetOf(a):
		return a
	}
	return a.Union(b)
}

var anything = &Kinds{Sort: Anything}

// Is reports whether k has values of some sort in s.
func (k *Kinds) Is(s Sort) bool { return k != nil && k.Sort&s != 0 }

// Holds reports whether a value of some sort in s may lie in k's values, at any depth.
func (k *Kinds) Holds(s Sort) bool {
	return k != nil && (k.Is(s|Anything) || k.Members.Holds(s) || k.Keys.Holds(s) || k.At(value.Value{}).Holds(s))
}

// IsLarge reports whether v is an integer of more than 30 bits.
func IsLarge(v value.Value) bool {
	n, isSmall := v.SmallInt()
	return v.Kind() == value.KindInt && (!isSmall || n > 1<<30 || n < -1<<30)
}

// Has reports whether k.Values has v.
func (k *Kinds) Has(v value.Value) bool { return k != nil && k.Values.IsValid() && k.Values.Has(v) }

func (k *Kinds) part(of func() *Kinds) *Kinds {
	switch {
	case k == nil:
		return nil
	case k.Is(Anything):
		return anything
	}
	return of()
}

// Places returns k.Arrays.
func (k *Kinds) Places() []*Place {
	if k == nil {
		return nil
	}
	return k.Arrays
}

// Member describes the members of k's sets.
func (k *Kinds) Member() *Kinds { return k.part(func() *Kinds { return k.Members }) }

// Key describes the keys of k's functions.
func (k *Kinds) Key() *Kinds { return k.part(func() *Kinds { return k.Keys }) }

// At describes what k's functions have at key. For the zero Value, that is at any key.
func (k *Kinds) At(key value.Value) *Kinds {
	return k.part(func() *Kinds {
		if name, ok := NameOf(key); ok {
			return k.Fields[name].Or(k.Others)
		}
		all := k.Others
		for _, name := range slices.Sorted(maps.Keys(k.Fields)) {
			all = all.Or(k.Fields[name])
		}
		return all
	})
}

// Within returns k, with anything in place of what lies more than depth deep.
func (k *Kinds) Within(depth int) *Kinds {
	if k == nil || k.Sort&(Sets|Functions|Records) == 0 {
		return k
	}
	if depth == 0 || k.Is(Anything) {
		return anything
	}
	cut := *k
	cut.Members, cut.Keys, cut.Others = k.Members.Within(depth-1), k.Keys.Within(depth-1), k.Others.Within(depth-1)
	cut.Fields = make(map[string]*Kinds, len(k.Fields))
	for name, field := range k.Fields {
		cut.Fields[name] = field.Within(depth - 1)
	}
	return &cut
}

// admits reports whether the outermost kind of v is among k.
func (k *Kinds) admits(v value.Value) bool {
	switch v.Kind() {
	case value.KindBool:
		return k.Is(Bools)
	case value.KindInt:
		return k.Is(Ints)
	case value.KindString:
		return k.Is(Strings) || k.Has(v)
	case value.KindSet:
		return k.Is(Sets)
	case value.KindFunction:
		keys := k.Key()
		if v.Len() == 0 {
			return k.Is(Functions)
		}
		return k.Is(Functions|Records) && (keys == nil || keys.Is(Anything) || keys.admits(v.Keys()[0]))
	}
	return k.Has(v)
}
