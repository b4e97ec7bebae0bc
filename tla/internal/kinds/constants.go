package kinds

import (
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// This file finds how a spec uses the constants that were given as plain JSON.

// literal is match.KindsOf, with the keys of the doubtful objects in v marked.
func (a *analysis) literal(v value.Value) *match.Kinds {
	switch {
	case v.Equal(machine.Nat):
		return setOf(allInts)
	case v.Equal(ir.Strings):
		return setOf(texts)
	}
	k := match.KindsOf(v)
	switch {
	case a.doubtful.Len() == 0:
	case v.Kind() == value.KindSet:
		for _, e := range v.Elems() {
			k = k.Or(setOf(a.literal(e)))
		}
	case v.Kind() == value.KindFunction:
		for _, e := range v.Elems() {
			k = k.Or(&match.Kinds{Others: a.literal(e)})
		}
		if a.doubtful.Has(v) {
			k = k.Or(&match.Kinds{Keys: &match.Kinds{KeysOf: value.Set(v)}})
		}
	}
	return k
}

// lookUp notes which keys are looked up in f.
func (a *analysis) lookUp(f, keys *match.Kinds) {
	if a.noting && f != nil {
		a.compare(f.Keys, keys)
	}
}

// noteOperands notes what the operator n makes of any arrays among its operands, which have those kinds.
func (a *analysis) noteOperands(n *ir.Node, operands []*match.Kinds) {
	if !a.noting {
		return
	}
	switch n.Op {
	case ir.Index, ir.Except, ir.Domain:
		asSequences(operands[0])
	case ir.Equal:
		a.compare(operands[0], operands[1])
	case ir.In:
		asSets(operands[1])
		a.compare(operands[0], operands[1].Member())
	case ir.Subset, ir.Union, ir.Intersect, ir.Minus:
		asSets(operands...)
		a.compare(operands[0].Member(), operands[len(operands)-1].Member())
	case ir.BigUnion:
		asSets(operands[0], operands[0].Member())
	case ir.Powerset, ir.Product, ir.RecordSet, ir.FunctionSet,
		ir.Forall, ir.Exists, ir.Choose, ir.Filter, ir.Function, ir.Map:
		asSets(operands...)
	case ir.Native:
		switch n.Name {
		case "Cardinality", "IsFiniteSet", "Seq", "SetToSeq", "Permutations":
			asSets(operands...)
		case "Len", "Head", "Tail", "Append", "SubSeq", "SelectSeq", "SortSeq", "Range", "ToSet":
			asSequences(operands[0])
		case `\o`, "@@", "IsPrefix":
			asSequences(operands...)
		}
	}
}

func asSets(all ...*match.Kinds) {
	for _, k := range all {
		for _, place := range k.Places() {
			place.AsSet = true
		}
	}
}

func asSequences(all ...*match.Kinds) {
	for _, k := range all {
		for _, place := range k.Places() {
			place.AsSequence = true
		}
	}
}

// compare notes, at any depth, what arrays and objects' keys are compared with.
func (a *analysis) compare(k, l *match.Kinds) {
	if k == nil || l == nil {
		return
	}
	a.noteLike(k, l)
	a.noteLike(l, k)
	a.compare(k.Members, l.Members)
	a.compare(k.Keys, l.Keys)
	a.compare(k.Others, entries(l))
	for name, field := range k.Fields {
		a.compare(field, l.At(value.String(name)))
	}
}

// noteLike notes that what is in doubt in k is meant to be like the values of other.
func (a *analysis) noteLike(k, other *match.Kinds) {
	if isSequences(other) {
		asSequences(k)
	}
	if k.KeysOf.IsValid() {
		for _, object := range k.KeysOf.Elems() {
			a.constants.LookUp(object, other)
		}
	}
}

// isSequences reports whether k has sequences, and no sets but the arrays that are in doubt.
func isSequences(k *match.Kinds) bool {
	return k.Is(match.Functions|match.Records) && (k.Keys == nil || k.Keys.Is(match.Ints)) &&
		!k.Is(match.Anything) && (!k.Is(match.Sets) || k.Places() != nil)
}
