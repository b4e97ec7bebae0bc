---- MODULE Walks ----
(* What directed and undirected graphs share. Step(a, b) is an edge. *)
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE SequencesExt

AllWalks(nodes, Step(_, _)) ==
  {walk \in Seq(nodes) : Len(walk) > 0 /\ \A i \in 2..Len(walk) : Step(walk[i - 1], walk[i])}

SimpleWalks(nodes, Step(_, _)) ==
  LET RECURSIVE From(_)
      From(walk) == {walk} \cup UNION {From(Append(walk, n)) : n \in {n \in nodes \ ToSet(walk) : Step(Last(walk), n)}}
  IN  UNION {From(<<n>>) : n \in nodes}

Reachable(nodes, Step(_, _), starts) ==
  LET RECURSIVE Grown(_)
      Grown(seen) == LET more == {b \in nodes \ seen : \E a \in seen : Step(a, b)}
                     IN  IF more = {} THEN seen ELSE Grown(seen \cup more)
  IN  Grown(starts \cap nodes)
====
