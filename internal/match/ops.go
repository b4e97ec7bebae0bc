package match

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// editor applies updates. Without a draft it reads each logged value at once, as
// near to the spec's as it can. With one it leaves them as holes.
type editor struct {
	*Matcher
	draft *draft
}

func (e editor) applyAt(u *tracefmt.Update, depth int, s Sides) (value.Value, *Misfit) {
	if e.draft != nil && (depth < len(u.Path) || !replaces(u.Op)) {
		s.Current = e.open(s.Current)
	}
	if depth == len(u.Path) {
		result, wants := e.applyOp(u, s)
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
	if !part.IsValid() || e.draft != nil {
		if s.Current, key = e.find(key, s.Current, false); !key.IsValid() {
			return key, &Misfit{Path: u.Path[:depth+1]}
		}
		part = s.Current.Get(key)
	}
	part, misfit := e.applyAt(u, depth+1, Sides{e.initialAt(s.Initial, key), part, s.Next.Get(key)})
	if misfit != nil {
		return part, misfit
	}
	return s.Current.Put(key, part), nil
}

// replaces reports whether an op does not look at the value that is there.
func replaces(op string) bool {
	return op == "Update" || op == "Observe" || op == "Init" || op == "Unchanged"
}

// find returns the key of f that logged stands for, and f, which in a draft may
// have learnt more about that key.
func (e editor) find(logged, f value.Value, byName bool) (_, key value.Value) {
	if e.draft == nil || f.Kind() != value.KindFunction {
		return f, e.key(logged, f, byName)
	}
	return e.findInDraft(logged, f, byName)
}

func (e editor) initialAt(initial, key value.Value) value.Value {
	if initial.Kind() == value.KindNull {
		return initial
	}
	if isHole(key) {
		key = e.key(holeAt(key).logged, initial, holeAt(key).isName)
	}
	return initial.Get(key)
}

// known returns an initial value, unless Common left a part of it unknown.
func known(initial value.Value, op string) value.Value {
	if initial.IsPlain() {
		panic(&value.Error{Message: "the op " + op + " needs an initial value, which a run that starts midway " +
			"does not have where the spec has several; log the value itself"})
	}
	return initial
}

// applyOp returns the changed value; or nothing, and what the op needs.
func (e editor) applyOp(u *tracefmt.Update, s Sides) (value.Value, string) {
	var none value.Value
	kind := s.Current.Kind()
	switch u.Op {
	case "Update":
		return e.replace(u.Args[0], s), ""
	case "Observe":
		return e.replace(u.Args[0], Sides{Current: s.Current}), ""
	case "Unchanged":
		return s.Current, "a value"
	case "Init":
		return known(s.Initial, u.Op), "a part that the initial state has"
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
		return e.applyToSet(u, s), "a list of elements"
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
		return e.applyToSequence(u, s), "a sequence that is long enough"
	}
	if kind != value.KindFunction {
		return none, "a function"
	}
	return e.applyToFunction(u, s)
}

func (e editor) replace(logged value.Value, s Sides) value.Value {
	if e.draft != nil {
		return e.draft.hole(logged, false)
	}
	return e.nearest(logged, cmp.Or(s.Next, s.Current))
}

// newElement reads an element that is about to be added to a set.
func (e editor) newElement(logged, current, next value.Value) value.Value {
	if e.draft != nil {
		return e.draft.hole(logged, false)
	}
	if next.Kind() != value.KindSet {
		return e.element(logged, current)
	}
	if logged.IsPlain() { // it may also match a member that is there already
		if found := e.Member(logged, next.Minus(current)); found.IsValid() {
			return found
		}
	}
	if found := e.Member(logged, current); found.IsValid() {
		return found
	}
	return e.element(logged, next)
}

func (e editor) applyToSet(u *tracefmt.Update, s Sides) value.Value {
	set, added := s.Current, u.Args
	switch arg := u.Args[0]; {
	case u.Op == "RemoveElement" && e.draft != nil:
		return e.removeFromDraft(arg, set)
	case u.Op == "RemoveElement":
		if found := e.Member(arg, set); found.IsValid() {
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
	for _, logged := range added {
		set = set.With(e.newElement(logged, set, s.Next))
	}
	return set
}

func (e editor) applyToSequence(u *tracefmt.Update, s Sides) value.Value {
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
		return s.Current.Append(e.replace(u.Args[0], Sides{Current: sample(s.Current), Next: like}))
	}
	return value.Value{}
}

// entry returns the key that an op on a function is about, and whether f has it.
func (e editor) entry(u *tracefmt.Update, s Sides) (f, key value.Value, has bool) {
	logged := u.Args[0]
	f, key = e.find(logged, s.Current, false)
	switch {
	case e.draft == nil && key.IsValid():
		return f, key, true
	case e.draft == nil:
		if key = e.Key(logged, s.Next); !key.IsValid() {
			key = e.element(logged, f.Domain())
		}
		return f, key, false
	}
	adds := u.Op == "Put" || u.Op == "AddToBag" || u.Op == "AddElementToBag"
	if key.IsValid() && (!adds || !e.mayBeNewKey(logged, key, s.Next) || e.draft.choose(2) == 0) {
		return f, key, true
	}
	return s.Current, e.draft.hole(logged, false), false
}

func (e editor) applyToFunction(u *tracefmt.Update, s Sides) (value.Value, string) {
	if u.Op == "UpdateRec" || u.Op == "InitRec" {
		return e.overwrite(u, s), "a record"
	}
	f, key, has := e.entry(u, s)
	at := Sides{Current: f.Get(key), Next: s.Next.Get(key)}
	switch u.Op {
	case "Delete":
		return f.Delete(key), ""
	case "Put":
		return f.Put(key, e.replace(u.Args[1], at)), ""
	case "SetKey", "ResetKey":
		if !has {
			return value.Value{}, ""
		}
		logged := value.Null()
		if u.Op == "SetKey" {
			logged = u.Args[1]
		}
		return f.Put(key, e.replace(logged, at)), ""
	}
	count, isCount := at.Current.SmallInt()
	switch {
	case !has && (u.Op == "AddToBag" || u.Op == "AddElementToBag"):
		return f.Put(key, value.Int(1)), ""
	case !has:
		return f, ""
	case !isCount:
		return value.Value{}, "a bag"
	case u.Op == "AddToBag" || u.Op == "AddElementToBag":
		return f.Put(key, value.Int(count+1)), ""
	case u.Op == "RemoveFromBag" && count <= 1:
		return f.Delete(key), ""
	}
	return f.Put(key, value.Int(count-1)), ""
}

// overwrite sets those fields of a record that the update has.
func (e editor) overwrite(u *tracefmt.Update, s Sides) value.Value {
	var fields value.Value
	if u.Op == "InitRec" {
		fields = known(s.Initial, u.Op)
	} else if fields = u.Args[0]; fields.Kind() == value.KindArray {
		fields = value.Tuple(fields.Elems()...)
	}
	if fields.Kind() != value.KindFunction {
		return value.Value{}
	}
	f := s.Current
	for _, name := range fields.Keys() {
		var key value.Value
		if f, key = e.find(name, f, true); !key.IsValid() {
			continue
		}
		v := fields.Get(name)
		if u.Op == "UpdateRec" {
			v = e.replace(v, Sides{Current: f.Get(key), Next: s.Next.Get(key)})
		}
		f = f.Put(key, v)
	}
	return f
}
