---- MODULE SequencesExt ----
EXTENDS Sequences, Naturals, FiniteSets, FiniteSetsExt, Folds, Functions, Bags, TLC

LOCAL Take(seq, n) == SubSeq(seq, 1, n)
LOCAL Drop(seq, n) == SubSeq(seq, n + 1, Len(seq))

ToBag(seq) == FoldLeft(LAMBDA bag, x : bag (+) (x :> 1), <<>>, seq)
SetToAllKPermutations(set) == UNION {SetToSeqs(part) : part \in SUBSET set}
TupleOf(set, length) == [1..length -> set]
SeqOf(set, longest) == FoldSet(LAMBDA n, all : all \cup TupleOf(set, n), {}, 0..longest)
BoundedSeq(set, longest) == SeqOf(set, longest)

Contains(seq, x) == x \in ToSet(seq)
IsSorted(seq, Before(_, _)) == \A j \in DOMAIN seq : \A i \in 1..(j - 1) : Before(seq[i], seq[j])
Reverse(seq) == [i \in DOMAIN seq |-> seq[1 + Len(seq) - i]]
Remove(seq, x) == SelectSeq(seq, LAMBDA y : y # x)
ReplaceAll(seq, x, y) == [i \in DOMAIN seq |-> IF seq[i] # x THEN seq[i] ELSE y]
InsertAt(seq, i, x) == Append(Take(seq, i - 1), x) \o Drop(seq, i - 1)
ReplaceAt(seq, i, x) == [seq EXCEPT ![i] = x]
RemoveAt(seq, i) == Take(seq, i - 1) \o Drop(seq, i)
RemoveFirstMatch(seq, Fits(_)) == LET i == SelectInSeq(seq, Fits) IN IF i = 0 THEN seq ELSE RemoveAt(seq, i)
RemoveFirst(seq, x) == RemoveFirstMatch(seq, LAMBDA y : y = x)
Cons(x, seq) == InsertAt(seq, 1, x)
Snoc(x, seq) == Append(seq, x)
Front(seq) == Take(seq, Len(seq) - 1)
Last(seq) == seq[Len(seq)]

IsStrictPrefix(part, whole) == Len(part) < Len(whole) /\ IsPrefix(part, whole)
IsSuffix(part, whole) == Len(part) <= Len(whole) /\ Drop(whole, Len(whole) - Len(part)) = part
IsStrictSuffix(part, whole) == Len(part) < Len(whole) /\ IsSuffix(part, whole)
Prefixes(seq) == {Take(seq, n) : n \in 0..Len(seq)}
Suffixes(seq) == {Drop(seq, n) : n \in 0..Len(seq)}
CommonPrefixes(seqs) ==
  IF seqs = {} THEN {} ELSE {p \in Prefixes(CHOOSE seq \in seqs : TRUE) : \A seq \in seqs : IsPrefix(p, seq)}
LongestCommonPrefix(seqs) ==
  LET common == CommonPrefixes(seqs) IN CHOOSE p \in common : Len(p) + 1 = Cardinality(common)
SubSeqs(seq) == UNION {Prefixes(rest) : rest \in Suffixes(seq)}
AllSubSeqs(seq) == FoldLeft(LAMBDA all, x : all \cup {Append(part, x) : part \in all}, {<<>>}, seq)

SeqMod(n, length) == 1 + ((n - 1) % length)
LOCAL Places(seq) == [i \in DOMAIN seq |-> i]
FoldLeftDomain(Combine(_, _), start, seq) == FoldLeft(Combine, start, Places(seq))
FoldRightDomain(Combine(_, _), seq, start) == FoldRight(Combine, Places(seq), start)
FlattenSeq(seqs) == IF Len(seqs) = 0 THEN seqs ELSE FoldLeft(\o, Head(seqs), Tail(seqs))
Zip(left, right) == [i \in 1..Min({Len(left), Len(right)}) |-> <<left[i], right[i]>>]
Interleave(left, right) ==
  CASE Len(left) = Len(right) ->
    IF Len(left) = 0 THEN <<left, right>>
    ELSE FlattenSeq([i \in DOMAIN left |-> <<<<left[i]>>, <<right[i]>>>>])

ReplaceSubSeqAt(i, new, old, seq) == Take(seq, i - 1) \o new \o Drop(seq, i - 1 + Len(old))
ReplaceFirstSubSeq(new, old, seq) ==
  LET i == IndexFirstSubSeq(old, seq) IN IF i = 0 THEN seq ELSE ReplaceSubSeqAt(i, new, old, seq)
====
