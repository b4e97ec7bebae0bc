package kinds

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
)

func sequenceOf(elements *match.Kinds) *match.Kinds { return functionOf(ints, elements) }

// native describes the result of an operator that is written in Go.
func (a *analysis) native(n *ir.Node) *match.Kinds {
	args := make([]*match.Kinds, len(n.Kids))
	var operators []*ir.Node
	var operands *match.Kinds // what an operator among the arguments may be applied to
	for i, kid := range n.Kids {
		if kid.Op == ir.Lambda {
			operators = append(operators, kid)
		} else {
			args[i] = a.of(kid)
		}
	}
	switch a.noteOperands(n, args); n.Name {
	case "Nat", "Int":
		return setOf(a.drawn)
	case "FoldSet":
		return a.fold(operators[0], 1, args[1], args[2].Member())
	case "FoldFunction", "FoldFunctionOnSet", "FoldSeq":
		return a.fold(operators[0], 1, args[1], entries(args[2]))
	case "FoldLeft":
		return a.fold(operators[0], 0, args[1], entries(args[2]))
	case "FoldRight":
		return a.fold(operators[0], 1, args[2], entries(args[1]))
	case "SelectSeq", "SortSeq", "SetToSortSeq", "Quantify":
		operands = entries(args[0]).Or(args[0].Member())
	default:
		operands = anything
	}
	for _, operator := range operators {
		for _, slot := range operator.Slots {
			a.bind(slot, operands)
		}
		a.of(operator.Kids[0])
	}
	k := result(n.Name, slices.Clone(args))
	a.noteArithmetic(n, args, k)
	return k
}

// fold describes a fold whose operator takes the result so far as its argument sum.
func (a *analysis) fold(operator *ir.Node, sum int, base, elements *match.Kinds) *match.Kinds {
	slot := operator.Slots[sum]
	a.bind(operator.Slots[1-sum], elements)
	a.bind(slot, base)
	a.bind(slot, a.of(operator.Kids[0]))
	return a.bound[slot]
}

func result(name string, args []*match.Kinds) *match.Kinds {
	if IsArithmetic(name) {
		return ints
	}
	switch name {
	case "Len", "Cardinality", "atoi", "SelectInSeq", "SelectLastInSeq", "SelectInSubSeq", "SelectLastInSubSeq",
		"IndexFirstSubSeq", "Quantify", "TLCFP", "JavaTime":
		return ints
	case "<", "<=", ">", ">=", "IsFiniteSet", "IsInjective", "IsPrefix", "Assert", "PrintT":
		return bools
	case "ToString", "ToJson", "ToJsonArray", "ToJsonObject":
		return texts
	case "..":
		return setOf(ints)
	case "Seq":
		return setOf(sequenceOf(args[0].Member()))
	case "Append":
		return sequenceOf(entries(args[0]).Or(args[1]))
	case "Head":
		return entries(args[0])
	case `\o`, "Tail", "SubSeq", "SelectSeq", "SortSeq":
		if name == `\o` {
			args[0] = args[0].Or(args[1])
		}
		return sequenceOrText(args[0])
	case "Range", "ToSet":
		return setOf(entries(args[0]))
	case "SetToSeq", "SetToSortSeq":
		return sequenceOf(args[0].Member())
	case "kSubset":
		return setOf(setOf(args[1].Member()))
	case "RandomElement", "Max", "Min":
		return args[0].Member()
	case "RandomSubset", "Print":
		return args[1]
	case "TLCEval", "BagRemove", "(-)":
		return args[0]
	case ":>":
		return functionOf(args[0], args[1])
	case "@@", "(+)":
		return either(args...)
	case "BagAdd":
		return args[0].Or(functionOf(args[1], ints))
	}
	return anything
}

// sequenceOrText describes a part or a join of sequences, which may be strings.
func sequenceOrText(of *match.Kinds) (k *match.Kinds) {
	if of.Is(match.Functions | match.Records | match.Anything) {
		k = sequenceOf(entries(of))
	}
	if of.Is(match.Strings|match.Anything) || of != nil && of.Values.IsValid() {
		k = k.Or(texts)
	}
	return k
}
