// Package kinds works out from a spec's text which kinds of value each of its
// variables may hold, and where in them. That is how plain JSON is read where
// the spec has no value to match it with.
//
// It evaluates the spec on descriptions in place of values, passing over every
// guard, until the descriptions stop growing. What it cannot follow is anything.
package kinds

import (
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// depth bounds descriptions, which a recursive structure would grow for ever.
const depth = 6

var (
	bools    = &match.Kinds{Sort: match.Bools}
	ints     = &match.Kinds{Sort: match.Ints}
	allInts  = &match.Kinds{Sort: match.Ints | match.Large}
	texts    = &match.Kinds{Sort: match.Strings}
	anything = &match.Kinds{Sort: match.Anything}
)

type analysis struct {
	vars      []*match.Kinds
	results   map[*ir.Func]*match.Kinds
	bound     map[*ir.Slot]*match.Kinds
	literals  map[*ir.Node]*match.Kinds
	lazy      map[*ir.Slot]*match.Kinds // in this round
	doubtful  value.Value
	constants *match.Constants
	noting    bool         // the kinds are settled, and constants is being told of their uses
	line      *match.Kinds // of the log, as a mapping sees it; nil, as a log says nothing of the spec
	drawn     *match.Kinds // from Nat and Int
	computes  *ir.Node     // with a large integer
	grew      bool
}

// Of describes each of the variables of a lowered spec. If constants is not nil,
// it is told how the spec uses its objects and arrays.
func Of(spec *ir.Lowerer, constants *match.Constants) []*match.Kinds {
	a := newAnalysis(spec)
	if a.constants = constants; constants != nil {
		a.doubtful = constants.Doubtful()
	}
	a.settle(spec)
	if a.noting = constants != nil; a.noting {
		a.round(spec)
	}
	return a.vars
}

func newAnalysis(spec *ir.Lowerer) *analysis {
	return &analysis{
		vars: make([]*match.Kinds, len(spec.Vars)), doubtful: value.Set(), results: map[*ir.Func]*match.Kinds{},
		bound: map[*ir.Slot]*match.Kinds{}, literals: map[*ir.Node]*match.Kinds{}, drawn: ints,
	}
}

func (a *analysis) settle(spec *ir.Lowerer) {
	for a.grew = true; a.grew; {
		a.round(spec)
	}
}

func (a *analysis) round(spec *ir.Lowerer) {
	a.grew, a.lazy = false, map[*ir.Slot]*match.Kinds{}
	for _, fn := range spec.Funcs {
		if fn.Body == nil { // an error cut its lowering short
			continue
		}
		if fn.Domain != nil {
			a.bind(fn.Params[0], a.of(fn.Domain).Member())
		}
		a.results[fn] = a.widen(a.results[fn], a.of(fn.Body))
	}
}

func (a *analysis) widen(old, more *match.Kinds) *match.Kinds {
	wider := old.Or(more.Within(depth))
	a.grew = a.grew || wider != old
	return wider
}

func (a *analysis) bind(slot *ir.Slot, k *match.Kinds) { a.bound[slot] = a.widen(a.bound[slot], k) }

func setOf(members *match.Kinds) *match.Kinds {
	return &match.Kinds{Sort: match.Sets, Members: members}
}

func functionOf(keys, values *match.Kinds) *match.Kinds {
	return &match.Kinds{Sort: match.Functions, Keys: keys, Others: values}
}

func entries(f *match.Kinds) *match.Kinds { return f.At(value.Value{}) }

// recordOf describes a record with those fields, or with no names a tuple.
func recordOf(names value.Value, parts []*match.Kinds) *match.Kinds {
	if len(parts) == 0 {
		return functionOf(nil, nil)
	}
	k := &match.Kinds{Sort: match.Records, Fields: map[string]*match.Kinds{}}
	for i, part := range parts {
		key := value.Int(i + 1)
		if names.IsValid() {
			key = names.Get(key)
		}
		name, _ := match.NameOf(key)
		k.Keys, k.Fields[name] = k.Keys.Or(match.KindsOf(key)), part
	}
	return k
}

func (a *analysis) each(nodes []*ir.Node) []*match.Kinds {
	all := make([]*match.Kinds, len(nodes))
	for i, n := range nodes {
		all[i] = a.of(n)
	}
	return all
}

func (a *analysis) membersOfEach(n *ir.Node) []*match.Kinds {
	all := a.each(n.Kids)
	a.noteOperands(n, all)
	for i, set := range all {
		all[i] = set.Member()
	}
	return all
}

func either(all ...*match.Kinds) (k *match.Kinds) {
	for _, one := range all {
		k = k.Or(one)
	}
	return k
}

func (a *analysis) of(n *ir.Node) *match.Kinds {
	switch n.Op {
	case ir.Const:
		if a.literals[n] == nil {
			a.literals[n] = a.literal(n.Value).Or(a.constants.Arrays(n.Name))
		}
		return a.literals[n]
	case ir.Var:
		return a.vars[n.Index]
	case ir.Bound, ir.Param:
		k, isBound := a.bound[n.Slot]
		if !isBound && (n.Slot.Name == terms.Line || n.Slot.Name == terms.Previous) {
			return a.line
		}
		return k
	case ir.Lazy:
		k, done := a.lazy[n.Slot]
		if !done {
			k = a.of(n.Slot.Def)
			a.lazy[n.Slot] = k
		}
		return k
	case ir.Let, ir.Prime, ir.Hidden:
		return a.of(n.Kids[0])
	case ir.Call, ir.Apply:
		for i, arg := range a.each(n.Kids) {
			a.bind(n.Func.Params[i], arg)
		}
		return a.results[n.Func]
	case ir.Native:
		return a.native(n)
	case ir.If:
		return either(a.each(n.Kids)[1:]...)
	case ir.Case:
		var k *match.Kinds
		for i, part := range a.each(n.Kids) {
			if i%2 == 1 || i == len(n.Kids)-1 {
				k = k.Or(part)
			}
		}
		return k
	case ir.Equal, ir.In, ir.Subset:
		a.relate(n)
		return bools
	case ir.Forall, ir.Exists, ir.Choose, ir.Filter, ir.Function, ir.Map:
		return a.binder(n)
	case ir.And, ir.Or, ir.Not, ir.Implies, ir.Equiv, ir.Unchanged, ir.Enabled, ir.Compose,
		ir.Always, ir.Eventually, ir.Fair:
		a.each(n.Kids)
		return bools
	case ir.Invalid:
		return nil
	}
	return a.collection(n)
}

// relate takes x = e, x \in S and x \subseteq S, primed or not, to say what x may hold.
func (a *analysis) relate(n *ir.Node) {
	left, right := a.of(n.Kids[0]), a.of(n.Kids[1])
	a.noteOperands(n, []*match.Kinds{left, right})
	switch n.Op {
	case ir.In:
		right = right.Member()
	case ir.Subset:
		right = setOf(right.Member())
	}
	target := n.Kids[0].Core()
	if target.Op == ir.Prime {
		target = target.Kids[0].Core()
	}
	if target.Op == ir.Var {
		a.vars[target.Index] = a.widen(a.vars[target.Index], right)
	}
}

func (a *analysis) binder(n *ir.Node) *match.Kinds {
	var members *match.Kinds
	for i, slot := range n.Slots {
		set := a.of(n.Kids[i])
		a.noteOperands(n, []*match.Kinds{set})
		members = set.Member()
		a.bind(slot, members)
	}
	body := a.of(n.Kids[len(n.Kids)-1])
	switch n.Op {
	case ir.Choose:
		return members
	case ir.Filter:
		return setOf(members)
	case ir.Function:
		return functionOf(members, body)
	case ir.Map:
		return setOf(body)
	}
	return bools
}

func (a *analysis) collection(n *ir.Node) *match.Kinds {
	switch n.Op {
	case ir.Tuple, ir.Record:
		return recordOf(n.Value, a.each(n.Kids))
	case ir.Product, ir.RecordSet:
		return setOf(recordOf(n.Value, a.membersOfEach(n)))
	case ir.Except:
		f, keys := a.of(n.Kids[0]), n.Kids[1:len(n.Kids)-1]
		a.noteOperands(n, []*match.Kinds{f})
		return a.except(f, keys, func(old *match.Kinds) *match.Kinds {
			a.bind(n.Slots[0], old)
			return a.of(n.Kids[len(n.Kids)-1])
		})
	}
	kids := a.each(n.Kids)
	switch a.noteOperands(n, kids); n.Op {
	case ir.Set:
		return setOf(either(kids...))
	case ir.FunctionSet:
		return setOf(functionOf(kids[0].Member(), kids[1].Member()))
	case ir.Powerset:
		return setOf(setOf(kids[0].Member()))
	case ir.BigUnion:
		return setOf(kids[0].Member().Member())
	case ir.Union:
		return setOf(either(kids...).Member())
	case ir.Intersect, ir.Minus:
		return setOf(kids[0].Member())
	case ir.Domain:
		return setOf(kids[0].Key())
	case ir.Index:
		a.lookUp(kids[0], kids[1])
		return kids[0].At(n.Kids[1].Core().Value)
	}
	return anything
}

// except describes f with the part at keys replaced.
func (a *analysis) except(f *match.Kinds, keys []*ir.Node, replace func(*match.Kinds) *match.Kinds) *match.Kinds {
	if len(keys) == 0 {
		return replace(f)
	}
	a.lookUp(f, a.of(keys[0]))
	key := keys[0].Core().Value
	part := a.except(f.At(key), keys[1:], replace)
	if name, ok := match.NameOf(key); ok {
		return f.Or(&match.Kinds{Fields: map[string]*match.Kinds{name: part}})
	}
	return f.Or(&match.Kinds{Others: part})
}
