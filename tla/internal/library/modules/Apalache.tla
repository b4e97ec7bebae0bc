---- MODULE Apalache ----
(* Apalache's operators, with the meaning that they have under TLC. *)
LOCAL INSTANCE SequencesExt

target := source == target = source
Guess(set) == CHOOSE x \in set : TRUE
SetAsFun(pairs) == [key \in {pair[1] : pair \in pairs} |-> Guess({pair \in pairs : pair[1] = key})[2]]
MkSeq(length, Element(_)) == [i \in 1..length |-> Element(i)]
FunAsSeq(f, length, capacity) == MkSeq(Min({length, capacity}), LAMBDA i : f[i])
ApaFoldSet(Combine(_, _), start, set) == FoldLeft(Combine, start, SetToSeq(set))
ApaFoldSeqLeft(Combine(_, _), start, seq) == FoldLeft(Combine, start, seq)
Repeat(Next(_, _), times, start) == FoldLeft(Next, start, MkSeq(times, LAMBDA i : i))
Skolem(x) == x
Expand(x) == x
ConstCardinality(x) == x
Gen(size) == CHOOSE x : TRUE
====
