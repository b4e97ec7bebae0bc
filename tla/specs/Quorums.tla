------------------------------ MODULE Quorums ------------------------------
(* What the Paxos modules have in common. *)
EXTENDS Integers, FiniteSets

MajoritiesOf(nodes) == {Q \in SUBSET nodes : 2 * Cardinality(Q) > Cardinality(nodes)}

(* The greatest of some ballots, or floor if there are none. *)
Highest(ballots, floor) ==
  IF ballots = {} THEN floor ELSE CHOOSE b \in ballots : \A c \in ballots : c <= b
=============================================================================
