---- MODULE FiniteSetsExt ----
EXTENDS Integers, FiniteSets, Folds, Functions

ReduceSet(Combine(_, _), set, start) == FoldSet(Combine, start, set)
MapThenSumSet(Image(_), set) == FoldSet(LAMBDA x, total : total + Image(x), 0, set)
SumSet(set) == MapThenSumSet(LAMBDA x : x, set)
ProductSet(set) == FoldSet( * , 1, set)
FlattenSet(sets) == UNION sets
SymDiff(one, other) == (one \cup other) \ (one \cap other)
Choices(sets) == FoldSet(LAMBDA set, sofar : {c \cup {x} : c \in sofar, x \in set}, {{}}, sets)
ChooseUnique(set, Fits(_)) == LET fitting == {x \in set : Fits(x)} IN CHOOSE x \in fitting : fitting = {x}
====
