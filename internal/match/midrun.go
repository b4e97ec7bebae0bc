package match

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Common returns what two initial values share. A null marks each part in which
// they differ, and the ops Init and InitRec refuse such a part.
func Common(a, b value.Value) value.Value {
	if a.Equal(b) {
		return a
	}
	if a.Kind() != value.KindFunction || b.Kind() != value.KindFunction || !a.Domain().Equal(b.Domain()) {
		return value.Null()
	}
	return value.FunctionOf(a.Domain(), func(key value.Value) value.Value { return Common(a.Get(key), b.Get(key)) })
}

// Outline returns the keys of an initial value at every depth, and marks the rest as Common does.
func Outline(v value.Value) value.Value {
	if v.Kind() != value.KindFunction || v.Len() == 0 {
		return value.Null()
	}
	return value.FunctionOf(v.Domain(), func(key value.Value) value.Value { return Outline(v.Get(key)) })
}

// Unstated returns the path to a part of a variable that updates would take from
// its initial value without saying so, and whether there is one. Adding to an
// empty collection takes nothing from it.
func (m *Matcher) Unstated(updates []tracefmt.Update, initial value.Value) ([]value.Value, bool) {
	isEmpty := (initial.Kind() == value.KindSet || initial.Kind() == value.KindFunction) && initial.Len() == 0
	inner := value.Tuple() // for each key, the positions of its updates in moved
	var moved []tracefmt.Update
	move := func(key value.Value, u tracefmt.Update) {
		if !key.IsValid() {
			return
		}
		earlier := inner.Get(key)
		if !earlier.IsValid() {
			earlier = value.Tuple()
		}
		inner, moved = inner.Put(key, earlier.Append(value.Int(len(moved)))), append(moved, u)
	}
	for _, u := range updates {
		switch {
		case len(u.Path) > 0:
			move(m.Key(u.Path[0], initial), tracefmt.Update{Op: u.Op, Path: u.Path[1:], Args: u.Args})
		case u.Op == "Unchanged":
		case isEmpty || slices.Contains([]string{"Update", "Observe", "Init", "InitRec", "Clear", "ClearBag"}, u.Op):
			return nil, false
		case slices.Contains([]string{"Put", "SetKey", "ResetKey", "Delete"}, u.Op):
			move(m.Key(u.Args[0], initial), tracefmt.Update{Op: "Update"})
		case u.Op == "UpdateRec" && u.Args[0].Kind() == value.KindFunction:
			for _, name := range u.Args[0].Keys() {
				move(m.Field(name, initial), tracefmt.Update{Op: "Update"})
			}
		}
	}
	if len(moved) == 0 {
		return nil, true
	}
	for _, key := range initial.Domain().Sorted() {
		var own []tracefmt.Update
		if positions := inner.Get(key); positions.IsValid() {
			for _, at := range positions.Elems() {
				own = append(own, moved[at.Int()])
			}
		}
		if path, some := m.Unstated(own, initial.Get(key)); some {
			return append([]value.Value{key}, path...), true
		}
	}
	return nil, false
}
