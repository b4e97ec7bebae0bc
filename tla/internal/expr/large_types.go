package expr

import (
	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/tla/internal/affected"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A large collection remembers the sets that its parts are within, by their identity. That
// serves log \in Seq(Nat), but not log \in Seq(1..term), whose set is made anew each time.
// So such a set is given one identity for as long as it only grows.

// widening is a set that never loses a member. It belongs to one worker.
type widening struct{ now, identity value.Value }

func (w *widening) Has(v value.Value) bool    { return w.now.Has(v) }
func (w *widening) List() (value.Value, bool) { return value.Value{}, false }
func (w *widening) String() string            { return w.now.String() }

// surelyHas compiles a test of membership in Seq(S), SUBSET S or [D -> S] whose answer
// counts only if it is yes. It returns nil for other sets, and for constant ones.
func (u Unit) surelyHas(set *ir.Node) func(*Frame, value.Value) bool {
	isOfCollections := set.IsNative("Seq") || set.Op == ir.Powerset || set.Op == ir.FunctionSet
	if !isOfCollections || set.Level != ir.StateLevel || set.Effects != 0 || u.Purpose != Fast || !shortcuts.On() ||
		set.Kids[len(set.Kids)-1].IsConstant() {
		return nil
	}
	collections := Later(u.Program, func() EvalFn { return u.widened(set) })
	return func(f *Frame, v value.Value) (has bool) {
		if holdsMany(v, 2) {
			f.w.Attempt(func() { has = collections.Get()(f).Has(v) })
		}
		return has
	}
}

// surelyIncludes is surelyHas for the subsets of a set. A listed one needs no such help.
func (u Unit) surelyIncludes(set *ir.Node) func(*Frame, value.Value) bool {
	if !set.IsDescribed() {
		return nil
	}
	return u.surelyHas(&ir.Node{Op: ir.Powerset, Kids: []*ir.Node{set}, Src: set.Src, Facts: set.Facts})
}

// holdsMany reports whether v is a large collection, or a function to one, so many levels deep.
func holdsMany(v value.Value, depth int) bool {
	switch kind := v.Kind(); {
	case kind != value.KindSet && kind != value.KindFunction:
		return false
	case v.Len() >= LargeSet:
		return true
	case kind == value.KindFunction && depth > 0:
		for _, part := range v.Elems() {
			if holdsMany(part, depth-1) {
				return true
			}
		}
	}
	return false
}

// widened compiles a set, with a widening for the members of each collection in it.
func (u Unit) widened(set *ir.Node) EvalFn {
	switch {
	case set.IsConstant():
	case set.IsNative("Seq"):
		base := u.widening(set.Kids[0])
		return func(f *Frame) value.Value { return sets.Sequences(base(f)) }
	case set.Op == ir.Powerset:
		base := u.widening(set.Kids[0])
		return func(f *Frame) value.Value { return sets.Powerset(base(f)) }
	case set.Op == ir.FunctionSet:
		domain, base := u.Eval(set.Kids[0]), u.widening(set.Kids[1])
		return func(f *Frame) value.Value { return sets.Functions(domain(f), base(f)) }
	}
	return u.Eval(set)
}

func (u Unit) widening(set *ir.Node) EvalFn {
	now := u.widened(set)
	uses, ok := affected.InSet(len(u.Program.Vars), set)
	if set.IsConstant() || !ok {
		return now
	}
	tracker := u.newTracker(set, uses)
	return func(f *Frame) value.Value {
		s, t := sets.Check(now(f)), tracker.start(f)
		if t == nil {
			return s
		}
		t.now.sources = t.read(f)
		if t.version == nil || t.widening == nil || !affected.AreHarmless(t.uses, t.version.sources, t.now.sources) {
			t.widening = &widening{}
			t.widening.identity = value.ByRule(t.widening)
		}
		t.widening.now = s
		t.finish()
		return t.widening.identity
	}
}
